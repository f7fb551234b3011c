/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

/* Private to src/sip. What dialogs need of their agent. */

#include "sip/agent.h"
#include "sip/authenticator.h"
#include "sip/message-private.h"
#include "sip/tunnel.h"

struct _TcSipAgent
{
  TcSipStack *stack;
  TcSipAddress address;

  TcSipTunnel *tunnel;        /* NULL without TLS */
  gboolean has_been_answered; /* through that tunnel */

  TcSipIdentity identity;
  char *route_set;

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

/* The URI by which the stack reaches @peer, or NULL if the TLS connection has ended. */
char *tc_sip_agent_get_route (TcSipAgent *self, const TcSipAddress *peer);

/* Hands a request of @dialog up to the agent's owner. */
int tc_sip_agent_dispatch (TcSipAgent *self, TcSipDialog *dialog, nta_incoming_t *transaction);
