/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <glib.h>

/* Tells what kind of map a file is by its first bytes, so that one which Tocsin does not read is
 * answered with the command that converts it. */

typedef enum
{
  TC_MAP_FILE_LAYER,
  TC_MAP_FILE_TILES
} TcMapFileRole;

/* Fails with TC_ERROR_INPUT if it is no regular file, or is known to be unfit for @role. */
gboolean tc_map_file_expect (const char *path, TcMapFileRole role, GError **error);

gboolean tc_map_file_is_pmtiles (const char *path);
