/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <shumate/shumate.h>

#include "desk/config/config.h"

/* What lies under the markers: the outline, tiles and the site's layers, with their credit. */
typedef struct _TcMapLayers TcMapLayers;

/* The layers go under @markers. The labels show whose map it is, and what is wrong with it. */
TcMapLayers *tc_map_layers_new (ShumateMap *map, ShumateLayer *markers, const TcConfig *config,
                                GtkLabel *credit, GtkLabel *problem);
void tc_map_layers_free (TcMapLayers *self);

/* In place of the site's own tiles. */
void tc_map_layers_use_openstreetmap (TcMapLayers *self, gboolean use);

/* The zoom at which to show a caller: as close as there is anything to see. */
double tc_map_layers_get_useful_zoom (TcMapLayers *self);
