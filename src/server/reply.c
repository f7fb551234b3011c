/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "server/reply.h"

#include <glib/gi18n.h>

#include "base/program.h"
#include "mcptt/body.h"

#define WARNING_AGENT "tocsin"

void
tc_reply (TcSipMessage *request, guint status, McpttWarning warning, const McpttInfo *info)
{
  g_auto (TcSipContent) content = { NULL };

  if (warning != MCPTT_WARNING_NONE)
    {
      g_autofree char *value = mcptt_warning_write (warning);

      tc_sip_content_add_header (&content, "Warning", "%s", value);
    }

  if (info != NULL)
    {
      g_autoptr (GBytes) xml = mcptt_info_write (info, MCPTT_DIALECT_STANDARD);

      tc_sip_content_set_body (&content, MCPTT_TYPE_INFO, xml);
    }

  tc_sip_message_reply (request, status, &content);
}

static void
add_free_warning (TcSipContent *content, const char *text)
{
  g_autofree char *quotable = g_strdelimit (g_strdup (text), "\"\\", '\'');

  tc_sip_content_add_header (content, "Warning", "399 %s \"%s\"", WARNING_AGENT, quotable);
}

void
tc_reply_fault (TcSipMessage *request, guint status, const char *problem)
{
  g_auto (TcSipContent) content = { NULL };

  add_free_warning (&content, problem);
  tc_sip_message_reply (request, status, &content);
  tc_program_say (_ ("Refused a request from %s: %s"), tc_sip_message_get_from (request), problem);
}

void
tc_reply_later (TcSipMessage *request, guint status, guint seconds, const char *reason)
{
  g_auto (TcSipContent) content = { NULL };

  tc_sip_content_add_header (&content, "Retry-After", "%u", seconds);
  if (reason != NULL)
    add_free_warning (&content, reason);
  tc_sip_message_reply (request, status, &content);
}
