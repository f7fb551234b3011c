/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "geo/outline.h"

#include <gio/gio.h>

#include "base/program.h"

#define UNITS_PER_DEGREE 1000.0

static gint32
take_int32 (const guint8 **data)
{
  gint32 value;

  memcpy (&value, *data, sizeof value);
  *data += sizeof value;
  return GINT32_FROM_LE (value);
}

/* build-aux/make_outline.py gives the format. */
static TcRing
read_ring (const guint8 **data)
{
  guint count = (guint) take_int32 (data);
  gint32 longitude = take_int32 (data);
  gint32 latitude = take_int32 (data);
  TcWorldPoint *points = g_new (TcWorldPoint, count);
  TcRing ring = { points, count, { G_MAXDOUBLE, G_MAXDOUBLE }, { -G_MAXDOUBLE, -G_MAXDOUBLE } };

  for (guint i = 0; i < count; i++)
    {
      if (i > 0)
        {
          guint32 step = (guint32) take_int32 (data);

          longitude += (gint16) (step & G_MAXUINT16);
          latitude += (gint16) (step >> 16);
        }

      points[i] = tc_world_from_degrees (latitude / UNITS_PER_DEGREE, longitude / UNITS_PER_DEGREE);
      ring.min = (TcWorldPoint){ MIN (ring.min.x, points[i].x), MIN (ring.min.y, points[i].y) };
      ring.max = (TcWorldPoint){ MAX (ring.max.x, points[i].x), MAX (ring.max.y, points[i].y) };
    }

  return ring;
}

static gpointer
load (gpointer unused)
{
  g_autoptr (GBytes) bytes = g_resources_lookup_data (TC_RESOURCES "map/outline.bin", 0, NULL);
  GArray *rings = g_array_new (FALSE, FALSE, sizeof (TcRing));
  const guint8 *data = g_bytes_get_data (bytes, NULL);
  const guint8 *end = data + g_bytes_get_size (bytes);

  while (data < end)
    g_array_append_vals (rings, (TcRing[]){ read_ring (&data) }, 1);

  return rings;
}

const GArray *
tc_outline_get (void)
{
  static GOnce once = G_ONCE_INIT;

  return g_once (&once, load, NULL);
}
