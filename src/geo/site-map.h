/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "base/key-file.h"
#include "geo/mbtiles.h"

/* The tiles and layers that a desk's configuration names. Any thread may read them. */
typedef struct
{
  char *tiles_url; /* a template. At most one of these three is set. */
  TcMbtiles *tiles_file;
  char *tiles_problem;
  char *tiles_credit;
  GPtrArray *layers; /* the site's TcGeoShapes */
} TcSiteMap;

/* From the keys of [map]. Fails with TC_ERROR_INPUT. */
TcSiteMap *tc_site_map_load (TcKeyFile *file, GError **error);
void tc_site_map_free (TcSiteMap *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (TcSiteMap, tc_site_map_free)
