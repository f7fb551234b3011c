/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "server/cursor.h"
#include "server/notification.h"

/* A TcBacklog is what one device has been chosen to hear and has not yet answered. Items about the
 * same thing form a queue and go one after another, so that a cancellation never overtakes its
 * alert. The queues take turns, so that one which is stuck holds up no other. */
typedef struct _TcBacklog TcBacklog;

/* For a notification that is in no log. */
typedef enum
{
  TC_DELIVER_PERSISTENTLY, /* until the device has answered */
  TC_DELIVER_WHILE_FRESH,  /* likewise, but hours later it would mislead */
  TC_DELIVER_ONCE,         /* and only while fresh: a stale receipt could be taken for another's */
} TcDeliveryMode;

typedef struct
{
  /* It is either a change */
  TcChange *change;
  TcCursor *cursor;
  gboolean is_resent; /* on purpose, whether or not the cursor needs it */

  /* or a notification of its own. */
  TcNotification *notification;
  TcDeliveryMode mode;
  gint64 deadline;

  /* For the sender. */
  guint attempts;
  char *delivery_id;
  gboolean had_companion;

  struct _TcSubject *subject; /* private */
} TcBacklogItem;

TcBacklog *tc_backlog_new (void);
void tc_backlog_free (TcBacklog *self);

void tc_backlog_add_change (TcBacklog *self, TcCursor *cursor, TcChange *change,
                            gboolean is_resent);
void tc_backlog_add_notification (TcBacklog *self, const TcNotification *notification,
                                  TcDeliveryMode mode);

/* The item whose turn it is, or NULL. It is under way until one of the next three is called. */
TcBacklogItem *tc_backlog_begin (TcBacklog *self);
void tc_backlog_finish (TcBacklog *self, TcBacklogItem *item);
void tc_backlog_retry (TcBacklog *self, TcBacklogItem *item);
void tc_backlog_defer (TcBacklog *self, TcBacklogItem *item);

/* Begins the item that can share a request with @item, if there is one and nothing is before it. */
TcBacklogItem *tc_backlog_begin_companion (TcBacklog *self, const TcBacklogItem *item);

/* Gives so many of the deferred items, those that have waited longest, another turn. */
void tc_backlog_resume (TcBacklog *self, guint count);
gboolean tc_backlog_has_deferred (TcBacklog *self);

/* Gives the ends that have reached the disk their turn. Returns whether any still waits for it. */
gboolean tc_backlog_release (TcBacklog *self);

guint tc_backlog_count_subjects (TcBacklog *self);

/* The items that are changes, each subject's in their order. The caller unrefs the array. */
GPtrArray *tc_backlog_list_changes (TcBacklog *self);
