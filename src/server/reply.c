/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "server/reply.h"

#include <glib/gi18n.h>

#include "base/program.h"
#include "mcptt/body.h"

#define WARNING_AGENT "tocsin"

void
tc_reply_full (TcSipMessage *request, const TcReply *reply)
{
  g_auto (TcSipContent) content = { NULL };

  if (reply->warning != MCPTT_WARNING_NONE)
    {
      g_autofree char *value = mcptt_warning_write (reply->warning);

      tc_sip_content_add_header (&content, "Warning", "%s", value);
    }

  if (reply->problem != NULL)
    {
      g_autofree char *quotable = g_strdelimit (g_strdup (reply->problem), "\"\\", '\'');

      tc_sip_content_add_header (&content, "Warning", "399 %s \"%s\"", WARNING_AGENT, quotable);
    }

  if (reply->asserted_identity != NULL)
    tc_sip_content_add_header (&content, "P-Asserted-Identity", "<%s>", reply->asserted_identity);
  if (reply->retry_after > 0)
    tc_sip_content_add_header (&content, "Retry-After", "%u", reply->retry_after);

  if (reply->info != NULL)
    {
      g_autoptr (GBytes) xml = mcptt_info_write (reply->info, MCPTT_DIALECT_STANDARD);

      tc_sip_content_set_body (&content, MCPTT_TYPE_INFO, xml);
    }

  tc_sip_message_reply (request, reply->status, &content);
}

void
tc_reply (TcSipMessage *request, guint status, McpttWarning warning)
{
  tc_reply_full (request, &(TcReply){ .status = status, .warning = warning });
}

void
tc_reply_fault (TcSipMessage *request, guint status, const char *problem)
{
  tc_reply_full (request, &(TcReply){ .status = status, .problem = problem });
  tc_program_say (_ ("Refused a request from %s: %s"), tc_sip_message_get_from (request), problem);
}
