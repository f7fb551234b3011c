/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "server/participating.h"

#include <glib/gi18n.h>

#include "base/text.h"
#include "mcptt/body.h"
#include "mcptt/location.h"
#include "mcptt/sdp.h"
#include "mcptt/service.h"
#include "mcptt/uri.h"
#include "server/areas.h"
#include "server/locate.h"
#include "server/reply.h"

#define MAX_LOCATION_SIZE ((gsize) 16 * 1024)

/* For so long after a request, a receipt counts only from the system that was asked. */
#define RECEIPT_WAIT G_TIME_SPAN_MINUTE

/* It is passed on unchanged, unless no datagram would hold it and the alert would reach nobody. */
static GBytes *
find_location (TcSipMessage *message)
{
  g_autoptr (GBytes) part = tc_sip_message_find_part (message, MCPTT_TYPE_LOCATION);

  if (part == NULL || g_bytes_get_size (part) <= MAX_LOCATION_SIZE)
    return g_steal_pointer (&part);

  return mcptt_location_write_report (
      &(McpttReport){ .emergency = TRUE, .position = mcptt_location_read_position (part) });
}

static gboolean
has_icsi (TcSipMessage *message)
{
  for (const char *const *value = tc_sip_message_get_headers (message, "Accept-Contact");
       *value != NULL; value++)
    {
      g_autofree char *plain = g_uri_unescape_string (*value, NULL);

      if (plain != NULL
          && g_regex_match_simple ("\\+g\\.3gpp\\.icsi-ref\\s*=\\s*\"(?:[^\"]*,)?\\s*\\Q" MCPTT_ICSI
                                   "\\E\\s*[,\"]",
                                   plain, G_REGEX_CASELESS, 0))
        return TRUE;
    }

  return FALSE;
}

/* Steps 8 to 10. Nothing that our own user's body says about its sender is believed. */
static void
describe_sender (TcControlRequest *request)
{
  const TcSubscriber *subscriber = request->sender->subscriber;
  McpttInfo *info = &request->info;
  guint64 priority = 0;

  info->calling_user = request->sender->id;
  if (!subscriber->is_guest)
    info->org = info->alert == MCPTT_FLAG_TRUE ? subscriber->profile->org : NULL;
  if (subscriber->partner == NULL
      && !tc_user_holds (request->sender, MCPTT_PRESENCE_ALIAS, info->alias))
    info->alias = NULL;
  if (!tc_text_to_unsigned (info->priority, G_MAXUINT, &priority))
    info->priority = NULL;
}

static void
pass_on (const TcParticipating *self, TcControlRequest *request)
{
  TcUser *sender = request->sender;
  const TcPartner *home = tc_server_config_find_home (self->config, request->group); /* step 5 */

  if (home == NULL
      && mcptt_uri_lookup (tc_registry_get_site (self->registry)->groups, request->group) == NULL)
    {
      tc_reply (request->message, 404, MCPTT_WARNING_NO_SUCH_GROUP);
      return;
    }

  /* Steps 3 and 4. The affiliation is made once the request has been granted. */
  if (sender->subscriber->partner == NULL
      && !tc_user_holds (sender, MCPTT_PRESENCE_AFFILIATION, request->group)
      && !tc_user_has_room (sender))
    {
      tc_reply (request->message, 486, MCPTT_WARNING_TOO_MANY_AFFILIATIONS);
      return;
    }

  describe_sender (request);
  sender->request_time = g_get_monotonic_time ();
  sender->request_home = home;

  if (home != NULL)
    tc_forwarder_send (self->forwarder, home, request);
  else
    tc_controlling_handle (self->controlling, request);
}

static void
handle_report (TcDelivery *delivery, TcUser *sender, TcSipMessage *message, GBytes *xml)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (McpttLocation) location = mcptt_location_parse (xml, &error);

  if (location == NULL)
    tc_reply_fault (message, 400, error->message);
  else if (location->request_id != NULL)
    tc_locate_handle_request (delivery, sender, message, location->request_id);
  else if (!location->has_report)
    tc_reply_fault (message, 403, _ ("This server takes location reports only."));
  else
    {
      tc_sip_message_reply (message, 200, NULL);
      tc_locate_handle_report (delivery, sender, xml);
      tc_areas_update (delivery, sender, &location->position);
    }
}

/* An alert that comes with the INVITE is raised even so. */
static void
check_call (TcControlRequest *request, gboolean is_private)
{
  g_autoptr (GBytes) offer = tc_sip_session_find_offer (request->message);
  const char *session_type = request->info.session_type;

  if (!is_private && session_type != NULL && !g_str_equal (session_type, MCPTT_SESSION_PREARRANGED))
    {
      request->call_status = 403;
      request->call_problem =
          _ ("This server hosts prearranged group calls and private calls only.");
    }
  else if (!mcptt_sdp_can_answer (offer))
    {
      request->call_status = 488;
      request->call_problem = _ ("The SDP offer cannot be read.");
    }
}

/* An INVITE that names one of our groups is for that group, so that its alert is raised there. */
static gboolean
starts_private_call (const TcParticipating *self, const TcControlRequest *request)
{
  return g_strcmp0 (request->info.session_type, MCPTT_SESSION_PRIVATE) == 0
         && mcptt_uri_lookup (tc_registry_get_site (self->registry)->groups, request->group)
                == NULL;
}

static void
handle_call_request (const TcParticipating *self, TcControlRequest *request)
{
  TcSipMessage *message = request->message;
  TcSipSession *session = tc_sip_session_find (message);
  TcLeg *leg = session != NULL ? tc_leg_from_session (session) : NULL;
  gboolean is_invite = tc_sip_message_get_method (message) == TC_SIP_INVITE;
  gboolean is_private =
      leg != NULL ? leg->context->group == NULL : starts_private_call (self, request);

  if (leg != NULL ? !mcptt_uri_equal (leg->user, request->sender->id)
                  : !is_invite || tc_sip_message_claims_dialog (message))
    {
      tc_sip_message_reply (message, 481, NULL);
      return;
    }

  /* Of the requests in a session only a re-INVITE is for the controlling function. */
  if (!is_invite)
    {
      if (!tc_sip_session_handle (session, message))
        tc_sip_message_reply (message, 200, NULL);
      return;
    }

  check_call (request, is_private);
  if (leg != NULL)
    request->group = leg->context->group;

  if (leg != NULL && leg->invite != NULL)
    tc_reply_full (message, &(TcReply){ .status = 500, .retry_after = 1 }); /* RFC 3261 14.2 */
  else if (request->call_status != 0 && request->info.alert != MCPTT_FLAG_TRUE)
    tc_reply_fault (message, request->call_status, request->call_problem);
  else if (session != NULL && tc_sip_session_handle (session, message))
    return;
  else if (!is_private)
    pass_on (self, request);
  else if (leg != NULL)
    tc_private_calls_modify (leg, request);
  else
    tc_private_calls_start (self->private_calls, request);
}

static gboolean
check_originated_by (TcSipMessage *message, const McpttInfo *info)
{
  if (info->originated_by == NULL || *info->originated_by != '\0')
    return TRUE;

  tc_reply_fault (message, 400, _ ("<originated-by> is empty or encrypted."));
  return FALSE;
}

void
tc_participating_originate (const TcParticipating *self, TcUser *sender, TcSipMessage *message,
                            const McpttInfo *info, const TcRoute *route)
{
  g_autoptr (GBytes) location = find_location (message);
  TcControlRequest request = {
    .message = message,
    .route = *route,
    .sender = sender,
    .info = info != NULL ? *info : (McpttInfo){ NULL },
    .details.location = location,
    .has_icsi = has_icsi (message),
  };

  if (!check_originated_by (message, &request.info))
    return;

  request.group = request.info.request_uri;
  request.device = tc_user_find_sender (sender, message, route, request.info.client_id);
  tc_change_details_read_headers (&request.details, message);

  /* A client may send each request from a new port. */
  if (request.device == NULL && sender->devices->len == 1)
    request.device = sender->devices->pdata[0];

  if (tc_sip_message_get_method (message) != TC_SIP_MESSAGE)
    handle_call_request (self, &request);
  else if (mcptt_info_has_indicator (&request.info))
    pass_on (self, &request);
  else if (location != NULL && sender->subscriber->partner == NULL)
    handle_report (self->delivery, sender, message, location);
  else
    tc_reply_fault (message, info != NULL ? 400 : 415,
                    _ ("This is neither an emergency notification nor a location report."));
}

/* 12.1.2.3. A receipt names no group, so a partner's could pass for that of another system. */
static void
pass_receipt (const TcParticipating *self, const TcPartner *partner, TcUser *recipient,
              TcSipMessage *message, const McpttInfo *info)
{
  const char *asserted = *tc_sip_message_get_asserted (message);
  TcNotification receipt = {
    .info = { .alert = info->alert,
              .emergency = info->emergency,
              .imminent_peril = info->imminent_peril,
              .alert_rcvd = info->alert_rcvd,
              .emergency_rcvd = info->emergency_rcvd,
              .client_id = info->client_id },
    .asserted_identity =
        asserted != NULL && tc_sip_uri_is_valid (asserted) ? asserted : partner->psi,
  };

  if (recipient->request_time != 0 && recipient->request_home != partner
      && g_get_monotonic_time () - recipient->request_time < RECEIPT_WAIT)
    {
      tc_reply_fault (message, 403, _ ("The user’s last request did not go to this partner."));
      return;
    }

  tc_sip_message_reply (message, 200, NULL);
  tc_delivery_send (self->delivery, recipient, NULL, &receipt, TC_DELIVER_ONCE);
}

/* A partner that has restarted sends again what it does not know that we have had. */
static gboolean
is_stale_alert (TcGroupLog *log, const McpttInfo *info, const char *alert_id)
{
  const char *user = info->alert == MCPTT_FLAG_FALSE && info->originated_by != NULL
                         ? info->originated_by
                         : info->calling_user;
  const TcChange *alert = tc_group_log_get_alert (log, user);

  if (!tc_group_log_has_press (log, user, alert_id))
    return FALSE;

  return info->alert == MCPTT_FLAG_TRUE
         || (alert != NULL && g_ascii_strcasecmp (alert->alert_id, alert_id) != 0);
}

static void
on_notification_committed (gpointer message)
{
  tc_sip_message_reply (message, 200, NULL);
}

/* 12.1.2.2. We answer for the user's devices, so it is on disk before the 200. */
static void
pass_notification (const TcParticipating *self, TcGroupLog *log, TcSipMessage *message,
                   McpttInfo info)
{
  g_autoptr (GBytes) location = find_location (message);
  TcChangeDetails details = { .location = location };
  gboolean starts_state =
      info.emergency == MCPTT_FLAG_TRUE || info.imminent_peril == MCPTT_FLAG_TRUE;

  tc_change_details_read_headers (&details, message);

  /* Beside a start, alert-ind false means that no alert comes with it (6.3.3.1.6). */
  if ((info.alert == MCPTT_FLAG_FALSE && starts_state && info.originated_by == NULL)
      || is_stale_alert (log, &info, details.alert_id))
    info.alert = MCPTT_FLAG_ABSENT;

  tc_delivery_publish (self->delivery, log, &info, &details);
  tc_store_commit (self->store, on_notification_committed, tc_sip_message_ref (message),
                   (GDestroyNotify) tc_sip_message_unref);
}

static gboolean
is_readable (const McpttInfo *info)
{
  return mcptt_info_has_indicator (info) && info->alert != MCPTT_FLAG_UNREADABLE
         && info->emergency != MCPTT_FLAG_UNREADABLE
         && info->imminent_peril != MCPTT_FLAG_UNREADABLE
         && (info->alert == MCPTT_FLAG_ABSENT || !tc_text_is_empty (info->calling_user));
}

void
tc_participating_terminate (const TcParticipating *self, const TcPartner *partner,
                            TcUser *recipient, TcSipMessage *message, const McpttInfo *info)
{
  g_return_if_fail (partner != NULL && recipient != NULL && info != NULL);

  if (info->alert_rcvd == MCPTT_FLAG_TRUE || info->emergency_rcvd == MCPTT_FLAG_TRUE)
    pass_receipt (self, partner, recipient, message, info);
  else if (tc_server_config_find_home (self->config, info->calling_group) != partner)
    tc_reply_fault (message, 403, _ ("A partner speaks for the groups of its own domain only."));
  else if (!is_readable (info))
    tc_reply_fault (message, 400,
                    _ ("An indicator or the calling user is missing, garbled or encrypted."));
  else if (check_originated_by (message, info))
    pass_notification (self,
                       tc_delivery_get_partner_log (self->delivery, info->calling_group, recipient),
                       message, *info);
}

gboolean
tc_participating_keep_for_absent (const TcParticipating *self, const TcPartner *partner,
                                  TcSipMessage *message, const McpttInfo *info)
{
  TcGroupLog *log = tc_group_logs_find (tc_delivery_get_logs (self->delivery), info->calling_group,
                                        info->request_uri);

  if (log == NULL || info->alert_rcvd != MCPTT_FLAG_ABSENT
      || info->emergency_rcvd != MCPTT_FLAG_ABSENT
      || tc_server_config_find_home (self->config, info->calling_group) != partner
      || !is_readable (info))
    return FALSE;

  if (check_originated_by (message, info))
    pass_notification (self, log, message, *info);
  return TRUE;
}
