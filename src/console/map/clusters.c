/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "console/map/clusters.h"

#include "console/common/urgency.h"

/* About the size of a marker, in pixels. */
#define CELL_WIDTH 124
#define CELL_HEIGHT 44

static void
cluster_free (gpointer data)
{
  TcCluster *cluster = data;

  g_ptr_array_unref (cluster->incidents);
  g_clear_pointer (&cluster->parts, g_ptr_array_unref);
  g_free (cluster);
}

static TcCluster *
add_cluster (GPtrArray *clusters, TcWorldPoint point)
{
  TcCluster *cluster = g_new (TcCluster, 1);

  *cluster = (TcCluster){ .point = point,
                          .urgency = TC_URGENCY_ENDED,
                          .incidents = g_ptr_array_new_with_free_func (g_object_unref) };
  g_ptr_array_add (clusters, cluster);
  return cluster;
}

static gboolean
rings (TcIncident *incident)
{
  return tc_incident_get_state (incident)->acknowledged_time == 0;
}

static void
join (TcCluster *cluster, TcIncident *incident)
{
  cluster->urgency = MAX (cluster->urgency, tc_urgency_for_incident (incident));
  cluster->n_ended += (guint) (tc_urgency_for_incident (incident) == TC_URGENCY_ENDED);
  cluster->n_ringing += (guint) rings (incident);
  g_ptr_array_add (cluster->incidents, g_object_ref (incident));
}

static gboolean
locate (TcIncident *incident, TcWorldPoint *out_point)
{
  const McpttPosition *position = &tc_incident_get_state (incident)->position;

  *out_point = tc_world_from_degrees (position->latitude, position->longitude);
  return position->fix == MCPTT_FIX_KNOWN;
}

/* No two clusters share a cell, so only the eight around a point's own need looking at. */
static TcCluster *
find_or_add (GPtrArray *clusters, GHashTable *cells, TcWorldPoint point, double size)
{
  gint64 columns = (gint64) ceil (size / CELL_WIDTH);
  gint64 column = (gint64) (point.x * (double) columns);
  gint64 row = (gint64) (point.y * size / CELL_HEIGHT);
  TcCluster *cluster;

  /* Its own first: in a crowd, that nearly always has one. */
  for (int turn = 0; turn < 9; turn++)
    {
      int i = (turn + 4) % 9;
      gint64 cell = (row + i / 3 - 1) * columns + (column + i % 3 - 1 + columns) % columns;

      cluster = g_hash_table_lookup (cells, &cell);
      if (cluster != NULL && fabs (remainder (cluster->point.x - point.x, 1)) * size <= CELL_WIDTH
          && fabs (cluster->point.y - point.y) * size <= CELL_HEIGHT)
        return cluster;
    }

  cluster = add_cluster (clusters, point);
  g_hash_table_insert (
      cells, g_memdup2 (&(gint64){ row * columns + column % columns }, sizeof (gint64)), cluster);
  return cluster;
}

GPtrArray *
tc_clusters_build (GListModel *incidents, double zoom, TcIncident *alone)
{
  GPtrArray *clusters = g_ptr_array_new_with_free_func (cluster_free);
  g_autoptr (GHashTable) cells = g_hash_table_new_full (g_int64_hash, g_int64_equal, g_free, NULL);
  guint count = g_list_model_get_n_items (incidents);
  TcWorldPoint point;

  for (guint i = 0; i < count; i++)
    {
      g_autoptr (TcIncident) incident = g_list_model_get_item (incidents, i);

      if (incident != alone && locate (incident, &point))
        join (find_or_add (clusters, cells, point, tc_world_get_size (zoom)), incident);
    }

  if (alone != NULL && locate (alone, &point))
    join (add_cluster (clusters, point), alone);

  return clusters;
}

const GPtrArray *
tc_cluster_get_parts (TcCluster *self)
{
  TcCluster *quiet = NULL;

  if (self->parts != NULL)
    return self->parts;

  self->parts = g_ptr_array_new_with_free_func (cluster_free);
  for (guint i = 0; i < self->incidents->len; i++)
    {
      TcIncident *incident = self->incidents->pdata[i];
      TcWorldPoint point;

      if (!locate (incident, &point))
        continue;

      if (rings (incident))
        join (add_cluster (self->parts, point), incident);
      else
        {
          quiet = quiet != NULL ? quiet : add_cluster (self->parts, point);
          join (quiet, incident);
        }
    }

  return self->parts;
}

void
tc_points_add_incident (GArray *points, TcIncident *incident)
{
  TcWorldPoint point;

  if (locate (incident, &point))
    g_array_append_val (points, point);
}

static int
compare_x (gconstpointer a, gconstpointer b)
{
  double difference = ((const TcWorldPoint *) a)->x - ((const TcWorldPoint *) b)->x;

  return (difference > 0) - (difference < 0);
}

/* It is what the widest gap between neighbours leaves of the circle. */
TcExtent
tc_extent_of (GArray *points)
{
  double top = 1;
  double bottom = 0;
  double widest_gap = -1;
  double west = 0;

  g_array_sort (points, compare_x);
  for (guint i = 0; i < points->len; i++)
    {
      TcWorldPoint point = g_array_index (points, TcWorldPoint, i);
      double previous = i > 0 ? g_array_index (points, TcWorldPoint, i - 1).x
                              : g_array_index (points, TcWorldPoint, points->len - 1).x - 1;

      top = MIN (top, point.y);
      bottom = MAX (bottom, point.y);
      if (point.x - previous > widest_gap)
        {
          widest_gap = point.x - previous;
          west = point.x;
        }
    }

  return (TcExtent){ { fmod (west + (1 - widest_gap) / 2, 1), (top + bottom) / 2 },
                     MAX (1 - widest_gap, 0),
                     bottom - top };
}
