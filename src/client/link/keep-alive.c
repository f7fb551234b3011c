/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "client/link/keep-alive.h"

#include <glib/gi18n.h>

#include "base/clock.h"

#define SHORTEST_STANDSTILL_S 10
#define FLOW_WATCH_MS 500
#define RENEWAL_INTERVAL G_TIME_SPAN_MINUTE

/* Each is tried if the one before is of no use. */
typedef enum
{
  PROBE_SERVER,
  PROBE_CORE,
  PROBE_REGISTER,
} Probe;

struct _TcKeepAlive
{
  TcConnection *connection;
  const TcAccount *account;
  TcRegistration *registration;
  const TcKeepAliveHandlers *handlers;
  gpointer data;

  gboolean is_running;
  Probe probe;
  guint usual_status; /* the probe's answer while all is well; 0 until it has had one */
  gboolean is_probing;
  gboolean is_routine; /* the probe under way came by the timer */
  TcSipDialog *options;
  TcSipDialog *retrials[PROBE_REGISTER]; /* the better probes than the one that counts */

  guint timer; /* for the next probe, or for the answer to this one */
  guint flow_timer;

  /* These are on the clock of tc_clock_now(). */
  gint64 proven_time;
  gint64 renewal_time;
};

static void send_probe (TcKeepAlive *self);

static void
end_probe (TcKeepAlive *self)
{
  self->is_probing = FALSE;
  g_clear_handle_id (&self->timer, g_source_remove);
  g_clear_pointer (&self->options, tc_sip_dialog_free);
}

static void
end_retrials (TcKeepAlive *self)
{
  for (gsize i = 0; i < G_N_ELEMENTS (self->retrials); i++)
    g_clear_pointer (&self->retrials[i], tc_sip_dialog_free);
}

static void
fail (TcKeepAlive *self, TcSignOnStep step, const char *failure, const TcSipResult *result)
{
  tc_keep_alive_stop (self);
  self->handlers->failed (step, failure, result, self->data);
}

/* The network may answer after a suspend as if nothing had happened, but it has given up on
 * whatever it tried to send meanwhile. */
static gboolean
stop_if_stood_still (TcKeepAlive *self)
{
  gint64 longest = MAX (self->account->keep_alive, SHORTEST_STANDSTILL_S) * G_TIME_SPAN_SECOND;

  if (self->account->keep_alive == 0 || tc_clock_now () - self->proven_time < longest)
    return FALSE;

  tc_keep_alive_stop (self);
  self->handlers->stood_still (self->proven_time, self->data);
  return TRUE;
}

static gboolean
on_probe_due (gpointer data)
{
  TcKeepAlive *self = data;

  self->timer = 0;
  if (stop_if_stood_still (self))
    return G_SOURCE_REMOVE;

  tc_keep_alive_check (self);
  self->is_routine = TRUE;
  return G_SOURCE_REMOVE;
}

/* A core may answer OPTIONS to itself without looking at who sends them. */
static void
renew (TcKeepAlive *self)
{
  self->renewal_time = tc_clock_now ();
  tc_registration_subscribe (self->registration);
  if (self->probe == PROBE_CORE)
    tc_registration_refresh (self->registration);
}

/* Half the time passes between probes, and a third in waiting for the answer. */
static void
succeed (TcKeepAlive *self)
{
  end_probe (self);
  self->proven_time = tc_clock_now ();
  if (self->account->keep_alive > 0)
    self->timer = g_timeout_add (self->account->keep_alive * 1000 / 2, on_probe_due, self);
  if (self->proven_time - self->renewal_time >= RENEWAL_INTERVAL)
    renew (self);

  self->handlers->proven (self->is_routine, self->data);
}

/* A core gives these to a user whom it has forgotten, so they can prove nothing. */
static gboolean
is_for_strangers (const TcSipResult *result)
{
  return result->status == 401 || result->status == 403 || result->status == 407;
}

/* An overloaded server is still there (12.1.2.1 step 1). */
static gboolean
is_busy (const TcSipResult *result)
{
  return result->status == 500 && tc_sip_message_get_seconds (result->message, "Retry-After") >= 0;
}

static void
judge (TcKeepAlive *self, const TcSipResult *result)
{
  gboolean is_unreachable = tc_result_says_unreachable (result);
  gboolean is_first = self->usual_status == 0 && self->probe != PROBE_REGISTER;
  g_autofree char *failure = NULL;

  if (is_busy (result))
    {
      self->usual_status = is_first ? 200 : self->usual_status;
      succeed (self);
    }
  else if (tc_sip_result_is_success (result)
           || (result->status == self->usual_status && result->status != 0)
           || (is_first && !is_unreachable && !is_for_strangers (result)))
    {
      self->usual_status = result->status;
      succeed (self);
    }
  else if (is_first)
    {
      self->probe++;
      self->handlers->server_unheard (self->data);
      send_probe (self);
    }
  else
    {
      failure = tc_result_describe (result);
      fail (self, is_unreachable ? TC_STEP_CONNECT : TC_STEP_REGISTER, failure, result);
    }
}

static void
on_result (TcSipDialog *dialog, const TcSipResult *result, gpointer data)
{
  TcKeepAlive *self = data;

  if (stop_if_stood_still (self))
    return;

  self->handlers->answered (result, self->data);
  if (self->is_running)
    judge (self, result);
}

/* A provisional answer proves nothing, so the time-out is ours and not the transaction's. */
static gboolean
on_answer_overdue (gpointer data)
{
  TcKeepAlive *self = data;
  g_autofree char *proxy = tc_sip_address_to_string (tc_connection_get_proxy (self->connection));
  g_autofree char *failure = g_strdup_printf (_ ("No answer from %s."), proxy);

  self->timer = 0;
  if (!stop_if_stood_still (self))
    judge (self, &(TcSipResult){ .failure = failure });
  return G_SOURCE_REMOVE;
}

/* Whoever was of no use at first may have been down, and not unwilling. */
static void
on_retrial_result (TcSipDialog *dialog, const TcSipResult *result, gpointer data)
{
  TcKeepAlive *self = data;
  Probe probe = dialog == self->retrials[PROBE_SERVER] ? PROBE_SERVER : PROBE_CORE;

  if (stop_if_stood_still (self))
    return;

  self->handlers->answered (result, self->data);
  if (!self->is_running || probe > self->probe || !tc_sip_result_is_success (result))
    return;

  self->probe = probe;
  judge (self, result);
}

static TcSipDialog *
send_options (TcKeepAlive *self, Probe probe, TcSipResultFunc func)
{
  const char *uri =
      probe == PROBE_SERVER ? self->account->psi : tc_connection_get_registrar (self->connection);
  TcSipDialog *dialog = tc_connection_new_dialog (self->connection, uri);
  g_auto (TcSipContent) content = { NULL };

  tc_connection_compose (self->connection, &content, TC_SIP_OPTIONS, NULL, NULL, NULL);
  tc_sip_dialog_send (dialog, TC_SIP_OPTIONS, uri, &content, TC_SIP_FULL_TIMEOUT, func, self);
  return dialog;
}

static void
send_probe (TcKeepAlive *self)
{
  gint64 period_ms = (gint64) self->account->keep_alive * 1000;
  gint64 left_ms = period_ms * 19 / 20 - (tc_clock_now () - self->proven_time) / 1000;
  gint64 patience_ms = period_ms / 3;

  end_probe (self);
  self->is_probing = TRUE;

  /* A registrar may be slow, and so gets all the time that is left. */
  if (self->probe == PROBE_REGISTER)
    {
      patience_ms = MAX (left_ms, 0);
      tc_registration_refresh (self->registration);
    }
  else
    self->options = send_options (self, self->probe, on_result);

  if (period_ms > 0)
    self->timer = g_timeout_add ((guint) patience_ms, on_answer_overdue, self);
}

void
tc_keep_alive_check (TcKeepAlive *self)
{
  if (!self->is_running || self->is_probing)
    return;

  self->is_routine = FALSE;
  end_retrials (self);
  if (self->probe != PROBE_SERVER && self->account->keep_alive > 0)
    {
      for (Probe better = PROBE_SERVER; better < self->probe; better++)
        self->retrials[better] = send_options (self, better, on_retrial_result);
      self->handlers->server_unheard (self->data);
    }
  send_probe (self);
}

void
tc_keep_alive_note_registered (TcKeepAlive *self)
{
  if (self->is_probing && self->probe == PROBE_REGISTER && !stop_if_stood_still (self))
    succeed (self);
}

static gboolean
on_flow_watch (gpointer data)
{
  TcKeepAlive *self = data;

  if (tc_connection_is_broken (self->connection))
    fail (self, TC_STEP_CONNECT, _ ("The connection to the proxy was broken."), NULL);
  return G_SOURCE_CONTINUE;
}

void
tc_keep_alive_start (TcKeepAlive *self)
{
  tc_keep_alive_stop (self);
  self->is_running = TRUE;
  self->probe = self->account->keep_alive > 0 ? PROBE_SERVER : PROBE_REGISTER;
  self->usual_status = 0;
  self->proven_time = self->renewal_time = tc_clock_now ();

  if (tc_connection_get_proxy (self->connection)->transport != TC_SIP_UDP)
    self->flow_timer = g_timeout_add (FLOW_WATCH_MS, on_flow_watch, self);
  if (self->account->keep_alive > 0)
    tc_keep_alive_check (self);
}

void
tc_keep_alive_stop (TcKeepAlive *self)
{
  self->is_running = FALSE;
  end_probe (self);
  end_retrials (self);
  g_clear_handle_id (&self->flow_timer, g_source_remove);
}

TcKeepAlive *
tc_keep_alive_new (TcConnection *connection, TcRegistration *registration,
                   const TcKeepAliveHandlers *handlers, gpointer data)
{
  TcKeepAlive *self = g_new (TcKeepAlive, 1);

  *self = (TcKeepAlive){ .connection = connection,
                         .account = tc_connection_get_account (connection),
                         .registration = registration,
                         .handlers = handlers,
                         .data = data };
  return self;
}

void
tc_keep_alive_free (TcKeepAlive *self)
{
  tc_keep_alive_stop (self);
  g_free (self);
}
