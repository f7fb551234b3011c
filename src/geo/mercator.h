/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <glib.h>
#include <math.h>

#define TC_TILE_SIZE 256
#define TC_MAX_ZOOM 19

/* Web Mercator, with the world from 0 to 1 on both axes and north at the top. */
typedef struct
{
  double x;
  double y;
} TcWorldPoint;

static inline TcWorldPoint
tc_world_from_degrees (double latitude, double longitude)
{
  const double edge = 85.05112878;

  return (
      TcWorldPoint){ longitude / 360 + 0.5,
                     0.5 - asinh (tan (CLAMP (latitude, -edge, edge) * G_PI / 180)) / (2 * G_PI) };
}

static inline double
tc_world_get_latitude (double y)
{
  return atan (sinh ((0.5 - y) * 2 * G_PI)) * 180 / G_PI;
}

static inline double
tc_world_get_longitude (double x)
{
  return (x - 0.5) * 360;
}

/* The world's width in pixels. */
static inline double
tc_world_get_size (double zoom)
{
  return TC_TILE_SIZE * exp2 (zoom);
}

static inline double
tc_world_from_metres (double metres, double latitude)
{
  const double equator = 40075017;

  return metres / (equator * MAX (cos (latitude * G_PI / 180), 0.05));
}

/* One that crosses the 180th meridian runs on past 0 or 1. */
typedef struct
{
  TcWorldPoint min;
  TcWorldPoint max;
} TcWorldBox;

#define TC_WORLD_BOX_EMPTY                                                                         \
  ((TcWorldBox){ { G_MAXDOUBLE, G_MAXDOUBLE }, { -G_MAXDOUBLE, -G_MAXDOUBLE } })

static inline void
tc_world_box_add (TcWorldBox *box, TcWorldPoint point)
{
  box->min = (TcWorldPoint){ MIN (box->min.x, point.x), MIN (box->min.y, point.y) };
  box->max = (TcWorldPoint){ MAX (box->max.x, point.x), MAX (box->max.y, point.y) };
}

static inline TcWorldBox
tc_world_box_around (TcWorldPoint centre, double radius)
{
  return (TcWorldBox){ { centre.x - radius, centre.y - radius },
                       { centre.x + radius, centre.y + radius } };
}

static inline TcWorldPoint
tc_world_box_get_centre (const TcWorldBox *box)
{
  return (TcWorldPoint){ (box->min.x + box->max.x) / 2, (box->min.y + box->max.y) / 2 };
}

/* By how many worlds to move @box east, to have it nearest to @other. */
static inline double
tc_world_box_get_shift (const TcWorldBox *box, const TcWorldBox *other)
{
  return rint (tc_world_box_get_centre (other).x - tc_world_box_get_centre (box).x);
}

/* Whether they meet once @box has been moved east by @shift. */
static inline gboolean
tc_world_box_meets (const TcWorldBox *box, double shift, const TcWorldBox *other)
{
  return box->min.y <= other->max.y && box->max.y >= other->min.y
         && box->min.x + shift <= other->max.x && box->max.x + shift >= other->min.x;
}

/* On whichever side of the 180th meridian. */
static inline gboolean
tc_world_box_contains (const TcWorldBox *box, TcWorldPoint point)
{
  return point.y >= box->min.y && point.y <= box->max.y
         && point.x - floor (point.x - box->min.x) <= box->max.x;
}

/* The short way round. */
static inline double
tc_world_get_distance (TcWorldPoint a, TcWorldPoint b)
{
  double east = a.x - b.x - rint (a.x - b.x);

  return sqrt (east * east + (a.y - b.y) * (a.y - b.y));
}

/* Rows count from the north. */
typedef struct
{
  int zoom;
  int x;
  int y;
} TcTileId;

/* The column or row in which a coordinate lies, or the nearest there is. */
static inline int
tc_tile_index_at (double coordinate, int zoom)
{
  return (int) CLAMP (floor (ldexp (coordinate, zoom)), 0, ldexp (1, zoom) - 1);
}

static inline TcWorldBox
tc_tile_get_box (TcTileId id)
{
  return (TcWorldBox){ { ldexp (id.x, -id.zoom), ldexp (id.y, -id.zoom) },
                       { ldexp (id.x + 1, -id.zoom), ldexp (id.y + 1, -id.zoom) } };
}

/* A number that no other tile has, for g_int64_hash(). */
static inline gint64
tc_tile_get_key (TcTileId id)
{
  return (gint64) id.zoom << 56 | (gint64) id.x << 28 | id.y;
}
