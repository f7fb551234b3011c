/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <glib.h>

/* The latest requests and responses of all this process's agents, in both directions. Keeping one
 * costs a reference: it becomes text only when it is read. The stack's own retransmissions, and
 * what it answers by itself, are not seen. */

#define TC_SIP_TRACE_LENGTH 400

typedef enum
{
  TC_SIP_RECEIVED,
  TC_SIP_SENT
} TcSipDirection;

/* Its texts are valid UTF-8, with no credential, token or key in them. */
typedef struct
{
  gint64 time; /* Unix microseconds */
  TcSipDirection direction;
  char *peer;    /* NULL if it has not left yet */
  char *summary; /* "REGISTER", or "200 OK (REGISTER)" */
  char *text;
} TcSipTraceEntry;

/* Nothing is kept before the one, and all is dropped by the other. */
void tc_sip_trace_start (void);
void tc_sip_trace_stop (void);

/* How many messages there have been, forgotten ones included. */
guint64 tc_sip_trace_get_count (void);

/* The SIP library's name and version. */
const char *tc_sip_trace_get_stack_version (void);

/* TcSipTraceEntries, oldest first. */
GPtrArray *tc_sip_trace_read (void);
