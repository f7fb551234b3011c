/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "desk/desk-private.h"

#include <glib/gi18n.h>

#include "base/heap.h"
#include "base/program.h"
#include "base/text.h"
#include "desk/journal/journal-scan.h"

#define EVENTS_WORTH_TRIMMING 500
/* The heap is trimmed when a flood's SIP transactions have ended, and the chores that it left are
 * done. */
#define TRIM_DELAY_S 36

G_DEFINE_FINAL_TYPE (TcDesk, tc_desk, G_TYPE_OBJECT)

enum
{
  SIGNAL_LINK_CHANGED,
  SIGNAL_JOURNAL_CHANGED,
  SIGNAL_IDLE,
  SIGNAL_STOPPED,
  N_SIGNALS
};

static guint signals[N_SIGNALS];

static void
record (TcDesk *self, const TcEvent *event)
{
  tc_journal_append (self->journal, event);
}

static McpttOffNetwork *
get_off_network (TcDesk *self)
{
  TcOffNetwork *off_network =
      self->client != NULL ? tc_client_get_off_network (self->client) : NULL;

  return off_network != NULL ? tc_off_network_get_machine (off_network) : NULL;
}

static void
on_settled (const TcEvent *event, gpointer data)
{
  TcDesk *self = data;

  /* If the radio goes on alerting off-network, that must ring as a new alert. */
  if ((event->kind == TC_EVENT_ALERT_ENDED || event->kind == TC_EVENT_CLOSED)
      && event->via != TC_VIA_OFF_NETWORK && event->user != NULL && event->group != NULL
      && get_off_network (self) != NULL)
    mcptt_off_network_forget (get_off_network (self), event->group, event->user);

  if (self->journal_problem != NULL)
    g_ptr_array_add (self->unwritten, tc_event_ref ((TcEvent *) event));
  else
    g_ptr_array_set_size (self->unwritten, 0);

  tc_board_apply (self->board, event);
  tc_escalation_update (self->escalation);
  tc_reminders_update (self->reminders);
  tc_roster_follow_event (self->roster, event);
  if (event->kind == TC_EVENT_LINK || event->kind == TC_EVENT_OFF_NETWORK
      || event->kind == TC_EVENT_OVERLOAD || event->kind == TC_EVENT_JOURNAL_SET_ASIDE)
    tc_faults_follow_board (self->faults, tc_board_get_state (self->board), &self->config->account);
  tc_idle_detector_count_event (self->idle_detector);
}

static void
on_board_changed (TcDesk *self, const TcChange *change)
{
  tc_position_tracker_update (self->tracker, tc_change_rings (change) ? change->incident : NULL);
}

static void
on_released (gpointer response, gpointer data)
{
  tc_pending_response_send (response);
}

static void
on_desk_idle (guint events, gpointer data)
{
  TcDesk *self = data;

  if (self->phase != TC_DESK_RUNNING)
    return;

  if (events >= EVENTS_WORTH_TRIMMING)
    tc_heap_trim_later (TRIM_DELAY_S);
  if (self->needs_scan && self->scan == NULL)
    {
      g_autofree char *path = tc_config_get_journal_path (self->config);

      self->scan = g_cancellable_new ();
      tc_journal_scan (path, self->scan);
    }
  tc_forwarding_save (self->forwarding);
  if (self->journal_problem == NULL)
    tc_checkpoints_offer (self->checkpoints, self->board);
  g_signal_emit (self, signals[SIGNAL_IDLE], 0);
}

static void
on_journal_health (const char *problem, gpointer data)
{
  TcDesk *self = data;

  self->is_apart &= problem != NULL;
  tc_text_set (&self->journal_problem, problem);
  tc_faults_set (self->faults, TC_FAULT_JOURNAL, problem);
  g_signal_emit (self, signals[SIGNAL_JOURNAL_CHANGED], 0);
}

static void
on_link_changed (gpointer data)
{
  TcDesk *self = data;
  TcLink *link = tc_client_get_link (self->client);

  tc_recorder_follow_link (self->recorder, link);
  tc_faults_follow_login (self->faults, tc_client_get_login_status (self->client));
  tc_board_follow_link (self->board, link);
  tc_roster_follow_documents (self->roster);
  if (self->room != NULL)
    tc_room_follow_link (self->room);
  g_signal_emit (self, signals[SIGNAL_LINK_CHANGED], 0);
}

static void
shut_down (TcDesk *self)
{
  if (self->journal != NULL)
    {
      guint unwritten;

      tc_voice_stop (self->voice);
      if (self->room != NULL)
        tc_room_stop (self->room);
      g_clear_pointer (&self->forwarding, tc_forwarding_free);
      g_clear_pointer (&self->recorder, tc_recorder_free);
      g_clear_pointer (&self->geocoder, tc_geocoder_free);
      record (self, &(TcEvent){ .kind = TC_EVENT_STOPPED });
      unwritten = tc_journal_close (self->journal, g_steal_pointer (&self->data_dir));
      self->journal = NULL;
      if (unwritten > 0)
        tc_program_say (ngettext ("%u event could not be written to the journal.",
                                  "%u events could not be written to the journal.", unwritten),
                        unwritten);
      else
        tc_checkpoints_offer (self->checkpoints, self->board);
    }

  g_clear_pointer (&self->escalation, tc_escalation_free);
  g_clear_pointer (&self->reminders, tc_reminders_free);
  g_clear_pointer (&self->unit_locator, tc_unit_locator_free);
  g_cancellable_cancel (self->scan);
  g_clear_object (&self->scan);
  g_clear_pointer (&self->checkpoints, tc_checkpoints_free);
  g_clear_pointer (&self->client, tc_client_free);
  g_clear_pointer (&self->data_dir, tc_data_dir_release);
  self->phase = TC_DESK_STOPPED;
}

static gboolean
finish_stopping (gpointer data)
{
  shut_down (data);
  g_signal_emit (data, signals[SIGNAL_STOPPED], 0);
  return G_SOURCE_REMOVE;
}

/* The desk cannot be taken down from inside the SIP stack's own callback. */
static void
on_client_stopped (gpointer data)
{
  g_idle_add_full (G_PRIORITY_DEFAULT, finish_stopping, g_object_ref (data), g_object_unref);
}

static void
open_journal (TcDesk *self, TcRecovery *found)
{
  static const TcJournalHandlers handlers = { .settled = on_settled,
                                              .released = on_released,
                                              .health_changed = on_journal_health };
  g_autofree char *path = tc_config_get_journal_path (self->config);

  self->data_dir = g_steal_pointer (&found->data_dir);
  self->board = g_steal_pointer (&found->board);
  self->is_apart = found->obstacle != NULL;
  self->needs_scan = found->saved_seq > 0;
  self->checkpoints = tc_checkpoints_new (self->config, found->saved_seq);
  self->journal =
      tc_journal_new (path, tc_board_get_last_seq (self->board),
                      found->obstacle != NULL ? found->obstacle->message : NULL, &handlers, self);
  self->recorder = tc_recorder_new (&self->config->account, self->journal, self->board,
                                    self->roster, self->config->max_alerts);
  self->escalation =
      tc_escalation_new (self->board, self->config->escalate_after, tc_desk_escalate, self);
  self->reminders =
      tc_reminders_new (self->board, self->config->remind_after, tc_desk_remind, self);
  self->tracker = tc_position_tracker_new (self->config, self->board, tc_desk_locate_again, self);
  g_signal_connect_object (self->board, "changed", G_CALLBACK (on_board_changed), self,
                           G_CONNECT_SWAPPED);
  self->forwarding = tc_forwarding_new (self->config, self->board, self->journal, self->faults);
  tc_recovery_finish (found, self->journal);
}

TcDesk *
tc_desk_new_from_recovery (TcConfig *config, TcRecovery *found)
{
  static const TcClientHandlers handlers = { .link_changed = on_link_changed,
                                             .stopped = on_client_stopped };
  TcDesk *self = g_object_new (TC_TYPE_DESK, NULL);

  self->config = config;
  self->faults = tc_faults_new ();
  self->unwritten = g_ptr_array_new_with_free_func ((GDestroyNotify) tc_event_unref);
  self->idle_detector = tc_idle_detector_new (on_desk_idle, self);
  self->roster = tc_roster_new (&config->account);
  open_journal (self, found);

  self->dispatcher = g_strdup (tc_board_get_state (self->board)->dispatcher);
  if (config->account.client_id == NULL)
    config->account.client_id = g_steal_pointer (&found->client_id);
  self->client =
      tc_client_new (&config->account, tc_recorder_get_listener (self->recorder), &handlers, self);
  if (config->room.database != NULL)
    self->room = tc_room_new (config, self->board, self->journal, self->faults);
  self->unit_locator = tc_unit_locator_new (self->client, self->roster);
  self->voice = tc_desk_create_voice (self);
  return self;
}

TcDesk *
tc_desk_new (TcConfig *config, GError **error)
{
  g_autoptr (TcConfig) taken = config;
  g_auto (TcRecovery) found = { NULL };

  return tc_recovery_begin (&found, config, error)
             ? tc_desk_new_from_recovery (g_steal_pointer (&taken), &found)
             : NULL;
}

/* For alerts that were being heard off-network, TFE1 starts afresh, so that each is either heard
 * again or lost. */
static void
resume_off_network_contacts (TcDesk *self)
{
  GListModel *incidents = tc_board_get_incidents (self->board);

  for (guint i = 0; i < g_list_model_get_n_items (incidents); i++)
    {
      g_autoptr (TcIncident) incident = g_list_model_get_item (incidents, i);
      const TcIncidentState *state = tc_incident_get_state (incident);

      if (state->stage != TC_INCIDENT_ACTIVE || state->off_network != TC_OFF_NETWORK_HEARD)
        continue;

      if (tc_account_has_off_network (&self->config->account, state->group))
        mcptt_off_network_remember (get_off_network (self), state->group, state->user,
                                    g_get_monotonic_time ());
      else
        record (self, &(TcEvent){ .kind = TC_EVENT_CONTACT_LOST,
                                  .group = state->group,
                                  .user = state->user });
    }

  if (get_off_network (self) != NULL)
    tc_off_network_reschedule (tc_client_get_off_network (self->client));
}

void
tc_desk_start_without_forwarding (TcDesk *self)
{
  const TcBoardState *state = tc_board_get_state (self->board);

  g_return_if_fail (self->phase == TC_DESK_NEW);

  self->phase = TC_DESK_RUNNING;
  self->geocoder = tc_geocoder_new (self->config->map, self->board, self->journal);
  if (self->room != NULL)
    tc_room_start (self->room);
  tc_voice_start (self->voice);
  resume_off_network_contacts (self);
  tc_client_start (self->client, &(TcOwnState){ state->mea,
                                                state->in_emergency,
                                                state->own_groups,
                                                state->own_off_network_groups,
                                                { .groups = state->own_raising_groups,
                                                  .pressed = state->own_pressed } });
}

void
tc_desk_start (TcDesk *self)
{
  g_return_if_fail (self->phase == TC_DESK_NEW);

  tc_forwarding_start (self->forwarding);
  tc_desk_start_without_forwarding (self);
}

void
tc_desk_stop (TcDesk *self)
{
  if (self->phase >= TC_DESK_STOPPING)
    return;

  self->phase = TC_DESK_STOPPING;
  g_clear_pointer (&self->unit_locator, tc_unit_locator_free);
  tc_client_stop (self->client);
}

const TcConfig *
tc_desk_get_config (TcDesk *self)
{
  return self->config;
}

TcBoard *
tc_desk_get_board (TcDesk *self)
{
  return self->board;
}

TcFaults *
tc_desk_get_faults (TcDesk *self)
{
  return self->faults;
}

TcRoster *
tc_desk_get_roster (TcDesk *self)
{
  return self->roster;
}

TcRoom *
tc_desk_get_room (TcDesk *self)
{
  return self->room;
}

TcClient *
tc_desk_get_client (TcDesk *self)
{
  return self->client;
}

TcForwarding *
tc_desk_get_forwarding (TcDesk *self)
{
  return self->forwarding;
}

const char *
tc_desk_get_journal_problem (TcDesk *self)
{
  return self->journal_problem;
}

gboolean
tc_desk_is_stalled (TcDesk *self)
{
  return self->journal != NULL && tc_journal_is_stalled (self->journal);
}

GPtrArray *
tc_desk_copy_unwritten (TcDesk *self)
{
  return g_ptr_array_copy (self->unwritten, (GCopyFunc) (GCallback) tc_event_ref, NULL);
}

const char *
tc_desk_check_history (TcDesk *self)
{
  g_autofree char *path = tc_config_get_journal_path (self->config);

  return self->is_apart && g_file_test (path, G_FILE_TEST_EXISTS) ? self->journal_problem : NULL;
}

static void
tc_desk_finalize (GObject *object)
{
  TcDesk *self = TC_DESK (object);

  shut_down (self);
  tc_idle_detector_free (self->idle_detector);
  tc_position_tracker_free (self->tracker);
  g_clear_object (&self->voice);
  g_clear_object (&self->room);
  g_clear_object (&self->roster);
  g_clear_object (&self->faults);
  g_clear_object (&self->board);
  tc_config_free (self->config);
  g_ptr_array_unref (self->unwritten);
  g_free (self->journal_problem);
  g_free (self->dispatcher);

  G_OBJECT_CLASS (tc_desk_parent_class)->finalize (object);
}

static void
tc_desk_class_init (TcDeskClass *klass)
{
  static const char *const names[N_SIGNALS] = { "link-changed", "journal-changed", "idle",
                                                "stopped" };

  G_OBJECT_CLASS (klass)->finalize = tc_desk_finalize;

  for (guint i = 0; i < N_SIGNALS; i++)
    signals[i] = g_signal_new (names[i], TC_TYPE_DESK, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                               G_TYPE_NONE, 0);
}

static void
tc_desk_init (TcDesk *self)
{
}
