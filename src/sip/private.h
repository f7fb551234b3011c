/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

/* Private to src/sip. */

#define NTA_AGENT_MAGIC_T void
#define NTA_LEG_MAGIC_T void
#define NTA_OUTGOING_MAGIC_T void
#define NTA_INCOMING_MAGIC_T void

#include <sofia-sip/nta.h>
#include <sofia-sip/sip_header.h>

#include "sip/dialog.h"
#include "sip/trace.h"

typedef struct _TcSipServerTransactions TcSipServerTransactions;
typedef struct _TcSipServerTransaction TcSipServerTransaction;

struct _TcSipAgent
{
  su_root_t *root;
  nta_agent_t *nta;
  TcSipServerTransactions *transactions;
  TcSipAddress address;
  char *tls_name; /* that the peer's certificate must bear; NULL without TLS */
  int tls_folder;
  int udp_socket;       /* the stack's, or -1 */
  TcSipAddress seen_as; /* our end of the TLS connection, as the peer last saw it */
  GStrv realms;
  char *username;
  char *password;
  TcSipRequestFunc on_request;
  gpointer data;
  GQueue closing_dialogs; /* TcSipDialogs that their owners have left to finish */
};

struct _TcSipMessage
{
  TcSipAgent *agent;
  msg_t *msg;
  sip_t *sip;
  GBytes *body;

  /* A request has one of these two, and the second only until it is answered. */
  nta_incoming_t *transaction;
  TcSipServerTransaction *entry;
  TcSipDialog *dialog;
  TcSipAddress source;
};

TcSipAgent *tc_sip_agent_ref (TcSipAgent *self);
void tc_sip_agent_unref (TcSipAgent *self);

/* The address at which @peer reaches us. */
TcSipAddress tc_sip_agent_get_address_for (TcSipAgent *self, const TcSipAddress *peer);

/* The URI by which the stack reaches @peer. */
char *tc_sip_agent_get_route (TcSipAgent *self, const TcSipAddress *peer);

void tc_sip_agent_learn_address (TcSipAgent *self, const sip_via_t *via);

/* Hands a request up to the agent's owner. @dialog may be NULL. */
int tc_sip_agent_dispatch (TcSipAgent *self, TcSipDialog *dialog, nta_incoming_t *transaction);

/* Takes @msg. */
TcSipMessage *tc_sip_message_new (TcSipAgent *agent, msg_t *msg);

/* Neither takes its argument, which may be NULL. */
void tc_sip_trace_add (TcSipDirection direction, msg_t *msg);
void tc_sip_trace_add_request (nta_outgoing_t *outgoing);

/* Sends the complete MESSAGE @msg, which it takes, in a dialog that has no other use. If @msg is
 * NULL, the result is a failure. */
TcSipDialog *tc_sip_dialog_send_alone (TcSipAgent *agent, msg_t *msg, const TcSipAddress *next_hop,
                                       TcSipResultFunc on_result, gpointer data);

sip_method_t tc_sip_method_to_sofia (TcSipMethod method);

/* @content may be NULL. */
gboolean tc_sip_add_content (msg_t *msg, const TcSipContent *content);
