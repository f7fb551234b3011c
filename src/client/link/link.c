/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "client/link/link.h"

#include <glib/gi18n.h>

#include "base/backoff.h"
#include "base/clock.h"
#include "base/text.h"
#include "client/documents/xcap.h"
#include "client/link/membership.h"
#include "client/sent-tokens.h"
#include "mcptt/body.h"
#include "mcptt/uri.h"

#define FIRST_RETRY_MS 500
#define LONGEST_RETRY_MS 30000
#define SIGN_ON_S 15
#define SIGN_OFF_MS 1000
#define SHORTEST_STANDSTILL_S 10

const char *const tc_link_state_names[] = { "connecting", "ready", "degraded", "lost", NULL };

struct _TcLink
{
  const TcAccount *account;
  const TcLinkHandlers *handlers;
  gpointer data;

  TcLogin *login; /* may be NULL, as may the next */
  TcXcap *xcap;
  GStrv profile_groups; /* as last followed */
  guint profile_index;
  gboolean has_lapsed; /* the token expired while we were signed on */

  TcConnection *connection;
  TcLease *registration;
  TcLease *authorisation;
  TcMembership *groups;
  TcMembership *alias;
  TcSipDialog *keep_alive;

  TcLinkState state;
  TcReason reason;
  char *explanation;
  TcSignOnStep step; /* the one under way, or at which the link was lost */
  gboolean step_failed;
  char *step_failure;
  gboolean failing_over;
  gboolean stopping;
  char *contact; /* as registered */

  /* On the clock of tc_clock_now(). */
  gint64 heard_time; /* the last proof that we could be reached, or 0 */
  gint64 awake_time;

  TcBackoff backoff;
  guint retry_timer;
  guint keep_alive_timer;
  guint start_timer;
  guint stop_timer;
};

static void
set_state (TcLink *self, TcLinkState state, TcReason reason, const char *explanation)
{
  self->state = state;
  self->reason = reason;
  tc_text_set (&self->explanation, explanation);
  self->handlers->changed (self->data);
}

static void
stop_retries_and_keep_alives (TcLink *self)
{
  g_clear_handle_id (&self->retry_timer, g_source_remove);
  g_clear_handle_id (&self->keep_alive_timer, g_source_remove);
  g_clear_pointer (&self->keep_alive, tc_sip_dialog_free);
}

static void
forget_sign_on (TcLink *self)
{
  stop_retries_and_keep_alives (self);
  tc_lease_forget (self->registration);
  tc_lease_forget (self->authorisation);
  tc_membership_forget (self->groups);
  tc_membership_forget (self->alias);
}

static gboolean
is_signed_on (TcLink *self)
{
  return self->step >= TC_STEP_AFFILIATE && !self->step_failed;
}

static gboolean
uses_token (TcLink *self)
{
  return self->login != NULL || self->account->access_token_file != NULL;
}

static char *
get_token (gpointer data)
{
  TcLink *self = data;
  char *token = NULL;

  /* The file is read each time, so that whatever renews the token need only rewrite it. */
  if (self->login != NULL)
    token = g_strdup (tc_login_get_token (self->login));
  else if (uses_token (self))
    token = tc_file_read_secret (self->account->access_token_file, NULL);

  tc_sent_tokens_add (token);
  return token;
}

static gboolean
needs_sign_in (TcLink *self)
{
  return self->login != NULL && tc_login_get_status (self->login)->state == TC_LOGIN_NEEDED;
}

static void
doubt_token (gpointer data)
{
  TcLink *self = data;

  if (self->login != NULL && !needs_sign_in (self))
    tc_login_doubt (self->login);
}

static void
open_connection (TcLink *self)
{
  self->step = TC_STEP_CONNECT;
  self->step_failed = FALSE;
  tc_connection_open (self->connection);
}

/* An empty set would undo the affiliations that the server makes by itself. */
static void
start_groups (TcLink *self)
{
  if (!self->account->lacks_profile)
    tc_membership_start (self->groups);
}

static void
start_memberships (TcLink *self)
{
  start_groups (self);
  if (self->account->alias != NULL)
    tc_membership_start (self->alias);
}

static gboolean
on_retry (gpointer data)
{
  TcLink *self = data;

  self->retry_timer = 0;
  if (!is_signed_on (self))
    {
      open_connection (self);
      return G_SOURCE_REMOVE;
    }

  if (!tc_membership_is_complete (self->groups) || tc_membership_get_failure (self->groups) != NULL)
    start_groups (self);
  if (!tc_membership_is_complete (self->alias))
    tc_membership_start (self->alias);

  return G_SOURCE_REMOVE;
}

static void
schedule_retry (TcLink *self, gint64 at_least_s)
{
  guint delay_ms;

  if (self->retry_timer != 0)
    return;

  delay_ms = tc_backoff_next (&self->backoff);
  self->retry_timer = g_timeout_add (
      MAX (delay_ms, (guint) CLAMP (at_least_s * 1000, 0, LONGEST_RETRY_MS)), on_retry, self);
}

static gboolean
is_unreachable (const TcSipResult *result)
{
  return result->status == 0 || result->status == 408 || result->status == 503
         || result->status == 504;
}

/* @result is the answer that showed it, or NULL. */
static void
lose (TcLink *self, TcSignOnStep step, const char *failure, const TcSipResult *result)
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

  self->failing_over = (result == NULL || is_unreachable (result) || result->status >= 500)
                       && tc_connection_fail_over (self->connection);

  if (result == NULL || result->status == 0)
    tc_connection_reset (self->connection);

  tc_text_set (&self->step_failure, failure);
  forget_sign_on (self);
  self->step = step;
  self->step_failed = TRUE;

  if (self->failing_over)
    self->retry_timer = g_timeout_add (0, on_retry, self);
  else
    schedule_retry (self, result != NULL && result->message != NULL
                              ? tc_sip_message_get_seconds (result->message, "Retry-After")
                              : 0);

  /* A name's first address often fails, and that is no cause for alarm at the start. */
  if (!self->failing_over || self->state != TC_LINK_CONNECTING)
    set_state (self, TC_LINK_LOST, losses[step].reason, explanation);
}

/* The keyring is left alone until the network shows that it wants a password. */
static void
on_sign_on_refused (TcLink *self, TcSignOnStep step, const char *failure, const TcSipResult *result)
{
  gboolean wants_password =
      result != NULL && (result->status == 401 || result->status == 407) && result->failure == NULL;
  const char *problem = tc_connection_get_keyring_problem (self->connection);

  if (wants_password && tc_connection_turn_to_keyring (self->connection) && !is_signed_on (self))
    {
      forget_sign_on (self);
      self->retry_timer = g_timeout_add (0, on_retry, self);
    }
  else
    lose (self, step, wants_password && problem != NULL ? problem : failure, result);
}

static char *
describe_missing_groups (TcLink *self)
{
  const GPtrArray *wanted = tc_membership_get_wanted (self->groups);
  const char *failure = tc_membership_get_failure (self->groups);
  g_autoptr (GString) names = g_string_new (NULL);

  for (guint i = 0; i < wanted->len; i++)
    {
      const char *name = tc_account_get_group_title (self->account, wanted->pdata[i]);

      if (!tc_membership_is_confirmed (self->groups, wanted->pdata[i]))
        g_string_append_printf (names, "%s%s", names->len > 0 ? ", " : "", name);
    }

  return g_strdup_printf (_ ("Not listening on %s. %s"), names->str,
                          failure != NULL ? failure
                                          : _ ("The server has not confirmed the affiliation."));
}

/* Once signed on, the state follows the affiliations. */
static void
assess (TcLink *self)
{
  guint count = tc_membership_get_wanted (self->groups)->len;
  gboolean complete = tc_membership_is_complete (self->groups);
  gboolean waiting = tc_membership_is_waiting (self->groups);
  gboolean groups_stuck =
      !waiting && (!complete || tc_membership_get_failure (self->groups) != NULL);
  g_autofree char *reason = NULL;

  if (groups_stuck
      || (!tc_membership_is_complete (self->alias) && !tc_membership_is_waiting (self->alias)))
    schedule_retry (self, 0);

  if (self->login != NULL && (self->xcap == NULL || !tc_xcap_is_refused (self->xcap)))
    tc_login_trust (self->login);

  if (self->account->lacks_profile && tc_xcap_get_problem (self->xcap) != NULL)
    set_state (self, TC_LINK_LOST, TC_REASON_NO_PROFILE, tc_xcap_get_problem (self->xcap));
  else if (self->account->lacks_profile || (!complete && waiting && self->state != TC_LINK_READY))
    self->handlers->changed (self->data);
  else if (count > 0 && self->has_lapsed)
    {
      g_autofree char *missing = complete ? NULL : describe_missing_groups (self);

      reason = g_strjoin (
          " ", _ ("The sign-in has expired, so the server may have stopped sending alerts."),
          missing, NULL);
      set_state (self, TC_LINK_DEGRADED, TC_REASON_SIGN_IN_EXPIRED, reason);
    }
  else if (count == 0)
    set_state (self, TC_LINK_DEGRADED, TC_REASON_NO_GROUPS,
               _ ("Not listening on any group. The user profile lists none, or this user has left "
                  "their areas."));
  else if (complete)
    {
      reason = g_strdup_printf (
          ngettext ("Listening on %u of %u group", "Listening on %u of %u groups", count), count,
          count);
      set_state (self, TC_LINK_READY, TC_REASON_LISTENING, reason);
    }
  else
    {
      reason = describe_missing_groups (self);
      set_state (self, TC_LINK_DEGRADED, TC_REASON_NOT_AFFILIATED, reason);
    }
}

static void
continue_stopping (TcLink *self)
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

  if (self->stopping || !is_signed_on (self))
    return;

  contact = tc_connection_get_contact (self->connection);
  if (tc_result_says_unknown_user (result))
    {
      g_autofree char *failure = tc_result_describe (result);

      lose (self, TC_STEP_AUTHORISE, failure, result);
    }
  else if (!g_str_equal (contact, self->contact))
    lose (self, TC_STEP_CONNECT, _ ("The connection to the proxy was broken."), result);
}

static void
on_membership_changed (const TcSipResult *result, gpointer data)
{
  TcLink *self = data;

  if (result != NULL)
    tc_link_observe (self, result);

  if (self->stopping)
    continue_stopping (self);
  else if (is_signed_on (self))
    assess (self);
}

static gboolean on_keep_alive_due (gpointer data);

/* Half the time passes between keep-alives, and a third waiting for the answer. */
static void
schedule_keep_alive (TcLink *self)
{
  self->awake_time = tc_clock_now ();
  if (self->account->keep_alive > 0)
    self->keep_alive_timer =
        g_timeout_add (self->account->keep_alive * 500, on_keep_alive_due, self);
}

/* The network may answer after a suspend as if nothing had happened, but it has given up on
 * whatever it tried to send meanwhile. */
static gboolean
lose_if_stood_still (TcLink *self)
{
  if (tc_clock_now () - self->awake_time
      < (gint64) MAX (self->account->keep_alive, SHORTEST_STANDSTILL_S) * G_USEC_PER_SEC)
    return FALSE;

  self->heard_time = self->awake_time;
  lose (self, TC_STEP_CONNECT, _ ("This machine was suspended, or stood still."), NULL);
  return TRUE;
}

/* Any answer from the far end will do, even a refusal. */
static void
on_keep_alive_result (TcSipDialog *dialog, const TcSipResult *result, gpointer data)
{
  TcLink *self = data;

  g_clear_pointer (&self->keep_alive, tc_sip_dialog_free);
  if (lose_if_stood_still (self))
    return;

  if (is_unreachable (result))
    {
      g_autofree char *failure = tc_result_describe (result);

      lose (self, TC_STEP_CONNECT, failure, result);
      return;
    }

  /* Only a link that has lasted earns a quick retry: one that flaps keeps backing off. */
  if (self->state == TC_LINK_READY && tc_membership_is_complete (self->alias)
      && tc_membership_get_failure (self->groups) == NULL)
    tc_backoff_reset (&self->backoff);

  schedule_keep_alive (self);
  tc_link_observe (self, result);
  if (is_signed_on (self))
    self->heard_time = tc_clock_now ();
}

static gboolean
on_keep_alive_due (gpointer data)
{
  TcLink *self = data;
  g_auto (TcSipContent) content = { NULL };

  self->keep_alive_timer = 0;
  if (lose_if_stood_still (self))
    return G_SOURCE_REMOVE;
  self->keep_alive = tc_connection_new_dialog (self->connection, self->account->psi);
  tc_connection_compose (self->connection, &content, TC_SIP_OPTIONS, NULL, NULL, NULL);
  tc_sip_dialog_send (self->keep_alive, TC_SIP_OPTIONS, self->account->psi, &content,
                      self->account->keep_alive * 1000 / 3, on_keep_alive_result, self);
  return G_SOURCE_REMOVE;
}

static void
compose_authorisation (TcLease *lease, TcSipContent *content, gpointer data)
{
  TcLink *self = data;
  const TcAccount *account = self->account;
  g_autoptr (GBytes) settings = mcptt_settings_write (account->client_id, account->profile->index);
  g_autofree char *token = get_token (self);
  McpttInfo info = { .access_token = token, .client_id = account->client_id };

  /* A refresh needs no body (RFC 3903 4.3), and an expired token could only do harm. */
  if (needs_sign_in (self) && tc_lease_get_state (lease) == TC_LEASE_HELD)
    tc_connection_compose (self->connection, content, TC_SIP_PUBLISH, NULL, NULL, NULL);
  else
    tc_connection_compose (self->connection, content, TC_SIP_PUBLISH, &info, MCPTT_TYPE_SETTINGS,
                           settings);
}

static void
on_authorisation_refused (TcLink *self, const TcSipResult *result)
{
  if (result->status == 401 || result->status == 403)
    doubt_token (self);

  /* To start afresh with no good token would give up whatever still reaches us. */
  if (!is_signed_on (self) || !needs_sign_in (self))
    on_sign_on_refused (self, TC_STEP_AUTHORISE, tc_lease_get_failure (self->authorisation),
                        result);
}

static void
finish_signing_on (TcLink *self)
{
  self->step = TC_STEP_AFFILIATE;
  self->heard_time = tc_clock_now ();
  self->has_lapsed = needs_sign_in (self);
  start_memberships (self);
  schedule_keep_alive (self);

  /* A document server may know only those who are authorised for the service. */
  if (self->xcap != NULL && !self->has_lapsed)
    tc_xcap_catch_up (self->xcap);
  assess (self);
}

/* A server may have dropped everything without a word when the token expired. */
static void
recover_from_lapse (TcLink *self)
{
  self->has_lapsed = FALSE;
  tc_membership_forget (self->groups);
  tc_membership_forget (self->alias);
  start_memberships (self);
  assess (self);
}

static void
on_lease_changed (TcLease *lease, const TcSipResult *result, gpointer data)
{
  TcLink *self = data;
  TcSignOnStep step = lease == self->registration ? TC_STEP_REGISTER : TC_STEP_AUTHORISE;
  TcLeaseState state = tc_lease_get_state (lease);

  if (self->stopping)
    continue_stopping (self);
  else if (state == TC_LEASE_FAILED && step == TC_STEP_AUTHORISE)
    on_authorisation_refused (self, result);
  else if (state == TC_LEASE_FAILED)
    on_sign_on_refused (self, step, tc_lease_get_failure (lease), result);
  else if (self->step == TC_STEP_REGISTER && uses_token (self))
    {
      self->step = TC_STEP_AUTHORISE;
      tc_lease_request (self->authorisation);
    }
  else if (self->step == step)
    finish_signing_on (self);
  else if (step == TC_STEP_AUTHORISE && state == TC_LEASE_HELD && self->has_lapsed
           && !needs_sign_in (self))
    recover_from_lapse (self);
}

static void
report_change (TcLink *self)
{
  if (is_signed_on (self))
    assess (self);
  else
    self->handlers->changed (self->data);
}

static void
use_new_token (TcLink *self)
{
  if (self->xcap != NULL)
    tc_xcap_catch_up (self->xcap);

  if (self->step == TC_STEP_SIGN_IN || (self->step == TC_STEP_AUTHORISE && self->step_failed))
    {
      g_clear_handle_id (&self->retry_timer, g_source_remove);
      self->retry_timer = g_timeout_add (0, on_retry, self);
    }
  else if (self->step >= TC_STEP_AUTHORISE)
    tc_lease_request (self->authorisation);
}

static void
on_login_changed (gboolean is_new_token, gpointer data)
{
  TcLink *self = data;

  if (self->stopping)
    {
      continue_stopping (self);
      return;
    }

  if (is_new_token)
    use_new_token (self);
  else if (needs_sign_in (self) && self->xcap != NULL)
    tc_xcap_pause (self->xcap);

  self->has_lapsed |= needs_sign_in (self);
  if (self->step == TC_STEP_SIGN_IN && needs_sign_in (self))
    set_state (self, TC_LINK_LOST, TC_REASON_SIGN_IN_NEEDED,
               tc_login_get_status (self->login)->reason);
  else
    report_change (self);
}

/* Only the profile's own changes, so that what an area has decided (12.1.1.4) stands. */
static void
follow_profile (TcLink *self)
{
  g_auto (GStrv) before = g_steal_pointer (&self->profile_groups);
  g_autoptr (GPtrArray) gone = g_ptr_array_new_with_free_func (g_free);

  for (guint i = 0; before != NULL && before[i] != NULL; i++)
    mcptt_uris_add (gone, before[i]);

  self->profile_groups = tc_account_dup_groups (self->account);
  for (guint i = 0; self->profile_groups[i] != NULL; i++)
    if (!mcptt_uris_remove (gone, self->profile_groups[i]))
      tc_membership_set_wanted (self->groups, self->profile_groups[i], TRUE);
  for (guint i = 0; i < gone->len; i++)
    tc_membership_set_wanted (self->groups, gone->pdata[i], FALSE);

  if (self->profile_index != self->account->profile->index
      && tc_lease_get_state (self->authorisation) != TC_LEASE_IDLE)
    tc_lease_request (self->authorisation);
  self->profile_index = self->account->profile->index;
}

static void
on_documents_changed (gpointer data)
{
  TcLink *self = data;

  follow_profile (self);
  if (is_signed_on (self) && !tc_membership_is_started (self->groups))
    start_groups (self);
  report_change (self);
}

static void
on_opened (const char *failure, gpointer data)
{
  TcLink *self = data;

  if (self->stopping)
    return;

  if (failure != NULL)
    {
      lose (self, TC_STEP_CONNECT, failure, NULL);
      return;
    }

  g_free (self->contact);
  self->contact = tc_connection_get_contact (self->connection);
  self->step = TC_STEP_REGISTER;
  tc_lease_request (self->registration);
}

static void
on_request (TcSipMessage *request, gpointer data)
{
  TcLink *self = data;

  self->heard_time = tc_clock_now ();
  if (tc_sip_message_get_method (request) != TC_SIP_NOTIFY)
    self->handlers->request (request, self->data);
  else if (!tc_membership_handle_notify (self->groups, request)
           && !tc_membership_handle_notify (self->alias, request))
    tc_sip_message_reply (request, 481, NULL);
}

TcLink *
tc_link_new (TcAccount *account, const TcListener *listener, const TcLinkHandlers *handlers,
             gpointer data)
{
  static const TcConnectionHandlers connection_handlers = { .opened = on_opened,
                                                            .request = on_request };
  static const TcLeaseHandlers registration_handlers = { NULL, on_lease_changed };
  static const TcLeaseHandlers authorisation_handlers = { compose_authorisation, on_lease_changed };
  static const TcXcapHandlers xcap_handlers = { get_token, doubt_token, on_documents_changed };
  TcLink *self = g_new (TcLink, 1);

  *self = (TcLink){ account, handlers, data };
  self->backoff = (TcBackoff){ FIRST_RETRY_MS, LONGEST_RETRY_MS };
  if (account->login.issuer != NULL)
    self->login = tc_login_new (account, on_login_changed, self);
  if (account->xcap.documents != NULL)
    self->xcap = tc_xcap_new (account, &xcap_handlers, self);
  self->connection = tc_connection_new (account, listener, &connection_handlers, self);
  self->registration =
      tc_lease_new (self->connection, TC_SIP_REGISTER, NULL, &registration_handlers, self);
  self->authorisation = tc_lease_new (self->connection, TC_SIP_PUBLISH, "poc-settings",
                                      &authorisation_handlers, self);
  self->groups =
      tc_membership_new (self->connection, MCPTT_PRESENCE_AFFILIATION, on_membership_changed, self);
  self->alias =
      tc_membership_new (self->connection, MCPTT_PRESENCE_ALIAS, on_membership_changed, self);

  follow_profile (self);
  if (account->alias != NULL)
    tc_membership_set_wanted (self->alias, account->alias, TRUE);

  return self;
}

void
tc_link_free (TcLink *self)
{
  forget_sign_on (self);
  g_clear_handle_id (&self->stop_timer, g_source_remove);
  g_clear_handle_id (&self->start_timer, g_source_remove);
  tc_membership_free (self->alias);
  tc_membership_free (self->groups);
  tc_lease_free (self->authorisation);
  tc_lease_free (self->registration);
  tc_connection_free (self->connection);
  g_clear_pointer (&self->xcap, tc_xcap_free);
  g_clear_pointer (&self->login, tc_login_free);
  g_strfreev (self->profile_groups);
  g_free (self->contact);
  g_free (self->step_failure);
  g_free (self->explanation);
  g_free (self);
}

/* It carries on, but must not do so in silence. */
static gboolean
on_sign_on_overdue (gpointer data)
{
  TcLink *self = data;

  self->start_timer = 0;
  if (self->state == TC_LINK_CONNECTING && !self->stopping)
    set_state (
        self, TC_LINK_LOST, TC_REASON_SIGN_ON_SLOW,
        _ ("Signing on is taking too long. The network may be slow, or the keyring locked."));

  return G_SOURCE_REMOVE;
}

void
tc_link_start (TcLink *self)
{
  g_return_if_fail (!self->stopping);

  g_clear_handle_id (&self->start_timer, g_source_remove);
  self->start_timer = g_timeout_add_seconds (SIGN_ON_S, on_sign_on_overdue, self);

  forget_sign_on (self);
  self->step = TC_STEP_SIGN_IN;
  self->step_failed = FALSE;
  set_state (self, TC_LINK_CONNECTING, TC_REASON_SIGNING_ON, _ ("Signing on…"));

  if (self->login != NULL && tc_login_get_token (self->login) == NULL)
    {
      tc_login_start (self->login);
      return;
    }

  if (self->xcap != NULL)
    tc_xcap_catch_up (self->xcap);
  open_connection (self);
}

void
tc_link_follow_off_network (TcLink *self, const char *problem)
{
  guint count = self->account->off_network.groups->len;
  g_autofree char *reason = g_strdup_printf (
      ngettext ("Listening off-network on %u group", "Listening off-network on %u groups", count),
      count);

  if (problem == NULL)
    set_state (self, TC_LINK_READY, TC_REASON_LISTENING, reason);
  else
    set_state (self, TC_LINK_LOST, TC_REASON_NO_MULTICAST, problem);
}

static gboolean
on_sign_off_overdue (gpointer data)
{
  TcLink *self = data;

  self->stop_timer = 0;
  forget_sign_on (self);
  self->handlers->stopped (self->data);
  return G_SOURCE_REMOVE;
}

void
tc_link_stop (TcLink *self)
{
  g_return_if_fail (!self->stopping);

  self->stopping = TRUE;
  if (self->xcap != NULL)
    tc_xcap_pause (self->xcap);
  stop_retries_and_keep_alives (self);

  self->stop_timer = g_timeout_add (SIGN_OFF_MS, on_sign_off_overdue, self);
  tc_membership_release (self->alias);
  tc_membership_release (self->groups);
  continue_stopping (self);
}

void
tc_link_set_affiliation (TcLink *self, const char *group, gboolean wanted)
{
  tc_membership_set_wanted (self->groups, group, wanted);
  on_membership_changed (NULL, self);
}

TcConnection *
tc_link_get_connection (TcLink *self)
{
  return self->connection;
}

TcLogin *
tc_link_get_login (TcLink *self)
{
  return self->login;
}

const char *
tc_link_get_documents_problem (TcLink *self)
{
  return self->xcap != NULL ? tc_xcap_get_problem (self->xcap) : NULL;
}

TcLinkState
tc_link_get_state (TcLink *self)
{
  return self->state;
}

TcReason
tc_link_get_reason (TcLink *self)
{
  return self->reason;
}

const char *
tc_link_get_explanation (TcLink *self)
{
  return self->explanation;
}

gint64
tc_link_get_deaf_since (TcLink *self)
{
  return self->state == TC_LINK_LOST && self->heard_time != 0 ? tc_clock_to_wall (self->heard_time)
                                                              : 0;
}

gboolean
tc_link_is_failing_over (TcLink *self)
{
  return self->failing_over;
}

/* A provider that cannot be reached fails the step, although the token may last a while. */
static TcProgress
get_sign_in_progress (TcLink *self, const char **out_failure)
{
  const TcLoginStatus *status = tc_login_get_status (self->login);

  if (tc_login_get_failure (self->login) != NULL || (needs_sign_in (self) && status->url != NULL))
    {
      *out_failure = status->reason;
      return TC_PROGRESS_FAILED;
    }

  return status->state == TC_LOGIN_STARTING || needs_sign_in (self) ? TC_PROGRESS_WAITING
                                                                    : TC_PROGRESS_DONE;
}

static TcProgress
get_documents_progress (TcLink *self, const char **out_failure)
{
  if (tc_xcap_get_problem (self->xcap) == NULL)
    return tc_xcap_has_tried (self->xcap) ? TC_PROGRESS_DONE : TC_PROGRESS_WAITING;

  *out_failure = tc_xcap_get_problem (self->xcap);
  return TC_PROGRESS_FAILED;
}

TcProgress
tc_link_get_progress (TcLink *self, TcSignOnStep step, const char **out_failure)
{
  TcMembership *membership = step == TC_STEP_ALIAS ? self->alias : self->groups;

  if (step == TC_STEP_SIGN_IN)
    return self->login != NULL ? get_sign_in_progress (self, out_failure) : TC_PROGRESS_NOT_NEEDED;
  if (step == TC_STEP_DOCUMENTS)
    return self->xcap != NULL ? get_documents_progress (self, out_failure) : TC_PROGRESS_NOT_NEEDED;

  if (step == self->step && self->step_failed)
    {
      *out_failure = self->step_failure;
      return TC_PROGRESS_FAILED;
    }

  if (self->account->proxies->len == 0 || (step == TC_STEP_AUTHORISE && !uses_token (self))
      || (step == TC_STEP_ALIAS && self->account->alias == NULL))
    return TC_PROGRESS_NOT_NEEDED;
  if (step < self->step)
    return TC_PROGRESS_DONE;
  if (step < TC_STEP_AFFILIATE || !is_signed_on (self))
    return TC_PROGRESS_WAITING;
  if (step == TC_STEP_ALIAS ? tc_membership_is_complete (membership) : self->state == TC_LINK_READY)
    return TC_PROGRESS_DONE;
  if (step == TC_STEP_AFFILIATE && self->account->lacks_profile)
    {
      *out_failure = _ ("Without the user profile, the groups are not known.");
      return tc_xcap_has_tried (self->xcap) ? TC_PROGRESS_FAILED : TC_PROGRESS_WAITING;
    }
  if (tc_membership_is_waiting (membership))
    return TC_PROGRESS_WAITING;

  *out_failure =
      step == TC_STEP_AFFILIATE ? self->explanation : tc_membership_get_failure (membership);
  if (*out_failure == NULL)
    *out_failure = _ ("The server has not activated it. Somebody else may be using it.");
  return TC_PROGRESS_FAILED;
}

const GPtrArray *
tc_link_get_groups (TcLink *self)
{
  return self->account->proxies->len > 0 ? tc_membership_get_wanted (self->groups)
                                         : self->account->off_network.groups;
}

gboolean
tc_link_is_affiliated (TcLink *self, const char *group)
{
  if (self->account->proxies->len == 0)
    return self->state == TC_LINK_READY && tc_account_has_off_network (self->account, group);

  return tc_membership_is_confirmed (self->groups, group);
}

const char *
tc_link_get_active_alias (TcLink *self)
{
  return tc_membership_is_confirmed (self->alias, self->account->alias) ? self->account->alias
                                                                        : NULL;
}
