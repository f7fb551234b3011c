/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <glib.h>

/* Reads and writes numbers in network byte order, at any alignment. Writing returns the size. */

static inline guint16
tc_read_be16 (const guint8 *bytes)
{
  return (guint16) (bytes[0] << 8 | bytes[1]);
}

static inline guint32
tc_read_be32 (const guint8 *bytes)
{
  return (guint32) tc_read_be16 (bytes) << 16 | tc_read_be16 (bytes + 2);
}

static inline gsize
tc_write_be16 (guint8 *bytes, guint16 value)
{
  bytes[0] = (guint8) (value >> 8);
  bytes[1] = (guint8) value;
  return sizeof value;
}

static inline gsize
tc_write_be32 (guint8 *bytes, guint32 value)
{
  tc_write_be16 (bytes, (guint16) (value >> 16));
  tc_write_be16 (bytes + 2, (guint16) value);
  return sizeof value;
}
