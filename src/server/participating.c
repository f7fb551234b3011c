/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "server/participating.h"

#include <glib/gi18n.h>

#include "base/text.h"
#include "mcptt/body.h"
#include "mcptt/location.h"
#include "mcptt/service.h"
#include "mcptt/uri.h"
#include "server/location.h"
#include "server/reply.h"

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

/* Steps 8 to 10. Nothing that the body says about its sender is believed. */
static TcControlRequest
pass_on (TcUser *sender, const McpttGroup *group, TcSipMessage *message, const McpttInfo *info,
         GBytes *location)
{
  TcControlRequest request = { sender, group, *info, location, has_icsi (message) };
  guint64 priority = 0;

  request.info.calling_user = sender->id;
  if (!tc_user_holds (sender, MCPTT_PRESENCE_ALIAS, info->alias))
    request.info.alias = NULL;
  if (!tc_text_to_unsigned (info->priority, G_MAXUINT, &priority))
    request.info.priority = NULL;

  return request;
}

static void
respond (TcSipMessage *message, const McpttVerdict *verdict)
{
  McpttInfo body = { .alert = verdict->refusal.alert, .emergency = verdict->refusal.emergency };

  tc_reply (message, verdict->status, verdict->warning,
            body.alert != MCPTT_FLAG_ABSENT || body.emergency != MCPTT_FLAG_ABSENT ? &body : NULL);
}

static void
handle_emergency_notification (TcControlling *controlling, TcUser *sender, TcSipMessage *message,
                               const McpttInfo *info, GBytes *location)
{
  const McpttGroup *group =
      mcptt_uri_lookup (tc_registry_get_site (sender->registry)->groups, info->request_uri);
  TcHolding *implicit = NULL;
  TcControlRequest request;
  McpttVerdict verdict;

  if (group == NULL)
    {
      tc_reply (message, 404, MCPTT_WARNING_NO_SUCH_GROUP, NULL);
      return;
    }

  /* Steps 3 and 4 */
  if (!tc_user_holds (sender, MCPTT_PRESENCE_AFFILIATION, group->id))
    {
      if (!tc_user_has_room (sender))
        {
          tc_reply (message, 486, MCPTT_WARNING_TOO_MANY_AFFILIATIONS, NULL);
          return;
        }

      implicit = tc_user_ensure_holding (sender, MCPTT_PRESENCE_AFFILIATION,
                                         tc_text_is_empty (info->client_id) ? sender->id
                                                                            : info->client_id);
      mcptt_uris_add (implicit->uris, group->id);
    }

  request = pass_on (sender, group, message, info, location);
  verdict = tc_controlling_handle (controlling, &request);
  respond (message, &verdict);
  tc_controlling_send_receipt (&request, &verdict);

  /* 9.2.2.2.13 completes the implicit affiliation, and 9.2.2.2.14 undoes it. */
  if (implicit != NULL && verdict.status == 200)
    tc_registry_commit (sender, NULL);
  else if (implicit != NULL)
    {
      mcptt_uris_remove (implicit->uris, group->id);
      if (implicit->uris->len == 0 && implicit->etag == NULL)
        g_ptr_array_remove (sender->holdings, implicit);
    }
}

static void
handle_report (TcUser *sender, TcSipMessage *message, GBytes *xml)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (McpttLocation) location = mcptt_location_parse (xml, &error);

  if (location == NULL)
    tc_reply_fault (message, 400, error->message);
  else if (!location->has_report)
    tc_reply_fault (message, 403, _("This server takes location reports only."));
  else
    {
      tc_sip_message_reply (message, 200, NULL);
      tc_location_update (sender, &location->position);
    }
}

void
tc_participating_handle (TcControlling *controlling, TcUser *sender, TcSipMessage *message,
                         const McpttInfo *info)
{
  g_autoptr (GBytes) location =
      mcptt_body_find (tc_sip_message_get_content_type (message), tc_sip_message_get_body (message),
                       MCPTT_TYPE_LOCATION);

  if (info != NULL && info->originated_by != NULL && *info->originated_by == '\0')
    tc_reply_fault (message, 400, _("<originated-by> is empty or encrypted."));
  else if (info != NULL
           && (info->alert != MCPTT_FLAG_ABSENT || info->emergency != MCPTT_FLAG_ABSENT))
    handle_emergency_notification (controlling, sender, message, info, location);
  else if (location != NULL)
    handle_report (sender, message, location);
  else
    tc_reply_fault (message, info != NULL ? 400 : 415,
                    _("This is neither an emergency notification nor a location report."));
}
