/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "server/leg.h"

#include "mcptt/service.h"
#include "mcptt/uri.h"

/* A higher one pre-empts. The configuration gives a dispatcher one of two. */
typedef enum
{
  RANK_MEMBER,
  RANK_DISPATCHER,
  RANK_PERIL,
  RANK_EMERGENCY,
  RANK_OVERRIDING_DISPATCHER,
} Rank;

static Rank
get_rank (const TcLeg *self)
{
  const TcServerConfig *config = tc_registry_get_config (self->context->registry);

  if (self->is_dispatcher && config->media.floor_priority == TC_FLOOR_PRIORITY_DISPATCHER)
    return RANK_OVERRIDING_DISPATCHER;
  if (self->danger != MCPTT_PRIORITY_NORMAL)
    return self->danger == MCPTT_PRIORITY_EMERGENCY ? RANK_EMERGENCY : RANK_PERIL;

  return self->is_dispatcher ? RANK_DISPATCHER : RANK_MEMBER;
}

static void
update_relay (TcLeg *self)
{
  TcRelayedCall *media = self->context->media;
  const McpttMedia *local = mcptt_sdp_get_local (self->sdp);
  const McpttMedia *remote = mcptt_sdp_get_remote (self->sdp);
  TcMemberSetup setup = {
    .floor = { .ssrc = remote->options.floor_ssrc != 0 ? remote->options.floor_ssrc : self->ssrc,
               .rank = get_rank (self),
               .max_priority = MIN (local->options.priority, remote->options.priority),
               .may_queue = local->options.queueing && remote->options.queueing,
               .is_receive_only = self->is_receive_only || !remote->sends }
  };
  gboolean has_speech;

  if (media == NULL)
    return;

  /* An ID that does not fit a floor message is left out, since a part could be somebody else's. */
  if (strlen (self->user) < sizeof setup.floor.id)
    g_strlcpy (setup.floor.id, self->user, sizeof setup.floor.id);

  has_speech = tc_media_peer_init (&setup.peer, tc_relayed_call_get_ports (media), local, remote)
               == MCPTT_SPEECH_USABLE;
  tc_relayed_call_set_member (media, self, has_speech ? &setup : NULL);
}

static GBytes *
describe_media (GBytes *offer, gpointer data)
{
  TcLeg *self = data;
  GBytes *description = mcptt_sdp_describe (self->sdp, offer);
  const McpttFloorOptions *options = &mcptt_sdp_get_local (self->sdp)->options;

  if (offer != NULL)
    update_relay (self);
  if (options->implicit_request)
    tc_relayed_call_request_floor (self->context->media, self, options->audio_ssrc);

  return description;
}

static void
take_answer (GBytes *answer, gpointer data)
{
  TcLeg *self = data;

  mcptt_sdp_take_answer (self->sdp, answer);
  update_relay (self);
}

static void
on_ended (gpointer data)
{
  TcLeg *self = data;

  self->context->ended (self);
}

static void
set_up_media (TcLeg *self, TcSipDialog *dialog)
{
  const TcLegContext *context = self->context;
  const TcSipAddress *address = &tc_registry_get_config (context->registry)->media.address;
  TcSipAddress local = tc_sip_dialog_get_local_address (dialog);
  McpttGroupMember member = mcptt_group_get_member (
      mcptt_uri_lookup (tc_registry_get_site (context->registry)->groups, context->group),
      self->user);
  TcPorts *ports = context->media != NULL ? tc_relayed_call_get_ports (context->media) : NULL;

  self->sdp = mcptt_sdp_new (tc_sip_address_is_any (address) ? local.host : address->host);
  self->is_receive_only = member.is_receive_only;
  if (ports != NULL)
    mcptt_sdp_set_media (self->sdp,
                         &(McpttSdpSetup){ .audio_port = tc_ports_get_number (ports, TC_PORT_AUDIO),
                                           .floor_port = tc_ports_get_number (ports, TC_PORT_FLOOR),
                                           .priority = member.priority,
                                           .is_server = TRUE });
}

/* Takes @dialog. */
static TcLeg *
leg_new (const TcLegContext *context, const TcUser *user, const TcDevice *device,
         TcSipDialog *dialog, const TcSipAddress *next_hop)
{
  static const TcSipSessionHandlers handlers = { .describe = describe_media,
                                                 .answered = take_answer,
                                                 .ended = on_ended };
  g_autofree char *uri =
      tc_sip_agent_get_contact (tc_registry_get_agent (context->registry), next_hop, "call");
  g_autofree char *contact = g_strdup_printf ("<%s>;isfocus%s", uri, MCPTT_FEATURE_TAGS);
  g_autofree char *target =
      device != NULL ? tc_device_get_uri (device) : g_strdup (user->subscriber->public_identity);
  TcLeg *self = g_new (TcLeg, 1);

  *self = (TcLeg){
    .context = context,
    .user = g_strdup (user->id),
    .user_key = mcptt_uri_key (user->id),
    .device_key = device != NULL ? g_strdup (device->key) : NULL,
    .session = tc_sip_session_new (dialog, target, contact, &handlers, self),
    .ssrc = g_random_int (),
    .is_dispatcher = (user->subscriber->profile->rights & MCPTT_RIGHT_END_EMERGENCY) != 0,
  };
  set_up_media (self, dialog);
  return self;
}

TcLeg *
tc_leg_new_incoming (const TcLegContext *context, TcUser *user, const TcDevice *device,
                     TcSipMessage *invite, const TcRoute *route)
{
  TcSipAgent *agent = tc_registry_get_agent (context->registry);
  TcSipAddress next_hop = tc_route_get_next_hop (route, agent);

  return leg_new (context, user, device, tc_sip_dialog_accept (agent, invite, &next_hop),
                  &next_hop);
}

TcLeg *
tc_leg_new_outgoing (const TcLegContext *context, const TcDevice *device)
{
  TcSipAgent *agent = tc_registry_get_agent (context->registry);
  TcSipAddress next_hop = tc_route_get_next_hop (&device->route, agent);
  TcSipDialog *dialog = tc_sip_dialog_new (agent, tc_registry_get_config (context->registry)->psi,
                                           device->user->subscriber->public_identity, &next_hop);

  return leg_new (context, device->user, device, dialog, &next_hop);
}

void
tc_leg_free (TcLeg *self)
{
  if (self->invite != NULL)
    tc_sip_message_reply (self->invite, 487, NULL);
  if (self->context->media != NULL)
    tc_relayed_call_set_member (self->context->media, self, NULL);

  tc_sip_session_free (self->session);
  g_clear_pointer (&self->invite, tc_sip_message_unref);
  mcptt_sdp_free (self->sdp);
  g_free (self->user);
  g_free (self->user_key);
  g_free (self->device_key);
  g_free (self);
}

void
tc_leg_accept (TcLeg *self, TcSipMessage *invite, gboolean is_emergency)
{
  g_return_if_fail (self->invite == NULL);

  /* In a later offer, a request for the floor counts only with an upgrade (TS 24.380 14). */
  self->takes_request = is_emergency || !tc_sip_session_is_established (self->session);
  self->invite = tc_sip_message_ref (invite);
  self->has_joined = TRUE;
}

void
tc_leg_answer (TcLeg *self, const TcSipContent *headers)
{
  g_autoptr (TcSipMessage) invite = g_steal_pointer (&self->invite);

  if (self->takes_request)
    mcptt_sdp_allow_implicit_request (self->sdp);
  tc_sip_session_answer (self->session, invite, headers);
}

void
tc_leg_set_danger (TcLeg *self, McpttPriority danger)
{
  if (self->danger == danger)
    return;

  self->danger = danger;
  update_relay (self);
}
