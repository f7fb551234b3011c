/* SPDX-License-Identifier: GPL-3.0-or-later */

/* A saved board and a kept index must tell the same story as the journal read from its start. */

#include <glib/gstdio.h>

#include "base/text.h"
#include "desk/board/board.h"
#include "desk/journal/journal-file.h"
#include "record/archive.h"
#include "support.h"

#define EVENTS 1500

typedef struct
{
  TcConfig config;
  TcBoard *board;
} Fixture;

static void
set_up (Fixture *f, gconstpointer unused)
{
  g_autoptr (GBytes) profile =
      bytes_of ("<mcptt-user-profile XUI-URI='" DESK "'><OnNetwork><MCPTTGroupInfo>"
                "<entry><uri-entry>" NORTH "</uri-entry></entry><entry><uri-entry>" SOUTH
                "</uri-entry></entry>"
                "</MCPTTGroupInfo></OnNetwork></mcptt-user-profile>");

  f->config.account.mcptt_id = g_strdup (DESK);
  f->config.account.profile = mcptt_profile_parse (profile, "profile", NULL);
  f->config.account.groups = g_hash_table_new (g_str_hash, g_str_equal);
  f->config.data_dir = g_dir_make_tmp ("tocsin-test-XXXXXX", NULL);
  f->board = tc_board_new (&f->config.account);
}

static void
tear_down (Fixture *f, gconstpointer unused)
{
  g_auto (GStrv) files = tc_folder_list (f->config.data_dir, "", NULL);

  for (guint i = 0; files[i] != NULL; i++)
    g_unlink (files[i]);
  g_rmdir (f->config.data_dir);
  g_free (f->config.data_dir);
  g_object_unref (f->board);
  tc_account_clear (&f->config.account);
}

static guint
below (guint limit)
{
  return (guint) g_test_rand_int_range (0, (gint32) limit);
}

static const char *
any_text (void)
{
  static const char *const texts[] = { NULL, "Jetty", "Süd \"7\"", "Maria" };

  return texts[below (G_N_ELEMENTS (texts))];
}

/* Mostly about what is on the board, so that it does something. */
static TcEvent
any_event (TcBoard *board)
{
  static const TcEventKind common[] = { TC_EVENT_ALERT, TC_EVENT_ALERT_ENDED, TC_EVENT_ACKNOWLEDGED,
                                        TC_EVENT_GROUP_STATE };
  static const char *const users[] = { UNIT7, DESK, DESK2, "SIP:unit7@MC.example" };
  GListModel *incidents = tc_board_get_incidents (board);
  g_autoptr (TcIncident) subject =
      g_list_model_get_item (incidents, below (g_list_model_get_n_items (incidents) + 1));
  gint64 seq = tc_board_get_last_seq (board) + 1;
  gboolean has_fix = g_test_rand_bit ();

  return (TcEvent){
    .seq = seq,
    .time = G_TIME_SPAN_DAY + seq * G_USEC_PER_SEC,
    .kind = below (3) > 0 ? common[below (G_N_ELEMENTS (common))] : below (TC_EVENT_OWNER_GONE + 1),
    .group = g_test_rand_bit () ? NORTH : SOUTH,
    .user = users[below (G_N_ELEMENTS (users))],
    .by = users[below (G_N_ELEMENTS (users))],
    .incident = subject != NULL ? tc_incident_get_state (subject)->id
                                : below (2) * (gint64) below ((guint) seq),
    .via = below (TC_VIA_OFF_NETWORK + 1),
    .dispatcher = any_text (),
    .text = any_text (),
    .org = any_text (),
    .alias = any_text (),
    .alert_id = any_text (),
    .info = any_text (),
    .street = any_text (),
    .street_m = below (90),
    .locality = "Old Town",
    .alert_kind = below (2) * below (MCPTT_ALERT_PRIVATE + 1),
    .in_call = below (MCPTT_N_PRIORITIES),
    .since = below (4) == 0 ? G_TIME_SPAN_DAY : 0,
    .raising_groups = g_test_rand_bit () ? NORTH : NULL,
    .received = below (MCPTT_FLAG_UNREADABLE),
    .groups = g_test_rand_bit () ? NORTH : NULL,
    .off_network_groups = g_test_rand_bit () ? SOUTH : NULL,
    .position = { has_fix, has_fix * below (90), has_fix * below (90), TRUE, below (90), TRUE,
                  (int) below (90), seq * G_USEC_PER_SEC * below (2) },
    .emergency = below (MCPTT_FLAG_UNREADABLE),
    .imminent_peril = below (MCPTT_FLAG_UNREADABLE),
    .link = below (TC_LINK_LOST + 1),
    .call = below (3),
    .command = g_test_rand_bit () ? MCPTT_COMMAND_CANCEL : MCPTT_COMMAND_LOCATE,
    .outcome = below (MCPTT_OUTCOME_FAILED + 1),
    .finding = below (TC_FINDING_TEST + 1),
    .mea = below (5),
    .count = below (3),
    .name = any_text (),
    .done = below (MCPTT_FLAG_UNREADABLE),
    .rules = below (4) > 0,
    .desk = below (4) == 0 ? "desk2" : NULL,
    .owner = below (4) == 0 ? "" : NULL,
    .room_time = below (2) * (G_TIME_SPAN_DAY + below (1000)),
    .room_incident = below (5),
    .shown = seq - below (20),
    .generation = below (4),
  };
}

#define SAME(field) g_assert_cmpint (a->field, ==, b->field)
#define SAME_TEXT(field) g_assert_cmpstr (a->field, ==, b->field)

static void
compare_positions (const McpttPosition *a, const McpttPosition *b)
{
  g_assert_true (a->latitude == b->latitude && a->longitude == b->longitude
                 && a->accuracy == b->accuracy);
  g_assert_true (a->has_accuracy == b->has_accuracy && a->has_altitude == b->has_altitude);
  g_assert_true (a->fix == b->fix && a->altitude == b->altitude && a->time == b->time);
}

static void
compare_incidents (const TcIncidentState *a, const TcIncidentState *b)
{
  SAME (id);
  SAME (identified);
  SAME (kind);
  SAME (lacks_alert);
  SAME (call);
  SAME (withdrawn);
  SAME (late);
  SAME (received_time);
  SAME (older_fix_time);
  SAME_TEXT (info);
  SAME (repeats);
  SAME (via);
  SAME (on_network);
  SAME (off_network);
  SAME (raised_time);
  SAME (ringing_time);
  SAME (last_time);
  SAME (position_received);
  SAME (position_via);
  SAME (stage);
  SAME (ended_time);
  SAME (unconfirmed_since);
  SAME (acknowledged_time);
  SAME (escalated);
  SAME (cancel_outcome);
  SAME (locate_outcome);
  SAME (locate_forbidden);
  SAME (awaits_outcome);
  SAME (untouched);
  SAME (touched_time);
  SAME (rung_seq);
  SAME (cancel.shown);
  SAME (room.number);
  SAME (room.generation);
  SAME (room.unowned_generation);
  SAME (room.is_handed);
  SAME_TEXT (name);
  SAME_TEXT (room.owner);
  SAME_TEXT (room.owner_desk);
  SAME_TEXT (room.heard_by);
  SAME_TEXT (room.note);
  SAME_TEXT (group);
  SAME_TEXT (user);
  SAME_TEXT (org);
  SAME_TEXT (alias);
  SAME_TEXT (alert_id);
  SAME_TEXT (problem);
  SAME_TEXT (ended_by);
  SAME_TEXT (acknowledged_by);
  SAME_TEXT (cancel_reason);
  SAME_TEXT (locate_reason);
  compare_positions (&a->position, &b->position);
  g_assert_cmpint (a->trail != NULL ? (int) a->trail->len : -1, ==,
                   b->trail != NULL ? (int) b->trail->len : -1);
  for (guint i = 0; a->trail != NULL && i < a->trail->len; i++)
    compare_positions (&g_array_index (a->trail, McpttPosition, i),
                       &g_array_index (b->trail, McpttPosition, i));
}

static void
compare_groups (const TcGroupState *a, const TcGroupState *b)
{
  g_assert_cmpmem (&a->protocol, sizeof a->protocol, &b->protocol, sizeof b->protocol);
  SAME (in_call);
  SAME (end_outcome);
  if (!mcptt_group_state_is_raised (&a->protocol))
    return;

  SAME (unconfirmed_since);
  if (mcptt_group_state_in_emergency (&a->protocol))
    SAME_TEXT (starter);
}

static void
compare_states (const TcBoardState *a, const TcBoardState *b)
{
  SAME (link);
  SAME (deaf_since);
  SAME (unacknowledged);
  SAME (overdue);
  SAME (active);
  SAME (calling);
  SAME (ended);
  SAME (untouched);
  SAME (gaps->len);
  SAME (shift_time);
  SAME (own_raising_groups->len);
  SAME (own_pressed);
  SAME (own_received);
  SAME_TEXT (own_failure);
  SAME (strangers);
  SAME (mea);
  SAME (in_emergency);
  SAME (own_groups->len);
  SAME (own_off_network_groups->len);
  SAME (own_outcome);
  SAME_TEXT (link_reason);
  SAME_TEXT (dispatcher);
  SAME_TEXT (off_network_problem);
  SAME_TEXT (overload);
  SAME_TEXT (journal_notice);
  SAME_TEXT (own_reason);
}

static void
compare_boards (TcBoard *a, TcBoard *b)
{
  GListModel *incidents = tc_board_get_incidents (a);
  g_autoptr (TcActivity) line_a = g_list_model_get_item (tc_board_get_activity (a), 0);
  g_autoptr (TcActivity) line_b = g_list_model_get_item (tc_board_get_activity (b), 0);

  compare_states (tc_board_get_state (a), tc_board_get_state (b));
  compare_groups (tc_group_get_state (tc_board_find_group (a, NORTH)),
                  tc_group_get_state (tc_board_find_group (b, NORTH)));
  g_assert_cmpstr (line_a != NULL ? tc_activity_get_text (line_a) : NULL, ==,
                   line_b != NULL ? tc_activity_get_text (line_b) : NULL);

  g_assert_cmpuint (g_list_model_get_n_items (incidents), ==,
                    g_list_model_get_n_items (tc_board_get_incidents (b)));
  for (guint i = 0; i < g_list_model_get_n_items (incidents); i++)
    {
      g_autoptr (TcIncident) mine = g_list_model_get_item (incidents, i);
      g_autoptr (TcIncident) theirs = g_list_model_get_item (tc_board_get_incidents (b), i);

      compare_incidents (tc_incident_get_state (mine), tc_incident_get_state (theirs));
    }
}

static void
test_saved_board (Fixture *f, gconstpointer unused)
{
  g_autoptr (GBytes) saved = tc_board_save (f->board);

  for (guint i = 0; i < EVENTS; i++)
    {
      g_autoptr (TcBoard) restored = tc_board_restore (&f->config.account, saved);
      TcEvent event = any_event (f->board);

      tc_board_apply (f->board, &event);
      tc_board_apply (restored, &event);
      compare_boards (f->board, restored);
      g_bytes_unref (saved);
      saved = tc_board_save (restored);
    }

  for (gsize length = 0; length < g_bytes_get_size (saved); length += 1 + length / 50)
    {
      g_autoptr (GBytes) cut = g_bytes_new_from_bytes (saved, 0, length);

      g_assert_null (tc_board_restore (&f->config.account, cut));
    }
}

/* A colleague's action can arrive after its incident has left the board, and goes on its record. */
static void
keep_incident (TcBoard *board, const TcChange *change, GPtrArray *incidents)
{
  if (change->kind == TC_CHANGE_NEW_ALERT || change->kind == TC_CHANGE_GROUP_RINGS)
    g_ptr_array_insert (incidents, 0, g_object_ref (change->incident));
  else if (change->kind != TC_CHANGE_NONE && change->incident == NULL)
    for (guint i = 0; i < incidents->len; i++)
      if (tc_incident_get_state (incidents->pdata[i])->id == change->event->incident)
        tc_incident_take_note (incidents->pdata[i], change->event);
}

static TcArchive *
open_archive (Fixture *f, TcArchiveKind kind, gint64 expected_seq)
{
  TcArchive *archive = tc_archive_open (&f->config, kind, NULL);

  g_assert_cmpint (tc_archive_get_last_seq (archive), ==, expected_seq);
  g_assert_true (tc_archive_catch_up (archive, NULL, NULL, NULL));
  return archive;
}

static GPtrArray *
search (TcArchive *archive, const char *text)
{
  TcFilter filter = TC_FILTER_ALL;
  GPtrArray *records;

  tc_filter_set_search (&filter, text);
  records = tc_index_list_newest (tc_archive_get_index (archive), &filter, EVENTS, NULL);
  tc_filter_clear (&filter);
  for (guint i = 0; i < records->len; i++)
    g_assert_true (tc_archive_complete (archive, records->pdata[i], NULL));

  return records;
}

static void
compare_records (const TcRecord *a, const TcRecord *b)
{
  compare_incidents (a->state, b->state);
  SAME (acknowledged_time);
  SAME (ended_time);
  SAME (finding);
  SAME (positions->len);
  SAME (timeline->len);
  SAME_TEXT (acknowledged_by);
  SAME_TEXT (ended_by);
  SAME_TEXT (notes);
  for (guint i = 0; i < a->timeline->len; i++)
    g_assert_cmpstr (TC_ENTRY (a->timeline->pdata[i])->text, ==,
                     TC_ENTRY (b->timeline->pdata[i])->text);
}

static void
write_events (Fixture *f, TcJournalFile *journal, guint count)
{
  g_autoptr (GPtrArray) events = g_ptr_array_new_with_free_func ((GDestroyNotify) tc_event_unref);

  while (events->len < count)
    {
      TcEvent event = any_event (f->board);

      tc_board_apply (f->board, &event);
      g_ptr_array_add (events, tc_event_dup (&event));
    }

  g_assert_true (tc_journal_file_append (journal, events, NULL));
}

static void
test_kept_index (Fixture *f, gconstpointer unused)
{
  static const char *const searches[] = {
    "", "SUD \"7\"", "jetty maria", "7", "unit7 false", "#1"
  };
  g_autofree char *path = tc_config_get_journal_path (&f->config);
  g_autoptr (TcJournalFile) journal = tc_journal_file_open (path, NULL);
  g_autoptr (GPtrArray) incidents = g_ptr_array_new_with_free_func (g_object_unref);
  g_autoptr (TcArchive) kept = NULL;
  g_autoptr (TcArchive) whole = NULL;

  g_signal_connect (f->board, "changed", G_CALLBACK (keep_incident), incidents);
  for (gint64 seq = 0; seq < EVENTS / 2; seq = tc_board_get_last_seq (f->board))
    {
      write_events (f, journal, 1 + below (30));
      g_clear_pointer (&kept, tc_archive_free);
      kept = open_archive (f, TC_ARCHIVE_KEPT, seq);
    }

  whole = open_archive (f, TC_ARCHIVE_TEMPORARY, 0);
  for (gsize s = 0; s < G_N_ELEMENTS (searches); s++)
    {
      g_autoptr (GPtrArray) found = search (kept, searches[s]);
      g_autoptr (GPtrArray) wanted = search (whole, searches[s]);

      g_assert_cmpuint (found->len, ==, s == 0 ? incidents->len : wanted->len);
      for (guint i = 0; i < found->len; i++)
        {
          compare_records (found->pdata[i], wanted->pdata[i]);
          if (s == 0)
            compare_incidents (TC_RECORD (found->pdata[i])->state,
                               tc_incident_get_state (incidents->pdata[i]));
        }
    }

  /* Other names make another index. */
  g_clear_pointer (&kept, tc_archive_free);
  f->config.account.profile->name = g_strdup ("Harbour Desk");
  kept = open_archive (f, TC_ARCHIVE_KEPT, 0);
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add ("/caches/saved-board", Fixture, NULL, set_up, test_saved_board, tear_down);
  g_test_add ("/caches/kept-index", Fixture, NULL, set_up, test_kept_index, tear_down);
  return g_test_run ();
}
