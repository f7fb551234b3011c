/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "client/account.h"

/* Fetches the account's documents (TS 24.484, TS 24.481), and goes on looking for changes.
 */
typedef struct _TcXcap TcXcap;

typedef struct
{
  /* The access token, or NULL. The caller frees it. */
  char *(*get_token) (gpointer data);
  void (*token_refused) (gpointer data);
  /* The account's documents have changed, or the problem has, or the first round is over. */
  void (*changed) (gpointer data);
} TcXcapHandlers;

TcXcap *tc_xcap_new (TcAccount *account, const TcXcapHandlers *handlers, gpointer data);
void tc_xcap_free (TcXcap *self);

/* Starts a round now, unless all went well in the last one. Later rounds follow by themselves. */
void tc_xcap_catch_up (TcXcap *self);

/* Until the next tc_xcap_catch_up(). */
void tc_xcap_pause (TcXcap *self);

/* For a profile that has been replaced from a file, and may list other groups. */
void tc_xcap_follow_profile (TcXcap *self);

gboolean tc_xcap_has_tried (TcXcap *self);

/* Whether a server has refused the token since the last round that went well. */
gboolean tc_xcap_is_refused (TcXcap *self);

/* What is out of date and why, in plain words, or NULL. */
const char *tc_xcap_get_problem (TcXcap *self);
