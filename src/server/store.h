/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "base/json.h"

/* TcStore keeps the state that outlives the server: JSON objects by kind and key, in SQLite. */
typedef struct _TcStore TcStore;

typedef enum
{
  TC_STORE_ALERT,
  TC_STORE_EMERGENCY,
  TC_STORE_PERIL,
  TC_STORE_USER
} TcStoreKind;

TcStore *tc_store_open (const char *data_dir, GError **error);
void tc_store_close (TcStore *self);

/* The JsonObjects of one kind, oldest first. */
GPtrArray *tc_store_list (TcStore *self, TcStoreKind kind, GError **error);

/* NULL removes the key. It is written within a second, or by the next commit. */
void tc_store_put (TcStore *self, TcStoreKind kind, const char *key, JsonObject *value);

/* Returns once the changes are on disk. If the disk fails, that is logged and they are tried again
 * every second: alerts matter more than their record. */
void tc_store_commit (TcStore *self);
