/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "server/call.h"

#include "mcptt/body.h"
#include "mcptt/sdp.h"
#include "mcptt/service.h"
#include "mcptt/uri.h"

typedef struct
{
  TcCall *call;
  char *user;
  char *device_key; /* NULL if we cannot tell which of the user's devices it is */
  TcSipSession *session;
  McpttSdp *sdp;
  TcSipMessage *invite; /* accepted, and not yet answered */
  gboolean has_joined;
} Participant;

struct _TcCall
{
  TcRegistry *registry;
  char *group;
  TcCallEndedFunc on_ended;
  gpointer data;
  GPtrArray *participants;
  GHashTable *uninvited; /* the set of devices, by make_name(), that are due an INVITE */
};

static char *
make_name (const TcDevice *device)
{
  return g_strconcat (device->user->id, " ", device->key, NULL);
}

static void
participant_free (gpointer data)
{
  Participant *participant = data;

  if (participant->invite != NULL)
    tc_sip_message_reply (participant->invite, 487, NULL);

  g_clear_pointer (&participant->invite, tc_sip_message_unref);
  tc_sip_session_free (participant->session);
  mcptt_sdp_free (participant->sdp);
  g_free (participant->user);
  g_free (participant->device_key);
  g_free (participant);
}

static gboolean
has_joined (const Participant *participant)
{
  return participant->has_joined || tc_sip_session_is_established (participant->session);
}

gboolean
tc_call_is_ongoing (TcCall *self)
{
  for (guint i = 0; i < self->participants->len; i++)
    if (has_joined (self->participants->pdata[i]))
      return TRUE;

  return FALSE;
}

static void
drop_participant (gpointer data)
{
  Participant *participant = data;
  TcCall *self = participant->call;
  gboolean had_joined = has_joined (participant);

  g_ptr_array_remove (self->participants, participant);
  if (had_joined && !tc_call_is_ongoing (self))
    {
      g_ptr_array_set_size (self->participants, 0);
      g_hash_table_remove_all (self->uninvited);
      self->on_ended (self->data);
    }
}

static Participant *
find_participant (TcCall *self, const TcDevice *device)
{
  for (guint i = self->participants->len; i-- > 0;)
    {
      Participant *participant = self->participants->pdata[i];

      if (g_strcmp0 (participant->device_key, device->key) == 0
          && mcptt_uri_equal (participant->user, device->user->id))
        return participant;
    }

  return NULL;
}

static GBytes *
describe_media (GBytes *offer, gpointer participant)
{
  return mcptt_sdp_describe (((Participant *) participant)->sdp, offer);
}

static const TcSipSessionHandlers session_handlers = { .describe = describe_media,
                                                       .ended = drop_participant };

/* Takes @dialog. A device is in the call once: its earlier session goes. */
static Participant *
add_participant (TcCall *self, TcUser *user, const TcDevice *device, TcSipDialog *dialog,
                 const TcSipAddress *next_hop)
{
  g_autofree char *uri =
      tc_sip_agent_get_contact (tc_registry_get_agent (self->registry), next_hop, "call");
  g_autofree char *contact = g_strdup_printf ("<%s>;isfocus%s", uri, MCPTT_FEATURE_TAGS);
  g_autofree char *target =
      device != NULL ? tc_device_get_uri (device) : g_strdup (user->subscriber->public_identity);
  TcSipAddress local = tc_sip_dialog_get_local_address (dialog);
  Participant *participant = g_new (Participant, 1);

  if (device != NULL)
    g_ptr_array_remove (self->participants, find_participant (self, device));

  *participant = (Participant){
    .call = self,
    .user = g_strdup (user->id),
    .device_key = device != NULL ? g_strdup (device->key) : NULL,
    .sdp = mcptt_sdp_new (local.host),
  };
  participant->session =
      tc_sip_session_new (dialog, target, contact, &session_handlers, participant);
  g_ptr_array_add (self->participants, participant);
  return participant;
}

void
tc_call_accept (TcCall *self, TcUser *user, const TcDevice *device, TcSipMessage *invite,
                const TcRoute *route)
{
  TcSipAgent *agent = tc_registry_get_agent (self->registry);
  TcSipSession *session = tc_sip_session_find (invite);
  TcSipAddress next_hop = tc_route_get_next_hop (route, agent);
  Participant *participant;

  g_return_if_fail (session == NULL || !tc_call_is_answering (session));

  participant = session != NULL
                    ? tc_sip_session_get_owner (session)
                    : add_participant (self, user, device,
                                       tc_sip_dialog_accept (agent, invite, &next_hop), &next_hop);
  participant->invite = tc_sip_message_ref (invite);
  participant->has_joined = TRUE;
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
has_invite (gconstpointer participant, gconstpointer invite)
{
  return ((const Participant *) participant)->invite == invite;
}

void
tc_call_answer (TcCall *self, TcSipMessage *invite, const McpttVerdict *verdict)
{
  g_autofree char *warning =
      verdict->warning != MCPTT_WARNING_NONE ? mcptt_warning_write (verdict->warning) : NULL;
  g_auto (TcSipContent) headers = { NULL };
  Participant *participant;
  guint index = 0;

  /* Its sender may have left the call meanwhile. */
  if (!g_ptr_array_find_with_equal_func (self->participants, invite, has_invite, &index))
    return;

  participant = self->participants->pdata[index];
  if (warning != NULL)
    tc_sip_content_add_header (&headers, "Warning", "%s", warning);
  tc_sip_session_answer (participant->session, invite, &headers);
  g_clear_pointer (&participant->invite, tc_sip_message_unref);

  if (verdict->warning == MCPTT_WARNING_INFO_FOLLOWS)
    send_info (participant->session, verdict->refusal);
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
send_invite (Participant *participant, const TcNotification *notification, const char *priority,
             TcAttempt *attempt)
{
  const char *psi = tc_registry_get_config (participant->call->registry)->psi;
  gboolean is_first = !tc_sip_session_is_established (participant->session);
  TcNotification worded = *notification;
  g_auto (TcSipContent) headers = { NULL };
  g_autoptr (GBytes) info = NULL;

  worded.info.session_type = is_first ? MCPTT_SESSION_PREARRANGED : NULL;
  info = tc_notification_write_parts (&worded, psi, participant->user, &headers);
  if (*priority != '\0')
    tc_sip_content_add_header (&headers, "Resource-Priority", "%s", priority);
  if (is_first)
    tc_sip_content_add_header (&headers, "Answer-Mode", "Auto");

  tc_sip_session_invite (
      participant->session,
      &(TcSipInvitation){
          .headers = &headers,
          .parts = { { MCPTT_TYPE_INFO, info }, { MCPTT_TYPE_LOCATION, notification->location } },
          .on_result = on_invite_result,
          .data = attempt,
          .free_data = attempt != NULL ? (GDestroyNotify) tc_attempt_leave_call : NULL });
}

static Participant *
dial (TcCall *self, const TcDevice *device)
{
  TcSipAgent *agent = tc_registry_get_agent (self->registry);
  TcSipAddress next_hop = tc_route_get_next_hop (&device->route, agent);
  TcSipDialog *dialog = tc_sip_dialog_new (agent, tc_registry_get_config (self->registry)->psi,
                                           device->user->subscriber->public_identity, &next_hop);

  return add_participant (self, device->user, device, dialog, &next_hop);
}

/* Calls do not cross to partner systems. */
static GPtrArray *
list_callees (TcCall *self, const TcUser *caller)
{
  const McpttGroup *document =
      mcptt_uri_lookup (tc_registry_get_site (self->registry)->groups, self->group);
  GPtrArray *devices = g_ptr_array_new ();
  GHashTableIter iter;
  gpointer member;

  g_hash_table_iter_init (&iter, document->members);
  while (g_hash_table_iter_next (&iter, &member, NULL))
    {
      TcUser *user = tc_registry_find (self->registry, member);

      if (user != NULL && user != caller && user->subscriber->partner == NULL
          && tc_user_holds (user, MCPTT_PRESENCE_AFFILIATION, self->group))
        g_ptr_array_extend (devices, user->devices, NULL, NULL);
    }

  return devices;
}

void
tc_call_invite_members (TcCall *self, const TcUser *caller, const char *priority)
{
  g_autoptr (GPtrArray) devices = list_callees (self, caller);
  TcNotification notification = { .info = { .calling_user = caller->id,
                                            .calling_group = self->group } };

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
  TcUser *user = tc_registry_find (self->registry, reader->user);
  const TcDevice *device = user != NULL ? tc_user_find_device (user, reader->device) : NULL;
  g_autofree char *name = device != NULL ? make_name (device) : NULL;
  Participant *participant = device != NULL ? find_participant (self, device) : NULL;
  gboolean is_start = notification->info.emergency == MCPTT_FLAG_TRUE
                      || notification->info.imminent_peril == MCPTT_FLAG_TRUE;

  if (participant == NULL && name != NULL && is_start
      && g_hash_table_remove (self->uninvited, name))
    participant = dial (self, device);
  else if (participant == NULL || participant->invite != NULL
           || !tc_sip_session_is_established (participant->session))
    return FALSE;

  send_invite (participant, notification, priority, attempt);
  return TRUE;
}

void
tc_call_review (TcCall *self, TcUser *user)
{
  if (tc_user_holds (user, MCPTT_PRESENCE_AFFILIATION, self->group))
    return;

  for (guint i = self->participants->len; i-- > 0;)
    if (i < self->participants->len
        && mcptt_uri_equal (((Participant *) self->participants->pdata[i])->user, user->id))
      drop_participant (self->participants->pdata[i]);
}

const char *
tc_call_get_user (TcSipSession *session)
{
  return ((const Participant *) tc_sip_session_get_owner (session))->user;
}

const char *
tc_call_get_group (TcSipSession *session)
{
  return ((const Participant *) tc_sip_session_get_owner (session))->call->group;
}

gboolean
tc_call_is_answering (TcSipSession *session)
{
  return ((const Participant *) tc_sip_session_get_owner (session))->invite != NULL;
}

TcCall *
tc_call_new (TcRegistry *registry, const char *group, TcCallEndedFunc on_ended, gpointer data)
{
  TcCall *self = g_new (TcCall, 1);

  *self = (TcCall){
    .registry = registry,
    .group = g_strdup (group),
    .on_ended = on_ended,
    .data = data,
    .participants = g_ptr_array_new_with_free_func (participant_free),
    .uninvited = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL),
  };
  return self;
}

void
tc_call_free (TcCall *self)
{
  g_ptr_array_unref (self->participants);
  g_hash_table_unref (self->uninvited);
  g_free (self->group);
  g_free (self);
}
