/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "server/controlling.h"

#include <glib/gi18n.h>

#include "base/program.h"
#include "mcptt/rights.h"
#include "mcptt/service.h"
#include "mcptt/uri.h"
#include "server/call.h"
#include "server/outstanding.h"
#include "server/reply.h"

typedef struct
{
  TcControlling *controlling;
  TcOutstanding outstanding;
  TcCall *call;
  guint tng2;
  guint orphan_idle;
} Group;

struct _TcControlling
{
  const TcServerConfig *config;
  TcRegistry *registry;
  TcStore *store;
  GHashTable *groups;
};

/* One change, and who is to hear of it. */
typedef struct
{
  TcNotification notification;
  const TcUser *sender;          /* NULL if it is the server's own doing */
  const TcDevice *sender_device; /* if it asked in the call, and so has the answer */
  gboolean starts_call;
} News;

static gboolean
changes_group (const McpttInfo *info)
{
  return info->emergency != MCPTT_FLAG_ABSENT || info->imminent_peril != MCPTT_FLAG_ABSENT;
}

/* The same news as the body of an INVITE: 6.3.3.1.6 and 106.3.3.1.6 steps 2 to 4, 6.3.3.1.10 and
 * 6.3.3.1.15. */
static TcNotification
word_for_call (const Group *group, const News *news)
{
  TcNotification invitation = news->notification;
  McpttInfo *info = &invitation.info;

  info->session_type = news->starts_call ? MCPTT_SESSION_PREARRANGED : NULL;
  if (info->emergency == MCPTT_FLAG_TRUE && info->alert == MCPTT_FLAG_ABSENT)
    info->alert = MCPTT_FLAG_FALSE;
  if (info->imminent_peril == MCPTT_FLAG_FALSE && group->outstanding.emergency.user == NULL)
    info->emergency = MCPTT_FLAG_FALSE;

  return invitation;
}

static void
tell_device (Group *group, const News *news, TcLetter *letter, TcDevice *device)
{
  const McpttInfo *info = &news->notification.info;
  const char *priority = group->controlling->config->priorities.values[mcptt_priority_of (
      group->outstanding.emergency.user != NULL, group->outstanding.peril.user != NULL)];
  TcNotification invitation = word_for_call (group, news);
  gboolean is_sender = device->user == news->sender;

  /* An alert is for the other members (12.1.3.1 step 4b ii), and so is a re-INVITE. */
  if (device == news->sender_device
      || (is_sender && (info->alert == MCPTT_FLAG_TRUE || news->starts_call)))
    return;

  if (news->starts_call)
    tc_call_invite (group->call, device, &invitation, priority);
  else if (is_sender || !changes_group (info)
           || !tc_call_tell (group->call, device, &invitation, letter, priority))
    tc_outbox_push (device->outbox, letter, NULL);
}

static void
tell_members (Group *group, const News *news)
{
  TcRegistry *registry = group->controlling->registry;
  const McpttGroup *document =
      mcptt_uri_lookup (tc_registry_get_site (registry)->groups, group->outstanding.group);
  const TcUser *originator = tc_registry_find (registry, news->notification.info.originated_by);
  g_autoptr (TcLetter) letter = tc_notification_write (&news->notification, registry);
  GHashTableIter iter;
  gpointer member;

  if (document == NULL)
    return;

  g_hash_table_iter_init (&iter, document->members);
  while (g_hash_table_iter_next (&iter, &member, NULL))
    {
      TcUser *user = tc_registry_find (registry, member);

      /* Users learn that their own alert has ended even if they have left the group since. */
      if (user != NULL
          && (user == originator || tc_user_holds (user, MCPTT_PRESENCE_AFFILIATION, document->id)))
        for (guint i = 0; i < user->devices->len; i++)
          tell_device (group, news, letter, user->devices->pdata[i]);
    }
}

static gboolean on_tng2_expired (gpointer data);

/* It runs from the emergency's start. Only a restart makes it depend on the wall clock. */
static void
update_tng2 (Group *group)
{
  gint64 limit_ms = (gint64) group->controlling->config->tng2 * 1000;
  gint64 elapsed_ms = g_get_real_time () / 1000 - group->outstanding.emergency.started / 1000;

  if (group->outstanding.emergency.user == NULL)
    g_clear_handle_id (&group->tng2, g_source_remove);
  else if (group->tng2 == 0 && limit_ms > 0)
    group->tng2 =
        g_timeout_add ((guint) CLAMP (limit_ms - elapsed_ms, 0, limit_ms), on_tng2_expired, group);
}

static void
change_condition (Group *group, TcStoreKind kind, McpttFlag change, const char *sender)
{
  const TcCondition *condition =
      kind == TC_STORE_EMERGENCY ? &group->outstanding.emergency : &group->outstanding.peril;
  const char *by = sender != NULL ? sender : _ ("The server");

  if (change == MCPTT_FLAG_ABSENT || (change == MCPTT_FLAG_TRUE) == (condition->user != NULL))
    return;

  tc_outstanding_set_condition (&group->outstanding, kind,
                                change == MCPTT_FLAG_TRUE ? sender : NULL);
  if (kind == TC_STORE_EMERGENCY)
    {
      update_tng2 (group);
      tc_program_say (change == MCPTT_FLAG_TRUE ? _ ("%s started an emergency on %s.")
                                                : _ ("%s ended the emergency on %s."),
                      by, group->outstanding.group);
    }
  else
    tc_program_say (change == MCPTT_FLAG_TRUE ? _ ("%s reported imminent peril on %s.")
                                              : _ ("%s ended the imminent peril on %s."),
                    by, group->outstanding.group);
}

/* Makes the change durable, and returns its notification. @request is NULL for the server's own. */
static TcNotification
apply (Group *group, const TcControlRequest *request, McpttIndicators change)
{
  TcOutstanding *outstanding = &group->outstanding;
  const char *sender = request != NULL ? request->sender->id : NULL;
  TcNotification notification = {
    .info = { .calling_user = sender, .calling_group = outstanding->group, .alert = change.alert }
  };

  if (request != NULL && change.alert == MCPTT_FLAG_TRUE)
    {
      notification = tc_outstanding_describe_alert (
          outstanding, tc_outstanding_add_alert (outstanding, request->sender->subscriber->profile,
                                                 &request->info, request->location));
      notification.location = request->location;
      tc_program_say (_ ("%s raised an alert on %s."), sender, outstanding->group);
    }
  else if (request != NULL && change.alert == MCPTT_FLAG_FALSE)
    {
      const char *user = request->info.originated_by != NULL ? request->info.originated_by : sender;

      notification.info.originated_by = request->info.originated_by;
      tc_outstanding_remove_alert (outstanding, user);
      tc_program_say (_ ("%s cancelled the alert of %s on %s."), sender, user, outstanding->group);
    }

  change_condition (group, TC_STORE_EMERGENCY, change.emergency, sender);
  change_condition (group, TC_STORE_PERIL, change.imminent_peril, sender);
  tc_store_commit (group->controlling->store);

  notification.info.emergency = change.emergency;
  notification.info.imminent_peril = change.imminent_peril;
  return notification;
}

/* 6.3.3.1.16. The alerts stay, and so does the call. */
static gboolean
on_tng2_expired (gpointer data)
{
  Group *group = data;

  group->tng2 = 0;
  tell_members (group,
                &(News){ apply (group, NULL, (McpttIndicators){ .emergency = MCPTT_FLAG_FALSE }) });
  return G_SOURCE_REMOVE;
}

static void
on_invite_missed (TcDevice *device, gpointer data)
{
  tc_outstanding_replay (&((Group *) data)->outstanding, device);
}

/* An emergency outlasts its call. An imminent peril does not. */
static void
on_call_ended (gpointer data)
{
  Group *group = data;

  if (group->outstanding.peril.user != NULL)
    tell_members (
        group,
        &(News){ apply (group, NULL, (McpttIndicators){ .imminent_peril = MCPTT_FLAG_FALSE }) });
}

/* No call survives a restart. In an idle, for the members are restored after the groups. */
static gboolean
on_orphaned (gpointer data)
{
  Group *group = data;

  group->orphan_idle = 0;
  if (!tc_call_is_ongoing (group->call))
    on_call_ended (group);
  return G_SOURCE_REMOVE;
}

static void
group_free (gpointer data)
{
  Group *group = data;

  g_clear_handle_id (&group->orphan_idle, g_source_remove);

  g_clear_handle_id (&group->tng2, g_source_remove);
  tc_call_free (group->call);
  tc_outstanding_clear (&group->outstanding);
  g_free (group);
}

static Group *
ensure_group (TcControlling *self, const char *id)
{
  static const TcCallHandlers handlers = { on_invite_missed, on_call_ended };
  Group *group = mcptt_uri_lookup (self->groups, id);

  if (group == NULL)
    {
      group = g_new0 (Group, 1);
      group->controlling = self;
      group->call = tc_call_new (self->registry, id, &handlers, group);
      tc_outstanding_init (&group->outstanding, self->store, id);
      g_hash_table_insert (self->groups, mcptt_uri_key (id), group);
    }

  return group;
}

/* 6.3.3.1.13 */
static McpttRights
get_rights (const McpttProfile *profile, const McpttGroup *group)
{
  static const McpttRights of_origination[] = { MCPTT_RIGHT_RAISE_ALERT,
                                                MCPTT_RIGHT_START_EMERGENCY,
                                                MCPTT_RIGHT_START_PERIL };
  McpttRights rights = profile->rights;

  for (gsize i = 0; i < G_N_ELEMENTS (of_origination); i++)
    if (!mcptt_rights_grant_origination (profile, of_origination[i], group))
      rights &= ~of_origination[i];

  return rights;
}

static McpttFacts
get_facts (Group *group, const TcControlRequest *request)
{
  return (McpttFacts){
    .alert = request->info.alert,
    .emergency = request->info.emergency,
    .imminent_peril = request->info.imminent_peril,
    .has_originated_by = request->info.originated_by != NULL,
    .has_icsi = request->has_icsi,
    .rights = get_rights (request->sender->subscriber->profile, request->group),
    .is_member = mcptt_group_has_member (request->group, request->sender->id),
    .has_alert = mcptt_uri_lookup (group->outstanding.alerts, request->sender->id) != NULL,
    .preconfigured_only = request->group->preconfigured_only,
    .in_emergency = group->outstanding.emergency.user != NULL,
    .in_peril = group->outstanding.peril.user != NULL,
    .call_ongoing = tc_call_is_ongoing (group->call),
  };
}

/* 6.3.3.1.20 */
static void
send_receipt (const TcControlRequest *request, const McpttVerdict *verdict)
{
  TcNotification receipt = {
    .info = {
      .alert = verdict->receipt.alert,
      .emergency = verdict->receipt.emergency,
      .alert_rcvd = verdict->receipt_kind == MCPTT_RECEIPT_ALERT ? MCPTT_FLAG_TRUE : MCPTT_FLAG_ABSENT,
      .emergency_rcvd = verdict->receipt_kind == MCPTT_RECEIPT_EMERGENCY ? MCPTT_FLAG_TRUE : MCPTT_FLAG_ABSENT,
      .client_id = request->info.client_id,
    },
    .mode = TC_DELIVER_ONCE,
  };

  if (verdict->receipt_kind != MCPTT_RECEIPT_NONE)
    tc_notification_send (&receipt, request->sender);
}

static gboolean
has_any (McpttIndicators indicators)
{
  return indicators.alert != MCPTT_FLAG_ABSENT || indicators.emergency != MCPTT_FLAG_ABSENT
         || indicators.imminent_peril != MCPTT_FLAG_ABSENT;
}

static void
refuse (const TcControlRequest *request, const McpttVerdict *verdict)
{
  McpttInfo body = { .alert = verdict->refusal.alert,
                     .emergency = verdict->refusal.emergency,
                     .imminent_peril = verdict->refusal.imminent_peril };

  tc_reply (request->message, verdict->status, verdict->warning,
            has_any (verdict->refusal) ? &body : NULL);
  tc_program_say (_ ("Refused a request of %s on %s with %u."), request->sender->id,
                  request->group->id, verdict->status);
}

gboolean
tc_controlling_handle (TcControlling *self, const TcControlRequest *request)
{
  gboolean is_invite = tc_sip_message_get_method (request->message) == TC_SIP_INVITE;
  Group *group = ensure_group (self, request->group->id);
  McpttFacts facts = get_facts (group, request);
  McpttVerdict verdict =
      is_invite
          ? mcptt_control_decide_call (&facts, tc_sip_message_claims_dialog (request->message))
          : mcptt_control_decide (&facts);
  News news = { .sender = request->sender, .starts_call = is_invite && !facts.call_ongoing };

  if (verdict.status != 200)
    {
      refuse (request, &verdict);
      return FALSE;
    }

  news.notification = apply (group, request, verdict.change);

  if (is_invite)
    {
      news.sender_device = tc_user_find_device_at (request->sender, &request->route);
      tc_call_answer (group->call, request->sender, request->message, &request->route, &verdict);
    }
  else
    tc_sip_message_reply (request->message, 200, NULL);

  if (news.starts_call || has_any (verdict.change))
    tell_members (group, &news);
  send_receipt (request, &verdict);
  return TRUE;
}

void
tc_controlling_replay (TcControlling *self, TcDevice *device, const char *group_id)
{
  const Group *group = mcptt_uri_lookup (self->groups, group_id);

  if (group != NULL)
    tc_outstanding_replay (&group->outstanding, device);
}

void
tc_controlling_review (TcControlling *self, TcUser *user)
{
  GHashTableIter iter;
  gpointer group;

  g_hash_table_iter_init (&iter, self->groups);
  while (g_hash_table_iter_next (&iter, NULL, &group))
    tc_call_review (((Group *) group)->call, user);
}

gboolean
tc_controlling_restore (TcControlling *self, GError **error)
{
  static const TcStoreKind kinds[] = { TC_STORE_ALERT, TC_STORE_EMERGENCY, TC_STORE_PERIL };

  for (gsize k = 0; k < G_N_ELEMENTS (kinds); k++)
    {
      g_autoptr (GPtrArray) records = tc_store_list (self->store, kinds[k], error);

      if (records == NULL)
        return FALSE;

      for (guint i = 0; i < records->len; i++)
        {
          const char *id = tc_json_get_text (records->pdata[i], "group");

          if (id != NULL && tc_json_get_text (records->pdata[i], "user") != NULL)
            {
              tc_outstanding_restore (&ensure_group (self, id)->outstanding, kinds[k],
                                      records->pdata[i]);
              update_tng2 (ensure_group (self, id));
              if (kinds[k] == TC_STORE_PERIL)
                ensure_group (self, id)->orphan_idle =
                    g_idle_add (on_orphaned, ensure_group (self, id));
            }
        }
    }

  return TRUE;
}

TcControlling *
tc_controlling_new (const TcServerConfig *config, TcRegistry *registry, TcStore *store)
{
  TcControlling *self = g_new (TcControlling, 1);

  *self = (TcControlling){ config, registry, store,
                           g_hash_table_new_full (g_str_hash, g_str_equal, g_free, group_free) };
  return self;
}

void
tc_controlling_free (TcControlling *self)
{
  g_hash_table_unref (self->groups);
  g_free (self);
}
