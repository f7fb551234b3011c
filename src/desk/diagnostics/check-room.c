/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "desk/diagnostics/check-room.h"

#include <glib/gi18n.h>

void
tc_check_room (const TcConfig *config, GArray *lines)
{
  g_auto (TcRoomAccess) access = { NULL };
  g_autoptr (PGconn) connection = NULL;
  g_autoptr (GError) error = NULL;

  if (config->room.database == NULL)
    return;

  tc_room_access_init (&access, config);
  connection = tc_room_database_connect (&access, &error);
  if (connection == NULL)
    tc_check_lines_add (lines, TC_VERDICT_FAILED, _ ("Room: %s"), error->message);
  else
    tc_check_lines_add (lines, TC_VERDICT_OK,
                        PQsslInUse (connection) ? _ ("Room: %s at %s, over TLS")
                                                : _ ("Room: %s at %s, without TLS"),
                        PQuser (connection), PQhost (connection));
}

void
tc_check_room_state (TcDesk *desk, GArray *lines)
{
  const TcRoomState *room =
      tc_desk_get_room (desk) != NULL ? tc_room_get_state (tc_desk_get_room (desk)) : NULL;
  guint count = room != NULL ? tc_colleagues_count_on_duty (room->colleagues) : 0;

  if (room == NULL)
    return;

  if (room->is_connected)
    tc_check_lines_add (lines, TC_VERDICT_OK,
                        ngettext ("Room: %u desk on duty", "Room: %u desks on duty", count), count);
  else if (room->problem != NULL)
    tc_check_lines_add (lines, TC_VERDICT_FAILED, _ ("Room: %s"), room->problem);
  else
    tc_check_lines_add (lines, TC_VERDICT_WAITING, "%s", _ ("Room"));

  if (room->passed_over > 0)
    tc_check_lines_add (lines, TC_VERDICT_NOTE,
                        ngettext ("Room: %lu row could not be used, and was passed over.",
                                  "Room: %lu rows could not be used, and were passed over.",
                                  (gulong) room->passed_over),
                        (gulong) room->passed_over);
}
