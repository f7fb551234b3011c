/* SPDX-License-Identifier: GPL-3.0-or-later */

/* Connects, registers and is authorised, in that order, and starts again after a failure. */

#include "client/link/link-private.h"

#include <glib/gi18n.h>

#include "base/clock.h"
#include "base/text.h"

void
tc_link_stop_retries_and_keep_alives (TcLink *self)
{
  g_clear_handle_id (&self->retry_timer, g_source_remove);
  g_clear_handle_id (&self->keep_alive_timer, g_source_remove);
  g_clear_pointer (&self->keep_alive, tc_sip_dialog_free);
}

void
tc_link_forget_sign_on (TcLink *self)
{
  tc_link_stop_retries_and_keep_alives (self);
  tc_lease_forget (self->registration);
  tc_lease_forget (self->authorisation);
  tc_membership_forget (self->groups);
  tc_membership_forget (self->alias);
}

gboolean
tc_link_is_signed_on (TcLink *self)
{
  return self->step >= TC_STEP_AFFILIATE && !self->step_failed;
}

void
tc_link_open_connection (TcLink *self)
{
  self->step = TC_STEP_CONNECT;
  self->step_failed = FALSE;
  tc_connection_open (self->connection);
}

/* An empty set would undo the affiliations that the server makes by itself. */
void
tc_link_start_groups (TcLink *self)
{
  if (!self->account->lacks_profile)
    tc_membership_start (self->groups);
}

static void
start_memberships (TcLink *self)
{
  tc_link_start_groups (self);
  if (self->account->alias != NULL)
    tc_membership_start (self->alias);
}

gboolean
tc_link_on_retry (gpointer data)
{
  TcLink *self = data;

  self->retry_timer = 0;
  if (!tc_link_is_signed_on (self))
    {
      tc_link_open_connection (self);
      return G_SOURCE_REMOVE;
    }

  if (!tc_membership_is_complete (self->groups) || tc_membership_get_failure (self->groups) != NULL)
    tc_link_start_groups (self);
  if (!tc_membership_is_complete (self->alias))
    tc_membership_start (self->alias);

  return G_SOURCE_REMOVE;
}

void
tc_link_schedule_retry (TcLink *self, gint64 at_least_s)
{
  guint delay_ms;

  if (self->retry_timer != 0)
    return;

  delay_ms = tc_backoff_next (&self->backoff);
  self->retry_timer =
      g_timeout_add (MAX (delay_ms, (guint) CLAMP (at_least_s * 1000, 0, LONGEST_RETRY_MS)),
                     tc_link_on_retry, self);
}

gboolean
tc_link_is_unreachable (const TcSipResult *result)
{
  return result->status == 0 || result->status == 408 || result->status == 503
         || result->status == 504;
}

/* @result is the answer that showed it, or NULL. */
void
tc_link_lose (TcLink *self, TcSignOnStep step, const char *failure, const TcSipResult *result)
{
  static const struct
  {
    TcReason reason;
    const char *summary;
  } losses[] = {
    [TC_STEP_CONNECT] = { TC_REASON_NO_CONNECTION, N_ ("No connection.") },
    [TC_STEP_REGISTER] = { TC_REASON_NOT_REGISTERED, N_ ("Not registered.") },
    [TC_STEP_AUTHORISE] = { TC_REASON_NOT_AUTHORISED, N_ ("Not authorised for the service.") },
  };

  g_autofree char *explanation = g_strconcat (_ (losses[step].summary), " ", failure, NULL);

  self->failing_over = (result == NULL || tc_link_is_unreachable (result) || result->status >= 500)
                       && tc_connection_fail_over (self->connection);

  if (result == NULL || result->status == 0)
    tc_connection_reset (self->connection);

  tc_text_set (&self->step_failure, failure);
  tc_link_forget_sign_on (self);
  self->step = step;
  self->step_failed = TRUE;

  if (self->failing_over)
    self->retry_timer = g_timeout_add (0, tc_link_on_retry, self);
  else
    tc_link_schedule_retry (self, result != NULL && result->message != NULL
                                      ? tc_sip_message_get_seconds (result->message, "Retry-After")
                                      : 0);

  /* A name's first address often fails, and that is no cause for alarm at the start. */
  if (!self->failing_over || self->state != TC_LINK_CONNECTING)
    tc_link_set_state (self, TC_LINK_LOST, losses[step].reason, explanation);
}

/* The keyring is left alone until the network shows that it wants a password. */
static void
on_sign_on_refused (TcLink *self, TcSignOnStep step, const char *failure, const TcSipResult *result)
{
  gboolean wants_password =
      result != NULL && (result->status == 401 || result->status == 407) && result->failure == NULL;
  const char *problem = tc_connection_get_keyring_problem (self->connection);

  if (wants_password && tc_connection_turn_to_keyring (self->connection)
      && !tc_link_is_signed_on (self))
    {
      tc_link_forget_sign_on (self);
      self->retry_timer = g_timeout_add (0, tc_link_on_retry, self);
    }
  else
    tc_link_lose (self, step, wants_password && problem != NULL ? problem : failure, result);
}

void
tc_link_continue_stopping (TcLink *self)
{
  if (self->stop_timer == 0 || tc_membership_is_waiting (self->groups)
      || tc_membership_is_waiting (self->alias)
      || tc_lease_get_state (self->authorisation) == TC_LEASE_ASKING)
    return;

  if (tc_lease_get_state (self->authorisation) == TC_LEASE_HELD)
    tc_lease_release (self->authorisation);
  else if (tc_lease_get_state (self->registration) == TC_LEASE_HELD)
    tc_lease_release (self->registration);
  else if (tc_lease_get_state (self->registration) != TC_LEASE_ASKING
           && (self->login == NULL || !tc_login_is_asking (self->login)))
    {
      g_clear_handle_id (&self->stop_timer, g_source_remove);
      self->handlers->stopped (self->data);
    }
}

void
tc_link_observe (TcLink *self, const TcSipResult *result)
{
  g_autofree char *contact = NULL;

  if (self->stopping || !tc_link_is_signed_on (self))
    return;

  contact = tc_connection_get_contact (self->connection);
  if (tc_result_says_unknown_user (result))
    {
      g_autofree char *failure = tc_result_describe (result);

      tc_link_lose (self, TC_STEP_AUTHORISE, failure, result);
    }
  else if (!g_str_equal (contact, self->contact))
    tc_link_lose (self, TC_STEP_CONNECT, _ ("The connection to the proxy was broken."), result);
}

void
tc_link_on_membership_changed (const TcSipResult *result, gpointer data)
{
  TcLink *self = data;

  if (result != NULL)
    tc_link_observe (self, result);

  if (self->stopping)
    tc_link_continue_stopping (self);
  else if (tc_link_is_signed_on (self))
    tc_link_assess (self);
}

static void
on_authorisation_refused (TcLink *self, const TcSipResult *result)
{
  if (result->status == 401 || result->status == 403)
    tc_link_doubt_token (self);

  /* To start afresh with no good token would give up whatever still reaches us. */
  if (!tc_link_is_signed_on (self) || !tc_link_needs_sign_in (self))
    on_sign_on_refused (self, TC_STEP_AUTHORISE, tc_lease_get_failure (self->authorisation),
                        result);
}

static void
finish_signing_on (TcLink *self)
{
  self->step = TC_STEP_AFFILIATE;
  self->heard_time = tc_clock_now ();
  self->has_lapsed = tc_link_needs_sign_in (self);
  start_memberships (self);
  tc_link_schedule_keep_alive (self);

  /* A document server may know only those who are authorised for the service. */
  if (self->xcap != NULL && !self->has_lapsed)
    tc_xcap_catch_up (self->xcap);
  tc_link_assess (self);
}

/* A server may have dropped everything without a word when the token expired. */
static void
recover_from_lapse (TcLink *self)
{
  self->has_lapsed = FALSE;
  tc_membership_forget (self->groups);
  tc_membership_forget (self->alias);
  start_memberships (self);
  tc_link_assess (self);
}

void
tc_link_on_lease_changed (TcLease *lease, const TcSipResult *result, gpointer data)
{
  TcLink *self = data;
  TcSignOnStep step = lease == self->registration ? TC_STEP_REGISTER : TC_STEP_AUTHORISE;
  TcLeaseState state = tc_lease_get_state (lease);

  if (self->stopping)
    tc_link_continue_stopping (self);
  else if (state == TC_LEASE_FAILED && step == TC_STEP_AUTHORISE)
    on_authorisation_refused (self, result);
  else if (state == TC_LEASE_FAILED)
    on_sign_on_refused (self, step, tc_lease_get_failure (lease), result);
  else if (self->step == TC_STEP_REGISTER && tc_link_uses_token (self))
    {
      self->step = TC_STEP_AUTHORISE;
      tc_lease_request (self->authorisation);
    }
  else if (self->step == step)
    finish_signing_on (self);
  else if (step == TC_STEP_AUTHORISE && state == TC_LEASE_HELD && self->has_lapsed
           && !tc_link_needs_sign_in (self))
    recover_from_lapse (self);
}

void
tc_link_on_opened (const char *failure, gpointer data)
{
  TcLink *self = data;

  if (self->stopping)
    return;

  if (failure != NULL)
    {
      tc_link_lose (self, TC_STEP_CONNECT, failure, NULL);
      return;
    }

  g_free (self->contact);
  self->contact = tc_connection_get_contact (self->connection);
  self->step = TC_STEP_REGISTER;
  tc_lease_request (self->registration);
}
