/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "server/attempt.h"
#include "server/backlog.h"
#include "server/scheduler.h"

/* A TcFeed brings one device up to date. It reads the logs of the device's groups as fast as the
 * device answers, and outlasts its registration, so that it can go on when the device is back. */
typedef struct _TcFeed TcFeed;

/* What all feeds share. */
typedef struct
{
  TcSender sender;
  TcScheduler *scheduler; /* whose function is tc_feed_run() */
  GQueue awaiting_disk;   /* the feeds to wake when ends have been committed */
  GQueue unsaved;         /* the feeds that have got further than their records say */

  /* A feed has joined @unsaved. */
  void (*on_progress) (gpointer data);
  /* A device has refused a change for good. */
  void (*on_gap) (const TcReader *reader, gpointer data);
  gpointer data;
} TcFeedContext;

struct _TcFeed
{
  TcReader reader;
  GHashTable *cursors; /* TcGroupLog → TcCursor */
  TcBacklog *backlog;
  gint64 away_since;            /* on the clock of tc_clock_now() */
  struct _TcFeedState *sending; /* NULL while the device is away */

  /* The rest is private. */
  TcFeedContext *context;
  TcQueueLink unsaved_link;
};

TcFeed *tc_feed_new (TcFeedContext *context, const char *user, const char *device);
void tc_feed_free (TcFeed *self);

/* The device is there. In a new session it is told again what is outstanding. */
void tc_feed_attach (TcFeed *self, const TcTarget *target, gboolean is_new_session);
void tc_feed_detach (TcFeed *self);

/* Adds a cursor that has read up to @seq, and is not affiliated. */
TcCursor *tc_feed_add_cursor (TcFeed *self, TcGroupLog *log, guint64 seq);

/* Of an attached feed. @logs is a set, and each must have its cursor. */
void tc_feed_set_affiliations (TcFeed *self, GHashTable *logs);

/* The number up to which the device has had all that it needs of @cursor's log. */
guint64 tc_feed_get_delivered (TcFeed *self, const TcCursor *cursor);

/* Call when the log of a waiting @cursor has grown, or the user's own alert on it has ended. */
void tc_feed_follow (TcFeed *self, TcCursor *cursor);

/* Call when something has been added to the backlog, or may have been released in it. */
void tc_feed_wake (TcFeed *self);

/* Sends as much as may be under way. */
void tc_feed_run (TcFeed *self);
