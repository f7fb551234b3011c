/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "geo/geojson.h"

#include <glib/gi18n.h>
#include <math.h>

#include "base/error.h"
#include "base/text.h"

typedef struct
{
  const char *origin;
  GPtrArray *shapes;
  JsonObject *properties;
  guint feature;
} Reader;

void
tc_geo_shape_free (TcGeoShape *shape)
{
  g_ptr_array_unref (shape->paths);
  g_clear_pointer (&shape->properties, json_object_unref);
  g_free (shape);
}

static gboolean
reject (const Reader *reader, const char *fix, GError **error)
{
  return tc_error_at (error, reader->origin, 0, _ ("Feature %u: %s"), MAX (reader->feature, 1),
                      fix);
}

static gboolean
read_number (JsonNode *node, double *out_value)
{
  GType type =
      node != NULL && JSON_NODE_HOLDS_VALUE (node) ? json_node_get_value_type (node) : G_TYPE_NONE;

  if (type != G_TYPE_DOUBLE && type != G_TYPE_INT64)
    return FALSE;

  *out_value = json_node_get_double (node);
  return TRUE;
}

static gboolean
read_point (const Reader *reader, JsonNode *node, GArray *path, GError **error)
{
  TcGeoPoint point;

  if (!read_number (tc_json_at (node, 0), &point.longitude)
      || !read_number (tc_json_at (node, 1), &point.latitude))
    return reject (
        reader, _ ("A position is not two numbers. Write [longitude, latitude], without quotes."),
        error);
  /* Some tools go on past 180° instead of cutting a shape there. */
  if (!(fabs (point.longitude) <= 360 && fabs (point.latitude) <= 90))
    return reject (reader,
                   _ ("A position is out of range. Write [longitude, latitude] in WGS 84 degrees."),
                   error);

  g_array_append_val (path, point);
  return TRUE;
}

static gboolean
read_shape (Reader *reader, TcGeoKind kind, JsonNode *coordinates, GError **error)
{
  static const guint fewest_points[] = {
    [TC_GEO_POINT] = 1, [TC_GEO_LINE] = 2, [TC_GEO_POLYGON] = 3
  };
  TcGeoShape *shape = g_new (TcGeoShape, 1);
  guint n_paths = kind == TC_GEO_POLYGON ? MAX (tc_json_count (coordinates), 1) : 1;

  *shape = (TcGeoShape){ kind, g_ptr_array_new_with_free_func ((GDestroyNotify) g_array_unref),
                         reader->properties != NULL ? json_object_ref (reader->properties) : NULL,
                         MAX (reader->feature, 1) };
  g_ptr_array_add (reader->shapes, shape);

  for (guint i = 0; i < n_paths; i++)
    {
      JsonNode *points = kind == TC_GEO_POLYGON ? tc_json_at (coordinates, i) : coordinates;
      guint n_points = kind == TC_GEO_POINT ? 1 : tc_json_count (points);
      GArray *path = g_array_sized_new (FALSE, FALSE, sizeof (TcGeoPoint), n_points);

      g_ptr_array_add (shape->paths, path);
      for (guint j = 0; j < n_points; j++)
        if (!read_point (reader, kind == TC_GEO_POINT ? points : tc_json_at (points, j), path,
                         error))
          return FALSE;

      if (n_points < fewest_points[kind])
        return reject (reader, _ ("A line needs two positions, and a polygon three."), error);
    }

  return TRUE;
}

static gboolean
read_geometry (Reader *reader, const char *type, JsonNode *coordinates, GError **error)
{
  static const char *const names[] = {
    [TC_GEO_POINT] = "Point", [TC_GEO_LINE] = "LineString", [TC_GEO_POLYGON] = "Polygon"
  };
  gboolean multiple = g_ascii_strncasecmp (type, "Multi", strlen ("Multi")) == 0;

  for (gsize kind = 0; kind < G_N_ELEMENTS (names); kind++)
    {
      if (g_ascii_strcasecmp (multiple ? type + strlen ("Multi") : type, names[kind]) != 0)
        continue;
      if (!multiple)
        return read_shape (reader, kind, coordinates, error);

      for (guint i = 0; i < tc_json_count (coordinates); i++)
        if (!read_shape (reader, kind, tc_json_at (coordinates, i), error))
          return FALSE;
      return TRUE;
    }

  return reject (reader, _ ("Its “type” is none of GeoJSON’s. Export the file as GeoJSON."), error);
}

static gboolean
read_object (Reader *reader, JsonNode *node, GError **error)
{
  JsonObject *object = tc_json_as_object (node);
  const char *written = tc_json_get_text (object, "type");
  g_autofree char *type = written != NULL ? tc_text_printable (written) : NULL;
  JsonNode *members;

  if (type == NULL)
    return reject (reader, _ ("It has no “type”. Export the file as GeoJSON."), error);

  if (g_ascii_strcasecmp (type, "Feature") == 0)
    {
      JsonNode *geometry = tc_json_get_member (object, "geometry");

      reader->feature++;
      reader->properties = tc_json_as_object (tc_json_get_member (object, "properties"));
      return geometry == NULL || JSON_NODE_HOLDS_NULL (geometry)
             || read_object (reader, geometry, error);
    }

  if (g_ascii_strcasecmp (type, "FeatureCollection") == 0)
    members = tc_json_get_member (object, "features");
  else if (g_ascii_strcasecmp (type, "GeometryCollection") == 0)
    members = tc_json_get_member (object, "geometries");
  else
    return read_geometry (reader, type, tc_json_get_member (object, "coordinates"), error);

  if (members == NULL || !JSON_NODE_HOLDS_ARRAY (members))
    return reject (reader, _ ("The collection has no list of members. Export the file as GeoJSON."),
                   error);

  for (guint i = 0; i < tc_json_count (members); i++)
    if (!read_object (reader, tc_json_at (members, i), error))
      return FALSE;

  return TRUE;
}

static gboolean
check_syntax (const char *text, const char *origin, GError **error)
{
  const char *place = NULL;
  TcJsonFault fault = tc_json_check (text, &place);
  long line = 1;

  if (fault == TC_JSON_SOUND)
    return TRUE;

  for (const char *p = text; p < place; p++)
    line += *p == '\n' || (*p == '\r' && p[1] != '\n');

  if (fault == TC_JSON_TOO_DEEP)
    return tc_error_at (error, origin, line, _ ("Brackets are nested deeper than the limit of %d."),
                        TC_JSON_MAX_DEPTH);
  if (*place == '\'' || *place == '/' || *place == '#')
    return tc_error_at (error, origin, line,
                        _ ("JSON has no comments or single quotes. Remove them."));

  return tc_error_at (error, origin, line,
                      _ ("The JSON is broken. Correct it at or before this line."));
}

GPtrArray *
tc_geojson_parse (GBytes *bytes, const char *origin, GError **error)
{
  g_autofree char *text = tc_text_decode (bytes);
  g_autoptr (GPtrArray) shapes =
      g_ptr_array_new_with_free_func ((GDestroyNotify) tc_geo_shape_free);
  g_autoptr (JsonParser) parser = json_parser_new ();
  g_autoptr (GError) cause = NULL;
  Reader reader = { origin, shapes };

  if (text == NULL)
    tc_error_at (error, origin, 0, _ ("This is not text. Save it as UTF-8."));
  else if (!check_syntax (text, origin, error))
    return NULL;
  else if (!json_parser_load_from_data (parser, text, -1, &cause))
    tc_error_at (error, origin, 0, "%s", cause->message);
  else if (read_object (&reader, json_parser_get_root (parser), error))
    return g_steal_pointer (&shapes);

  return NULL;
}

GPtrArray *
tc_geojson_load (const char *path, GError **error)
{
  g_autoptr (GBytes) bytes = tc_file_read (path, error);

  return bytes != NULL ? tc_geojson_parse (bytes, path, error) : NULL;
}

/* Even-odd, so holes count. An edge takes the short way round, across 180° if need be. */
static gboolean
rings_contain (const GPtrArray *rings, double latitude, double longitude)
{
  double anchor = g_array_index ((GArray *) rings->pdata[0], TcGeoPoint, 0).longitude;
  gboolean inside = FALSE;

  for (guint i = 0; i < rings->len; i++)
    {
      const GArray *ring = rings->pdata[i];
      TcGeoPoint a = g_array_index (ring, TcGeoPoint, 0);

      a.longitude = anchor + remainder (a.longitude - anchor, 360);
      for (guint j = 1; j <= ring->len; j++)
        {
          TcGeoPoint b = g_array_index (ring, TcGeoPoint, j % ring->len);

          b.longitude = a.longitude + remainder (b.longitude - a.longitude, 360);
          if ((a.latitude > latitude) != (b.latitude > latitude)
              && longitude < a.longitude
                                 + (b.longitude - a.longitude) * (latitude - a.latitude)
                                       / (b.latitude - a.latitude))
            inside = !inside;
          a = b;
        }
    }

  return inside;
}

gboolean
tc_geo_shape_contains (const TcGeoShape *self, double latitude, double longitude)
{
  return self->kind == TC_GEO_POLYGON
         && (rings_contain (self->paths, latitude, longitude)
             || rings_contain (self->paths, latitude, longitude + 360)
             || rings_contain (self->paths, latitude, longitude - 360));
}

char *
tc_geo_shape_get_text (const TcGeoShape *self, const char *name)
{
  g_autoptr (GList) members =
      self->properties != NULL ? json_object_get_members (self->properties) : NULL;

  for (GList *l = members; l != NULL; l = l->next)
    if (g_ascii_strcasecmp (l->data, name) == 0
        && !tc_text_is_empty (tc_json_get_text (self->properties, l->data)))
      return tc_text_printable (tc_json_get_text (self->properties, l->data));

  return NULL;
}
