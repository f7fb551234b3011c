/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "geo/shape.h"

/* One of the site's GeoJSON files, read as far as it can be and with its shapes named. */
typedef struct
{
  GPtrArray *shapes;
  char *warning;    /* which features were passed over, or NULL */
  char *named_by;   /* the property, or NULL if none would do */
  char *properties; /* in that case those there are, in words; NULL if there are none */
} TcLayer;

/* The first of @name_properties that the file has names its shapes, or else the obvious one. */
TcLayer *tc_layer_parse (GBytes *bytes, const char *origin, const char *const *name_properties,
                         GError **error);
TcLayer *tc_layer_load (const char *path, const char *const *name_properties, GError **error);
void tc_layer_free (TcLayer *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (TcLayer, tc_layer_free)
