/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "geo/geojson.h"

#include <glib/gi18n.h>

#include "base/error.h"
#include "base/text.h"
#include "geo/json-cursor.h"
#include "geo/map-file.h"

typedef struct
{
  GPtrArray *shapes;
  guint feature;
  char *properties; /* the feature's */

  /* The shape that is being read. */
  GArray *points;
  GArray *path_ends;

  const char *first_fault;
  guint first_faulty;
  guint last_faulty;
  guint n_faulty;
  gboolean has_metres;
} Reader;

/* Always returns FALSE. */
static gboolean
reject (Reader *reader, const char *fault)
{
  guint feature = MAX (reader->feature, 1);

  if (reader->first_fault == NULL)
    {
      reader->first_fault = fault;
      reader->first_faulty = feature;
    }

  reader->n_faulty += feature != reader->last_faulty;
  reader->last_faulty = feature;
  return FALSE;
}

static gboolean
read_point (Reader *reader, const char *position)
{
  TcJsonCursor number = { .container = position };
  TcGeoPoint point;

  if (!tc_json_text_is_array (position) || !tc_json_cursor_next (&number)
      || !tc_json_text_get_number (number.value, &point.longitude) || !tc_json_cursor_next (&number)
      || !tc_json_text_get_number (number.value, &point.latitude))
    return reject (reader, N_ ("A position is not two numbers. Write [longitude, latitude]."));

  /* Some tools go on past 180° instead of cutting a shape there. */
  if (fabs (point.longitude) > 360 || fabs (point.latitude) > 90)
    {
      reader->has_metres |= MAX (fabs (point.longitude), fabs (point.latitude)) > 360;
      return reject (
          reader,
          N_ ("A position is out of range. Write [longitude, latitude] in WGS 84 degrees."));
    }

  g_array_append_val (reader->points, point);
  return TRUE;
}

static gboolean
read_path (Reader *reader, const char *positions, guint fewest)
{
  TcJsonCursor position = { .container = positions };
  guint start = reader->points->len;
  gboolean ok = TRUE;

  while (ok && tc_json_cursor_next (&position))
    ok = read_point (reader, position.value);

  if (ok && reader->points->len - start >= fewest)
    {
      g_array_append_val (reader->path_ends, reader->points->len);
      return TRUE;
    }

  g_array_set_size (reader->points, start);
  return reject (reader, N_ ("A line needs two positions, and a polygon three."));
}

/* Makes a shape of what has been read, if that is anything. */
static void
end_shape (Reader *reader, TcGeoKind kind)
{
  if (kind == TC_GEO_POINT && reader->points->len > 0)
    g_array_append_val (reader->path_ends, reader->points->len);

  if (reader->path_ends->len > 0)
    {
      TcGeoShape *shape =
          tc_geo_shape_new (kind, reader->points, reader->path_ends, reader->properties);

      shape->feature = MAX (reader->feature, 1);
      g_ptr_array_add (reader->shapes, shape);
    }

  g_array_set_size (reader->points, 0);
  g_array_set_size (reader->path_ends, 0);
}

/* Without one of its rings it would be another area, so it is all or nothing. */
static void
read_polygon (Reader *reader, const char *rings)
{
  TcJsonCursor ring = { .container = rings };
  gboolean ok = read_path (reader, tc_json_cursor_next (&ring) ? ring.value : NULL, 3);

  while (ok && tc_json_cursor_next (&ring))
    ok = read_path (reader, ring.value, 3);

  if (!ok)
    g_array_set_size (reader->path_ends, 0);
  end_shape (reader, TC_GEO_POLYGON);
}

static void
read_part (Reader *reader, TcGeoKind kind, const char *coordinates)
{
  if (kind == TC_GEO_POINT)
    read_point (reader, coordinates);
  else if (kind == TC_GEO_LINE)
    read_path (reader, coordinates, 2);
  else
    read_polygon (reader, coordinates);
}

static void
read_geometry (Reader *reader, const char *type, const char *coordinates)
{
  static const char *const names[] = {
    [TC_GEO_POINT] = "Point", [TC_GEO_LINE] = "LineString", [TC_GEO_POLYGON] = "Polygon"
  };
  gboolean multiple = g_ascii_strncasecmp (type, "Multi", strlen ("Multi")) == 0;
  TcJsonCursor part = { .container = coordinates };

  for (TcGeoKind kind = 0; kind < G_N_ELEMENTS (names); kind++)
    {
      if (g_ascii_strcasecmp (multiple ? type + strlen ("Multi") : type, names[kind]) != 0)
        continue;

      if (!multiple)
        read_part (reader, kind, coordinates);
      while (multiple && tc_json_cursor_next (&part))
        read_part (reader, kind, part.value);

      end_shape (reader, kind);
      return;
    }

  reject (reader, N_ ("Its “type” is none of GeoJSON’s. Export the file as GeoJSON."));
}

/* In the form of TcGeoShape's. Only texts and numbers are kept. */
static char *
read_properties (const char *object)
{
  g_autoptr (GString) pairs = g_string_new (NULL);
  TcJsonCursor member = { .container = object };

  while (tc_json_cursor_next (&member))
    {
      g_autofree char *name = tc_json_text_dup_scalar (member.key);
      g_autofree char *value = tc_json_text_dup_scalar (member.value);

      if (name != NULL && value != NULL && *g_strstrip (name) != '\0' && *value != '\0')
        {
          g_string_append_len (pairs, name, (gssize) strlen (name) + 1);
          g_string_append_len (pairs, value, (gssize) strlen (value) + 1);
        }
    }

  return pairs->len > 0 ? g_atomic_rc_box_dup (pairs->len + 1, pairs->str) : NULL;
}

static void read_object (Reader *reader, const char *object);

static void
read_feature (Reader *reader, const char *feature)
{
  const char *geometry = tc_json_text_get_member (feature, "geometry");

  reader->feature++;
  g_clear_pointer (&reader->properties, g_atomic_rc_box_release);
  reader->properties = read_properties (tc_json_text_get_member (feature, "properties"));
  if (geometry != NULL && *geometry != 'n')
    read_object (reader, geometry);
}

static void
read_collection (Reader *reader, const char *members, gboolean of_features)
{
  TcJsonCursor member = { .container = members };

  if (!tc_json_text_is_array (members))
    {
      reject (reader, N_ ("The collection has no list of members. Export the file as GeoJSON."));
      return;
    }

  while (tc_json_cursor_next (&member))
    {
      /* One that does not say what it is still has a number of its own in messages. */
      reader->feature += of_features && tc_json_text_get_member (member.value, "type") == NULL;
      read_object (reader, member.value);
    }
}

static void
read_object (Reader *reader, const char *object)
{
  g_autofree char *written = tc_json_text_dup_scalar (tc_json_text_get_member (object, "type"));
  g_autofree char *type = tc_feature_make_name (written);

  if (type == NULL)
    reject (reader, N_ ("It has no “type”. Export the file as GeoJSON."));
  else if (g_ascii_strcasecmp (type, "Feature") == 0)
    read_feature (reader, object);
  else if (g_ascii_strcasecmp (type, "FeatureCollection") == 0)
    read_collection (reader, tc_json_text_get_member (object, "features"), TRUE);
  else if (g_ascii_strcasecmp (type, "GeometryCollection") == 0)
    read_collection (reader, tc_json_text_get_member (object, "geometries"), FALSE);
  else
    read_geometry (reader, type, tc_json_text_get_member (object, "coordinates"));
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

static void
explain_projection (const char *root, const char *origin, GError **error)
{
  g_autofree char *quoted = g_shell_quote (origin);

  if (tc_json_text_get_member (root, "crs") != NULL)
    tc_error_at (error, origin, 0,
                 _ ("Its coordinates are projected, not WGS 84 degrees. Convert it: "
                    "ogr2ogr -t_srs EPSG:4326 layer.geojson %s"),
                 quoted);
  else
    tc_error_at (error, origin, 0,
                 _ ("Its coordinates are projected, not WGS 84 degrees. Ask its publisher for "
                    "the projection’s code, and convert it: "
                    "ogr2ogr -s_srs EPSG:CODE -t_srs EPSG:4326 layer.geojson %s"),
                 quoted);
}

/* It is strict if there is nowhere to put a warning. */
static GPtrArray *
read_shapes (const char *root, const char *origin, char **out_warning, GError **error)
{
  g_autoptr (GPtrArray) shapes =
      g_ptr_array_new_with_free_func ((GDestroyNotify) tc_geo_shape_free);
  g_autoptr (GArray) points = g_array_new (FALSE, FALSE, sizeof (TcGeoPoint));
  g_autoptr (GArray) path_ends = g_array_new (FALSE, FALSE, sizeof (guint));
  Reader reader = { .shapes = shapes, .points = points, .path_ends = path_ends };

  read_object (&reader, root);
  g_clear_pointer (&reader.properties, g_atomic_rc_box_release);
  if (reader.n_faulty == 0)
    return g_steal_pointer (&shapes);

  /* Of a projected file, only such points as 0, 0 pass for degrees. */
  if (reader.has_metres && reader.n_faulty > shapes->len)
    explain_projection (root, origin, error);
  else if (out_warning == NULL || shapes->len == 0)
    tc_error_at (error, origin, 0, _ ("Feature %u: %s"), reader.first_faulty,
                 _ (reader.first_fault));
  else
    {
      *out_warning = g_strdup_printf (
          ngettext ("%s: %u feature is passed over. Feature %u: %s",
                    "%s: %u features are passed over. Feature %u: %s", reader.n_faulty),
          origin, reader.n_faulty, reader.first_faulty, _ (reader.first_fault));
      return g_steal_pointer (&shapes);
    }

  return NULL;
}

GPtrArray *
tc_geojson_salvage (GBytes *bytes, const char *origin, char **out_warning, GError **error)
{
  g_autofree char *text = NULL;

  g_return_val_if_fail (bytes != NULL && origin != NULL, NULL);

  text = tc_text_decode (bytes);
  if (text == NULL)
    tc_error_at (error, origin, 0, _ ("This is not GeoJSON, or any other text."));
  else if (check_syntax (text, origin, error))
    return read_shapes (tc_json_text_get_root (text), origin, out_warning, error);

  return NULL;
}

GPtrArray *
tc_geojson_parse (GBytes *bytes, const char *origin, GError **error)
{
  return tc_geojson_salvage (bytes, origin, NULL, error);
}

GPtrArray *
tc_geojson_load (const char *path, GError **error)
{
  g_autoptr (GBytes) bytes =
      tc_map_file_expect (path, TC_MAP_FILE_LAYER, error) ? tc_file_read (path, error) : NULL;

  return bytes != NULL ? tc_geojson_parse (bytes, path, error) : NULL;
}
