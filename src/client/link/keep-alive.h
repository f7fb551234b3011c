/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "client/link/registration.h"
#include "client/link/sign-on-step.h"

/* TcKeepAlive finds out, within the account's keep-alive time, when the flow that carried our
 * REGISTER has stopped working or the network has forgotten us.
 *
 * It sends OPTIONS to the MCPTT server. No server is obliged to answer that, so the first one goes
 * out straight after registering, and shows what a registered client gets. If that is silence, or
 * what a stranger would get too, it probes the core instead, and failing that it registers. */
typedef struct _TcKeepAlive TcKeepAlive;

typedef struct
{
  /* Each answer comes here first. The handler may stop the keep-alive. */
  void (*answered) (const TcSipResult *result, gpointer data);
  /* All is well. @has_lasted is FALSE for the first probe, and for one that was asked for. */
  void (*proven) (gboolean has_lasted, gpointer data);
  /* It has stopped. @result is the answer that showed the failure, or NULL. */
  void (*failed) (TcSignOnStep step, const char *failure, const TcSipResult *result, gpointer data);
  /* The machine has stood still since @time, which is on the clock of tc_clock_now(). It has
   * stopped. */
  void (*stood_still) (gint64 time, gpointer data);
  /* A probe is going out that does not reach the server, which must be asked in another way. */
  void (*server_unheard) (gpointer data);
} TcKeepAliveHandlers;

TcKeepAlive *tc_keep_alive_new (TcConnection *connection, TcRegistration *registration,
                                const TcKeepAliveHandlers *handlers, gpointer data);
void tc_keep_alive_free (TcKeepAlive *self);

/* Call it when the client has just signed on. */
void tc_keep_alive_start (TcKeepAlive *self);
void tc_keep_alive_stop (TcKeepAlive *self);

/* Probes now, unless a probe is under way. This works even if keep-alives are turned off. */
void tc_keep_alive_check (TcKeepAlive *self);

/* Call it when the registration has been renewed. */
void tc_keep_alive_note_registered (TcKeepAlive *self);
