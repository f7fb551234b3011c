/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "client/account.h"

/* Signs in by OpenID Connect, and keeps the access token fresh. Whenever somebody should sign in,
 * it has a URL for their browser. */
typedef struct _TcLogin TcLogin;

typedef enum
{
  TC_LOGIN_STARTING,
  TC_LOGIN_SIGNED_IN,
  TC_LOGIN_EXPIRING, /* the token is good, but will not be renewed as things stand */
  TC_LOGIN_NEEDED,   /* there is no token, or it has expired */
} TcLoginState;

/* As in JSON. */
extern const char *const tc_login_state_names[];

typedef struct
{
  TcLoginState state;
  char *reason;   /* in plain words; NULL if all is well */
  char *url;      /* NULL unless somebody should sign in, and can */
  gint64 until;   /* the Unix time at which an expiring sign-in ends */
  guint revision; /* counts its changes */
} TcLoginStatus;

/* The status has changed, or with @is_new_token, the token has. */
typedef void (*TcLoginFunc) (gboolean is_new_token, gpointer data);

/* @on_changed may be NULL. */
TcLogin *tc_login_new (const TcAccount *account, TcLoginFunc on_changed, gpointer data);
void tc_login_free (TcLogin *self);

/* Resumes the stored sign-in. */
void tc_login_start (TcLogin *self);

/* Offers a URL, needed or not. In place of tc_login_start(), it ignores the stored sign-in. */
void tc_login_offer (TcLogin *self);

/* For when a server has refused the token, and for when none does any longer. */
void tc_login_doubt (TcLogin *self);
void tc_login_trust (TcLogin *self);

const TcLoginStatus *tc_login_get_status (TcLogin *self);

/* The latest access token, even if it has expired since, or NULL. */
const char *tc_login_get_token (TcLogin *self);

/* Why the last dealing with the provider or the browser failed, or NULL. */
const char *tc_login_get_failure (TcLogin *self);

/* Whether a token is on its way. To stop now could lose the sign-in. */
gboolean tc_login_is_asking (TcLogin *self);

/* Whether the keyring or the disk has yet to take the tokens, or the browser its page. */
gboolean tc_login_is_busy (TcLogin *self);

/* Why the sign-in could not be stored, or NULL. */
const char *tc_login_get_store_problem (TcLogin *self);
