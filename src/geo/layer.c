/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "geo/layer.h"

#include "base/text.h"
#include "geo/geojson.h"
#include "geo/map-file.h"

/* How many different properties are weighed, and how many of them a message lists. */
#define MAX_PROPERTIES 200
#define MAX_LISTED 20

/* From the most obvious to the least. */
static const char *const name_patterns[] = {
  "^name$",
  "^(title|label|nimi|namn|navn|naam|nom|nombre|nome|nazwa|n.zev|bezeichnung|libell.)$",
  "^(name|nimi|namn|navn|naam|nom|nombre|nome)[^a-z]|name$|[^a-z](nimi|namn|navn|naam|nom)$",
  "^(district|ward|borough|neighbou?rhood|suburb|quarter|zone|sector|street|address)$",
};

/* These say how to draw a feature or count it, not what it is called. */
#define NO_NAME_PATTERN "^(kind|type|fill.*|stroke.*|marker.*|colou?r|.?id|objectid|globalid)$"

static gboolean
matches (const char *pattern, const char *name)
{
  return g_regex_match_simple (pattern, name, G_REGEX_CASELESS, 0);
}

/* The shapes of one feature follow each other, and share its properties. */
static gboolean
is_first_of_feature (const GPtrArray *shapes, guint index)
{
  return index == 0
         || ((TcGeoShape *) shapes->pdata[index])->properties
                != ((TcGeoShape *) shapes->pdata[index - 1])->properties;
}

/* In the order in which they first appear. The shapes own the strings. */
static GPtrArray *
list_properties (const GPtrArray *shapes)
{
  g_autoptr (GHashTable) seen = g_hash_table_new (g_str_hash, g_str_equal);
  GPtrArray *names = g_ptr_array_new ();

  for (guint i = 0; i < shapes->len; i++)
    {
      const char *name = NULL;
      const char *value = NULL;

      while (is_first_of_feature (shapes, i) && names->len < MAX_PROPERTIES
             && tc_geo_shape_next_property (shapes->pdata[i], &name, &value))
        if (strlen (name) <= TC_MAX_NAME_LENGTH && g_hash_table_add (seen, (gpointer) name))
          g_ptr_array_add (names, (gpointer) name);
    }

  return names;
}

static const char *
find_wanted (const GPtrArray *properties, const char *const *wanted)
{
  for (; wanted != NULL && *wanted != NULL; wanted++)
    for (guint i = 0; i < properties->len; i++)
      if (g_ascii_strcasecmp (properties->pdata[i], *wanted) == 0)
        return properties->pdata[i];

  return NULL;
}

static const char *
find_obvious (const GPtrArray *properties)
{
  for (gsize rank = 0; rank < G_N_ELEMENTS (name_patterns); rank++)
    for (guint i = 0; i < properties->len; i++)
      if (matches (name_patterns[rank], properties->pdata[i]))
        return properties->pdata[i];

  return NULL;
}

/* NULL if none of them could be a name. */
static char *
describe_choice (const GPtrArray *properties)
{
  g_autoptr (GString) text = g_string_new (NULL);
  gboolean has_candidate = FALSE;

  for (guint i = 0; i < properties->len; i++)
    {
      has_candidate = has_candidate || !matches (NO_NAME_PATTERN, properties->pdata[i]);
      if (i <= MAX_LISTED)
        tc_text_append_item (text, ", ", i < MAX_LISTED ? properties->pdata[i] : "…");
    }

  return has_candidate ? tc_text_printable (text->str) : NULL;
}

static void
name_shapes (GPtrArray *shapes, const char *property)
{
  g_autoptr (GRefString) name = NULL;
  gboolean is_water = FALSE;

  for (guint i = 0; i < shapes->len; i++)
    {
      TcGeoShape *shape = shapes->pdata[i];

      if (is_first_of_feature (shapes, i))
        {
          g_autofree char *kind = tc_geo_shape_get_text (shape, "kind");
          g_autofree char *text = property != NULL ? tc_geo_shape_get_text (shape, property) : NULL;
          g_autofree char *made = tc_feature_make_name (text);

          g_clear_pointer (&name, g_ref_string_release);
          name = made != NULL ? g_ref_string_new (made) : NULL;
          is_water = kind != NULL && g_ascii_strcasecmp (kind, "water") == 0;
        }

      shape->projected.name = shape->name = name != NULL ? g_ref_string_acquire (name) : NULL;
      if (is_water && shape->kind != TC_GEO_POINT)
        shape->projected.class = TC_CLASS_WATER;
    }
}

TcLayer *
tc_layer_parse (GBytes *bytes, const char *origin, const char *const *name_properties,
                GError **error)
{
  g_autoptr (TcLayer) self = g_new0 (TcLayer, 1);
  g_autoptr (GPtrArray) properties = NULL;
  const char *property;

  self->shapes = tc_geojson_salvage (bytes, origin, &self->warning, error);
  if (self->shapes == NULL)
    return NULL;

  properties = list_properties (self->shapes);
  property = find_wanted (properties, name_properties);
  if (property == NULL)
    property = find_obvious (properties);

  self->named_by = tc_feature_make_name (property);
  self->properties = property == NULL ? describe_choice (properties) : NULL;
  name_shapes (self->shapes, property);
  return g_steal_pointer (&self);
}

TcLayer *
tc_layer_load (const char *path, const char *const *name_properties, GError **error)
{
  g_autoptr (GBytes) bytes =
      tc_map_file_expect (path, TC_MAP_FILE_LAYER, error) ? tc_file_read (path, error) : NULL;

  return bytes != NULL ? tc_layer_parse (bytes, path, name_properties, error) : NULL;
}

void
tc_layer_free (TcLayer *self)
{
  g_clear_pointer (&self->shapes, g_ptr_array_unref);
  g_free (self->warning);
  g_free (self->named_by);
  g_free (self->properties);
  g_free (self);
}
