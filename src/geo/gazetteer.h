/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <gio/gio.h>

#include "geo/street-map.h"

/* Finds streets and places by name, whatever their case and accents. Any thread may use it. */
typedef struct _TcGazetteer TcGazetteer;

#define TC_MAX_MATCHES 20

/* Of two that match equally well, the earlier kind wins. */
typedef enum
{
  TC_MATCH_COORDINATES,
  TC_MATCH_SITE, /* from one of the site's layers */
  TC_MATCH_PLACE,
  TC_MATCH_STREET,
  TC_MATCH_WATER,
  TC_MATCH_POINT_OF_INTEREST,
} TcMatchKind;

/* As "tocsin-cli find" prints them. */
extern const char *const tc_match_kind_names[];

typedef struct
{
  char *name;
  TcMatchKind kind;
  double latitude;
  double longitude;
} TcMatch;

/* All three must outlive it. The first two are NULL where there are no vector tiles. */
TcGazetteer *tc_gazetteer_new (TcStreetMap *streets, const TcTileFileInfo *info,
                               const GPtrArray *shapes);
void tc_gazetteer_free (TcGazetteer *self);

/* TcMatches, the best and then the nearest first. In a file that is larger than a city, it looks
 * for streets only around @near. It blocks, and the first time for up to some seconds. */
GArray *tc_gazetteer_find (TcGazetteer *self, const char *text, TcWorldPoint near,
                           GCancellable *cancellable);
