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
#include "server/call.h"
#include "server/locate.h"
#include "server/reply.h"

#define MAX_LOCATION_SIZE ((gsize) 16 * 1024)

/* It is passed on unchanged, unless no datagram would hold it: that notification would stay at the
 * head of each member's outbox, and keep every later alert from them. */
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

static void
pass_on (TcControlling *controlling, TcControlRequest *request, const char *group)
{
  TcUser *sender = request->sender;
  TcPublication *implicit = NULL;
  guint64 priority = 0;
  gboolean granted;

  request->group = mcptt_uri_lookup (tc_registry_get_site (sender->registry)->groups, group);
  if (request->group == NULL)
    {
      tc_reply (request->message, 404, MCPTT_WARNING_NO_SUCH_GROUP, NULL);
      return;
    }

  /* Steps 3 and 4 */
  if (!tc_user_holds (sender, MCPTT_PRESENCE_AFFILIATION, request->group->id))
    {
      if (!tc_user_has_room (sender))
        {
          tc_reply (request->message, 486, MCPTT_WARNING_TOO_MANY_AFFILIATIONS, NULL);
          return;
        }

      implicit = tc_user_ensure_publication (
          sender, MCPTT_PRESENCE_AFFILIATION,
          tc_text_is_empty (request->info.client_id) ? sender->id : request->info.client_id);
      mcptt_uris_add (implicit->uris, request->group->id);
    }

  /* Steps 8 to 10. Nothing that the body says about its sender is believed. */
  request->info.calling_user = sender->id;
  if (!tc_user_holds (sender, MCPTT_PRESENCE_ALIAS, request->info.alias))
    request->info.alias = NULL;
  if (!tc_text_to_unsigned (request->info.priority, G_MAXUINT, &priority))
    request->info.priority = NULL;

  granted = tc_controlling_handle (controlling, request);

  /* 9.2.2.2.13 completes the implicit affiliation, and 9.2.2.2.14 undoes it. */
  if (implicit != NULL && granted)
    tc_registry_commit (sender, NULL);
  else if (implicit != NULL)
    {
      mcptt_uris_remove (implicit->uris, request->group->id);
      if (implicit->uris->len == 0 && implicit->etag == NULL)
        g_ptr_array_remove (sender->publications, implicit);
    }
}

static void
handle_report (TcUser *sender, TcSipMessage *message, GBytes *xml)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (McpttLocation) location = mcptt_location_parse (xml, &error);

  if (location == NULL)
    tc_reply_fault (message, 400, error->message);
  else if (location->request_id != NULL)
    tc_locate_handle_request (sender, message, location->request_id);
  else if (!location->has_report)
    tc_reply_fault (message, 403, _ ("This server takes location reports only."));
  else
    {
      tc_sip_message_reply (message, 200, NULL);
      tc_locate_handle_report (sender, xml);
      tc_areas_update (sender, &location->position);
    }
}

static void
handle_call_request (TcControlling *controlling, TcControlRequest *request)
{
  TcSipMessage *message = request->message;
  TcSipSession *session = tc_sip_session_find (message);
  g_autoptr (GBytes) offer = tc_sip_session_find_offer (message);
  gboolean is_invite = tc_sip_message_get_method (message) == TC_SIP_INVITE;
  const char *group =
      session != NULL ? tc_call_get_group (session, request->sender) : request->info.request_uri;

  if (session != NULL ? group == NULL : !is_invite || tc_sip_message_claims_dialog (message))
    tc_sip_message_reply (message, 481, NULL);
  else if (session != NULL && tc_sip_session_handle (session, message))
    return;
  else if (!is_invite)
    tc_sip_message_reply (message, 200, NULL);
  else if (request->info.session_type != NULL
           && !g_str_equal (request->info.session_type, MCPTT_SESSION_PREARRANGED))
    tc_reply_fault (message, 403, _ ("This server hosts prearranged group calls only."));
  else if (!mcptt_sdp_can_answer (offer))
    tc_reply_fault (message, 488, _ ("The SDP offer cannot be read."));
  else
    pass_on (controlling, request, group);
}

void
tc_participating_handle (TcControlling *controlling, TcUser *sender, TcSipMessage *message,
                         const McpttInfo *info, const TcRoute *route)
{
  g_autoptr (GBytes) location = find_location (message);
  TcControlRequest request = {
    message,           *route, sender, NULL, info != NULL ? *info : (McpttInfo){ NULL }, location,
    has_icsi (message)
  };

  if (request.info.originated_by != NULL && *request.info.originated_by == '\0')
    tc_reply_fault (message, 400, _ ("<originated-by> is empty or encrypted."));
  else if (tc_sip_message_get_method (message) != TC_SIP_MESSAGE)
    handle_call_request (controlling, &request);
  else if (mcptt_info_has_indicator (&request.info))
    pass_on (controlling, &request, request.info.request_uri);
  else if (location != NULL)
    handle_report (sender, message, location);
  else
    tc_reply_fault (message, info != NULL ? 400 : 415,
                    _ ("This is neither an emergency notification nor a location report."));
}
