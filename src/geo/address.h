/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "geo/site-map.h"
#include "mcptt/position.h"

/* Where a position is, in the street map's words. Each text is NULL if the map does not know. */
typedef struct
{
  char *street;
  guint street_m; /* how far away the street is */
  char *number;   /* of a house nearby that stands by this street. It is not an address. */
  char *locality; /* the nearest neighbourhood, or else town */
} TcAddress;

/* Blocks while it reads tiles. Any thread may call it, holding a reference to @self. It fails only
 * if a tile nearby is damaged, since the nearest street might be in that one. */
TcAddress *tc_site_map_reverse_geocode (TcSiteMap *self, const McpttPosition *position,
                                        GError **error);
void tc_address_free (TcAddress *self);

/* "Quay Road", "Quay Road, near no. 12" or "80 m from Quay Road". NULL if there is no street. */
char *tc_address_describe (const TcAddress *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (TcAddress, tc_address_free)
