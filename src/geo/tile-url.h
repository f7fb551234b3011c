/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "geo/mercator.h"

/* The template of a tile server's URLs, with {z}, {x}, and {y} or {-y}. */

/* The error never quotes the URL, which may hold a key. */
gboolean tc_tile_url_check (const char *template, GError **error);

char *tc_tile_url_fill (const char *template, TcTileId id);
