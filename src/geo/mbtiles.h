/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <glib.h>

/* A raster MBTiles file. Counted, and any thread may read it. */
typedef struct _TcMbtiles TcMbtiles;

/* The error says what is wrong with the file, and what to use instead. */
TcMbtiles *tc_mbtiles_open (const char *path, GError **error);
TcMbtiles *tc_mbtiles_ref (TcMbtiles *self);
void tc_mbtiles_unref (TcMbtiles *self);

/* The file's own credit as plain text, or NULL. */
const char *tc_mbtiles_get_credit (TcMbtiles *self);

/* @y counts from the north. NULL with no error if the file has no such tile. */
GBytes *tc_mbtiles_read (TcMbtiles *self, int x, int y, int zoom, GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (TcMbtiles, tc_mbtiles_unref)
