/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "desk/faults.h"
#include "desk/journal/journal.h"
#include "desk/room/exchange.h"

/* Journals what the room has to tell: the numbers of this desk's incidents, and what colleagues
 * have heard and done. */
typedef struct
{
  TcBoard *board;
  TcJournal *journal;
  TcFaults *faults;
  char *own_desk;

  GTimeSpan clock;    /* how far the room's is ahead of tc_clock_now() */
  gint64 cursor;      /* the last row that is dealt with */
  gint64 passed_over; /* rows that could not be used */
} TcInbox;

/* Each returns in how many milliseconds to ask again, or -1 if only when there is news. */
int tc_inbox_take_numbers (TcInbox *self, const PGresult *numbers);
int tc_inbox_take_news (TcInbox *self, const PGresult *news);
