/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <gtk/gtk.h>

#include "geo/site-map.h"

/* Works the map's search field and its list of matches. The search itself runs on a worker. */
typedef struct _TcMapSearch TcMapSearch;

typedef struct
{
  /* Where the dispatcher is looking. */
  TcWorldPoint (*get_centre) (gpointer data);
  /* With NULL once the field has been emptied. */
  void (*on_chosen) (const TcMatch *match, gpointer data);
  gpointer data;
} TcMapSearchOwner;

TcMapSearch *tc_map_search_new (TcSiteMap *map, GtkSearchEntry *entry, GtkListBox *list,
                                const TcMapSearchOwner *owner);
void tc_map_search_free (TcMapSearch *self);
