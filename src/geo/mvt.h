/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "geo/feature.h"

/* Decodes a Mapbox Vector Tile, whatever its schema. */

/* Valid only during the call that it is passed to. */
typedef struct _TcMvtFeature TcMvtFeature;

typedef void (*TcMvtFunc) (const TcMvtFeature *feature, gpointer data);

/* Calls @func for each feature of a known type, layer by layer. The error gives a bare cause. */
gboolean tc_mvt_read (GBytes *tile, TcMvtFunc func, gpointer data, GError **error);

/* The same pointer for all of a layer's features. */
const char *tc_mvt_feature_get_layer (const TcMvtFeature *self);
TcGeoKind tc_mvt_feature_get_kind (const TcMvtFeature *self);

/* NULL unless the tag is a string. It may be any bytes. */
const char *tc_mvt_feature_get_string (const TcMvtFeature *self, const char *key);

/* A tag of any type as printable text, or NULL. */
char *tc_mvt_feature_dup_text (const TcMvtFeature *self, const char *key);

/* Whether the tag is there, and says neither false, no nor 0. */
gboolean tc_mvt_feature_get_flag (const TcMvtFeature *self, const char *key);

/* Appends TcWorldPoints for a tile that covers @box, and for each path the count of the feature's
 * points up to its end. If the geometry is broken or empty, returns FALSE and appends nothing. */
gboolean tc_mvt_feature_read_geometry (const TcMvtFeature *self, const TcWorldBox *box,
                                       GArray *points, GArray *path_ends);
