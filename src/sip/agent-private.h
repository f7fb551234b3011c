/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

/* Private to src/sip. What dialogs need of their agent. */

#include "sip/agent.h"
#include "sip/message-private.h"

struct _TcSipAgent
{
  TcSipStack *stack;
  TcSipAddress address;

  char *tls_name; /* that the peer's certificate must bear; NULL without TLS */
  int tls_folder;
  TcSipAddress seen_as; /* our end of the TLS connection, as the peer last saw it */

  GStrv realms;
  char *username;
  char *password;

  TcSipRequestFunc on_request;
  gpointer data;
  GHashTable *adopted; /* object → the GDestroyNotify that frees it */
};

TcSipAgent *tc_sip_agent_ref (TcSipAgent *self);
void tc_sip_agent_unref (TcSipAgent *self);

/* Has @object, whose owner has left it to finish alone, freed when the agent closes. */
void tc_sip_agent_adopt (TcSipAgent *self, gpointer object, GDestroyNotify destroy);
/* Frees an adopted @object now. */
void tc_sip_agent_free_adopted (TcSipAgent *self, gpointer object);

/* The address at which @peer reaches us. */
TcSipAddress tc_sip_agent_get_address_for (TcSipAgent *self, const TcSipAddress *peer);

/* The URI by which the stack reaches @peer. */
char *tc_sip_agent_get_route (TcSipAgent *self, const TcSipAddress *peer);

void tc_sip_agent_learn_address (TcSipAgent *self, const sip_via_t *via);

/* Hands a request up to the agent's owner. @dialog may be NULL. */
int tc_sip_agent_dispatch (TcSipAgent *self, TcSipDialog *dialog, nta_incoming_t *transaction);
