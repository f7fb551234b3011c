/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "console/alarm/fault-text.h"

#include <glib/gi18n.h>

#include "base/text.h"
#include "base/time-text.h"

char *
tc_fault_text_describe_others (TcDesk *desk)
{
  g_autofree char *since =
      tc_time_to_clock (tc_board_get_state (tc_desk_get_board (desk))->deaf_since);
  g_autofree char *deaf = g_strdup_printf (_ ("Alerts may have been missed since %s."), since);
  const char *const summaries[TC_N_FAULTS] = {
    [TC_FAULT_LINK_LOST] = deaf,
    [TC_FAULT_LINK_DEGRADED] = deaf,
    [TC_FAULT_JOURNAL] = _ (
        "The journal cannot be written. Alerts still show, and are kept in memory until it can."),
    [TC_FAULT_OVERLOAD] = _ ("New alerts are being refused."),
    [TC_FAULT_SOUND] = _ ("Alerts cannot be heard."),
    [TC_FAULT_SPEAKER] = _ ("Callers cannot be heard."),
    [TC_FAULT_MICROPHONE] = _ ("You cannot be heard."),
    [TC_FAULT_RECORDING] = _ ("Speech is not being recorded."),
    [TC_FAULT_DEAF] = _ ("This desk is missing alerts."),
    [TC_FAULT_ROOM] = _ ("The room cannot be reached, so this desk rings for itself."),
    [TC_FAULT_GROUP_UNHEARD] = _ ("Alerts may be missed."),
    [TC_FAULT_OFF_NETWORK] = _ ("Not listening off-network."),
    [TC_FAULT_FORWARD] = _ ("Alerts are not being passed on."),
    [TC_FAULT_JOURNAL_SET_ASIDE] = _ ("Alerts may be missing."),
  };
  GString *lines = g_string_new (NULL);

  for (TcFault fault = 0; fault < TC_N_FAULTS; fault++)
    {
      const char *cause = tc_faults_get_cause (tc_desk_get_faults (desk), fault);

      if (cause != NULL && summaries[fault] != NULL)
        {
          tc_text_append_item (lines, "\n", summaries[fault]);
          tc_text_append_item (lines, " ", cause);
        }
    }

  return g_string_free (lines, FALSE);
}

char *
tc_fault_text_describe_sign_in (TcDesk *desk)
{
  TcFaults *faults = tc_desk_get_faults (desk);
  g_autofree char *until =
      tc_time_to_clock (tc_client_get_login_status (tc_desk_get_client (desk))->until);

  if (tc_faults_get_cause (faults, TC_FAULT_SIGN_IN_NEEDED) != NULL)
    return g_strdup (_ ("Sign in to receive alerts."));
  if (tc_faults_get_cause (faults, TC_FAULT_SIGN_IN_ENDING) != NULL)
    return g_strdup_printf (_ ("Sign in again before %s, or alerts may stop."), until);

  return g_strdup ("");
}

char *
tc_fault_text_describe_all (TcDesk *desk)
{
  g_autofree char *others = tc_fault_text_describe_others (desk);
  g_autofree char *sign_in = tc_fault_text_describe_sign_in (desk);
  GString *lines = g_string_new (others);

  tc_text_append_item (lines, "\n", sign_in);
  return g_string_free (lines, FALSE);
}
