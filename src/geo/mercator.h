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
