/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "client/account.h"

/* Keeps a sign-in across restarts: in the keyring, or in a private file of the data folder if the
 * keyring is missing, locked or slow. The file exists only while it is the newer of the two. */
typedef struct _TcTokenStore TcTokenStore;

/* @secret is NULL if there is none. */
typedef void (*TcTokenStoreFunc) (const char *secret, gpointer data);

TcTokenStore *tc_token_store_new (const TcAccount *account);

/* What the keyring has not yet taken goes to the file. */
void tc_token_store_free (TcTokenStore *self);

/* May call @func at once. */
void tc_token_store_load (TcTokenStore *self, TcTokenStoreFunc func, gpointer data);

/* Ends a load that is still waiting. Only @attended may make the keyring ask for its password: that
 * prompt would cover the alerts. */
void tc_token_store_save (TcTokenStore *self, const char *secret, gboolean attended);

gboolean tc_token_store_is_saving (TcTokenStore *self);

/* Why the last save failed, or NULL. */
const char *tc_token_store_get_problem (TcTokenStore *self);
