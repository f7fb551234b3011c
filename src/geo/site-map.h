/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "base/key-file.h"
#include "geo/gazetteer.h"
#include "geo/street-map.h"

/* The tiles and layers that a desk's configuration names, as far as they can be read. Counted and
 * immutable, and any thread may use it. */
typedef struct
{
  char *tiles_url; /* a template. At most one of these two is set. */
  TcTileFile *tiles_file;
  TcStreetMap *streets; /* if that file has vector tiles */
  char *tiles_credit;
  GPtrArray *layers; /* the site's TcGeoShapes */
  TcGazetteer *gazetteer;
  GArray *findings; /* TcMapFindings */
} TcSiteMap;

typedef enum
{
  TC_MAP_READ,    /* what a file holds */
  TC_MAP_HINT,    /* all of it is drawn, but it could be of more use */
  TC_MAP_PARTIAL, /* some of a file is left out */
  TC_MAP_UNUSABLE
} TcMapOutcome;

typedef struct
{
  TcMapOutcome outcome;
  char *text;
} TcMapFinding;

/* From the keys of [map]. No map keeps a desk off duty, so what is wrong goes into the findings. */
TcSiteMap *tc_site_map_load (TcKeyFile *file);
TcSiteMap *tc_site_map_ref (TcSiteMap *self);
void tc_site_map_unref (TcSiteMap *self);

/* The sentences on what is missing from the map. */
GStrv tc_site_map_list_problems (const TcSiteMap *self);

/* Whether the vector tiles reach this far. */
gboolean tc_site_map_has_streets_at (const TcSiteMap *self, TcWorldPoint point);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (TcSiteMap, tc_site_map_unref)
