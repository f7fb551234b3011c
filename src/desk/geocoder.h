/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "desk/board/board.h"
#include "desk/journal/journal.h"
#include "geo/site-map.h"

/* The geocoder finds the street at each position that an incident takes, and journals it. It works
 * on a thread of its own, after the alert has rung. */
typedef struct _TcGeocoder TcGeocoder;

/* It begins with the board's incidents that have no street yet. */
TcGeocoder *tc_geocoder_new (TcSiteMap *map, TcBoard *board, TcJournal *journal);
void tc_geocoder_free (TcGeocoder *self);
