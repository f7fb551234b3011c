/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "geo/places.h"

#include <glib/gi18n.h>
#include <math.h>

#include "base/text.h"

/* Farther than this, a landmark helps nobody. */
#define FARTHEST_M 50000
#define AT_M 10
#define MAX_AREAS 8

static const char *
get_bearing (const McpttPosition *from, const McpttPosition *to)
{
  static const char *const points[] = { NC_ ("bearing", "N"), NC_ ("bearing", "NE"),
                                        NC_ ("bearing", "E"), NC_ ("bearing", "SE"),
                                        NC_ ("bearing", "S"), NC_ ("bearing", "SW"),
                                        NC_ ("bearing", "W"), NC_ ("bearing", "NW") };
  double east =
      remainder (to->longitude - from->longitude, 360) * cos (from->latitude * G_PI / 180);

  return g_dpgettext2 (
      NULL, "bearing",
      points[(lround (atan2 (east, to->latitude - from->latitude) / (G_PI / 4)) + 8) % 8]);
}

char *
tc_places_describe_way (const McpttPosition *from, const McpttPosition *to)
{
  double metres = mcptt_position_distance (from, to);

  if (metres < AT_M)
    return g_strdup (_ ("on the spot"));

  /* Translators: a distance and a point of the compass, as in "240 m NE". */
  return metres < 995
             ? g_strdup_printf (_ ("%.0f m %s"), round (metres / 10) * 10, get_bearing (from, to))
             : g_strdup_printf (_ ("%.1f km %s"), metres / 1000, get_bearing (from, to));
}

static void
append_landmark (GString *text, const char *name, TcWorldPoint at, const McpttPosition *position)
{
  McpttPosition from = { .fix = MCPTT_FIX_KNOWN,
                         .latitude = tc_world_get_latitude (at.y),
                         .longitude = tc_world_get_longitude (at.x) };
  g_autofree char *way = tc_places_describe_way (&from, position);

  if (text->len > 0)
    g_string_append (text, " · ");

  if (mcptt_position_distance (&from, position) < AT_M)
    g_string_append_printf (text, _ ("at %s"), name);
  else
    /* Translators: "240 m NE" of "Station 2". */
    g_string_append_printf (text, _ ("%s of %s"), way, name);
}

char *
tc_places_describe (const GPtrArray *shapes, const McpttPosition *position)
{
  g_autoptr (GString) text = g_string_new (NULL);
  TcWorldPoint here = tc_world_from_degrees (position->latitude, position->longitude);
  double nearest = tc_world_from_metres (FARTHEST_M, position->latitude);
  const char *landmark = NULL;
  TcWorldPoint landmark_point = here;
  guint n_areas = 0;

  for (guint i = 0; position->fix == MCPTT_FIX_KNOWN && i < shapes->len; i++)
    {
      const TcGeoShape *shape = shapes->pdata[i];

      if (shape->name != NULL && shape->kind == TC_GEO_POINT)
        {
          TcWorldPoint point = here;
          double distance = tc_feature_get_distance (&shape->projected, here, &point);

          if (distance < nearest)
            {
              nearest = distance;
              landmark = shape->name;
              landmark_point = point;
            }
        }
      else if (shape->name != NULL && n_areas < MAX_AREAS
               && tc_world_box_contains (&shape->projected.box, here)
               && tc_geo_shape_contains (shape, position->latitude, position->longitude))
        {
          tc_text_append_item (text, ", ", shape->name);
          n_areas++;
        }
    }

  if (landmark != NULL)
    append_landmark (text, landmark, landmark_point, position);

  return text->len > 0 ? g_strdup (text->str) : NULL;
}
