/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "client/link/link-private.h"

#include <glib/gi18n.h>

#define SIGN_ON_S 15
#define SIGN_OFF_MS 1000

TcLink *
tc_link_new (TcAccount *account, const TcListener *listener, const TcLinkHandlers *handlers,
             gpointer data)
{
  TcLink *self = g_new (TcLink, 1);

  *self = (TcLink){
    .account = account,
    .handlers = handlers,
    .data = data,
    .backoff = { .first_ms = FIRST_RETRY_MS, .longest_ms = LONGEST_RETRY_MS },
  };
  tc_link_init_sign_on (self, listener);
  tc_link_init_watch (self);
  tc_link_init_token (self, account);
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
  tc_keep_alive_free (self->keep_alive);
  tc_registration_free (self->registration);
  tc_connection_free (self->connection);
  g_clear_pointer (&self->files, tc_document_files_free);
  g_clear_pointer (&self->xcap, tc_xcap_free);
  g_clear_pointer (&self->login, tc_login_free);
  g_strfreev (self->profile_groups);
  g_free (self->step_failure);
  g_free (self->explanation);
  g_free (self);
}

/* Signing on goes on, but the dispatcher must know that the desk is not listening yet. */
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
  g_clear_handle_id (&self->retry_timer, g_source_remove);
  tc_keep_alive_stop (self->keep_alive);

  self->stop_timer = g_timeout_add (SIGN_OFF_MS, on_sign_off_overdue, self);
  tc_membership_release (self->alias);
  tc_membership_release (self->groups);
  tc_link_continue_stopping (self);
}

void
tc_link_set_affiliation (TcLink *self, const char *group, gboolean wanted)
{
  tc_membership_set_wanted (self->groups, group, wanted);
  if (!self->stopping)
    tc_link_assess (self);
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
  const char *problem = self->files != NULL ? tc_document_files_get_problem (self->files) : NULL;

  return problem == NULL && self->xcap != NULL ? tc_xcap_get_problem (self->xcap) : problem;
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
