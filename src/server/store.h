/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "base/json.h"

/* TcStore keeps the state that outlives the server: JSON objects by kind and key, in SQLite. A
 * worker writes them, in the order of the calls here and as many at a time as have piled up. */
typedef struct _TcStore TcStore;

typedef enum
{
  TC_STORE_USER,
  TC_STORE_CHANGE,
  TC_STORE_FEED,

  /* Format 1 had these in place of changes. */
  TC_STORE_ALERT,
  TC_STORE_EMERGENCY,
  TC_STORE_PERIL,

  TC_STORE_N_KINDS
} TcStoreKind;

typedef void (*TcStoreReadFunc) (JsonObject *record, gpointer data);
typedef void (*TcStoreCommitFunc) (gpointer data);

TcStore *tc_store_open (const char *data_dir, GError **error);

/* Writes what is left. Commits that are still waiting are freed, and not called. */
void tc_store_close (TcStore *self);

/* Makes it write nothing any more, so that a state which could not be read stays as it is. */
void tc_store_discard (TcStore *self);

/* Reads the records of one kind, oldest first. For the start, before the main loop runs. */
gboolean tc_store_read (TcStore *self, TcStoreKind kind, TcStoreReadFunc func, gpointer data,
                        GError **error);

/* A NULL @value removes the key. */
void tc_store_put (TcStore *self, TcStoreKind kind, const char *key, JsonObject *value);

/* Calls @func from the main loop once all that has been put is on disk. If the disk fails, that is
 * logged and @func is called all the same: alerts matter more than their record. The write is then
 * tried again every second. */
void tc_store_commit (TcStore *self, TcStoreCommitFunc func, gpointer data,
                      GDestroyNotify free_data);
