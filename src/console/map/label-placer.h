/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "console/map/label.h"
#include "geo/site-map.h"

/* Chooses the labels to show. One is shown unless it conflicts with a more important one that is
 * shown. That does not depend on who asks, so tiles that are painted one by one fit together. For
 * one thread at a time. */
typedef struct _TcLabelPlacer TcLabelPlacer;

/* @map must outlive it. */
TcLabelPlacer *tc_label_placer_new (TcSiteMap *map, gboolean with_streets);
void tc_label_placer_free (TcLabelPlacer *self);

/* The TcLabels that reach into the canvas. Their texts last until the next call. */
GArray *tc_label_placer_place (TcLabelPlacer *self, const TcCanvas *canvas, PangoLayout *layout);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (TcLabelPlacer, tc_label_placer_free)
