/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "mcptt/off-network.h"

#include <glib/gi18n.h>

#include "mcptt/uri.h"

#define ACK_WAIT (5 * G_TIME_SPAN_SECOND)

typedef struct
{
  char *id;
  GHashTable *users;     /* the list of users in emergency, by URI key */
  gint64 tfe2;           /* when it expires; 0 in state E1 */
  McpttRequest *request; /* awaits an ACK */
  gint64 request_deadline;
} Group;

typedef struct
{
  Group *group;
  char *id;
  McpttPosition position;
  gint64 tfe1;
  GList link; /* in the order of expiry */
} User;

struct _McpttOffNetwork
{
  McpttOffSettings settings;
  const McpttOffHandlers *handlers;
  gpointer data;

  McpttPosition position;
  GPtrArray *groups;
  GPtrArray *own_groups;
  GQueue users;
};

static void
user_free (gpointer data)
{
  g_free (((User *) data)->id);
  g_free (data);
}

static void
group_free (gpointer data)
{
  Group *group = data;

  g_clear_pointer (&group->request, mcptt_request_unref);
  g_hash_table_unref (group->users);
  g_free (group->id);
  g_free (group);
}

static Group *
find_group (McpttOffNetwork *self, const char *id)
{
  for (guint i = 0; i < self->groups->len; i++)
    if (mcptt_uri_equal (((Group *) self->groups->pdata[i])->id, id))
      return self->groups->pdata[i];

  return NULL;
}

static void
send_message (McpttOffNetwork *self, McpttMonpType type, const Group *group,
              const char *originating)
{
  const McpttOffSettings *settings = &self->settings;

  self->handlers->effect (MCPTT_OFF_SEND,
                          &(McpttMonp){ type, group->id, (char *) originating,
                                        (char *) settings->own_id, (char *) settings->org,
                                        self->position },
                          self->data);
}

static void
finish (McpttOffNetwork *self, Group *group, gboolean acknowledged)
{
  g_autoptr (McpttRequest) request = g_steal_pointer (&group->request);

  if (request == NULL)
    return;

  mcptt_request_decide_pending (
      request, acknowledged ? MCPTT_OUTCOME_CONFIRMED : MCPTT_OUTCOME_UNCONFIRMED,
      acknowledged ? NULL : _ ("No radio has confirmed receiving it off-network."));
  self->handlers->finished (request, self->data);
}

static void
await_ack (McpttOffNetwork *self, Group *group, McpttRequest *request, gint64 now)
{
  finish (self, group, FALSE);
  group->request = request != NULL ? mcptt_request_ref (request) : NULL;
  group->request_deadline = now + ACK_WAIT;
}

/* 12.2.3.2, and the same steps of 12.2.3.1 */
static void
send_alert (McpttOffNetwork *self, Group *group, gint64 now)
{
  group->tfe2 = now + self->settings.tfe2 * G_TIME_SPAN_SECOND;
  send_message (self, MCPTT_MONP_ALERT, group, self->settings.own_id);
}

void
mcptt_off_network_raise (McpttOffNetwork *self, const char *group_id, McpttRequest *request,
                         gint64 now)
{
  Group *group = find_group (self, group_id);

  g_return_if_fail (group != NULL);

  /* The first datagram may be lost, so the wait counts from the second. */
  await_ack (self, group, request, now + self->settings.tfe2 * G_TIME_SPAN_SECOND);
  mcptt_uris_add (self->own_groups, group->id);
  send_alert (self, group, now);
}

void
mcptt_off_network_cancel (McpttOffNetwork *self, const char *group_id, McpttRequest *request,
                          gint64 now)
{
  Group *group = find_group (self, group_id);

  g_return_if_fail (group != NULL && group->tfe2 != 0);

  await_ack (self, group, request, now);
  mcptt_uris_remove (self->own_groups, group->id);
  group->tfe2 = 0;
  send_message (self, MCPTT_MONP_CANCEL, group, self->settings.own_id);
}

/* Lists the user if need be, and starts their TFE1 afresh. */
static User *
keep_user (McpttOffNetwork *self, Group *group, const char *id, gint64 now)
{
  User *user = mcptt_uri_lookup (group->users, id);

  if (user != NULL)
    g_queue_unlink (&self->users, &user->link);
  else
    {
      user = g_new (User, 1);
      *user = (User){ group, g_strdup (id), .link.data = user };
      g_hash_table_insert (group->users, mcptt_uri_key (id), user);
    }

  user->tfe1 = now + self->settings.tfe1 * G_TIME_SPAN_SECOND;
  g_queue_push_tail_link (&self->users, &user->link);
  return user;
}

static gboolean
drop_user (McpttOffNetwork *self, Group *group, const char *id)
{
  g_autofree char *key = mcptt_uri_key (id);
  User *user = g_hash_table_lookup (group->users, key);

  if (user != NULL)
    g_queue_unlink (&self->users, &user->link);

  return g_hash_table_remove (group->users, key);
}

static void
on_alert (McpttOffNetwork *self, Group *group, const McpttMonp *message, gint64 now)
{
  gboolean is_new = mcptt_uri_lookup (group->users, message->originating) == NULL;
  User *user = keep_user (self, group, message->originating, now);
  const McpttPosition *position = &message->position;
  gboolean moved = position->fix == MCPTT_FIX_KNOWN
                   && (position->latitude != user->position.latitude
                       || position->longitude != user->position.longitude
                       || position->time != user->position.time);

  if (moved)
    user->position = *position;
  if (is_new || moved)
    self->handlers->effect (is_new ? MCPTT_OFF_ALERT : MCPTT_OFF_MOVED, message, self->data);
  if (is_new)
    send_message (self, MCPTT_MONP_ALERT_ACK, group, message->originating);
}

McpttDatagramFate
mcptt_off_network_receive (McpttOffNetwork *self, const guint8 *data, gsize length, gint64 now)
{
  g_auto (McpttMonp) message = { 0 };
  McpttDatagramFate fate = mcptt_monp_decode (data, length, &message);
  Group *group = find_group (self, message.group);
  gboolean is_own = mcptt_uri_equal (message.originating, self->settings.own_id);

  if (fate != MCPTT_DATAGRAM_ACCEPTED)
    return fate;
  if (group == NULL)
    return MCPTT_DATAGRAM_FOREIGN;
  if (message.type == MCPTT_MONP_ALERT ? is_own
                                       : mcptt_uri_equal (message.sending, self->settings.own_id))
    return MCPTT_DATAGRAM_ECHOED;

  if (message.type == MCPTT_MONP_ALERT)
    on_alert (self, group, &message, now);
  else if (message.type == MCPTT_MONP_CANCEL && drop_user (self, group, message.originating))
    {
      self->handlers->effect (MCPTT_OFF_CANCELLED, &message, self->data);
      send_message (self, MCPTT_MONP_CANCEL_ACK, group, message.originating);
    }
  else if (is_own
           && message.type == (group->tfe2 != 0 ? MCPTT_MONP_ALERT_ACK : MCPTT_MONP_CANCEL_ACK))
    /* The clause has no step for an ACK, so TFE2 runs on. */
    finish (self, group, TRUE);

  return MCPTT_DATAGRAM_ACCEPTED;
}

void
mcptt_off_network_on_time (McpttOffNetwork *self, gint64 now)
{
  const User *user;

  while ((user = g_queue_peek_head (&self->users)) != NULL && user->tfe1 <= now)
    {
      g_autofree char *id = g_strdup (user->id);
      Group *group = user->group;

      drop_user (self, group, id);
      self->handlers->effect (MCPTT_OFF_EXPIRED,
                              &(McpttMonp){ .group = group->id, .originating = id }, self->data);
    }

  for (guint i = 0; i < self->groups->len; i++)
    {
      Group *group = self->groups->pdata[i];

      if (group->tfe2 != 0 && group->tfe2 <= now)
        send_alert (self, group, now);
      if (group->request_deadline <= now)
        finish (self, group, FALSE);
    }
}

gint64
mcptt_off_network_get_deadline (McpttOffNetwork *self)
{
  const User *user = g_queue_peek_head (&self->users);
  gint64 deadline = user != NULL ? user->tfe1 : G_MAXINT64;

  for (guint i = 0; i < self->groups->len; i++)
    {
      const Group *group = self->groups->pdata[i];

      if (group->tfe2 != 0)
        deadline = MIN (deadline, group->tfe2);
      if (group->request != NULL)
        deadline = MIN (deadline, group->request_deadline);
    }

  return deadline != G_MAXINT64 ? deadline : 0;
}

void
mcptt_off_network_remember (McpttOffNetwork *self, const char *group_id, const char *user,
                            gint64 now)
{
  Group *group = find_group (self, group_id);

  if (group != NULL)
    keep_user (self, group, user, now);
}

void
mcptt_off_network_forget (McpttOffNetwork *self, const char *group_id, const char *user)
{
  Group *group = find_group (self, group_id);

  if (group != NULL)
    drop_user (self, group, user);
}

McpttOffNetwork *
mcptt_off_network_new (const McpttOffSettings *settings, const McpttOffHandlers *handlers,
                       gpointer data)
{
  McpttOffNetwork *self = g_new (McpttOffNetwork, 1);

  *self = (McpttOffNetwork){ *settings, handlers, data,
                             .groups = g_ptr_array_new_with_free_func (group_free),
                             .own_groups = g_ptr_array_new_with_free_func (g_free) };
  return self;
}

void
mcptt_off_network_free (McpttOffNetwork *self)
{
  g_ptr_array_unref (self->groups);
  g_ptr_array_unref (self->own_groups);
  g_free (self);
}

void
mcptt_off_network_add_group (McpttOffNetwork *self, const char *id)
{
  Group *group = g_new (Group, 1);

  *group =
      (Group){ g_strdup (id), g_hash_table_new_full (g_str_hash, g_str_equal, g_free, user_free) };
  g_ptr_array_add (self->groups, group);
}

void
mcptt_off_network_set_position (McpttOffNetwork *self, const McpttPosition *position)
{
  self->position = *position;
}

const GPtrArray *
mcptt_off_network_get_own_groups (McpttOffNetwork *self)
{
  return self->own_groups;
}
