/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "desk/board/call-text.h"

#include <glib/gi18n.h>

char *
tc_call_text_describe (const TcEvent *event, const TcAccount *account)
{
  const char *group = event->group != NULL ? tc_account_get_group_title (account, event->group)
                                           : _ ("an unknown group");

  if (event->kind != TC_EVENT_CALL)
    return NULL;

  switch (event->call)
    {
    case TC_CALL_JOINED:
      return g_strdup_printf (_ ("Following the call on %s. There is no audio"), group);
    case TC_CALL_DECLINED:
      return g_strdup_printf (_ ("Declined the call on %s. There is no audio: use a radio"), group);
    default:
      return g_strdup_printf (_ ("No longer in the call on %s"), group);
    }
}
