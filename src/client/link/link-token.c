/* SPDX-License-Identifier: GPL-3.0-or-later */

/* Gives the server the access token, and follows changes to it and to the documents. */

#include "client/link/link-private.h"

#include "base/text.h"
#include "client/sent-tokens.h"
#include "mcptt/body.h"
#include "mcptt/uri.h"

gboolean
tc_link_uses_token (TcLink *self)
{
  return self->login != NULL || self->account->access_token_file != NULL;
}

char *
tc_link_get_token (gpointer data)
{
  TcLink *self = data;
  char *token = NULL;

  /* The file is read each time, so that whatever renews the token need only rewrite it. */
  if (self->login != NULL)
    token = g_strdup (tc_login_get_token (self->login));
  else if (tc_link_uses_token (self))
    token = tc_file_read_secret (self->account->access_token_file, NULL);

  tc_sent_tokens_add (token);
  return token;
}

gboolean
tc_link_needs_sign_in (TcLink *self)
{
  return self->login != NULL && tc_login_get_status (self->login)->state == TC_LOGIN_NEEDED;
}

void
tc_link_doubt_token (gpointer data)
{
  TcLink *self = data;

  if (self->login != NULL && !tc_link_needs_sign_in (self))
    tc_login_doubt (self->login);
}

void
tc_link_compose_authorisation (TcLease *lease, TcSipContent *content, gpointer data)
{
  TcLink *self = data;
  const TcAccount *account = self->account;
  g_autoptr (GBytes) settings = mcptt_settings_write (account->client_id, account->profile->index);
  g_autofree char *token = tc_link_get_token (self);
  McpttInfo info = { .access_token = token, .client_id = account->client_id };

  /* A refresh needs no body (RFC 3903 4.3), and an expired token could only do harm. */
  if (tc_link_needs_sign_in (self) && tc_lease_get_state (lease) == TC_LEASE_HELD)
    tc_connection_compose (self->connection, content, TC_SIP_PUBLISH, NULL, NULL, NULL);
  else
    tc_connection_compose (self->connection, content, TC_SIP_PUBLISH, &info, MCPTT_TYPE_SETTINGS,
                           settings);
}

static void
use_new_token (TcLink *self)
{
  if (self->xcap != NULL)
    tc_xcap_catch_up (self->xcap);

  if (self->step == TC_STEP_SIGN_IN || (self->step == TC_STEP_AUTHORISE && self->step_failed))
    {
      g_clear_handle_id (&self->retry_timer, g_source_remove);
      self->retry_timer = g_timeout_add (0, tc_link_on_retry, self);
    }
  else if (self->step >= TC_STEP_AUTHORISE)
    tc_lease_request (self->authorisation);
}

void
tc_link_on_login_changed (gboolean is_new_token, gpointer data)
{
  TcLink *self = data;

  if (self->stopping)
    {
      tc_link_continue_stopping (self);
      return;
    }

  if (is_new_token)
    use_new_token (self);
  else if (tc_link_needs_sign_in (self) && self->xcap != NULL)
    tc_xcap_pause (self->xcap);

  self->has_lapsed |= tc_link_needs_sign_in (self);
  if (self->step == TC_STEP_SIGN_IN && tc_link_needs_sign_in (self))
    tc_link_set_state (self, TC_LINK_LOST, TC_REASON_SIGN_IN_NEEDED,
                       tc_login_get_status (self->login)->reason);
  else
    tc_link_report_change (self);
}

/* Only the profile's own changes, so that what an area has decided (12.1.1.4) stands. */
void
tc_link_follow_profile (TcLink *self)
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

void
tc_link_on_documents_changed (gpointer data)
{
  TcLink *self = data;

  tc_link_follow_profile (self);
  if (tc_link_is_signed_on (self) && !tc_membership_is_started (self->groups))
    tc_link_start_groups (self);
  tc_link_report_change (self);
}
