/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "base/json.h"

/* GeoJSON (RFC 7946), in WGS 84 degrees. */

typedef struct
{
  double longitude;
  double latitude;
} TcGeoPoint;

typedef enum
{
  TC_GEO_POINT,
  TC_GEO_LINE,
  TC_GEO_POLYGON
} TcGeoKind;

/* One point, line or polygon. A Multi… geometry or a collection gives several. */
typedef struct
{
  TcGeoKind kind;
  GPtrArray
      *paths; /* GArrays of TcGeoPoint; a polygon's first is its outline, the rest are holes */
  JsonObject *properties; /* may be NULL */
  guint feature;          /* counted from 1, for messages */
} TcGeoShape;

/* Arrays of TcGeoShape. They fail with TC_ERROR_INPUT. */
GPtrArray *tc_geojson_parse (GBytes *bytes, const char *origin, GError **error);
GPtrArray *tc_geojson_load (const char *path, GError **error);

void tc_geo_shape_free (TcGeoShape *shape);

/* FALSE for anything but a polygon. */
gboolean tc_geo_shape_contains (const TcGeoShape *self, double latitude, double longitude);

/* A property's text, whatever the letter case of its name, or NULL. */
char *tc_geo_shape_get_text (const TcGeoShape *self, const char *name);
