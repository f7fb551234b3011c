/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

/* Private to src/sip. TcSipAuthenticator is the client's side of digest authentication (RFC 3261
 * 22, RFC 8760) for one request, through however many challenges. sofia-sip's knows only MD5. */

#include "sip/sofia.h"

typedef struct _TcSipAuthenticator TcSipAuthenticator;

/* Who we are to a challenger. Each may be NULL. */
typedef struct
{
  GStrv realms; /* those whose challenges are answered */
  char *username;
  char *password;
} TcSipIdentity;

TcSipAuthenticator *tc_sip_authenticator_new (void);
void tc_sip_authenticator_free (TcSipAuthenticator *self);

/* Takes the strongest challenge of a 401 or 407 that it can answer, and returns whether the request
 * is worth sending again. If none could be answered, *@out_objection may say why in plain words. */
gboolean tc_sip_authenticator_take_challenge (TcSipAuthenticator *self,
                                              const TcSipIdentity *identity, const sip_t *response,
                                              char **out_objection);

/* Adds the answers to the complete @request. @self is NULL until there has been a challenge. */
gboolean tc_sip_authenticator_sign (TcSipAuthenticator *self, const TcSipIdentity *identity,
                                    msg_t *request);
