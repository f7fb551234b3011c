/* SPDX-License-Identifier: GPL-3.0-or-later */

/* Acts on whatever suggests that a link which is signed on can no longer be reached. */

#include "client/link/link-private.h"

#include <glib/gi18n.h>

#include "base/clock.h"
#include "mcptt/refusal.h"

static void
lose_if_cut_off (const TcSipResult *result, gpointer data)
{
  TcLink *self = data;

  if (tc_connection_follow_flow (self->connection, result))
    tc_link_lose (self, TC_STEP_REGISTER,
                  _ ("The address at which the proxy sees this desk has changed."), result);
  else if (tc_result_says_unknown_user (result))
    {
      g_autofree char *failure = tc_result_describe (result);

      tc_link_lose (self, TC_STEP_AUTHORISE, failure, result);
    }
}

/* The MCPTT server gives a reason or a body with its own refusals, and a core does not. */
static gboolean
suggests_forgotten_user (const TcSipResult *result)
{
  return result->status == 403 && tc_sip_message_get_body (result->message) == NULL
         && mcptt_warning_parse (tc_sip_message_get_headers (result->message, "Warning")) == 0;
}

void
tc_link_observe (TcLink *self, const TcSipResult *result)
{
  g_return_if_fail (result != NULL);

  if (self->stopping || !tc_link_is_signed_on (self))
    return;

  lose_if_cut_off (result, self);
  if (tc_result_says_unreachable (result) || suggests_forgotten_user (result))
    tc_keep_alive_check (self->keep_alive);

  /* A core may check who sends a MESSAGE, and not who sends OPTIONS. */
  if (suggests_forgotten_user (result))
    tc_registration_refresh (self->registration);
}

static void
on_proven (gboolean has_lasted, gpointer data)
{
  TcLink *self = data;

  self->heard_time = tc_clock_now ();

  /* Only a link that has lasted earns a quick retry: one that flaps keeps backing off. */
  if (has_lasted && self->state != TC_LINK_LOST && tc_membership_is_complete (self->groups)
      && tc_membership_is_complete (self->alias)
      && tc_membership_get_failure (self->groups) == NULL)
    tc_backoff_reset (&self->backoff);
}

static void
on_failed (TcSignOnStep step, const char *failure, const TcSipResult *result, gpointer data)
{
  tc_link_lose (data, step, failure, result);
}

static void
on_stood_still (gint64 time, gpointer data)
{
  TcLink *self = data;

  self->heard_time = time;
  tc_link_lose (self, TC_STEP_CONNECT, _ ("This machine was suspended, or stood still."), NULL);
}

static void
on_server_unheard (gpointer data)
{
  TcLink *self = data;

  tc_membership_verify (self->groups);
}

void
tc_link_init_watch (TcLink *self)
{
  static const TcKeepAliveHandlers handlers = {
    .answered = lose_if_cut_off,
    .proven = on_proven,
    .failed = on_failed,
    .stood_still = on_stood_still,
    .server_unheard = on_server_unheard,
  };

  self->keep_alive = tc_keep_alive_new (self->connection, self->registration, &handlers, self);
}
