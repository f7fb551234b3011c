/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "server/change.h"
#include "server/store.h"

/* How long a change is kept for a device that has not had it, and how long the device itself is
 * remembered after it has signed off. */
#define TC_LONGEST_ABSENCE (30 * G_TIME_SPAN_DAY)

/* A TcGroupLog holds the changes of one group in their order: all that stands, and the rest for as
 * long as a device may need it. Of a run of repeats it keeps the first and the last. */
typedef struct
{
  char *group;

  /* A partner system tells each of our users apart about its groups, so each has a log of their
   * own. NULL for a group of ours. */
  char *recipient;

  /* The links of the cursors that have read everything, and wait for more. */
  GQueue waiting;

  /* The rest is private. */
  TcStore *store;
  GTree *changes;
  GTree *standing;
  GHashTable *alerts; /* the user's URI key → GQueue of TcChange */
  GQueue states;
  TcChange *last_emergency;
  TcChange *last_peril;
} TcGroupLog;

TcGroupLog *tc_group_log_new (TcStore *store, const char *group, const char *recipient);
void tc_group_log_free (TcGroupLog *self);

/* Adds @change, whose number must be the highest yet, and puts it into the store. */
void tc_group_log_append (TcGroupLog *self, TcChange *change);

/* Likewise for one that comes from the store. */
void tc_group_log_restore (TcGroupLog *self, TcChange *change);

/* Forgets what no longer stands: up to @passed, which every cursor has read, and past the limits.
 */
void tc_group_log_prune (TcGroupLog *self, guint64 passed);

/* Each of these five returns NULL if there is no such change. */
TcChange *tc_group_log_get (TcGroupLog *self, guint64 seq);
TcChange *tc_group_log_get_next (TcGroupLog *self, guint64 seq);
TcChange *tc_group_log_get_next_standing (TcGroupLog *self, guint64 seq);
TcChange *tc_group_log_get_last_change (TcGroupLog *self, const char *user);
TcChange *tc_group_log_get_last_press (TcGroupLog *self, const char *user);

/* The number of the last change, or 0. */
guint64 tc_group_log_get_end (TcGroupLog *self);

/* Whether @change is part of how things are now, and not only of how they came to be so. */
gboolean tc_group_log_is_current (TcGroupLog *self, const TcChange *change);

/* Whether this press of @user has come before, whatever has become of it. */
gboolean tc_group_log_has_press (TcGroupLog *self, const char *user, const char *alert_id);

/* What is outstanding, or NULL. */
TcChange *tc_group_log_get_alert (TcGroupLog *self, const char *user);
TcChange *tc_group_log_get_emergency (TcGroupLog *self);
TcChange *tc_group_log_get_peril (TcGroupLog *self);
