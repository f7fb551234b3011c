/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "cli/commands.h"

#include <glib/gi18n.h>

#include "base/error.h"
#include "base/program.h"
#include "base/text.h"
#include "cli/call-commands.h"
#include "cli/lines.h"
#include "cli/login-command.h"
#include "cli/outcome-command.h"
#include "mcptt/uri.h"

#define MAX_PRIORITY 255

/* With FALSE and no error, the words did not fit the command's usage. */
typedef gboolean (*CommandFunc) (TcDesk *desk, char **words, GError **error);

typedef struct
{
  const char *name;
  const char *usage;
  CommandFunc run;
  gboolean sends;
} Command;

/* The incidents that "GROUP USER" or "#ID" names. Moves *@words past the name. */
static GPtrArray *
take_incidents (TcDesk *desk, char ***words, GError **error)
{
  TcBoard *board = tc_desk_get_board (desk);
  GListModel *incidents = tc_board_get_incidents (board);
  g_autoptr (GPtrArray) found = g_ptr_array_new_with_free_func (g_object_unref);
  char **name = *words;
  guint64 id = 0;

  if (name[0] != NULL && name[0][0] == '#' && tc_text_to_unsigned (name[0] + 1, G_MAXINT64, &id))
    {
      if (tc_board_find_incident (board, (gint64) id) != NULL)
        g_ptr_array_add (found, g_object_ref (tc_board_find_incident (board, (gint64) id)));
      *words += 1;
    }
  else if (name[0] != NULL && name[1] != NULL)
    {
      TcIncident *active = tc_board_find_active (board, name[0], name[1]);
      /* Only ended and unidentified incidents need a search, and there are seldom any. */
      gboolean search =
          active == NULL
          || g_list_model_get_n_items (incidents)
                 > tc_board_get_state (board)->active + tc_board_get_state (board)->calling;

      if (active != NULL)
        g_ptr_array_add (found, g_object_ref (active));
      for (guint i = 0; search && i < g_list_model_get_n_items (incidents); i++)
        {
          g_autoptr (TcIncident) incident = g_list_model_get_item (incidents, i);
          const TcIncidentState *state = tc_incident_get_state (incident);

          if (incident != active && mcptt_uri_equal (state->user, name[1])
              && mcptt_uri_equal (state->group, name[0]))
            g_ptr_array_add (found, g_steal_pointer (&incident));
        }
      *words += 2;
    }
  else
    return NULL;

  if (found->len == 0)
    {
      g_set_error_literal (error, TC_ERROR, TC_ERROR_INPUT,
                           _ ("There is no such alert on the board."));
      return NULL;
    }

  return g_steal_pointer (&found);
}

static gboolean
run_ack (TcDesk *desk, char **words, GError **error)
{
  g_autoptr (GPtrArray) incidents = take_incidents (desk, &words, error);

  if (incidents == NULL || *words != NULL)
    return FALSE;

  for (guint i = 0; i < incidents->len; i++)
    tc_desk_acknowledge (desk, incidents->pdata[i]);
  return TRUE;
}

static gboolean
check_room (TcDesk *desk, GError **error)
{
  if (tc_desk_get_room (desk) == NULL)
    g_set_error_literal (error, TC_ERROR, TC_ERROR_INPUT, _ ("This desk is in no room."));

  return tc_desk_get_room (desk) != NULL;
}

static gboolean
run_take (TcDesk *desk, char **words, GError **error)
{
  g_autoptr (GPtrArray) incidents = take_incidents (desk, &words, error);

  if (incidents == NULL || *words != NULL || !check_room (desk, error))
    return FALSE;

  tc_desk_take (desk, incidents->pdata[0]);
  return TRUE;
}

static gboolean
run_hand (TcDesk *desk, char **words, GError **error)
{
  g_autoptr (GPtrArray) incidents = take_incidents (desk, &words, error);
  const TcColleague *colleague;

  if (incidents == NULL || g_strv_length (words) != 1 || !check_room (desk, error))
    return FALSE;

  colleague = tc_colleagues_find (tc_room_get_state (tc_desk_get_room (desk))->colleagues, *words);
  if (colleague == NULL || !colleague->is_on_duty || colleague->is_this_desk)
    g_set_error (error, TC_ERROR, TC_ERROR_INPUT, _ ("%s is no other desk on duty."), *words);
  else if (tc_incident_get_state (incidents->pdata[0])->acknowledged_time == 0)
    g_set_error_literal (error, TC_ERROR, TC_ERROR_INPUT, _ ("Acknowledge it first."));
  else
    tc_desk_hand_over (desk, incidents->pdata[0], colleague);

  return *error == NULL;
}

static gboolean
close_own_alert (TcDesk *desk, char **words)
{
  g_autofree char *reason = g_strv_length (words) > 2 ? g_strjoinv (" ", words + 2) : NULL;

  return reason != NULL && mcptt_uri_equal (words[1], tc_desk_get_config (desk)->account.mcptt_id)
         && tc_desk_close_own_alert (desk, words[0], reason);
}

static gboolean
run_close (TcDesk *desk, char **words, GError **error)
{
  g_autoptr (GPtrArray) incidents = NULL;
  g_autofree char *reason = NULL;

  if (close_own_alert (desk, words))
    return TRUE;

  incidents = take_incidents (desk, &words, error);
  reason = g_strjoinv (" ", words);
  if (incidents == NULL || *reason == '\0')
    return FALSE;

  tc_desk_close_incident (desk, incidents->pdata[0], reason);
  return TRUE;
}

static gboolean
run_cancel (TcDesk *desk, char **words, GError **error)
{
  guint count = g_strv_length (words);
  TcCancellation cancellation = { .end_emergency =
                                      count == 3 && g_str_equal (words[2], "--end-emergency") };

  if (count != 2 && !cancellation.end_emergency)
    return FALSE;

  tc_desk_cancel (desk, words[0], words[1], &cancellation);
  return TRUE;
}

static gboolean
run_on_group (TcDesk *desk, char **words, void (*act) (TcDesk *desk, const char *group))
{
  if (g_strv_length (words) != 1)
    return FALSE;

  act (desk, words[0]);
  return TRUE;
}

static gboolean
run_end_emergency (TcDesk *desk, char **words, GError **error)
{
  return run_on_group (desk, words, tc_desk_end_emergency);
}

static gboolean
run_end_peril (TcDesk *desk, char **words, GError **error)
{
  return run_on_group (desk, words, tc_desk_end_peril);
}

static gboolean
run_locate (TcDesk *desk, char **words, GError **error)
{
  if (g_strv_length (words) != 1)
    return FALSE;

  tc_desk_locate (desk, words[0], NULL);
  return TRUE;
}

static gboolean
run_note (TcDesk *desk, char **words, GError **error)
{
  g_autoptr (GPtrArray) incidents = take_incidents (desk, &words, error);
  g_autofree char *text = g_strjoinv (" ", words);

  if (incidents == NULL || *text == '\0')
    return FALSE;

  tc_desk_add_note (desk, incidents->pdata[0], text);
  return TRUE;
}

static gboolean
run_outcome (TcDesk *desk, char **words, GError **error)
{
  guint64 id = 0;
  TcFinding finding = TC_FINDING_GENUINE;

  if (g_strv_length (words) != 2 || *words[0] != '#'
      || !tc_text_to_unsigned (words[0] + 1, G_MAXINT64, &id))
    return FALSE;

  while (tc_finding_names[finding] != NULL && !g_str_equal (tc_finding_names[finding], words[1]))
    finding++;
  if (tc_finding_names[finding] == NULL)
    return FALSE;

  tc_outcome_command_run (desk, (gint64) id, finding);
  return TRUE;
}

/* @group may be NULL, for all. */
static gboolean
check_group (TcDesk *desk, const char *group, GError **error)
{
  if (group == NULL
      || mcptt_uris_contain (tc_desk_get_config (desk)->account.profile->groups, group))
    return TRUE;

  g_set_error (error, TC_ERROR, TC_ERROR_INPUT, _ ("%s is none of this desk’s groups."), group);
  return FALSE;
}

static gboolean
run_units (TcDesk *desk, char **words, GError **error)
{
  if (g_strv_length (words) > 1 || !check_group (desk, words[0], error))
    return FALSE;

  tc_lines_print_units (tc_desk_get_roster (desk), words[0]);
  return TRUE;
}

static gboolean
run_locate_units (TcDesk *desk, char **words, GError **error)
{
  const char *denial =
      tc_account_check_right (&tc_desk_get_config (desk)->account, MCPTT_RIGHT_LOCATE);

  if (g_strv_length (words) > 1 || !check_group (desk, words[0], error))
    return FALSE;

  if (denial != NULL)
    g_set_error_literal (error, TC_ERROR, TC_ERROR_INPUT, denial);
  else
    tc_desk_locate_units (desk, words[0]);
  return denial == NULL;
}

static gboolean
run_shift (TcDesk *desk, char **words, GError **error)
{
  g_autofree char *name = g_strjoinv (" ", words);

  tc_desk_change_shift (desk, name);
  return TRUE;
}

static gboolean
run_status (TcDesk *desk, char **words, GError **error)
{
  tc_lines_print_status (tc_desk_get_board (desk),
                         tc_client_get_off_network (tc_desk_get_client (desk)));
  return TRUE;
}

static gboolean
run_raise (TcDesk *desk, char **words, GError **error)
{
  const char *group = *words != NULL && **words != '-' ? *words++ : NULL;
  guint64 priority = 0;

  if (*words != NULL
      && (!g_str_equal (words[0], "--priority")
          || !tc_text_to_unsigned (words[1], MAX_PRIORITY, &priority) || words[2] != NULL))
    return FALSE;

  tc_desk_raise (desk, group, *words != NULL ? words[1] : NULL);
  return TRUE;
}

static gboolean
run_clear_emergency (TcDesk *desk, char **words, GError **error)
{
  if (*words != NULL)
    return FALSE;
  if (tc_client_clear_emergency (tc_desk_get_client (desk)))
    return TRUE;

  g_set_error_literal (error, TC_ERROR, TC_ERROR_INPUT,
                       _ ("Your own alert still stands. Cancel it."));
  return FALSE;
}

static gboolean
run_position (TcDesk *desk, char **words, GError **error)
{
  g_autofree char *accuracy = g_strv_length (words) == 3 ? g_steal_pointer (&words[2]) : NULL;
  g_autofree char *text = g_strjoinv (" ", words);
  McpttPosition position;
  guint64 metres = 0;

  if (!mcptt_position_parse (text, &position, error)
      || (accuracy != NULL && !tc_text_to_unsigned (accuracy, G_MAXINT, &metres)))
    return FALSE;

  position.has_accuracy = accuracy != NULL;
  position.accuracy = (double) metres;
  position.time = g_get_real_time ();
  tc_client_set_position (tc_desk_get_client (desk), &position);
  return TRUE;
}

static gboolean
run_login (TcDesk *desk, char **words, GError **error)
{
  TcLogin *login = tc_link_get_login (tc_client_get_link (tc_desk_get_client (desk)));

  if (*words != NULL || !tc_login_command_is_possible (tc_desk_get_config (desk), error))
    return FALSE;

  tc_login_offer (login);
  return TRUE;
}

static gboolean
run_quit (TcDesk *desk, char **words, GError **error)
{
  tc_desk_stop (desk);
  return TRUE;
}

static const Command commands[] = {
  { "ack", "GROUP USER | #ID", run_ack },
  { "call", "(GROUP | USER) [--imminent-peril | --emergency [--alert]]", tc_command_call, TRUE },
  { "cancel", "GROUP USER [--end-emergency]", run_cancel, TRUE },
  { "clear-emergency", "", run_clear_emergency },
  { "close", "(GROUP USER | #ID) REASON…", run_close },
  { "end-emergency", "GROUP", run_end_emergency, TRUE },
  { "end-peril", "GROUP", run_end_peril, TRUE },
  { "hand", "(GROUP USER | #ID) DESK", run_hand },
  { "leave", "GROUP | USER", tc_command_leave, TRUE },
  { "locate", "USER", run_locate, TRUE },
  { "locate-units", "[GROUP]", run_locate_units },
  { "login", "", run_login },
  { "note", "(GROUP USER | #ID) TEXT…", run_note },
  { "outcome", "#ID genuine|false-alarm|test", run_outcome },
  { "position", "LAT LON [ACCURACY]", run_position },
  { "quit", "", run_quit },
  { "raise", "[GROUP] [--priority N]", run_raise, TRUE },
  { "release", "GROUP | USER", tc_command_release },
  { "shift", "[NAME…]", run_shift },
  { "status", "", run_status },
  { "take", "GROUP USER | #ID", run_take },
  { "talk", "(GROUP | USER) [WAV-FILE]", tc_command_talk },
  { "units", "[GROUP]", run_units },
};

static void
report_unknown (const char *name)
{
  g_autoptr (GString) names = g_string_new (NULL);
  g_autofree char *reason = NULL;

  for (gsize i = 0; i < G_N_ELEMENTS (commands); i++)
    g_string_append_printf (names, "%s%s", i > 0 ? ", " : "", commands[i].name);

  reason = g_strdup_printf (_ ("“%s” is not a command. The commands are: %s."), name, names->str);
  tc_program_say ("%s", reason);
}

void
tc_commands_run (TcDesk *desk, const char *line)
{
  g_autofree char *printable = tc_text_printable (line);
  g_auto (GStrv) words = tc_text_split_words (printable);
  g_autoptr (GError) error = NULL;
  const Command *command = NULL;

  if (*printable == '\0' || tc_desk_get_client (desk) == NULL)
    return;

  for (gsize i = 0; i < G_N_ELEMENTS (commands); i++)
    if (g_ascii_strcasecmp (words[0], commands[i].name) == 0)
      command = &commands[i];

  if (command == NULL)
    report_unknown (words[0]);
  else if (!command->run (desk, words + 1, &error))
    {
      g_autofree char *reason =
          error != NULL ? g_strdup (error->message)
                        : g_strdup_printf (_ ("Write “%s %s”."), command->name, command->usage);

      tc_program_say ("%s: %s", command->name, reason);
      if (command->sends)
        tc_lines_print_failure (command->name, reason);
    }
}
