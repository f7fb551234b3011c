/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "base/json.h"
#include "geo/shape.h"

/* Reads GeoJSON (RFC 7946) into arrays of TcGeoShapes. Failures are TC_ERROR_INPUT. */

/* Any feature that cannot be read fails the whole. */
GPtrArray *tc_geojson_parse (GBytes *bytes, const char *origin, GError **error);
GPtrArray *tc_geojson_load (const char *path, GError **error);

/* Passes over such features, and sets *@out_warning if there were any. */
GPtrArray *tc_geojson_salvage (GBytes *bytes, const char *origin, char **out_warning,
                               GError **error);
