/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <gio/gio.h>

#include "geo/mercator.h"

/* Downloads raster tiles in Tocsin's own name, and keeps them in the user's cache. It asks for a
 * tile once however many want it, and leaves a server alone for a while once that refuses. */
#define TC_TYPE_TILE_SERVER (tc_tile_server_get_type ())
G_DECLARE_FINAL_TYPE (TcTileServer, tc_tile_server, TC, TILE_SERVER, GObject)

TcTileServer *tc_tile_server_new (const char *url_template);

void tc_tile_server_fetch_async (TcTileServer *self, TcTileId id, gboolean only_cached,
                                 GAsyncReadyCallback callback, gpointer data);

/* NULL with no error if there is no such tile. An error is a sentence for the dispatcher. */
GBytes *tc_tile_server_fetch_finish (TcTileServer *self, GAsyncResult *result, GError **error);
