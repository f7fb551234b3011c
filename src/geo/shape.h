/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "geo/feature.h"

/* One polygon of a GeoJSON feature, or all of its lines, or all of its points. */

/* WGS 84 degrees. */
typedef struct
{
  double longitude;
  double latitude;
} TcGeoPoint;

typedef struct
{
  TcGeoKind kind;
  guint feature; /* counted from 1, for messages */
  TcFeature projected;
  const TcGeoPoint *degrees; /* a polygon's, whose edges are straight in degrees */
  char *properties; /* an atomic GRcBox of names and values by turns, each with its NUL; or NULL */
  char *name;       /* a GRefString, or NULL */
} TcGeoShape;

/* @path_ends says where in the TcGeoPoints each path ends. A polygon's first is its outline. */
TcGeoShape *tc_geo_shape_new (TcGeoKind kind, const GArray *points, const GArray *path_ends,
                              char *properties);
void tc_geo_shape_free (TcGeoShape *shape);

/* FALSE for anything but a polygon. */
gboolean tc_geo_shape_contains (const TcGeoShape *self, double latitude, double longitude);

/* Steps through the properties, from *@name = NULL. */
gboolean tc_geo_shape_next_property (const TcGeoShape *self, const char **name, const char **value);

/* A property's text, whatever the letter case of its name, or NULL. */
char *tc_geo_shape_get_text (const TcGeoShape *self, const char *name);
