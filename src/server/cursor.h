/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "server/group-log.h"
#include "server/queue-link.h"

/* Who reads a log. */
typedef struct
{
  char *user;
  char *device; /* its key */
  gboolean is_desk;
} TcReader;

/* A TcCursor is how far one device has read one group's log, and decides which changes it needs. A
 * desk needs all that happened. A radio that has been away, or is far behind, needs only how things
 * are now. */
typedef struct
{
  TcQueueLink link;
  TcGroupLog *log;
  const TcReader *reader;
  gpointer owner;
  gboolean is_affiliated;

  guint64 position;    /* the last change that it has looked at */
  guint64 replay_end;  /* up to here it looks only at what still stands */
  guint64 absence_end; /* where the log ended when the device last came back */
  guint64 own_end;     /* the last end of the user's own alert that it has taken out of turn */
} TcCursor;

/* One for a device that has heard, or need not hear, what happened up to @seq. */
TcCursor *tc_cursor_new (TcGroupLog *log, const TcReader *reader, gpointer owner, guint64 seq);
void tc_cursor_free (TcCursor *self);

/* The last change that it has ever looked at. */
guint64 tc_cursor_get_progress (const TcCursor *self);

/* Makes it read what is outstanding again, before it goes on from where it was. */
void tc_cursor_replay (TcCursor *self);

gboolean tc_cursor_needs (const TcCursor *self, const TcChange *change);

/* Moves on to the next change that it needs, or to the end of the log and returns NULL. */
TcChange *tc_cursor_take (TcCursor *self);

/* For a device that has left the group: the end of its user's own alert, once. Otherwise NULL. */
TcChange *tc_cursor_take_own_end (TcCursor *self);
