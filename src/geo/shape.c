/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "geo/shape.h"

#include "base/text.h"

/* An edge takes the short way round, across 180° if need be. */
static void
project (TcFeature *feature, const TcGeoPoint *degrees, TcWorldPoint *points)
{
  for (guint path = 0, i = 0; path < feature->n_paths; path++)
    for (guint start = i; i < feature->path_ends[path]; i++)
      {
        double near =
            i == 0 || feature->kind == TC_GEO_POINT ? 0.5 : points[i > start ? i - 1 : 0].x;

        points[i] = tc_world_from_degrees (degrees[i].latitude, degrees[i].longitude);
        points[i].x -= rint (points[i].x - near);
        tc_world_box_add (&feature->box, points[i]);
      }
}

/* All in one block, since a layer may have a million of them. */
TcGeoShape *
tc_geo_shape_new (TcGeoKind kind, const GArray *points, const GArray *path_ends, char *properties)
{
  static const TcFeatureClass classes[] = { [TC_GEO_POINT] = TC_CLASS_SITE_POINT,
                                            [TC_GEO_LINE] = TC_CLASS_SITE_LINE,
                                            [TC_GEO_POLYGON] = TC_CLASS_SITE_AREA };
  gsize n_degrees = kind == TC_GEO_POLYGON ? points->len : 0;
  TcGeoShape *self = g_malloc (sizeof (TcGeoShape) + points->len * sizeof (TcWorldPoint)
                               + n_degrees * sizeof (TcGeoPoint) + path_ends->len * sizeof (guint));
  TcWorldPoint *projected = (TcWorldPoint *) (self + 1);
  TcGeoPoint *degrees = (TcGeoPoint *) (projected + points->len);

  *self = (TcGeoShape){
    .kind = kind,
    .projected = { .kind = kind,
                   .class = classes[kind],
                   .n_paths = path_ends->len,
                   .path_ends = memcpy (degrees + n_degrees, path_ends->data,
                                        path_ends->len * sizeof (guint)),
                   .points = projected,
                   .box = TC_WORLD_BOX_EMPTY },
    .degrees = memcpy (degrees, points->data, n_degrees * sizeof (TcGeoPoint)),
    .properties = properties != NULL ? g_atomic_rc_box_acquire (properties) : NULL,
  };

  project (&self->projected, &g_array_index (points, TcGeoPoint, 0), projected);
  return self;
}

void
tc_geo_shape_free (TcGeoShape *shape)
{
  g_clear_pointer (&shape->properties, g_atomic_rc_box_release);
  g_clear_pointer (&shape->name, g_ref_string_release);
  g_free (shape);
}

/* Even-odd, so holes count. */
static gboolean
rings_contain (const TcGeoShape *self, double latitude, double longitude)
{
  double anchor = self->degrees[0].longitude;
  gboolean inside = FALSE;

  for (guint i = 0; i < self->projected.n_paths; i++)
    {
      TcPath path = tc_feature_get_path (&self->projected, i);
      const TcGeoPoint *ring = self->degrees + (path.points - self->projected.points);
      TcGeoPoint a = ring[0];

      a.longitude = anchor + remainder (a.longitude - anchor, 360);
      for (guint j = 1; j <= path.n_points; j++)
        {
          TcGeoPoint b = ring[j % path.n_points];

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
         && (rings_contain (self, latitude, longitude)
             || rings_contain (self, latitude, longitude + 360)
             || rings_contain (self, latitude, longitude - 360));
}

gboolean
tc_geo_shape_next_property (const TcGeoShape *self, const char **name, const char **value)
{
  *name = *name == NULL ? self->properties : *value + strlen (*value) + 1;
  if (tc_text_is_empty (*name))
    return FALSE;

  *value = *name + strlen (*name) + 1;
  return TRUE;
}

char *
tc_geo_shape_get_text (const TcGeoShape *self, const char *name)
{
  const char *key = NULL;
  const char *value = NULL;

  while (tc_geo_shape_next_property (self, &key, &value))
    if (g_ascii_strcasecmp (key, name) == 0)
      return tc_text_printable (value);

  return NULL;
}
