/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "client/account.h"
#include "client/oidc/openid.h"

/* The tokens of a sign-in, and their times on the clock of tc_clock_now(). */
typedef struct
{
  char *access;  /* NULL if there is none */
  char *refresh; /* likewise */
  gint64 issued;
  gint64 expiry;
  gint64 refresh_expiry;    /* 0 if unknown */
  gboolean refresh_is_last; /* renewing has not put refresh_expiry off */
  gboolean is_same_session; /* the last sign-in left the end where it was */
} TcTokens;

void tc_tokens_clear (TcTokens *self);

/* @asked is when the request for @grant went out. */
void tc_tokens_take (TcTokens *self, const TcGrant *grant, gint64 asked);
/* Likewise, for the grant of a new sign-in. */
void tc_tokens_replace (TcTokens *self, const TcGrant *grant, gint64 asked);

/* Halfway, which leaves the other half for a provider that is down and for a new sign-in. */
gint64 tc_tokens_get_renewal_time (const TcTokens *self);

/* When a new sign-in will be needed whatever we do, or 0 if there is no such time in sight. */
gint64 tc_tokens_get_end (const TcTokens *self);

/* One line for the token store. Reading leaves out what is another account's, or has expired. */
char *tc_tokens_write (const TcTokens *self, const TcAccount *account);
void tc_tokens_read (TcTokens *self, const char *text, const TcAccount *account);

/* Whose they are: the issuer, the client and the user. */
char *tc_tokens_describe_owner (const TcAccount *account);
