/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "client/link/membership.h"

#include <glib/gi18n.h>

#include "mcptt/body.h"
#include "mcptt/uri.h"

#define NOTIFY_WAIT_MS 3000

struct _TcMembership
{
  TcConnection *connection;
  McpttPresenceKind kind;
  TcMembershipFunc on_changed;
  gpointer data;

  GPtrArray *wanted;
  GPtrArray *confirmed;
  TcLease *subscription;
  TcLease *publication;
  gboolean publish_next;
  gboolean releasing;
  guint notify_timer;
};

static void
compose (TcLease *lease, TcSipContent *content, gpointer data)
{
  TcMembership *self = data;
  const TcAccount *account = tc_connection_get_account (self->connection);
  McpttInfo info = { .request_uri = account->mcptt_id, .client_id = account->client_id };

  if (lease == self->subscription)
    {
      info.request_type = self->kind == MCPTT_PRESENCE_ALIAS ? MCPTT_REQUEST_TYPE_ALIAS : NULL;
      tc_connection_add_contact (self->connection, content);
      tc_sip_content_add_header (content, "Accept", "%s", MCPTT_TYPE_PRESENCE);
      tc_connection_compose (self->connection, content, TC_SIP_SUBSCRIBE, &info, NULL, NULL);
    }
  else
    {
      g_autofree char *p_id = g_uuid_string_random ();
      g_autoptr (McpttPresence) presence = mcptt_presence_new (self->kind, account->mcptt_id, p_id);
      g_autoptr (GBytes) xml = NULL;

      mcptt_presence_add (presence, account->client_id, self->wanted, FALSE);
      xml = mcptt_presence_write (presence, account->dialect);
      tc_connection_compose (self->connection, content, TC_SIP_PUBLISH, &info, MCPTT_TYPE_PRESENCE,
                             xml);
    }
}

static gboolean
on_notify_overdue (gpointer data)
{
  TcMembership *self = data;

  self->notify_timer = 0;
  self->on_changed (NULL, self->data);
  return G_SOURCE_REMOVE;
}

static void
on_lease_changed (TcLease *lease, const TcSipResult *result, gpointer data)
{
  TcMembership *self = data;
  TcLeaseState state = tc_lease_get_state (lease);

  if (lease == self->subscription)
    {
      if (state != TC_LEASE_HELD)
        g_ptr_array_set_size (self->confirmed, 0);

      /* Some servers refuse the publication until the subscription exists. Without one we publish
       * all the same: to hear alerts unconfirmed is better than not to hear them. */
      if (self->publish_next)
        tc_lease_request (self->publication);
      self->publish_next = FALSE;
    }
  else if (self->releasing)
    tc_lease_release (self->subscription);
  else if (state == TC_LEASE_HELD && !tc_membership_is_complete (self) && self->notify_timer == 0)
    self->notify_timer = g_timeout_add (NOTIFY_WAIT_MS, on_notify_overdue, self);

  self->on_changed (result, self->data);
}

TcMembership *
tc_membership_new (TcConnection *connection, McpttPresenceKind kind, TcMembershipFunc on_changed,
                   gpointer data)
{
  static const TcLeaseHandlers handlers = { .compose = compose, .changed = on_lease_changed };
  TcLeaseTerms subscription = tc_lease_terms_for_service (connection, TC_SIP_SUBSCRIBE, "presence");
  TcLeaseTerms publication = tc_lease_terms_for_service (connection, TC_SIP_PUBLISH, "presence");
  TcMembership *self = g_new (TcMembership, 1);

  *self = (TcMembership){
    .connection = connection, .kind = kind, .on_changed = on_changed, .data = data
  };
  self->wanted = g_ptr_array_new_with_free_func (g_free);
  self->confirmed = g_ptr_array_new_with_free_func (g_free);
  self->subscription = tc_lease_new (connection, &subscription, &handlers, self);
  self->publication = tc_lease_new (connection, &publication, &handlers, self);
  return self;
}

void
tc_membership_free (TcMembership *self)
{
  tc_membership_forget (self);
  tc_lease_free (self->subscription);
  tc_lease_free (self->publication);
  g_ptr_array_unref (self->wanted);
  g_ptr_array_unref (self->confirmed);
  g_free (self);
}

void
tc_membership_set_wanted (TcMembership *self, const char *uri, gboolean wanted)
{
  gboolean changed =
      wanted ? mcptt_uris_add (self->wanted, uri) : mcptt_uris_remove (self->wanted, uri);

  if (changed && !self->releasing && tc_lease_get_state (self->publication) != TC_LEASE_IDLE)
    tc_lease_request (self->publication);
}

void
tc_membership_start (TcMembership *self)
{
  if (tc_membership_is_waiting (self))
    return;

  /* Renewing the subscription draws a fresh NOTIFY, in case the last one was lost. */
  self->publish_next = TRUE;
  tc_lease_request (self->subscription);
}

void
tc_membership_verify (TcMembership *self)
{
  tc_lease_refresh (self->subscription);
}

void
tc_membership_release (TcMembership *self)
{
  g_clear_handle_id (&self->notify_timer, g_source_remove);
  self->releasing = TRUE;
  self->publish_next = FALSE;

  tc_lease_release (self->publication);
  if (tc_lease_get_state (self->publication) != TC_LEASE_ASKING)
    tc_lease_release (self->subscription);
}

void
tc_membership_forget (TcMembership *self)
{
  g_clear_handle_id (&self->notify_timer, g_source_remove);
  g_ptr_array_set_size (self->confirmed, 0);
  tc_lease_forget (self->subscription);
  tc_lease_forget (self->publication);
  self->publish_next = FALSE;
}

gboolean
tc_membership_handle_notify (TcMembership *self, TcSipMessage *notify)
{
  const TcAccount *account = tc_connection_get_account (self->connection);
  g_autoptr (McpttPresence) presence = NULL;
  g_autoptr (GBytes) xml = NULL;

  if (!tc_lease_owns (self->subscription, notify))
    return FALSE;

  xml = tc_sip_message_find_part (notify, MCPTT_TYPE_PRESENCE);
  presence = xml != NULL ? mcptt_presence_parse (xml, NULL) : NULL;
  tc_sip_message_reply (notify, xml != NULL && presence == NULL ? 400 : 200, NULL);

  /* A body that cannot be read may have said that a group is gone. */
  if (xml != NULL && presence == NULL)
    g_ptr_array_set_size (self->confirmed, 0);
  else if (presence != NULL && (presence->kind == self->kind || self->kind == MCPTT_PRESENCE_ALIAS))
    {
      g_ptr_array_unref (self->confirmed);
      self->confirmed =
          mcptt_presence_get_confirmed (presence, account->client_id, account->mcptt_id);
    }

  if (tc_membership_is_complete (self))
    g_clear_handle_id (&self->notify_timer, g_source_remove);

  tc_lease_follow (self->subscription, notify);
  self->on_changed (NULL, self->data);
  return TRUE;
}

const GPtrArray *
tc_membership_get_wanted (TcMembership *self)
{
  return self->wanted;
}

gboolean
tc_membership_is_confirmed (TcMembership *self, const char *uri)
{
  return mcptt_uris_contain (self->confirmed, uri);
}

gboolean
tc_membership_is_complete (TcMembership *self)
{
  for (guint i = 0; i < self->wanted->len; i++)
    if (!tc_membership_is_confirmed (self, self->wanted->pdata[i]))
      return FALSE;

  return TRUE;
}

gboolean
tc_membership_is_started (TcMembership *self)
{
  return tc_lease_get_state (self->subscription) != TC_LEASE_IDLE;
}

gboolean
tc_membership_is_waiting (TcMembership *self)
{
  return tc_lease_get_state (self->subscription) == TC_LEASE_ASKING
         || tc_lease_get_state (self->publication) == TC_LEASE_ASKING || self->notify_timer != 0;
}

gboolean
tc_membership_is_ignored (TcMembership *self)
{
  return tc_lease_get_state (self->subscription) == TC_LEASE_HELD
         && tc_lease_get_state (self->publication) == TC_LEASE_HELD && self->notify_timer == 0
         && self->wanted->len > 0 && self->confirmed->len == 0;
}

const char *
tc_membership_get_failure (TcMembership *self)
{
  if (tc_lease_get_state (self->publication) == TC_LEASE_FAILED)
    return tc_lease_get_failure (self->publication);
  if (tc_lease_get_state (self->subscription) == TC_LEASE_FAILED)
    return tc_lease_get_failure (self->subscription);

  return NULL;
}
