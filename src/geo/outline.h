/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "geo/mercator.h"

/* The bundled coasts and borders. Any thread may read them. */

typedef struct
{
  const TcWorldPoint *points;
  guint n_points;
  TcWorldPoint min;
  TcWorldPoint max;
} TcRing;

/* TcRings. One that crosses the 180th meridian runs on past 0 or 1. */
const GArray *tc_outline_get (void);
