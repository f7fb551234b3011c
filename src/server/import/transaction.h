/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <glib.h>

/* A TcTransaction changes many files below one folder: all of them, or none. */
typedef struct _TcTransaction TcTransaction;

typedef enum
{
  TC_FILE_ADD,
  TC_FILE_CHANGE,
  TC_FILE_REMOVE,
  TC_N_FILE_ACTIONS
} TcFileAction;

typedef struct
{
  TcFileAction action;
  char *path;       /* relative to the folder */
  char *subject;    /* whom the file is about, in words; may be NULL */
  GBytes *contents; /* NULL for a removal */
  gboolean is_secret;
} TcFileStep;

/* Unless @is_dry_run, it makes @folder if need be, and keeps other transactions out of it. */
TcTransaction *tc_transaction_new (const char *folder, gboolean is_dry_run, GError **error);
void tc_transaction_free (TcTransaction *self);

/* Takes what @step points to. */
void tc_transaction_add (TcTransaction *self, TcFileStep step);

/* TcFileStep, in the order in which they take effect. */
const GArray *tc_transaction_get_steps (TcTransaction *self);

/* Every new file is on the disk before the first is renamed into place, and a failure after that
 * is undone. Only a crash among the renames leaves the earlier steps done and the later not. */
gboolean tc_transaction_commit (TcTransaction *self, GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (TcTransaction, tc_transaction_free)
