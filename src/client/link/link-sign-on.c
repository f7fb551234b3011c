/* SPDX-License-Identifier: GPL-3.0-or-later */

/* Connects, registers and is authorised, in that order, and starts again after a failure. */

#include "client/link/link-private.h"

#include <glib/gi18n.h>

#include "base/clock.h"
#include "base/text.h"

void
tc_link_forget_sign_on (TcLink *self)
{
  g_clear_handle_id (&self->retry_timer, g_source_remove);
  tc_keep_alive_stop (self->keep_alive);
  tc_registration_forget (self->registration);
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

static gboolean
on_retry (gpointer data)
{
  TcLink *self = data;

  self->retry_timer = 0;
  if (!tc_link_is_signed_on (self))
    {
      tc_link_open_connection (self);
      return G_SOURCE_REMOVE;
    }

  /* The server may be waiting for our settings before it affiliates us. */
  if (!tc_link_uses_token (self) && tc_lease_get_state (self->authorisation) == TC_LEASE_FAILED)
    tc_lease_request (self->authorisation);
  if (!tc_membership_is_complete (self->groups) || tc_membership_get_failure (self->groups) != NULL)
    tc_link_start_groups (self);
  if (!tc_membership_is_complete (self->alias))
    tc_membership_start (self->alias);

  return G_SOURCE_REMOVE;
}

void
tc_link_retry_now (TcLink *self)
{
  g_clear_handle_id (&self->retry_timer, g_source_remove);
  self->retry_timer = g_timeout_add (0, on_retry, self);
}

void
tc_link_schedule_retry (TcLink *self, gint64 at_least_s)
{
  guint delay_ms;

  if (self->retry_timer != 0)
    return;

  delay_ms = tc_backoff_next (&self->backoff);
  self->retry_timer = g_timeout_add (
      MAX (delay_ms, (guint) CLAMP (at_least_s * 1000, 0, LONGEST_RETRY_MS)), on_retry, self);
}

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

  self->failing_over = (result == NULL || tc_result_says_unreachable (result))
                       && tc_connection_fail_over (self->connection);

  if (result == NULL || result->status == 0)
    tc_connection_reset (self->connection);

  tc_text_set (&self->step_failure, failure);
  tc_link_forget_sign_on (self);
  self->step = step;
  self->step_failed = TRUE;

  if (self->failing_over)
    tc_link_retry_now (self);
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
      tc_link_retry_now (self);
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
  else if (tc_registration_get_state (self->registration) == TC_LEASE_HELD)
    tc_registration_release (self->registration);
  else if (tc_registration_get_state (self->registration) != TC_LEASE_ASKING
           && (self->login == NULL || !tc_login_is_asking (self->login)))
    {
      g_clear_handle_id (&self->stop_timer, g_source_remove);
      self->handlers->stopped (self->data);
    }
}

static void
on_membership_changed (const TcSipResult *result, gpointer data)
{
  TcLink *self = data;

  if (result != NULL)
    tc_link_observe (self, result);

  if (self->stopping)
    tc_link_continue_stopping (self);
  else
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
  tc_keep_alive_start (self->keep_alive);

  /* Without a token the settings authorise nothing (7.2.3), so nothing waits for their answer. */
  if (!tc_link_uses_token (self))
    tc_lease_request (self->authorisation);
  start_memberships (self);
  tc_registration_subscribe (self->registration);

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

static void
on_authorisation_changed (TcLease *lease, const TcSipResult *result, gpointer data)
{
  TcLink *self = data;
  TcLeaseState state = tc_lease_get_state (lease);

  if (self->stopping)
    tc_link_continue_stopping (self);
  else if (!tc_link_uses_token (self))
    return;
  else if (state == TC_LEASE_FAILED)
    on_authorisation_refused (self, result);
  else if (self->step == TC_STEP_AUTHORISE)
    finish_signing_on (self);
  else if (state == TC_LEASE_HELD && self->has_lapsed && !tc_link_needs_sign_in (self))
    recover_from_lapse (self);
}

static void
on_registration_changed (const TcSipResult *result, gpointer data)
{
  TcLink *self = data;

  if (self->stopping)
    tc_link_continue_stopping (self);
  else if (tc_registration_get_state (self->registration) == TC_LEASE_FAILED)
    on_sign_on_refused (self, TC_STEP_REGISTER, tc_registration_get_failure (self->registration),
                        result);
  else if (self->step != TC_STEP_REGISTER)
    tc_keep_alive_note_registered (self->keep_alive);
  else if (tc_link_uses_token (self))
    {
      self->step = TC_STEP_AUTHORISE;
      tc_lease_request (self->authorisation);
    }
  else
    finish_signing_on (self);
}

static void
on_opened (const char *failure, gpointer data)
{
  TcLink *self = data;

  if (self->stopping)
    return;

  if (failure != NULL)
    {
      tc_link_lose (self, TC_STEP_CONNECT, failure, NULL);
      return;
    }

  self->step = TC_STEP_REGISTER;
  tc_registration_request (self->registration);
}

static void
handle_notify (TcLink *self, TcSipMessage *notify)
{
  if (!tc_sip_message_refuse_extensions (notify)
      && !tc_membership_handle_notify (self->groups, notify)
      && !tc_membership_handle_notify (self->alias, notify)
      && !tc_registration_handle_notify (self->registration, notify))
    tc_sip_message_reply (notify, 481, NULL);
}

static void
on_request (TcSipMessage *request, gpointer data)
{
  TcLink *self = data;

  self->heard_time = tc_clock_now ();
  if (tc_sip_message_get_method (request) == TC_SIP_NOTIFY)
    handle_notify (self, request);
  else
    self->handlers->request (request, self->data);
}

void
tc_link_init_sign_on (TcLink *self, const TcListener *listener)
{
  static const TcConnectionHandlers connection_handlers = { .opened = on_opened,
                                                            .request = on_request };
  static const TcLeaseHandlers settings_handlers = { .compose = tc_link_compose_authorisation,
                                                     .changed = on_authorisation_changed };
  TcConnection *connection =
      tc_connection_new (self->account, listener, &connection_handlers, self);
  TcLeaseTerms settings = tc_lease_terms_for_service (connection, TC_SIP_PUBLISH, "poc-settings");

  self->connection = connection;
  self->registration = tc_registration_new (connection, on_registration_changed, self);
  self->authorisation = tc_lease_new (connection, &settings, &settings_handlers, self);
  self->groups =
      tc_membership_new (connection, MCPTT_PRESENCE_AFFILIATION, on_membership_changed, self);
  self->alias = tc_membership_new (connection, MCPTT_PRESENCE_ALIAS, on_membership_changed, self);

  if (self->account->alias != NULL)
    tc_membership_set_wanted (self->alias, self->account->alias, TRUE);
}
