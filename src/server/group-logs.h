/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "server/group-log.h"

/* TcGroupLogs is the table of all the server's logs. It numbers their changes, and reads them from
 * the store at the start, those of format 1 too. */
typedef struct _TcGroupLogs TcGroupLogs;

TcGroupLogs *tc_group_logs_new (TcStore *store);
gboolean tc_group_logs_restore (TcGroupLogs *self, GError **error);
void tc_group_logs_free (TcGroupLogs *self);

/* NULL if there is none. @recipient may be NULL. */
TcGroupLog *tc_group_logs_find (TcGroupLogs *self, const char *group, const char *recipient);

/* The log is made if need be, and lasts as long as the table. @recipient may be NULL. */
TcGroupLog *tc_group_logs_ensure (TcGroupLogs *self, const char *group, const char *recipient);

/* The logs with that recipient or, for NULL, of our own groups. The caller frees the list. */
GList *tc_group_logs_list (TcGroupLogs *self, const char *recipient);
GList *tc_group_logs_list_all (TcGroupLogs *self);

/* Gives @change its number, and appends it to @log. */
void tc_group_logs_append (TcGroupLogs *self, TcGroupLog *log, TcChange *change);

/* Makes every later number higher than @seq. */
void tc_group_logs_reserve (TcGroupLogs *self, guint64 seq);
