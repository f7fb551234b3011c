/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "geo/mercator.h"

/* Something on the map, in the form that painting, labelling and searching share, whether it came
 * from a vector tile or from one of the site's layers. */

/* The longest name that is kept, in bytes. */
#define TC_MAX_NAME_LENGTH 200

typedef enum
{
  TC_GEO_POINT,
  TC_GEO_LINE,
  TC_GEO_POLYGON
} TcGeoKind;

/* Those that are painted come first, from the bottom up. */
typedef enum
{
  TC_CLASS_NONE,
  TC_CLASS_GREEN,
  TC_CLASS_WATER,
  TC_CLASS_PIER,
  TC_CLASS_SQUARE,
  TC_CLASS_BUILDING,
  TC_CLASS_PATH,
  TC_CLASS_SERVICE_ROAD,
  TC_CLASS_STREET,
  TC_CLASS_MAIN_ROAD,
  TC_CLASS_MOTORWAY,
  TC_CLASS_TRAMWAY,
  TC_CLASS_RAILWAY,

  TC_CLASS_CITY,
  TC_CLASS_TOWN,
  TC_CLASS_DISTRICT,
  TC_CLASS_LANDMARK, /* a hospital, a station, a school */
  TC_CLASS_AMENITY,  /* any other point of interest */
  TC_CLASS_HOUSE_NUMBER,

  TC_CLASS_SITE_AREA,
  TC_CLASS_SITE_LINE,
  TC_CLASS_SITE_POINT,
  TC_N_CLASSES
} TcFeatureClass;

typedef struct
{
  TcGeoKind kind;
  TcFeatureClass class;
  gboolean is_tunnel;
  guint n_paths; /* lines, or a polygon's rings; points are all in one */
  const guint *path_ends;
  const TcWorldPoint *points;
  const char *name; /* printable, or NULL */
  TcWorldBox box;
} TcFeature;

typedef struct
{
  const TcWorldPoint *points;
  guint n_points; /* never 0 */
} TcPath;

static inline TcPath
tc_feature_get_path (const TcFeature *self, guint index)
{
  guint start = index > 0 ? self->path_ends[index - 1] : 0;

  return (TcPath){ self->points + start, self->path_ends[index] - start };
}

static inline gboolean
tc_feature_is_road (const TcFeature *self)
{
  return self->kind == TC_GEO_LINE
         && (self->class == TC_CLASS_SITE_LINE
             || (self->class >= TC_CLASS_PATH && self->class <= TC_CLASS_MOTORWAY));
}

/* To the nearest of its points or lines, in the world's units. @out_nearest may be NULL. */
double tc_feature_get_distance (const TcFeature *self, TcWorldPoint from,
                                TcWorldPoint *out_nearest);

/* Where its name belongs: on its points or lines, or inside its area. */
TcWorldPoint tc_feature_get_middle (const TcFeature *self);

/* @text as a name: printable and within the limit, or NULL if nothing is left. It may be NULL. */
char *tc_feature_make_name (const char *text);
