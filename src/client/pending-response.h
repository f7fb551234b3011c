/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "sip/message.h"

/* The response to a request that must wait until what it brought has been kept. */
typedef struct _TcAnswer TcAnswer;

typedef void (*TcAnswerFunc) (TcSipMessage *request, gpointer data);

TcAnswer *tc_answer_new (TcSipMessage *request, guint status);

/* For anything but a bare status. @status is only for the record. */
TcAnswer *tc_answer_new_full (TcSipMessage *request, guint status, TcAnswerFunc func,
                              gpointer data);

TcSipMessage *tc_answer_get_request (TcAnswer *self);
guint tc_answer_get_status (TcAnswer *self);

/* Sends it, and frees it. */
void tc_answer_send (TcAnswer *self);
