/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "cli/voice-lines.h"

#include "base/json-writer.h"
#include "base/text.h"
#include "cli/output.h"
#include "desk/desk-calls.h"
#include "desk/lines.h"
#include "desk/voice/recording.h"
#include "mcptt/uri.h"

static const TcFault faults[] = { TC_FAULT_SPEAKER, TC_FAULT_MICROPHONE, TC_FAULT_RECORDING };

/* What has been printed, so that a line comes only for a change. */
typedef struct
{
  GHashTable *floors; /* URI key → McpttFloorStatus, unless that is idle */
  char *causes[G_N_ELEMENTS (faults)];
} Printed;

static void
printed_free (gpointer data)
{
  Printed *printed = data;

  g_hash_table_unref (printed->floors);
  for (gsize i = 0; i < G_N_ELEMENTS (faults); i++)
    g_free (printed->causes[i]);
  g_free (printed);
}

static GString *
begin_about (const char *event, TcVoice *voice, const char *party)
{
  GString *line = tc_line_begin (event, g_get_real_time ());

  tc_json_add_text (line, tc_voice_is_private (voice, party) ? "user" : "group", party);
  return line;
}

static gboolean
note_floor (Printed *printed, const char *party, McpttFloorStatus status)
{
  const McpttFloorStatus idle = { MCPTT_FLOOR_STATE_IDLE };
  const McpttFloorStatus *last = mcptt_uri_lookup (printed->floors, party);
  g_autofree char *key = mcptt_uri_key (party);

  /* A refusal is printed once, whoever talks behind it. */
  if (mcptt_floor_state_is_refusal (status.state))
    status = (McpttFloorStatus){ status.state };
  if (mcptt_floor_status_equal (last != NULL ? last : &idle, &status))
    return FALSE;

  if (status.state == MCPTT_FLOOR_STATE_IDLE)
    g_hash_table_remove (printed->floors, key);
  else
    g_hash_table_insert (printed->floors, g_steal_pointer (&key),
                         g_memdup2 (&status, sizeof status));

  return TRUE;
}

static void
on_floor_changed (TcVoice *voice, const char *party, Printed *printed)
{
  McpttFloorStatus floor = tc_voice_get_status (voice, party).floor;
  GString *line;

  if (!note_floor (printed, party, floor))
    return;

  line = begin_about ("floor", voice, party);
  tc_json_add_text (line, "state", mcptt_floor_state_names[floor.state]);
  tc_json_add_text (line, "talker", tc_text_or_null (floor.talker));
  tc_json_add_text (line, "reason", floor.reason);
  tc_json_add_nonzero (line, "position", floor.position);
  tc_output_json (line);

  /* There is no key to go up here, and a refusal would stand until it did. */
  if (mcptt_floor_state_is_refusal (floor.state))
    tc_voice_release (voice, party);
}

static void
on_counted (TcVoice *voice, const char *party, const TcMediaCounts *counts, gpointer unused)
{
  GString *line = begin_about ("media", voice, party);

  tc_json_add_integer (line, "frames", (gint64) counts->frames);
  tc_json_add_integer (line, "late", (gint64) counts->late);
  tc_json_add_integer (line, "missing", (gint64) counts->missing);
  tc_json_add_integer (line, "malformed", (gint64) counts->malformed);
  tc_json_add_integer (line, "refused", (gint64) counts->refused);
  tc_output_json (line);
}

static void
on_faults_changed (TcFaults *all, Printed *printed)
{
  for (gsize i = 0; i < G_N_ELEMENTS (faults); i++)
    {
      const char *cause = tc_faults_get_cause (all, faults[i]);
      GString *line;

      if (g_strcmp0 (cause, printed->causes[i]) == 0)
        continue;

      tc_text_set (&printed->causes[i], cause);
      line = tc_line_begin (tc_fault_names[faults[i]], g_get_real_time ());
      tc_json_add_boolean (line, "working", cause == NULL);
      tc_json_add_text (line, "reason", cause);
      tc_output_json (line);
    }
}

static void
on_board_changed (TcBoard *board, const TcChange *change, TcDesk *desk)
{
  const TcEvent *event = change->event;
  g_autofree char *path = NULL;
  GString *line;

  if (event->kind != TC_EVENT_SPEECH && event->kind != TC_EVENT_SPEECH_REMOVED)
    return;

  path = tc_recording_get_path (tc_desk_get_config (desk)->data_dir, event->file);
  line = tc_line_begin (tc_event_kind_names[event->kind], event->time);
  tc_json_add_text (line, "group", event->group);
  tc_json_add_text (line, "user", event->user);
  tc_json_add_text (line, "talker", event->by);
  if (event->kind == TC_EVENT_SPEECH)
    tc_json_add_double (line, "seconds", (double) event->count / 1000);
  tc_json_add_text (line, "file", path);
  tc_json_add_text (line, "reason", event->text);
  tc_output_json (line);
}

void
tc_voice_lines_follow (TcDesk *desk)
{
  TcVoice *voice = tc_desk_get_voice (desk);
  Printed *printed = g_new0 (Printed, 1);

  printed->floors = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, g_free);
  g_object_set_data_full (G_OBJECT (desk), "printed-voice", printed, printed_free);

  g_signal_connect (voice, "floor-changed", G_CALLBACK (on_floor_changed), printed);
  g_signal_connect (voice, "counted", G_CALLBACK (on_counted), NULL);
  g_signal_connect (tc_desk_get_faults (desk), "changed", G_CALLBACK (on_faults_changed), printed);
  g_signal_connect (tc_desk_get_board (desk), "changed", G_CALLBACK (on_board_changed), desk);
}
