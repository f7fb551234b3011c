/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <gtk/gtk.h>

#include "console/map/clusters.h"

/* The button that stands for a caller or a cluster on the map. */

GtkWidget *tc_marker_new (void);
void tc_marker_show (GtkWidget *marker, const TcCluster *cluster, gboolean is_selected);
