/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

/* Private to src/sip. The server transactions of MESSAGEs that come over UDP (RFC 3261 17.2.2).
 * sofia-sip's own would hold each request and its response for 32 seconds, some 13 kB, which in a
 * flood comes to gigabytes. This keeps only what it takes to answer a retransmission. */

#include "sip/sofia.h"

typedef struct _TcSipServerTransactions TcSipServerTransactions;
typedef struct _TcSipServerTransaction TcSipServerTransaction;

TcSipServerTransactions *tc_sip_server_transactions_new (nta_agent_t *nta);
void tc_sip_server_transactions_free (TcSipServerTransactions *self);

/* What a request is known by. */
char *tc_sip_server_transactions_make_key (const sip_t *sip);

/* Whether @request has come before. It has then been given whatever answer it is due, over
 * @transport, which may be of any kind. */
gboolean tc_sip_server_transactions_absorb (TcSipServerTransactions *self, const char *key,
                                            msg_t *request, tport_t *transport);

/* For a request that was not absorbed. */
TcSipServerTransaction *tc_sip_server_transactions_add (TcSipServerTransactions *self,
                                                        const char *key, msg_t *request,
                                                        tport_t *transport);

/* Once for each entry, which is not to be used afterwards. @content may be NULL. */
void tc_sip_server_transactions_respond (TcSipServerTransactions *self,
                                         TcSipServerTransaction *entry, msg_t *request,
                                         guint status, const TcSipContent *content);

/* About how many bytes @entry holds. */
gsize tc_sip_server_transaction_get_size (const TcSipServerTransaction *entry);

/* In place of tc_sip_server_transactions_respond(): answers, and forgets @entry. */
void tc_sip_server_transactions_respond_once (TcSipServerTransactions *self,
                                              TcSipServerTransaction *entry, msg_t *request,
                                              guint status, const TcSipContent *content);

/* Answers a request of any kind that has no transaction, and keeps nothing (RFC 3261 8.2.7). */
void tc_sip_server_transactions_respond_statelessly (TcSipServerTransactions *self, msg_t *request,
                                                     tport_t *transport, guint status,
                                                     const TcSipContent *content);
