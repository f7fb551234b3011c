/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "desk/desk.h"

#include <glib/gi18n.h>

#include "base/heap.h"
#include "base/program.h"
#include "base/text.h"
#include "desk/account-log.h"
#include "desk/board/checkpoint.h"
#include "desk/idle-detector.h"
#include "desk/journal/journal-scan.h"
#include "desk/overload.h"
#include "desk/position-tracker.h"
#include "desk/recorder.h"
#include "desk/recovery.h"
#include "mcptt/uri.h"

#define EVENTS_WORTH_TRIMMING 500
/* By then a flood's SIP transactions have ended, and the chores that it left are done. */
#define TRIM_DELAY_S 36

typedef enum
{
  PHASE_NEW,
  PHASE_RUNNING,
  PHASE_STOPPING,
  PHASE_STOPPED
} Phase;

struct _TcDesk
{
  GObject parent_instance;

  TcConfig *config;
  TcDataDir *data_dir;
  TcBoard *board;
  TcJournal *journal;
  TcCheckpoints *checkpoints;
  gboolean needs_inspection; /* the start has not read the whole journal */
  GCancellable *scan;
  TcIdleDetector *idle_detector;
  TcOverload *overload;
  TcRecorder recorder;
  TcAccountLog account_log;
  TcPositionTracker *tracker;
  TcClient *client;
  Phase phase;
  char *journal_problem;
  GPtrArray *unwritten;
  gboolean is_apart; /* it has numbered its events without reading the journal */
  char *dispatcher;  /* ahead of the board's, which waits for the journal */
};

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
      && event->via != TC_VIA_OFF_NETWORK && event->user != NULL && get_off_network (self) != NULL)
    mcptt_off_network_forget (get_off_network (self), event->group, event->user);

  if (self->journal_problem != NULL)
    g_ptr_array_add (self->unwritten, tc_event_ref ((TcEvent *) event));
  else
    g_ptr_array_set_size (self->unwritten, 0);

  tc_board_apply (self->board, event);
  tc_idle_detector_count_event (self->idle_detector);
}

static void
on_released (gpointer answer, gpointer data)
{
  tc_pending_response_send (answer);
}

static void
on_desk_idle (guint events, gpointer data)
{
  TcDesk *self = data;

  if (self->phase != PHASE_RUNNING)
    return;

  if (events >= EVENTS_WORTH_TRIMMING)
    tc_heap_trim_later (TRIM_DELAY_S);
  if (self->needs_inspection && self->scan == NULL)
    {
      g_autofree char *path = tc_config_get_journal_path (self->config);

      self->scan = g_cancellable_new ();
      tc_journal_scan (path, self->scan);
    }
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
  g_signal_emit (self, signals[SIGNAL_JOURNAL_CHANGED], 0);
}

static guint
pushes_back (const McpttNotice *notice, TcSipMessage *request, gpointer data)
{
  return tc_overload_admits (TC_DESK (data)->overload, notice, request) ? 0
                                                                        : TC_OVERLOAD_RETRY_AFTER_S;
}

static void
on_notice (const McpttNotice *notice, TcPendingResponse *answer, gpointer data)
{
  tc_recorder_add_notice (&TC_DESK (data)->recorder, notice, answer);
}

/* Its first copy may not be on disk yet. */
static void
on_repeated (TcPendingResponse *answer, gpointer data)
{
  tc_journal_hold (TC_DESK (data)->journal, answer);
}

static void
on_effect (McpttEffectKind kind, const McpttRequest *request, TcSipMessage *receipt, gpointer data)
{
  tc_recorder_add_effect (&TC_DESK (data)->recorder, kind, request, receipt);
}

/* For each of the user's alerts, or once if there is none. */
static void
on_located (const char *user, const McpttPosition *position, TcSipMessage *report, gpointer data)
{
  TcDesk *self = data;

  g_autoptr (GBytes) raw = tc_sip_message_dump (report);
  TcEvent event = { .kind = TC_EVENT_POSITION, .user = user, .raw = raw, .position = *position };
  GListModel *incidents = tc_board_get_incidents (self->board);

  for (guint i = 0; i < g_list_model_get_n_items (incidents); i++)
    {
      g_autoptr (TcIncident) incident = g_list_model_get_item (incidents, i);
      const TcIncidentState *state = tc_incident_get_state (incident);

      if (state->stage == TC_INCIDENT_ACTIVE && state->identified
          && mcptt_uri_equal (state->user, user))
        {
          event.group = state->group;
          record (self, &event);
        }
    }

  if (event.group == NULL)
    record (self, &event);
}

static McpttRequest *
prepare_locate (const char *user, TcIncident *incident)
{
  McpttRequest *request = mcptt_request_new (MCPTT_COMMAND_LOCATE, NULL, user);

  request->tag = incident != NULL ? tc_incident_get_state (incident)->id : 0;
  return request;
}

static void
on_tracking_due (TcIncident *incident, gpointer data)
{
  g_autoptr (McpttRequest) request =
      prepare_locate (tc_incident_get_state (incident)->user, incident);
  TcDesk *self = data;

  request->is_tracking = TRUE;
  if (self->phase == PHASE_RUNNING)
    tc_client_submit (self->client, request);
}

static void
on_own_state (const TcOwnState *state, gpointer data)
{
  tc_recorder_add_own_state (&TC_DESK (data)->recorder, state);
}

static void
on_call (const char *group, TcCallState state, gpointer data)
{
  record (data, &(TcEvent){ .kind = TC_EVENT_CALL, .group = group, .call = state });
}

static void
on_heard_off_network (McpttOffEffect effect, const McpttMonp *message, GBytes *datagram,
                      gpointer data)
{
  tc_recorder_add_off_network (&TC_DESK (data)->recorder, effect, message, datagram);
}

static void
on_off_network_health (const char *problem, gpointer data)
{
  record (data, &(TcEvent){ .kind = TC_EVENT_OFF_NETWORK, .text = problem });
}

static void
on_stranger (TcSipMessage *request, gpointer data)
{
  tc_recorder_add_stranger (&TC_DESK (data)->recorder, request);
}

static void
on_link_changed (gpointer data)
{
  TcDesk *self = data;
  TcLink *link = tc_client_get_link (self->client);

  tc_account_log_follow (&self->account_log, link, self->journal);
  tc_recorder_add_link (&self->recorder, link);
  tc_board_follow_link (self->board, link);
  g_signal_emit (self, signals[SIGNAL_LINK_CHANGED], 0);
}

static void
shut_down (TcDesk *self)
{
  if (self->journal != NULL)
    {
      guint unwritten;

      g_clear_pointer (&self->overload, tc_overload_free);
      tc_recorder_finish (&self->recorder);
      record (self, &(TcEvent){ .kind = TC_EVENT_STOPPED });
      unwritten = tc_journal_close (self->journal);
      self->journal = NULL;
      if (unwritten > 0)
        tc_program_say (ngettext ("%u event could not be written to the journal.",
                                  "%u events could not be written to the journal.", unwritten),
                        unwritten);
      else
        tc_checkpoints_offer (self->checkpoints, self->board);
    }

  g_cancellable_cancel (self->scan);
  g_clear_object (&self->scan);
  g_clear_pointer (&self->checkpoints, tc_checkpoints_free);
  g_clear_pointer (&self->client, tc_client_free);
  g_clear_pointer (&self->data_dir, tc_data_dir_release);
  self->phase = PHASE_STOPPED;
}

static gboolean
finish_stopping (gpointer data)
{
  shut_down (data);
  g_signal_emit (data, signals[SIGNAL_STOPPED], 0);
  return G_SOURCE_REMOVE;
}

/* Not from inside the SIP stack's own callback. */
static void
on_client_stopped (gpointer data)
{
  g_idle_add_full (G_PRIORITY_DEFAULT, finish_stopping, g_object_ref (data), g_object_unref);
}

/* Made once for each installation, and kept. */
static char *
load_client_id (const char *data_dir)
{
  g_autofree char *path = g_build_filename (data_dir, "client-id", NULL);
  g_autofree char *stored = tc_file_read_text (path, NULL);
  g_autofree char *uuid = NULL;
  g_autoptr (GError) error = NULL;
  char *client_id;

  if (stored != NULL && g_str_has_prefix (g_strstrip (stored), "urn:uuid:")
      && g_uuid_string_is_valid (stored + strlen ("urn:uuid:")))
    return g_steal_pointer (&stored);

  uuid = g_uuid_string_random ();
  client_id = g_strconcat ("urn:uuid:", uuid, NULL);
  if (!g_file_set_contents (path, client_id, -1, &error))
    tc_program_say ("%s", error->message);

  return client_id;
}

static gboolean
open_journal (TcDesk *self, GError **error)
{
  static const TcJournalHandlers handlers = { on_settled, on_released, on_journal_health };
  g_autofree char *path = tc_config_get_journal_path (self->config);
  g_auto (TcRecovery) found = { NULL };

  if (!tc_recovery_begin (&found, self->config, error))
    return FALSE;

  self->data_dir = g_steal_pointer (&found.data_dir);
  self->board = g_steal_pointer (&found.board);
  self->is_apart = found.obstacle != NULL;
  self->needs_inspection = found.saved_seq > 0;
  self->checkpoints = tc_checkpoints_new (self->config, found.saved_seq);
  self->journal =
      tc_journal_new (path, tc_board_get_last_seq (self->board),
                      found.obstacle != NULL ? found.obstacle->message : NULL, &handlers, self);
  self->overload = tc_overload_new (self->journal, self->board, self->config->max_alerts);
  self->recorder = (TcRecorder){ self->journal, &self->config->account };
  tc_recovery_finish (&found, self->journal);
  return TRUE;
}

TcDesk *
tc_desk_new (TcConfig *config, GError **error)
{
  static const TcClientHandlers handlers = { pushes_back,
                                             on_notice,
                                             on_repeated,
                                             on_effect,
                                             on_located,
                                             on_own_state,
                                             on_call,
                                             on_heard_off_network,
                                             on_off_network_health,
                                             on_link_changed,
                                             on_stranger,
                                             on_client_stopped };
  g_autoptr (TcDesk) self = g_object_new (TC_TYPE_DESK, NULL);

  self->config = config;
  self->unwritten = g_ptr_array_new_with_free_func ((GDestroyNotify) tc_event_unref);
  self->idle_detector = tc_idle_detector_new (on_desk_idle, self);
  self->tracker = tc_position_tracker_new (config->track_interval, on_tracking_due, self);
  if (!open_journal (self, error))
    return NULL;

  self->dispatcher = g_strdup (tc_board_get_state (self->board)->dispatcher);
  if (config->account.client_id == NULL)
    config->account.client_id = load_client_id (config->data_dir);
  self->client = tc_client_new (&config->account, &handlers, self);
  return g_steal_pointer (&self);
}

/* Their TFE1 starts afresh, so that each is either heard again or lost. */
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
tc_desk_start (TcDesk *self)
{
  const TcBoardState *state = tc_board_get_state (self->board);

  g_return_if_fail (self->phase == PHASE_NEW);

  self->phase = PHASE_RUNNING;
  resume_off_network_contacts (self);
  tc_client_start (self->client, &(TcOwnState){ state->mea, state->in_emergency, state->own_groups,
                                                state->own_off_network_groups });
}

void
tc_desk_stop (TcDesk *self)
{
  if (self->phase >= PHASE_STOPPING)
    return;

  self->phase = PHASE_STOPPING;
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

TcClient *
tc_desk_get_client (TcDesk *self)
{
  return self->client;
}

const char *
tc_desk_get_journal_problem (TcDesk *self)
{
  return self->journal_problem;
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

const char *
tc_desk_get_dispatcher (TcDesk *self)
{
  const TcAccount *account = &self->config->account;

  if (self->dispatcher != NULL)
    return self->dispatcher;

  return account->profile->name != NULL ? account->profile->name : account->mcptt_id;
}

/* Records what the dispatcher does. Returns whether the desk is there to do it. */
static gboolean
record_action (TcDesk *self, TcEvent event)
{
  g_autofree char *text = event.text != NULL ? tc_text_printable (event.text) : NULL;

  if (self->phase != PHASE_RUNNING)
    return FALSE;

  event.dispatcher = tc_desk_get_dispatcher (self);
  event.text = tc_text_or_null (text);
  record (self, &event);
  return TRUE;
}

static void
act_on (TcDesk *self, TcEventKind kind, TcIncident *incident, const char *text)
{
  const TcIncidentState *state = tc_incident_get_state (incident);

  record_action (self, (TcEvent){ .kind = kind,
                                  .group = state->group,
                                  .user = state->user,
                                  .incident = state->id,
                                  .text = text });
}

void
tc_desk_change_shift (TcDesk *self, const char *name)
{
  g_autofree char *printable = tc_text_printable (name);

  tc_text_set (&self->dispatcher, tc_text_or_null (printable));
  record_action (self, (TcEvent){ .kind = TC_EVENT_SHIFT, .text = name });
}

void
tc_desk_add_note (TcDesk *self, gint64 incident_id, const char *text)
{
  TcIncident *incident = tc_board_find_incident (self->board, incident_id);

  if (incident != NULL)
    act_on (self, TC_EVENT_NOTE, incident, text);
  else
    record_action (self, (TcEvent){ .kind = TC_EVENT_NOTE, .incident = incident_id, .text = text });
}

void
tc_desk_escalate (TcDesk *self, TcIncident *incident)
{
  act_on (self, TC_EVENT_ESCALATED, incident, NULL);
}

void
tc_desk_record_pause (TcDesk *self, guint seconds)
{
  record_action (self, (TcEvent){ .kind = TC_EVENT_TONE_PAUSED, .count = seconds });
}

static TcPendingEvents
foresee (TcDesk *self, TcIncident *incident)
{
  return self->journal != NULL ? tc_journal_get_pending (self->journal, incident)
                               : (TcPendingEvents){ incident };
}

void
tc_desk_acknowledge (TcDesk *self, TcIncident *incident)
{
  if (tc_incident_get_state (incident)->acknowledged_time == 0
      && !foresee (self, incident).may_ring)
    act_on (self, TC_EVENT_ACKNOWLEDGED, incident, NULL);
}

void
tc_desk_close_incident (TcDesk *self, TcIncident *incident, const char *reason)
{
  /* What was taken for a stray multicast may just have come from the server too. */
  if (!foresee (self, incident).has_alert)
    act_on (self, TC_EVENT_CLOSED, incident, reason);
}

const char *
tc_desk_check_cancel (TcDesk *self, TcIncident *incident)
{
  const TcIncidentState *state = tc_incident_get_state (incident);

  if (state->stage == TC_INCIDENT_GROUP_EMERGENCY)
    return _ ("This is no alert. End the emergency in the list of groups.");
  if (state->stage != TC_INCIDENT_ACTIVE)
    return _ ("This alert has ended already.");
  if (!state->identified)
    return _ ("An unidentified alert cannot be cancelled. Close it on this desk.");
  if (!state->on_network)
    return _ ("Only its sender can cancel an off-network alert.");

  return tc_account_check_right (&self->config->account, MCPTT_RIGHT_CANCEL_ALERT);
}

/* Takes @taken. @cancellation may be NULL. */
static void
submit (TcDesk *self, McpttRequest *taken, const TcCancellation *cancellation)
{
  g_autoptr (McpttRequest) request = taken;
  TcEvent event = tc_event_about_request (TC_EVENT_REQUEST, request);

  if (self->phase != PHASE_RUNNING)
    return;

  event.finding = cancellation != NULL ? cancellation->finding : TC_FINDING_NONE;
  event.text = cancellation != NULL ? cancellation->note : NULL;
  event.via =
      request->command == MCPTT_COMMAND_CALL || tc_client_is_in_call (self->client, request->group)
          ? TC_VIA_CALL
          : TC_VIA_MESSAGE;
  record_action (self, event);
  tc_client_submit (self->client, request);
}

static McpttRequest *
prepare_cancel (const char *group, const char *user, const TcCancellation *cancellation)
{
  McpttRequest *request = mcptt_request_new (MCPTT_COMMAND_CANCEL, group, user);

  if (cancellation->end_emergency)
    {
      request->emergency = MCPTT_FLAG_FALSE;
      request->outcomes[MCPTT_HALF_GROUP] = MCPTT_OUTCOME_PENDING;
    }

  return request;
}

void
tc_desk_cancel_incident (TcDesk *self, TcIncident *incident, const TcCancellation *cancellation)
{
  const TcIncidentState *state = tc_incident_get_state (incident);
  McpttRequest *request = prepare_cancel (state->group, state->user, cancellation);
  const char *obstacle = tc_desk_check_cancel (self, incident);

  request->tag = state->id;
  if (obstacle != NULL)
    mcptt_request_decide_pending (request,
                                  state->stage == TC_INCIDENT_ACTIVE && state->identified
                                      ? MCPTT_OUTCOME_NOT_AUTHORISED
                                      : MCPTT_OUTCOME_FAILED,
                                  obstacle);
  else if (foresee (self, incident).may_ring)
    mcptt_request_decide_pending (request, MCPTT_OUTCOME_FAILED,
                                  _ ("It was raised again just now, so nothing was sent."));

  submit (self, request, cancellation);
}

void
tc_desk_cancel (TcDesk *self, const char *group, const char *user,
                const TcCancellation *cancellation)
{
  TcIncident *incident = tc_board_find_active (self->board, group, user);
  McpttRequest *request;

  if (incident != NULL)
    {
      tc_desk_cancel_incident (self, incident, cancellation);
      return;
    }

  request = prepare_cancel (group, user, cancellation);
  tc_account_authorise (&self->config->account, request);
  if (!mcptt_uri_equal (user, self->config->account.mcptt_id))
    mcptt_request_decide_pending (request, MCPTT_OUTCOME_FAILED,
                                  _ ("This desk has no such active alert, so nothing was sent."));

  submit (self, request, cancellation);
}

void
tc_desk_end_emergency (TcDesk *self, const char *group)
{
  submit (self, mcptt_request_new (MCPTT_COMMAND_END_EMERGENCY, group, NULL), NULL);
}

void
tc_desk_end_peril (TcDesk *self, const char *group)
{
  submit (self, mcptt_request_new (MCPTT_COMMAND_END_PERIL, group, NULL), NULL);
}

void
tc_desk_leave (TcDesk *self, const char *group)
{
  submit (self, mcptt_request_new (MCPTT_COMMAND_LEAVE, group, NULL), NULL);
}

void
tc_desk_call (TcDesk *self, const char *group, McpttPriority priority, gboolean with_alert)
{
  McpttRequest *request = mcptt_request_new (MCPTT_COMMAND_CALL, group,
                                             with_alert ? self->config->account.mcptt_id : NULL);

  if (priority == MCPTT_PRIORITY_EMERGENCY)
    request->emergency = MCPTT_FLAG_TRUE;
  if (priority == MCPTT_PRIORITY_PERIL)
    request->imminent_peril = MCPTT_FLAG_TRUE;
  if (with_alert)
    request->outcomes[MCPTT_HALF_ALERT] = MCPTT_OUTCOME_PENDING;

  submit (self, request, NULL);
}

void
tc_desk_locate (TcDesk *self, const char *user, TcIncident *incident)
{
  submit (self, prepare_locate (user, incident), NULL);
}

void
tc_desk_track (TcDesk *self, TcIncident *incident, gboolean tracked)
{
  if (!tc_incident_get_state (incident)->identified)
    return;

  tc_position_tracker_set (self->tracker, incident, tracked);
  if (tracked)
    tc_desk_locate (self, tc_incident_get_state (incident)->user, incident);
}

void
tc_desk_raise (TcDesk *self, const char *group, const char *priority)
{
  McpttRequest *request;

  if (self->phase != PHASE_RUNNING)
    return;

  request = tc_client_prepare_raise (self->client, group);
  request->priority = g_strdup (priority);
  submit (self, request, NULL);
}

static void
tc_desk_finalize (GObject *object)
{
  TcDesk *self = TC_DESK (object);

  shut_down (self);
  tc_idle_detector_free (self->idle_detector);
  tc_position_tracker_free (self->tracker);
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
