/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "geo/feature.h"

#include "base/text.h"

static TcWorldPoint
find_nearest_on_segment (TcWorldPoint a, TcWorldPoint b, TcWorldPoint from)
{
  TcWorldPoint step = { b.x - a.x, b.y - a.y };
  double squared = step.x * step.x + step.y * step.y;
  double east = from.x - a.x - rint (from.x - a.x);
  double share =
      squared > 0 ? CLAMP ((east * step.x + (from.y - a.y) * step.y) / squared, 0, 1) : 0;

  return (TcWorldPoint){ a.x + step.x * share, a.y + step.y * share };
}

double
tc_feature_get_distance (const TcFeature *self, TcWorldPoint from, TcWorldPoint *out_nearest)
{
  double least = G_MAXDOUBLE;

  for (guint i = 0; i < self->n_paths; i++)
    {
      TcPath path = tc_feature_get_path (self, i);

      for (guint j = 0; j < path.n_points; j++)
        {
          TcWorldPoint point =
              self->kind == TC_GEO_POINT || j == 0
                  ? path.points[j]
                  : find_nearest_on_segment (path.points[j - 1], path.points[j], from);
          double distance = tc_world_get_distance (point, from);

          if (distance < least && out_nearest != NULL)
            *out_nearest = point;
          least = MIN (least, distance);
        }
    }

  return least;
}

static int
compare_doubles (gconstpointer a, gconstpointer b)
{
  return (*(const double *) a > *(const double *) b) - (*(const double *) a < *(const double *) b);
}

/* The middle of the widest stretch that lies inside it, halfway down. The centre of its box could
 * be in the next district. */
static TcWorldPoint
find_interior (const TcFeature *self)
{
  TcWorldPoint middle = tc_world_box_get_centre (&self->box);
  g_autoptr (GArray) crossings = g_array_new (FALSE, FALSE, sizeof (double));
  double widest = 0;

  for (guint i = 0; i < self->n_paths; i++)
    {
      TcPath ring = tc_feature_get_path (self, i);

      for (guint j = 0; j < ring.n_points; j++)
        {
          TcWorldPoint a = ring.points[j];
          TcWorldPoint b = ring.points[j + 1 < ring.n_points ? j + 1 : 0];

          if ((a.y > middle.y) != (b.y > middle.y))
            g_array_append_vals (
                crossings, &(double){ a.x + (b.x - a.x) * (middle.y - a.y) / (b.y - a.y) }, 1);
        }
    }

  g_array_sort (crossings, compare_doubles);
  for (guint i = 0; i + 1 < crossings->len; i += 2)
    {
      const double *pair = &g_array_index (crossings, double, i);

      if (pair[1] - pair[0] > widest)
        {
          widest = pair[1] - pair[0];
          middle.x = pair[0] + widest / 2;
        }
    }

  return middle;
}

TcWorldPoint
tc_feature_get_middle (const TcFeature *self)
{
  TcWorldPoint middle = self->points[0];

  if (self->kind == TC_GEO_POLYGON)
    return find_interior (self);

  tc_feature_get_distance (self, tc_world_box_get_centre (&self->box), &middle);
  return middle;
}

char *
tc_feature_make_name (const char *text)
{
  g_autofree char *start = g_strndup (text, text != NULL ? strnlen (text, TC_MAX_NAME_LENGTH) : 0);
  g_autofree char *name = start != NULL ? tc_text_printable (start) : NULL;

  return tc_text_is_empty (name) ? NULL : g_steal_pointer (&name);
}
