/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <gtk/gtk.h>

/* The discs and lines under the markers, as render nodes: cairo would be rasterised in every frame.
 */

/* Larger circles fill the screen, and cost more than they say. */
#define TC_LARGEST_CIRCLE 2000

void tc_snapshot_append_disc (GtkSnapshot *snapshot, graphene_point_t at, float radius,
                              const GdkRGBA *fill, const GdkRGBA *edge);
void tc_snapshot_append_line (GtkSnapshot *snapshot, graphene_point_t from, graphene_point_t to,
                              const GdkRGBA *colour);
