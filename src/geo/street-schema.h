/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "geo/mvt.h"

/* What the features of the Protomaps, OpenMapTiles and Shortbread schemas mean. Their layers'
 * names do not contradict each other, so nobody has to say which schema a file is in. */

typedef struct _TcSchemaLayer TcSchemaLayer;

/* NULL for a layer that is of no use to us. */
const TcSchemaLayer *tc_street_schema_find_layer (const char *name);
gboolean tc_street_schema_knows_layer (const char *name);

typedef struct
{
  TcFeatureClass class;
  gboolean is_painted;
  gboolean is_tunnel;
  char *name;         /* yours to free; may be NULL */
  char *house_number; /* likewise */
} TcSchemaReading;

TcSchemaReading tc_street_schema_read (const TcSchemaLayer *layer, const TcMvtFeature *feature);
