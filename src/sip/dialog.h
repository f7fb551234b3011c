/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "sip/agent.h"

/* A series of requests with one Call-ID: a subscription, a call, a registration with its
 * refreshes, or a single MESSAGE. Digest challenges are answered on the way. */

typedef struct
{
  guint status;                 /* 0 if no response came */
  TcSipMessage *message;        /* NULL likewise */
  const char *failure;          /* why none came, or why its challenge was not answered; or NULL */
  const TcSipAddress *next_hop; /* where the request went; NULL if it was never sent */
} TcSipResult;

/* The callback may free the dialog. */
typedef void (*TcSipResultFunc) (TcSipDialog *dialog, const TcSipResult *result, gpointer data);

/* The transaction's own limit, 32 seconds. A request with a shorter time-out gets this one too once
 * it has had a provisional response. */
#define TC_SIP_FULL_TIMEOUT 0

/* Every request goes to the numeric @next_hop, whatever its URI. */
TcSipDialog *tc_sip_dialog_new (TcSipAgent *agent, const char *from, const char *to,
                                const TcSipAddress *next_hop);

/* The dialog that a 2xx to @request is about to establish. */
TcSipDialog *tc_sip_dialog_accept (TcSipAgent *agent, TcSipMessage *request,
                                   const TcSipAddress *next_hop);

/* No callback runs after this. */
void tc_sip_dialog_free (TcSipDialog *self);

/* Sends a request to the peer's Contact or, until there is one, to @uri. @on_result may be NULL,
 * and never runs before this returns. */
void tc_sip_dialog_send (TcSipDialog *self, TcSipMethod method, const char *uri,
                         const TcSipContent *content, guint timeout_ms, TcSipResultFunc on_result,
                         gpointer data);

/* Sends CANCEL for an INVITE that is under way. Its result still comes. */
void tc_sip_dialog_cancel (TcSipDialog *self);

/* Frees the dialog once a request with no callback has had its answer. */
void tc_sip_dialog_send_last (TcSipDialog *self, TcSipMethod method, const char *uri,
                              const TcSipContent *content);

gboolean tc_sip_dialog_is_busy (TcSipDialog *self);
TcSipAddress tc_sip_dialog_get_local_address (TcSipDialog *self);
const char *tc_sip_dialog_get_call_id (TcSipDialog *self);

void tc_sip_dialog_set_owner (TcSipDialog *self, gpointer owner);
gpointer tc_sip_dialog_get_owner (TcSipDialog *self);

static inline gboolean
tc_sip_result_is_success (const TcSipResult *result)
{
  return result->status / 100 == 2;
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC (TcSipDialog, tc_sip_dialog_free)
