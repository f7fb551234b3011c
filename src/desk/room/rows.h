/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "desk/journal/event.h"

/* Events as the room has them: what a desk passes on, and what it takes from others' rows. */

/* Whether the event is one that the room is told of. */
gboolean tc_row_is_shared (const TcEvent *event, const char *own_id);

/* Whether it reports a press: an alert, or the start of an emergency or imminent peril call. */
gboolean tc_row_is_press (const TcEvent *event);

/* One element of the batch that room.sql's add() takes. @numbered is the event that gave a press
 * its number, or NULL. */
char *tc_row_write (const TcEvent *event, gint64 happened, const TcEvent *numbered,
                    const char *own_id);

/* A row of room.sql's news(). Strings are empty where the database has NULL. */
typedef struct
{
  gint64 id;
  const char *desk;
  const char *journal;
  gint64 seq;
  const char *kind;
  const char *group;
  const char *user;
  gint64 happened;
  const char *details;
  gint64 anchor;
  gint64 covers;
} TcRow;

/* The event to journal for it, with nothing in it that its kind does not need. NULL if the row is
 * malformed, of an unknown kind, or about an incident that this desk does not have. */
TcEvent *tc_row_read (const TcRow *row, const char *own_desk);
