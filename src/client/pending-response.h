/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "sip/message.h"

/* The response to a request that must wait until what it brought has been kept. */
typedef struct _TcPendingResponse TcPendingResponse;

typedef void (*TcPendingResponseFunc) (TcSipMessage *request, gpointer data);

TcPendingResponse *tc_pending_response_new (TcSipMessage *request, guint status);

/* For anything but a bare status. @status is only for the record. */
TcPendingResponse *tc_pending_response_new_full (TcSipMessage *request, guint status,
                                                 TcPendingResponseFunc func, gpointer data);

TcSipMessage *tc_pending_response_get_request (TcPendingResponse *self);
guint tc_pending_response_get_status (TcPendingResponse *self);

/* Sends it, and frees it. */
void tc_pending_response_send (TcPendingResponse *self);
