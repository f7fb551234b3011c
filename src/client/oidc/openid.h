/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <glib.h>

/* The messages of OpenID Connect's code flow (TS 24.482, TS 33.180 Annex B): no sockets or clocks.
 * No error quotes a token. */

#define TC_OPENID_SCOPE                                                                            \
  "openid 3gpp:mc:ptt_service 3gpp:mc:ptt_config_management_service "                              \
  "3gpp:mc:ptt_group_management_service"

/* A provider's discovery document. */
typedef struct
{
  char *issuer;
  char *authorisation_url;
  char *token_url;
} TcProvider;

char *tc_provider_get_discovery_url (const char *issuer);
TcProvider *tc_provider_parse (GBytes *json, const char *issuer, GError **error);
/* For a provider that has no discovery document. */
TcProvider *tc_provider_new (const char *issuer, const char *authorisation_url,
                             const char *token_url);
void tc_provider_free (TcProvider *self);

/* The secrets of one visit to the browser. */
typedef struct
{
  char *state;
  char *nonce;
  char *verifier;
} TcChallenge;

TcChallenge *tc_challenge_new (void);
void tc_challenge_free (TcChallenge *self);

char *tc_openid_write_url (const TcProvider *provider, const TcChallenge *challenge,
                           const char *client_id, const char *scope, const char *redirect_uri);

/* What an ID token must say. */
typedef struct
{
  const char *issuer;
  const char *client_id;
  const char *mcptt_id;
  const char *nonce; /* NULL for a refresh, which need not bring an ID token */
  gint64 now;        /* Unix seconds */
} TcExpectedClaims;

/* A token response. */
typedef struct
{
  char *access_token;
  char *refresh_token;     /* may be NULL */
  gint64 lifetime;         /* seconds, as is the next */
  gint64 refresh_lifetime; /* 0 if the provider does not say */
} TcGrant;

/* @json must have come straight from the token endpoint over verified TLS, which stands in for the
 * ID token's signature (OpenID Connect Core 3.1.3.7 step 6). */
TcGrant *tc_grant_parse (GBytes *json, const TcExpectedClaims *expected, GError **error);
void tc_grant_free (TcGrant *self);

/* The code of an error response, such as "invalid_grant", or NULL. */
char *tc_openid_read_error (GBytes *json);
gboolean tc_openid_is_error_code (const char *text);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (TcProvider, tc_provider_free)
G_DEFINE_AUTOPTR_CLEANUP_FUNC (TcChallenge, tc_challenge_free)
G_DEFINE_AUTOPTR_CLEANUP_FUNC (TcGrant, tc_grant_free)
