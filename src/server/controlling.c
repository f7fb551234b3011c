/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "server/controlling.h"

#include <glib/gi18n.h>

#include "base/clock.h"
#include "base/program.h"
#include "base/text.h"
#include "mcptt/rights.h"
#include "mcptt/uri.h"
#include "server/call.h"
#include "server/reply.h"

typedef struct
{
  TcControlling *controlling;
  TcGroupLog *log;
  TcCall *call;
  guint tng2;
} Group;

struct _TcControlling
{
  const TcServerConfig *config;
  TcRegistry *registry;
  TcDelivery *delivery;
  TcStore *store;
  TcRelay *relay;
  GHashTable *groups;  /* by URI key */
  GHashTable *calling; /* the set of those that have a call */
};

/* What is left to do for a request once its changes are on disk. */
typedef struct
{
  Group *group;
  TcSipMessage *message;
  McpttVerdict verdict;
  char *call_problem;
  char *sender;
  char *device; /* may be NULL, as may the next */
  char *client_id;
} Response;

static const char *
get_priority (Group *group)
{
  McpttPriority priority = mcptt_priority_of (tc_group_log_get_emergency (group->log) != NULL,
                                              tc_group_log_get_peril (group->log) != NULL);

  return group->controlling->config->priorities.values[priority];
}

static gboolean on_tng2_expired (gpointer data);

/* It runs from the emergency's start. Only a restart makes it depend on the wall clock. */
static void
update_tng2 (Group *group)
{
  const TcChange *emergency = tc_group_log_get_emergency (group->log);
  gint64 limit_ms = (gint64) group->controlling->config->tng2 * 1000;
  gint64 elapsed_ms = emergency != NULL ? (tc_clock_now () - emergency->emergency_time) / 1000 : 0;

  if (emergency == NULL)
    g_clear_handle_id (&group->tng2, g_source_remove);
  else if (group->tng2 == 0 && limit_ms > 0)
    group->tng2 =
        g_timeout_add ((guint) CLAMP (limit_ms - elapsed_ms, 0, limit_ms), on_tng2_expired, group);
}

static void
log_change (TcGroupLog *log, const McpttInfo *info)
{
  const char *by = info->calling_user != NULL ? info->calling_user : _ ("The server");
  gboolean in_emergency = tc_group_log_get_emergency (log) != NULL;
  gboolean in_peril = tc_group_log_get_peril (log) != NULL;

  if (info->alert == MCPTT_FLAG_TRUE)
    tc_program_say (_ ("%s raised an alert on %s."), by, log->group);
  else if (info->alert == MCPTT_FLAG_FALSE)
    tc_program_say (_ ("%s cancelled the alert of %s on %s."), by,
                    info->originated_by != NULL ? info->originated_by : by, log->group);

  if (info->emergency == mcptt_flag_from_boolean (!in_emergency))
    tc_program_say (in_emergency ? _ ("%s ended the emergency on %s.")
                                 : _ ("%s started an emergency on %s."),
                    by, log->group);
  if (info->imminent_peril == mcptt_flag_from_boolean (!in_peril))
    tc_program_say (in_peril ? _ ("%s ended the imminent peril on %s.")
                             : _ ("%s reported imminent peril on %s."),
                    by, log->group);
}

static void
publish (Group *group, const McpttInfo *info, const TcChangeDetails *details)
{
  gboolean changes_state =
      info->emergency != MCPTT_FLAG_ABSENT || info->imminent_peril != MCPTT_FLAG_ABSENT;
  const char *user = info->originated_by != NULL ? info->originated_by : info->calling_user;

  log_change (group->log, info);
  tc_delivery_publish (group->controlling->delivery, group->log, info, details);
  tc_call_follow_log (group->call, changes_state ? NULL : user);
  update_tng2 (group);
}

/* 6.3.3.1.16. The alerts stay, and so does the call. */
static gboolean
on_tng2_expired (gpointer data)
{
  Group *group = data;

  group->tng2 = 0;
  publish (group, &(McpttInfo){ .emergency = MCPTT_FLAG_FALSE }, &(TcChangeDetails){ NULL });
  return G_SOURCE_REMOVE;
}

/* An emergency outlasts its call. An imminent peril does not. */
static void
on_call_ended (gpointer data)
{
  Group *group = data;

  g_hash_table_remove (group->controlling->calling, group);
  if (tc_group_log_get_peril (group->log) != NULL)
    publish (group, &(McpttInfo){ .imminent_peril = MCPTT_FLAG_FALSE }, &(TcChangeDetails){ NULL });
}

static void
group_free (gpointer data)
{
  Group *group = data;

  g_clear_handle_id (&group->tng2, g_source_remove);
  tc_call_free (group->call);
  g_free (group);
}

static Group *
ensure_group (TcControlling *self, const char *id)
{
  Group *group = mcptt_uri_lookup (self->groups, id);

  if (group == NULL)
    {
      group = g_new (Group, 1);
      *group = (Group){
        .controlling = self,
        .log = tc_group_logs_ensure (tc_delivery_get_logs (self->delivery), id, NULL),
      };
      group->call = tc_call_new (self->registry, self->relay, group->log, on_call_ended, group);
      g_hash_table_insert (self->groups, mcptt_uri_key (id), group);
    }

  return group;
}

static const char *
get_alert_user (const TcControlRequest *request)
{
  return request->info.originated_by != NULL ? request->info.originated_by : request->sender->id;
}

static gboolean
is_about_own_alert (const TcControlRequest *request)
{
  return mcptt_uri_equal (get_alert_user (request), request->sender->id);
}

/* 6.3.3.1.13 */
static McpttRights
get_rights (const TcControlRequest *request, const McpttGroup *document)
{
  const TcSubscriber *sender = request->sender->subscriber;

  if (sender->is_guest)
    return mcptt_rights_get_for_guest (sender->profile->id, document, is_about_own_alert (request));
  if (sender->profile->cancels_only_own && !is_about_own_alert (request))
    return mcptt_rights_get_on_group (sender->profile, document) & ~MCPTT_RIGHT_CANCEL_ALERT;

  return mcptt_rights_get_on_group (sender->profile, document);
}

/* A client may cancel a press of its own that never reached us, and then means whatever stands.
 * Anybody else can know only presses that did, though we may have forgotten which. */
static gboolean
names_older_press (TcGroupLog *log, const TcControlRequest *request)
{
  const char *id = request->details.alert_id;
  const TcChange *alert = tc_group_log_get_alert (log, get_alert_user (request));

  if (id == NULL || alert == NULL || g_ascii_strcasecmp (id, alert->alert_id) == 0)
    return FALSE;

  return !is_about_own_alert (request) || tc_group_log_has_press (log, request->sender->id, id);
}

static McpttVerdict
decide (Group *group, const TcControlRequest *request, const McpttGroup *document)
{
  const char *sender = request->sender->id;
  McpttFacts facts = {
    .alert = request->info.alert,
    .emergency = request->info.emergency,
    .imminent_peril = request->info.imminent_peril,
    .has_originated_by = request->info.originated_by != NULL,
    .has_icsi = request->has_icsi,
    .repeats_press = tc_group_log_has_press (group->log, sender, request->details.alert_id),
    .names_older_press = names_older_press (group->log, request),
    .call_status = request->call_status,
    .rights = get_rights (request, document),
    .is_member = mcptt_group_has_member (document, sender),
    .has_alert = tc_group_log_get_alert (group->log, sender) != NULL,
    .preconfigured_only = document->preconfigured_only,
    .in_emergency = tc_group_log_get_emergency (group->log) != NULL,
    .in_peril = tc_group_log_get_peril (group->log) != NULL,
    .call_ongoing = tc_call_is_ongoing (group->call),
  };

  if (tc_sip_message_get_method (request->message) == TC_SIP_INVITE)
    return mcptt_control_decide_call (&facts, tc_sip_message_claims_dialog (request->message));

  return mcptt_control_decide (&facts);
}

static void
response_free (gpointer data)
{
  Response *response = data;

  tc_sip_message_unref (response->message);
  g_free (response->call_problem);
  g_free (response->sender);
  g_free (response->device);
  g_free (response->client_id);
  g_free (response);
}

/* 6.3.3.1.20 */
static void
send_receipt (const Response *response)
{
  TcControlling *self = response->group->controlling;
  const McpttVerdict *verdict = &response->verdict;
  TcUser *sender = tc_registry_find (self->registry, response->sender);
  TcNotification receipt = { .info = { .alert = verdict->receipt.alert,
                                       .emergency = verdict->receipt.emergency,
                                       .client_id = response->client_id } };

  if (verdict->receipt_kind == MCPTT_RECEIPT_NONE || sender == NULL)
    return;

  if (verdict->receipt_kind == MCPTT_RECEIPT_ALERT)
    receipt.info.alert_rcvd = MCPTT_FLAG_TRUE;
  else
    receipt.info.emergency_rcvd = MCPTT_FLAG_TRUE;

  tc_delivery_send (self->delivery, sender,
                    response->device != NULL ? tc_user_find_device (sender, response->device)
                                             : NULL,
                    &receipt, TC_DELIVER_ONCE);
}

static void
refuse (const Response *response)
{
  const McpttVerdict *verdict = &response->verdict;
  McpttInfo body = { .alert = verdict->refusal.alert,
                     .emergency = verdict->refusal.emergency,
                     .imminent_peril = verdict->refusal.imminent_peril };

  tc_reply_full (response->message,
                 &(TcReply){ .status = verdict->status,
                             .warning = verdict->warning,
                             .problem = response->call_problem,
                             .info = mcptt_info_has_indicator (&body) ? &body : NULL });
  tc_program_say (_ ("Refused a request of %s on %s with %u."), response->sender,
                  response->group->log->group, verdict->status);
}

static void
respond (gpointer data)
{
  const Response *response = data;
  const char *psi = response->group->controlling->config->psi;

  if (response->verdict.status != 200)
    refuse (response);
  else if (tc_sip_message_get_method (response->message) == TC_SIP_INVITE)
    tc_call_answer (response->group->call, response->message, &response->verdict);
  else
    tc_reply_full (response->message, &(TcReply){ .status = 200, .asserted_identity = psi });

  send_receipt (response);
}

static void
apply (Group *group, const TcControlRequest *request, McpttIndicators change)
{
  gboolean is_invite = tc_sip_message_get_method (request->message) == TC_SIP_INVITE;
  TcChangeDetails details = request->details;
  McpttInfo info = request->info;

  info.alert = change.alert;
  info.emergency = change.emergency;
  info.imminent_peril = change.imminent_peril;
  if (change.alert != MCPTT_FLAG_FALSE)
    info.originated_by = NULL;

  /* An alert is for the other members (12.1.3.1 step 4b ii), and so is a re-INVITE. The sender's
   * other devices count among them. */
  if (request->device != NULL && (is_invite || change.alert == MCPTT_FLAG_TRUE))
    details.origin = request->device->key;

  publish (group, &info, &details);
}

static void
join_call (Group *group, const TcControlRequest *request, McpttIndicators change)
{
  gboolean starts_call = !tc_call_is_ongoing (group->call);

  g_hash_table_add (group->controlling->calling, group);
  tc_call_accept (group->call, request->sender, request->device, request->message, &request->route,
                  mcptt_priority_of (change.emergency == MCPTT_FLAG_TRUE,
                                     change.imminent_peril == MCPTT_FLAG_TRUE));

  /* An INVITE that brings a new state of the group must keep its place among the notifications. */
  if (starts_call
      && (change.emergency == MCPTT_FLAG_TRUE || change.imminent_peril == MCPTT_FLAG_TRUE))
    tc_call_invite_when_notified (group->call, request->sender);
  else if (starts_call)
    tc_call_invite_members (group->call, request->sender, get_priority (group));
}

void
tc_controlling_handle (TcControlling *self, const TcControlRequest *request)
{
  const McpttGroup *document =
      mcptt_uri_lookup (tc_registry_get_site (self->registry)->groups, request->group);
  Group *group;
  Response *response;
  McpttVerdict verdict;
  gboolean changes;

  g_return_if_fail (document != NULL);

  group = ensure_group (self, document->id);
  verdict = decide (group, request, document);
  changes = !mcptt_indicators_are_empty (verdict.change);

  response = g_new (Response, 1);
  *response = (Response){
    .group = group,
    .message = tc_sip_message_ref (request->message),
    .verdict = verdict,
    .call_problem =
        g_strdup (verdict.status == request->call_status ? request->call_problem : NULL),
    .sender = g_strdup (request->sender->id),
    .device = request->device != NULL ? g_strdup (request->device->key) : NULL,
    .client_id = g_strdup (request->info.client_id),
  };

  if (verdict.status == 200 || changes)
    tc_registry_affiliate (request->sender, document->id, request->info.client_id);
  if (changes)
    apply (group, request, verdict.change);
  if (verdict.status == 200 && tc_sip_message_get_method (request->message) == TC_SIP_INVITE)
    join_call (group, request, verdict.change);
  if (verdict.status == 409)
    tc_delivery_resend (self->delivery, group->log,
                        tc_group_log_get_alert (group->log, get_alert_user (request)),
                        request->sender);

  /* The retry of a press changes nothing, but the press itself may not be on disk yet. */
  if (changes || verdict.receipt_kind != MCPTT_RECEIPT_NONE)
    tc_store_commit (self->store, respond, response, response_free);
  else
    {
      respond (response);
      response_free (response);
    }
}

gboolean
tc_controlling_send_in_call (TcControlling *self, const TcReader *reader,
                             const TcNotification *notification, TcAttempt *attempt)
{
  Group *group = mcptt_uri_lookup (self->groups, notification->info.calling_group);
  TcNotification worded = *notification;
  McpttInfo *info = &worded.info;

  if (!g_hash_table_contains (self->calling, group)
      || (info->emergency == MCPTT_FLAG_ABSENT && info->imminent_peril == MCPTT_FLAG_ABSENT)
      || mcptt_uri_equal (info->calling_user, reader->user))
    return FALSE;

  /* 6.3.3.1.6 and 106.3.3.1.6 steps 2 to 4, 6.3.3.1.10 and 6.3.3.1.15 */
  if (info->emergency == MCPTT_FLAG_TRUE && info->alert == MCPTT_FLAG_ABSENT)
    info->alert = MCPTT_FLAG_FALSE;
  if (info->imminent_peril == MCPTT_FLAG_FALSE && info->emergency == MCPTT_FLAG_ABSENT
      && tc_group_log_get_emergency (group->log) == NULL)
    info->emergency = MCPTT_FLAG_FALSE;

  return tc_call_notify (group->call, reader, &worded, get_priority (group), attempt);
}

void
tc_controlling_review (TcControlling *self, TcUser *user)
{
  g_autoptr (GList) groups = g_hash_table_get_keys (self->calling);

  for (GList *l = groups; l != NULL; l = l->next)
    tc_call_review (((Group *) l->data)->call, user);
}

void
tc_controlling_resume (TcControlling *self)
{
  g_autoptr (GList) logs = tc_group_logs_list (tc_delivery_get_logs (self->delivery), NULL);

  for (GList *l = logs; l != NULL; l = l->next)
    {
      Group *group = ensure_group (self, ((TcGroupLog *) l->data)->group);

      update_tng2 (group);
      on_call_ended (group); /* No call survives a restart. */
    }
}

TcControlling *
tc_controlling_new (const TcServerConfig *config, TcRegistry *registry, TcDelivery *delivery,
                    TcStore *store, TcRelay *relay)
{
  TcControlling *self = g_new (TcControlling, 1);

  *self = (TcControlling){
    .config = config,
    .registry = registry,
    .delivery = delivery,
    .store = store,
    .relay = relay,
    .groups = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, group_free),
    .calling = g_hash_table_new (NULL, NULL),
  };
  return self;
}

void
tc_controlling_free (TcControlling *self)
{
  g_hash_table_unref (self->calling);
  g_hash_table_unref (self->groups);
  g_free (self);
}
