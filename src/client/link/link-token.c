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

static char *
get_token (gpointer data)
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
tc_link_doubt_token (TcLink *self)
{
  if (self->login != NULL && !tc_link_needs_sign_in (self))
    tc_login_doubt (self->login);
}

void
tc_link_compose_authorisation (TcLease *lease, TcSipContent *content, gpointer data)
{
  TcLink *self = data;
  const TcAccount *account = self->account;
  g_autoptr (GBytes) settings = mcptt_settings_write (account->client_id, account->profile->index);
  g_autofree char *token = get_token (self);
  McpttInfo info = { .access_token = token, .client_id = account->client_id };

  /* With no token to say whose settings they are, the MCPTT ID does (7.2.3). */
  if (!tc_link_uses_token (self))
    info.request_uri = account->mcptt_id;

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
    tc_link_retry_now (self);
  else if (self->step >= TC_STEP_AUTHORISE)
    tc_lease_request (self->authorisation);
}

static void
on_login_changed (gboolean is_new_token, gpointer data)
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
    tc_link_assess (self);
}

/* It applies only what has changed in the profile, so that what an area has decided (12.1.1.4)
 * stands. */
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
  if (tc_link_is_signed_on (self) && !tc_membership_is_started (self->groups))
    tc_link_start_groups (self);
  tc_link_assess (self);
}

static void
on_files_changed (gpointer data)
{
  TcLink *self = data;

  if (self->stopping)
    return;

  if (self->xcap != NULL)
    tc_xcap_follow_profile (self->xcap);
  on_documents_changed (self);
}

static void
on_token_refused (gpointer data)
{
  tc_link_doubt_token (data);
}

void
tc_link_init_token (TcLink *self, TcAccount *account)
{
  static const TcXcapHandlers xcap_handlers = { get_token, on_token_refused, on_documents_changed };

  if (account->login.issuer != NULL)
    self->login = tc_login_new (account, on_login_changed, self);
  if (account->xcap.documents != NULL)
    self->xcap = tc_xcap_new (account, &xcap_handlers, self);
  if (account->profile_file.path != NULL || account->groups_folder.path != NULL)
    self->files = tc_document_files_new (account, on_files_changed, self);

  follow_profile (self);
}
