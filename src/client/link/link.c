/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "client/link/link-private.h"

#include <glib/gi18n.h>

#include "base/clock.h"

#define SIGN_ON_S 15
#define SIGN_OFF_MS 1000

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
  static const TcConnectionHandlers connection_handlers = { .opened = tc_link_on_opened,
                                                            .request = on_request };
  static const TcLeaseHandlers registration_handlers = { NULL, tc_link_on_lease_changed };
  static const TcLeaseHandlers authorisation_handlers = { tc_link_compose_authorisation,
                                                          tc_link_on_lease_changed };
  static const TcXcapHandlers xcap_handlers = { tc_link_get_token, tc_link_doubt_token,
                                                tc_link_on_documents_changed };
  TcLink *self = g_new (TcLink, 1);

  *self = (TcLink){ account, handlers, data };
  self->backoff = (TcBackoff){ FIRST_RETRY_MS, LONGEST_RETRY_MS };
  if (account->login.issuer != NULL)
    self->login = tc_login_new (account, tc_link_on_login_changed, self);
  if (account->xcap.documents != NULL)
    self->xcap = tc_xcap_new (account, &xcap_handlers, self);
  self->connection = tc_connection_new (account, listener, &connection_handlers, self);
  self->registration =
      tc_lease_new (self->connection, TC_SIP_REGISTER, NULL, &registration_handlers, self);
  self->authorisation = tc_lease_new (self->connection, TC_SIP_PUBLISH, "poc-settings",
                                      &authorisation_handlers, self);
  self->groups = tc_membership_new (self->connection, MCPTT_PRESENCE_AFFILIATION,
                                    tc_link_on_membership_changed, self);
  self->alias = tc_membership_new (self->connection, MCPTT_PRESENCE_ALIAS,
                                   tc_link_on_membership_changed, self);

  tc_link_follow_profile (self);
  if (account->alias != NULL)
    tc_membership_set_wanted (self->alias, account->alias, TRUE);

  return self;
}

void
tc_link_free (TcLink *self)
{
  tc_link_forget_sign_on (self);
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
    tc_link_set_state (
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

  tc_link_forget_sign_on (self);
  self->step = TC_STEP_SIGN_IN;
  self->step_failed = FALSE;
  tc_link_set_state (self, TC_LINK_CONNECTING, TC_REASON_SIGNING_ON, _ ("Signing on…"));

  if (self->login != NULL && tc_login_get_token (self->login) == NULL)
    {
      tc_login_start (self->login);
      return;
    }

  if (self->xcap != NULL)
    tc_xcap_catch_up (self->xcap);
  tc_link_open_connection (self);
}

static gboolean
on_sign_off_overdue (gpointer data)
{
  TcLink *self = data;

  self->stop_timer = 0;
  tc_link_forget_sign_on (self);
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
  tc_link_stop_retries_and_keep_alives (self);

  self->stop_timer = g_timeout_add (SIGN_OFF_MS, on_sign_off_overdue, self);
  tc_membership_release (self->alias);
  tc_membership_release (self->groups);
  tc_link_continue_stopping (self);
}

void
tc_link_set_affiliation (TcLink *self, const char *group, gboolean wanted)
{
  tc_membership_set_wanted (self->groups, group, wanted);
  tc_link_on_membership_changed (NULL, self);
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

gboolean
tc_link_is_failing_over (TcLink *self)
{
  return self->failing_over;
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
