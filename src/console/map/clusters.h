/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "console/common/urgency.h"
#include "geo/mercator.h"

/* Incidents whose markers would cover each other. */
typedef struct
{
  TcWorldPoint point;   /* of the first */
  TcUrgency urgency;    /* the worst */
  GPtrArray *incidents; /* in the board's order */
  guint n_ringing;
  guint n_ended;
  GPtrArray *parts;
} TcCluster;

/* The TcClusters of every incident with a position. @alone, if not NULL, gets the last to itself.
 */
GPtrArray *tc_clusters_build (GListModel *incidents, double zoom, TcIncident *alone);

/* TcClusters that it owns: one for each of its ringing incidents, and one for any others. */
const GPtrArray *tc_cluster_get_parts (TcCluster *self);

typedef struct
{
  TcWorldPoint centre;
  double width;
  double height;
} TcExtent;

/* The smallest box round the TcWorldPoints, across the 180th meridian if that is shorter. */
TcExtent tc_extent_of (GArray *points);

/* Adds the incident's position to @points, if it has one. */
void tc_points_add_incident (GArray *points, TcIncident *incident);
