/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "sip/agent.h"

/* TcSipDigest is the server's side of digest authentication (RFC 3261 22.4). It makes challenges,
 * and checks answers against a password that its caller looks up. */
typedef struct _TcSipDigest TcSipDigest;

/* The parameters of an Authorization header, unquoted. They live as long as their request. */
typedef struct
{
  const char *username;
  const char *nonce;
  const char *uri;
  const char *response;
  const char *qop; /* NULL from a client of RFC 2069, and then the next two do not count */
  const char *cnonce;
  const char *count;
} TcSipCredentials;

typedef enum
{
  TC_SIP_DIGEST_PROVEN,
  TC_SIP_DIGEST_WRONG_PASSWORD,
  TC_SIP_DIGEST_STALE,   /* the nonce is no good, so the password has not been looked at */
  TC_SIP_DIGEST_MISUSED, /* the answer has been used before, or was made for another URI */
} TcSipDigestVerdict;

TcSipDigest *tc_sip_digest_new (TcSipAgent *agent, const char *realm);
void tc_sip_digest_free (TcSipDigest *self);

/* FALSE if @request answers no challenge of this realm. The empty Authorization that IMS clients
 * put into their first REGISTER (TS 24.229 5.1.1.2) answers none. */
gboolean tc_sip_digest_read_credentials (TcSipDigest *self, TcSipMessage *request,
                                         TcSipCredentials *out_credentials);

/* @password is NULL for a user who has none. */
TcSipDigestVerdict tc_sip_digest_verify (TcSipDigest *self, TcSipMessage *request,
                                         const TcSipCredentials *credentials, const char *password);

/* Answers @request with 401. */
void tc_sip_digest_challenge (TcSipDigest *self, TcSipMessage *request, gboolean is_stale);
