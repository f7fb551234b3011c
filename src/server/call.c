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
  gboolean may_have_missed; /* its INVITE brings news, and has had no answer */
} Participant;

struct _TcCall
{
  TcRegistry *registry;
  char *group;
  const TcCallHandlers *handlers;
  gpointer data;
  GPtrArray *participants;
};

/* What a re-INVITE needs when its turn comes, by which time the participant may have left. */
typedef struct
{
  TcCall *call;
  TcDevice *device;
  TcSipContent headers;
  GBytes *info;
  GBytes *location;
} Reinvitation;

static void
participant_free (gpointer data)
{
  Participant *participant = data;

  tc_sip_session_free (participant->session);
  mcptt_sdp_free (participant->sdp);
  g_free (participant->user);
  g_free (participant->device_key);
  g_free (participant);
}

gboolean
tc_call_is_ongoing (TcCall *self)
{
  for (guint i = 0; i < self->participants->len; i++)
    if (tc_sip_session_is_established (((Participant *) self->participants->pdata[i])->session))
      return TRUE;

  return FALSE;
}

static void
make_up_for_invite (Participant *participant)
{
  TcCall *self = participant->call;
  TcUser *user =
      participant->may_have_missed ? tc_registry_find (self->registry, participant->user) : NULL;
  TcDevice *device = user != NULL ? tc_user_find_device (user, participant->device_key) : NULL;

  participant->may_have_missed = FALSE;
  if (device != NULL)
    self->handlers->missed (device, self->data);
}

static void
drop_participant (Participant *participant)
{
  TcCall *self = participant->call;
  gboolean had_joined = tc_sip_session_is_established (participant->session);

  g_ptr_array_remove (self->participants, participant);
  if (had_joined && !tc_call_is_ongoing (self))
    {
      for (guint i = 0; i < self->participants->len; i++)
        make_up_for_invite (self->participants->pdata[i]);
      g_ptr_array_set_size (self->participants, 0);
      self->handlers->ended (self->data);
    }
}

static void
on_session_ended (gpointer participant)
{
  drop_participant (participant);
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
                                                       .ended = on_session_ended };

/* Takes @dialog. A device is in the call once: its earlier session goes. */
static Participant *
add_participant (TcCall *self, TcUser *user, const TcDevice *device, TcSipDialog *dialog,
                 const TcSipAddress *next_hop)
{
  g_autofree char *uri =
      tc_sip_agent_get_contact (tc_registry_get_agent (self->registry), next_hop, "call");
  g_autofree char *contact = g_strdup_printf ("<%s>;isfocus%s", uri, MCPTT_FEATURE_TAGS);
  TcSipAddress local = tc_sip_dialog_get_local_address (dialog);
  Participant *participant = g_new (Participant, 1);

  if (device != NULL)
    g_ptr_array_remove (self->participants, find_participant (self, device));

  *participant =
      (Participant){ self, g_strdup (user->id), device != NULL ? g_strdup (device->key) : NULL };
  participant->sdp = mcptt_sdp_new (local.host);
  participant->session = tc_sip_session_new (dialog, user->subscriber->public_identity, contact,
                                             &session_handlers, participant);
  g_ptr_array_add (self->participants, participant);
  return participant;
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

void
tc_call_answer (TcCall *self, TcUser *user, TcSipMessage *invite, const TcRoute *route,
                const McpttVerdict *verdict)
{
  TcSipSession *session = tc_sip_session_find (invite);
  g_autofree char *warning =
      verdict->warning != MCPTT_WARNING_NONE ? mcptt_warning_write (verdict->warning) : NULL;
  g_auto (TcSipContent) headers = { NULL };

  if (session == NULL)
    {
      TcSipAddress next_hop = tc_route_get_next_hop (route, tc_registry_get_agent (self->registry));

      session = add_participant (self, user, tc_user_find_device_at (user, route),
                                 tc_sip_dialog_accept (tc_registry_get_agent (self->registry),
                                                       invite, &next_hop),
                                 &next_hop)
                    ->session;
    }

  if (warning != NULL)
    tc_sip_content_add_header (&headers, "Warning", "%s", warning);
  tc_sip_session_answer (session, invite, &headers);
  if (verdict->warning == MCPTT_WARNING_INFO_FOLLOWS)
    send_info (session, verdict->refusal);
}

static void
on_invite_result (TcSipSession *session, const TcSipResult *result, gpointer data)
{
  Participant *participant = data;
  gboolean declined =
      result->status >= 400
      && mcptt_warning_parse (tc_sip_message_get_headers (result->message, "Warning"))
             == MCPTT_WARNING_CALL_DECLINED;

  participant->may_have_missed &= !tc_sip_result_is_success (result) && !declined;
  make_up_for_invite (participant);
}

static void
add_priority (TcSipContent *headers, const char *priority)
{
  if (*priority != '\0')
    tc_sip_content_add_header (headers, "Resource-Priority", "%s", priority);
}

void
tc_call_invite (TcCall *self, TcDevice *device, const TcNotification *news, const char *priority)
{
  TcSipAgent *agent = tc_registry_get_agent (self->registry);
  TcSipAddress next_hop = tc_route_get_next_hop (&device->route, agent);
  TcSipDialog *dialog = tc_sip_dialog_new (agent, tc_registry_get_config (self->registry)->psi,
                                           device->user->subscriber->public_identity, &next_hop);
  Participant *participant = add_participant (self, device->user, device, dialog, &next_hop);
  g_auto (TcSipContent) headers = { NULL };
  g_autoptr (GBytes) info = tc_notification_compose (news, device, &headers);

  add_priority (&headers, priority);
  tc_sip_content_add_header (&headers, "Answer-Mode", "Auto");
  participant->may_have_missed =
      news->info.emergency == MCPTT_FLAG_TRUE || news->info.imminent_peril == MCPTT_FLAG_TRUE;
  tc_sip_session_invite (
      participant->session,
      &(TcSipInvitation){ &headers,
                          { { MCPTT_TYPE_INFO, info }, { MCPTT_TYPE_LOCATION, news->location } },
                          on_invite_result,
                          participant });
}

static void
reinvitation_free (gpointer data)
{
  Reinvitation *reinvitation = data;

  tc_sip_content_clear (&reinvitation->headers);
  g_bytes_unref (reinvitation->info);
  g_clear_pointer (&reinvitation->location, g_bytes_unref);
  g_free (reinvitation);
}

static void
on_reinvite_result (TcSipSession *session, const TcSipResult *result, gpointer attempt)
{
  tc_attempt_set_delivered (attempt, tc_sip_result_is_success (result));
}

static void
reinvite (TcAttempt *attempt, const char *delivery_id, gpointer data)
{
  const Reinvitation *reinvitation = data;
  g_auto (TcSipContent) headers = { NULL };

  if (!tc_call_has_joined (reinvitation->call, reinvitation->device))
    {
      tc_attempt_end (attempt);
      return;
    }

  tc_sip_content_append (&headers, &reinvitation->headers);
  tc_sip_content_add_header (&headers, MCPTT_DELIVERY_ID_HEADER, "%s", delivery_id);
  tc_sip_session_invite (find_participant (reinvitation->call, reinvitation->device)->session,
                         &(TcSipInvitation){ &headers,
                                             { { MCPTT_TYPE_INFO, reinvitation->info },
                                               { MCPTT_TYPE_LOCATION, reinvitation->location } },
                                             on_reinvite_result,
                                             attempt,
                                             (GDestroyNotify) tc_attempt_end });
}

gboolean
tc_call_has_joined (TcCall *self, const TcDevice *device)
{
  const Participant *participant = find_participant (self, device);

  return participant != NULL && tc_sip_session_is_established (participant->session);
}

gboolean
tc_call_tell (TcCall *self, TcDevice *device, const TcNotification *news, TcLetter *fallback,
              const char *priority)
{
  Reinvitation *reinvitation;

  if (!tc_call_has_joined (self, device))
    return FALSE;

  reinvitation = g_new (Reinvitation, 1);
  *reinvitation =
      (Reinvitation){ self, device,
                      .location = news->location != NULL ? g_bytes_ref (news->location) : NULL };
  reinvitation->info = tc_notification_compose (news, device, &reinvitation->headers);
  add_priority (&reinvitation->headers, priority);
  tc_outbox_push (device->outbox, fallback,
                  &(TcDetour){ reinvite, reinvitation, reinvitation_free });
  return TRUE;
}

void
tc_call_review (TcCall *self, TcUser *user)
{
  if (self->participants->len == 0 || tc_user_holds (user, MCPTT_PRESENCE_AFFILIATION, self->group))
    return;

  for (guint i = self->participants->len; i-- > 0;)
    if (i < self->participants->len
        && mcptt_uri_equal (((Participant *) self->participants->pdata[i])->user, user->id))
      drop_participant (self->participants->pdata[i]);
}

const char *
tc_call_get_group (TcSipSession *session, const TcUser *user)
{
  const Participant *participant = tc_sip_session_get_owner (session);

  return mcptt_uri_equal (participant->user, user->id) ? participant->call->group : NULL;
}

TcCall *
tc_call_new (TcRegistry *registry, const char *group, const TcCallHandlers *handlers, gpointer data)
{
  TcCall *self = g_new (TcCall, 1);

  *self = (TcCall){ registry, g_strdup (group), handlers, data,
                    g_ptr_array_new_with_free_func (participant_free) };
  return self;
}

void
tc_call_free (TcCall *self)
{
  g_ptr_array_unref (self->participants);
  g_free (self->group);
  g_free (self);
}
