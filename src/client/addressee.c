/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "client/addressee.h"

#include "base/text.h"
#include "mcptt/uri.h"

static gboolean
is_own_identity (const TcAccount *account, const char *uri)
{
  return mcptt_uri_equal (uri, account->mcptt_id)
         || mcptt_uri_equal (uri, account->public_identity);
}

/* Some servers put our Contact into To, and that has another host. */
static gboolean
is_to_us (const TcAccount *account, TcSipMessage *message)
{
  const char *to = tc_sip_message_get_to (message);
  g_autofree char *user = mcptt_uri_get_user (to);
  g_autofree char *own_user = mcptt_uri_get_user (account->public_identity);

  return is_own_identity (account, to) || g_str_equal (user, own_user);
}

/* NULL if the body names nobody, or has a group where others have the recipient. */
static const char *
get_recipient (const TcAccount *account, const McpttNotice *notice)
{
  const char *uri = notice->info != NULL ? tc_text_or_null (notice->info->request_uri) : NULL;

  return mcptt_uri_equal (uri, notice->group) || mcptt_uri_equal (uri, account->psi)
                 || mcptt_uris_contain (account->profile->groups, uri)
             ? NULL
             : uri;
}

gboolean
tc_addressee_may_obey (const TcAccount *account, TcSipMessage *message, const McpttNotice *notice)
{
  const char *recipient;

  if (mcptt_notice_rings (notice) || notice->kind == MCPTT_NOTICE_MALFORMED
      || notice->kind == MCPTT_NOTICE_FOREIGN || notice->kind == MCPTT_NOTICE_OTHER)
    return TRUE;

  recipient = get_recipient (account, notice);
  if (is_own_identity (account, recipient))
    return TRUE;

  /* A server may pass the end of an alert on with the body as its sender wrote it. */
  return (recipient == NULL || notice->kind == MCPTT_NOTICE_EMERGENCY)
         && is_to_us (account, message);
}
