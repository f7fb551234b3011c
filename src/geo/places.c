/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "geo/places.h"

#include <glib/gi18n.h>
#include <math.h>

/* Farther than this, a landmark helps nobody. */
#define FARTHEST_M 50000
#define AT_M 10

gboolean
tc_places_is_water (const TcGeoShape *shape)
{
  g_autofree char *kind = tc_geo_shape_get_text (shape, "kind");

  return kind != NULL && g_ascii_strcasecmp (kind, "water") == 0;
}

static McpttPosition
get_position (const TcGeoShape *point)
{
  const TcGeoPoint *first = &g_array_index ((GArray *) point->paths->pdata[0], TcGeoPoint, 0);

  return (McpttPosition){ MCPTT_FIX_KNOWN, first->latitude, first->longitude };
}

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

static void
append_landmark (GString *text, const TcGeoShape *landmark, const McpttPosition *position)
{
  g_autofree char *name = tc_geo_shape_get_text (landmark, "name");
  McpttPosition from = get_position (landmark);
  double metres = mcptt_position_distance (&from, position);

  if (text->len > 0)
    g_string_append (text, " · ");

  if (metres < AT_M)
    g_string_append_printf (text, _ ("at %s"), name);
  else if (metres < 995)
    g_string_append_printf (text, _ ("%.0f m %s of %s"), round (metres / 10) * 10,
                            get_bearing (&from, position), name);
  else
    g_string_append_printf (text, _ ("%.1f km %s of %s"), metres / 1000,
                            get_bearing (&from, position), name);
}

char *
tc_places_describe (const GPtrArray *shapes, const McpttPosition *position)
{
  g_autoptr (GString) text = g_string_new (NULL);
  const TcGeoShape *landmark = NULL;
  double nearest = FARTHEST_M;

  for (guint i = 0; position->fix == MCPTT_FIX_KNOWN && i < shapes->len; i++)
    {
      const TcGeoShape *shape = shapes->pdata[i];
      McpttPosition point = get_position (shape);
      double metres =
          shape->kind == TC_GEO_POINT ? mcptt_position_distance (&point, position) : G_MAXDOUBLE;
      gboolean matters = metres < nearest
                         || tc_geo_shape_contains (shape, position->latitude, position->longitude);
      g_autofree char *name = matters ? tc_geo_shape_get_text (shape, "name") : NULL;

      if (name != NULL && shape->kind == TC_GEO_POINT)
        {
          landmark = shape;
          nearest = metres;
        }
      else if (name != NULL)
        g_string_append_printf (text, "%s%s", text->len > 0 ? ", " : "", name);
    }

  if (landmark != NULL)
    append_landmark (text, landmark, position);

  return text->len > 0 ? g_strdup (text->str) : NULL;
}
