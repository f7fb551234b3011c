/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "server/call.h"

#include "mcptt/body.h"
#include "mcptt/service.h"
#include "mcptt/uri.h"

struct _TcCall
{
  TcLegContext context;
  TcRelay *relay;
  TcGroupLog *log;
  TcCallEndedFunc on_ended;
  gpointer data;
  GPtrArray *legs;
  GHashTable *uninvited; /* the set of devices, by make_name(), that are due an INVITE */
};

static char *
make_name (const TcDevice *device)
{
  return g_strconcat (device->user->id, " ", device->key, NULL);
}

static gboolean
has_joined (const TcLeg *leg)
{
  return leg->has_joined || tc_sip_session_is_established (leg->session);
}

gboolean
tc_call_is_ongoing (TcCall *self)
{
  for (guint i = 0; i < self->legs->len; i++)
    if (has_joined (self->legs->pdata[i]))
      return TRUE;

  return FALSE;
}

static void
clear (TcCall *self)
{
  g_ptr_array_set_size (self->legs, 0);
  g_hash_table_remove_all (self->uninvited);
  g_clear_pointer (&self->context.media, tc_relayed_call_close);
}

static void
drop_leg (TcLeg *leg)
{
  TcCall *self = leg->context->call;
  gboolean had_joined = has_joined (leg);

  g_ptr_array_remove (self->legs, leg);
  if (had_joined && !tc_call_is_ongoing (self))
    {
      clear (self);
      self->on_ended (self->data);
    }
}

static TcLeg *
find_leg (TcCall *self, const TcDevice *device)
{
  for (guint i = self->legs->len; i-- > 0;)
    {
      TcLeg *leg = self->legs->pdata[i];

      if (g_strcmp0 (leg->device_key, device->key) == 0
          && mcptt_uri_equal (leg->user, device->user->id))
        return leg;
    }

  return NULL;
}

/* Whether @leg's user has started the state that @change stands for, or joined in it. */
static gboolean
is_behind (const TcLeg *leg, const TcChange *change, McpttPriority state)
{
  return change != NULL && (leg->declared == state || mcptt_uri_equal (change->by, leg->user));
}

static void
review_danger (TcCall *self, TcLeg *leg)
{
  const TcChange *emergency = tc_group_log_get_emergency (self->log);
  const TcChange *peril = tc_group_log_get_peril (self->log);

  if ((leg->declared == MCPTT_PRIORITY_EMERGENCY ? emergency : peril) == NULL)
    leg->declared = MCPTT_PRIORITY_NORMAL;

  tc_leg_set_danger (leg,
                     mcptt_priority_of (tc_group_log_get_alert (self->log, leg->user) != NULL
                                            || is_behind (leg, emergency, MCPTT_PRIORITY_EMERGENCY),
                                        is_behind (leg, peril, MCPTT_PRIORITY_PERIL)));
}

void
tc_call_follow_log (TcCall *self, const char *user)
{
  g_autofree char *key = NULL;

  if (self->context.media == NULL)
    return;

  if (user == NULL)
    tc_relayed_call_set_priority (self->context.media,
                                  mcptt_priority_of (tc_group_log_get_emergency (self->log) != NULL,
                                                     tc_group_log_get_peril (self->log) != NULL));

  /* In a flood of alerts, to compare URIs with every leg's would cost more than the delivery. */
  key = user != NULL ? mcptt_uri_key (user) : NULL;
  for (guint i = 0; i < self->legs->len; i++)
    if (key == NULL || g_str_equal (((TcLeg *) self->legs->pdata[i])->user_key, key))
      review_danger (self, self->legs->pdata[i]);
}

/* A device is in the call once: its earlier session goes. */
static TcLeg *
add_leg (TcCall *self, const TcDevice *device, TcLeg *leg)
{
  if (device != NULL)
    g_ptr_array_remove (self->legs, find_leg (self, device));

  g_ptr_array_add (self->legs, leg);
  review_danger (self, leg);
  return leg;
}

void
tc_call_accept (TcCall *self, TcUser *user, const TcDevice *device, TcSipMessage *invite,
                const TcRoute *route, McpttPriority declared)
{
  TcSipSession *session = tc_sip_session_find (invite);
  TcLeg *leg;

  if (self->legs->len == 0)
    {
      self->context.media = tc_relay_open (self->relay, self->log->group);
      tc_call_follow_log (self, NULL);
    }

  leg = session != NULL
            ? tc_leg_from_session (session)
            : add_leg (self, device,
                       tc_leg_new_incoming (&self->context, user, device, invite, route));
  leg->declared = MAX (leg->declared, declared);
  review_danger (self, leg);
  tc_leg_accept (leg, invite, declared == MCPTT_PRIORITY_EMERGENCY);
}

static void
send_info (TcSipSession *session, McpttIndicators indicators)
{
  g_autoptr (GBytes) xml =
      mcptt_info_write (&(McpttInfo){ .alert = indicators.alert,
                                      .emergency = indicators.emergency,
                                      .imminent_peril = indicators.imminent_peril },
                        MCPTT_DIALECT_STANDARD);
  g_auto (TcSipContent) content = { NULL };

  tc_sip_content_add_header (&content, "Info-Package", "%s", MCPTT_INFO_PACKAGE);
  tc_sip_content_add_header (&content, "Content-Disposition", "Info-Package");
  tc_sip_content_set_body (&content, MCPTT_TYPE_INFO, xml);
  tc_sip_session_inform (session, &content);
}

static gboolean
has_invite (gconstpointer leg, gconstpointer invite)
{
  return ((const TcLeg *) leg)->invite == invite;
}

void
tc_call_answer (TcCall *self, TcSipMessage *invite, const McpttVerdict *verdict)
{
  g_autofree char *warning =
      verdict->warning != MCPTT_WARNING_NONE ? mcptt_warning_write (verdict->warning) : NULL;
  g_auto (TcSipContent) headers = { NULL };
  TcLeg *leg;
  guint index = 0;

  /* Its sender may have left the call meanwhile. */
  if (!g_ptr_array_find_with_equal_func (self->legs, invite, has_invite, &index))
    return;

  leg = self->legs->pdata[index];
  if (warning != NULL)
    tc_sip_content_add_header (&headers, "Warning", "%s", warning);
  tc_leg_answer (leg, &headers);

  if (verdict->warning == MCPTT_WARNING_INFO_FOLLOWS)
    send_info (leg->session, verdict->refusal);
}

/* A device that declines may not have shown what the INVITE said, so only a 2xx counts. */
static void
on_invite_result (TcSipSession *session, const TcSipResult *result, gpointer attempt)
{
  if (attempt != NULL && tc_sip_result_is_success (result))
    tc_attempt_confirm (attempt);
}

/* @attempt may be NULL. */
static void
send_invite (TcLeg *leg, const TcNotification *notification, const char *priority,
             TcAttempt *attempt)
{
  const char *psi = tc_registry_get_config (leg->context->registry)->psi;
  gboolean is_first = !tc_sip_session_is_established (leg->session);
  TcNotification worded = *notification;
  g_auto (TcSipContent) headers = { NULL };
  g_autoptr (GBytes) info = NULL;

  worded.info.session_type = is_first ? MCPTT_SESSION_PREARRANGED : NULL;
  info = tc_notification_write_parts (&worded, psi, leg->user, &headers);
  if (*priority != '\0')
    tc_sip_content_add_header (&headers, "Resource-Priority", "%s", priority);
  if (is_first)
    tc_sip_content_add_header (&headers, "Answer-Mode", "Auto");

  tc_sip_session_invite (
      leg->session,
      &(TcSipInvitation){
          .headers = &headers,
          .parts = { { MCPTT_TYPE_INFO, info }, { MCPTT_TYPE_LOCATION, notification->location } },
          .on_result = on_invite_result,
          .data = attempt,
          .free_data = attempt != NULL ? (GDestroyNotify) tc_attempt_leave_call : NULL });
}

static TcLeg *
dial (TcCall *self, const TcDevice *device)
{
  return add_leg (self, device, tc_leg_new_outgoing (&self->context, device));
}

/* Calls do not cross to partner systems. */
static GPtrArray *
list_callees (TcCall *self, const TcUser *caller)
{
  const McpttGroup *document =
      mcptt_uri_lookup (tc_registry_get_site (self->context.registry)->groups, self->context.group);
  GPtrArray *devices = g_ptr_array_new ();
  GHashTableIter iter;
  gpointer member;

  g_hash_table_iter_init (&iter, document->members);
  while (g_hash_table_iter_next (&iter, &member, NULL))
    {
      TcUser *user = tc_registry_find (self->context.registry, member);

      if (user != NULL && user != caller && user->subscriber->partner == NULL
          && tc_user_holds (user, MCPTT_PRESENCE_AFFILIATION, self->context.group))
        g_ptr_array_extend (devices, user->devices, NULL, NULL);
    }

  return devices;
}

void
tc_call_invite_members (TcCall *self, const TcUser *caller, const char *priority)
{
  g_autoptr (GPtrArray) devices = list_callees (self, caller);
  TcNotification notification = { .info = { .calling_user = caller->id,
                                            .calling_group = self->context.group } };

  for (guint i = 0; i < devices->len; i++)
    send_invite (dial (self, devices->pdata[i]), &notification, priority, NULL);
}

void
tc_call_invite_when_notified (TcCall *self, const TcUser *caller)
{
  g_autoptr (GPtrArray) devices = list_callees (self, caller);

  for (guint i = 0; i < devices->len; i++)
    g_hash_table_add (self->uninvited, make_name (devices->pdata[i]));
}

gboolean
tc_call_notify (TcCall *self, const TcReader *reader, const TcNotification *notification,
                const char *priority, TcAttempt *attempt)
{
  TcUser *user = tc_registry_find (self->context.registry, reader->user);
  const TcDevice *device = user != NULL ? tc_user_find_device (user, reader->device) : NULL;
  g_autofree char *name = device != NULL ? make_name (device) : NULL;
  TcLeg *leg = device != NULL ? find_leg (self, device) : NULL;
  gboolean is_start = notification->info.emergency == MCPTT_FLAG_TRUE
                      || notification->info.imminent_peril == MCPTT_FLAG_TRUE;

  if (leg == NULL && name != NULL && is_start && g_hash_table_remove (self->uninvited, name))
    leg = dial (self, device);
  else if (leg == NULL || leg->invite != NULL || !tc_sip_session_is_established (leg->session))
    return FALSE;

  send_invite (leg, notification, priority, attempt);
  return TRUE;
}

void
tc_call_review (TcCall *self, TcUser *user)
{
  if (tc_user_holds (user, MCPTT_PRESENCE_AFFILIATION, self->context.group))
    return;

  for (guint i = self->legs->len; i-- > 0;)
    if (i < self->legs->len && mcptt_uri_equal (((TcLeg *) self->legs->pdata[i])->user, user->id))
      drop_leg (self->legs->pdata[i]);
}

TcCall *
tc_call_new (TcRegistry *registry, TcRelay *relay, TcGroupLog *log, TcCallEndedFunc on_ended,
             gpointer data)
{
  TcCall *self = g_new (TcCall, 1);

  *self = (TcCall){
    .context = { .registry = registry,
                 .group = g_intern_string (log->group),
                 .ended = drop_leg,
                 .call = self },
    .relay = relay,
    .log = log,
    .on_ended = on_ended,
    .data = data,
    .legs = g_ptr_array_new_with_free_func ((GDestroyNotify) tc_leg_free),
    .uninvited = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL),
  };
  return self;
}

void
tc_call_free (TcCall *self)
{
  clear (self);
  g_ptr_array_unref (self->legs);
  g_hash_table_unref (self->uninvited);
  g_free (self);
}
