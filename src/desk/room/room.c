/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "desk/room/room.h"

#include <glib-unix.h>
#include <glib/gi18n.h>

#include "base/backoff.h"
#include "base/clock.h"
#include "base/text.h"
#include "base/worker.h"
#include "desk/room/inbox.h"
#include "desk/room/rows.h"
#include "mcptt/uri.h"

#define REPORT_INTERVAL (2 * G_TIME_SPAN_SECOND)
#define GONE_LIMIT (30 * G_TIME_SPAN_SECOND)
/* With more events than this during one exchange, the next waits, and leaves the processor to them.
 */
#define FLOOD 50
#define FLOOD_PAUSE (2 * G_TIME_SPAN_SECOND)

struct _TcRoom
{
  GObject parent_instance;

  const TcConfig *config;
  TcRoomState state;
  TcInbox inbox;
  TcRoomSession *session;
  TcWorker *worker;
  TcBackoff backoff;

  gboolean is_busy;
  gint64 awaited_seq; /* the next exchange builds on the board as it is after this event */
  gint64 due_time;    /* of the next exchange; monotonic, like the next three */
  gint64 earliest_time;
  gint64 report_time;
  gint64 connected_time;
  gboolean was_lost;
  gboolean needs_sign_on; /* a second time, under a new name for the journal */
  gboolean has_unnumbered;
  gboolean is_stopped;
  GSource *timer;
  guint socket_watch;
};

G_DEFINE_FINAL_TYPE (TcRoom, tc_room, G_TYPE_OBJECT)

static guint changed_signal;

static const TcBoardState *
get_board_state (TcRoom *self)
{
  return tc_board_get_state (self->inbox.board);
}

static void
set_timer (TcRoom *self)
{
  gboolean is_ready =
      !self->is_busy && tc_board_get_last_seq (self->inbox.board) >= self->awaited_seq;

  g_source_set_ready_time (
      self->timer,
      is_ready ? MAX (MIN (self->due_time, self->report_time), self->earliest_time) : -1);
}

/* A negative @milliseconds asks for none. */
static void
ask_for_exchange (TcRoom *self, int milliseconds)
{
  if (milliseconds >= 0)
    self->due_time =
        MIN (self->due_time, g_get_monotonic_time () + milliseconds * G_TIME_SPAN_MILLISECOND);
  set_timer (self);
}

static void
take_notifications (TcRoom *self)
{
  gboolean has_news = FALSE;

  if (tc_room_session_take_notifications (self->session, &has_news))
    self->report_time = 0;
  ask_for_exchange (self, has_news ? 0 : -1);
}

static gboolean
on_socket (int fd, GIOCondition condition, gpointer data)
{
  TcRoom *self = data;

  take_notifications (self);
  if (PQstatus (self->session->connection) != CONNECTION_OK)
    self->socket_watch = 0;
  return self->socket_watch != 0;
}

static void
set_colleagues (TcRoom *self, GArray *colleagues)
{
  g_autoptr (GArray) before = self->state.colleagues;

  self->state.colleagues = colleagues;
  if (!tc_colleagues_equal (before, colleagues))
    g_signal_emit (self, changed_signal, 0);
}

static void
set_fault (TcRoom *self, TcFault fault, const char *cause)
{
  if (g_strcmp0 (tc_faults_get_cause (self->inbox.faults, fault), cause) != 0)
    tc_faults_set (self->inbox.faults, fault, cause);
}

/* Without the room, nothing is known of owners, but a hand-over may never have arrived. */
static gboolean
lacks_owner (TcRoom *self, const TcIncidentRoom *room)
{
  const TcColleague *owner = tc_colleagues_find (self->state.colleagues, room->owner_desk);

  return self->state.is_connected ? owner == NULL || owner->silent_for >= GONE_LIMIT
                                  : room->is_handed;
}

static void
find_ownerless (TcRoom *self)
{
  GListModel *incidents = tc_board_get_incidents (self->inbox.board);

  for (guint i = get_board_state (self)->unacknowledged; i < g_list_model_get_n_items (incidents);
       i++)
    {
      g_autoptr (TcIncident) incident = g_list_model_get_item (incidents, i);
      const TcIncidentState *state = tc_incident_get_state (incident);

      if (state->room.owner_desk != NULL && lacks_owner (self, &state->room))
        tc_journal_append (
            self->inbox.journal,
            &(TcEvent){ .kind = TC_EVENT_OWNER_GONE,
                        .link = self->state.is_connected ? TC_LINK_READY : TC_LINK_LOST,
                        .group = state->group,
                        .user = state->user,
                        .name = state->name,
                        .incident = state->id,
                        .generation = state->room.generation,
                        .text = state->room.owner });
    }
}

static void
lose (TcRoom *self, const char *problem)
{
  g_autofree char *line = g_strdup_printf (
      _ ("The room cannot be reached, so this desk rings for itself. %s"), problem);

  tc_room_session_close (self->session);
  self->earliest_time =
      g_get_monotonic_time () + tc_backoff_next (&self->backoff) * G_TIME_SPAN_MILLISECOND;
  self->report_time = 0;
  self->state.is_connected = FALSE;
  find_ownerless (self);
  if (g_strcmp0 (problem, self->state.problem) == 0)
    return;

  if (self->state.problem == NULL)
    tc_journal_append (self->inbox.journal,
                       &(TcEvent){ .kind = TC_EVENT_ROOM, .link = TC_LINK_LOST, .text = line });

  self->was_lost = TRUE;
  tc_text_set (&self->state.problem, problem);
  g_array_set_size (self->state.colleagues, 0);
  set_fault (self, TC_FAULT_GROUP_UNHEARD, NULL);
  set_fault (self, TC_FAULT_ROOM, problem);
  g_signal_emit (self, changed_signal, 0);
}

/* Joining passes on the incidents that are on the board, and nothing from before them. */
static gint64
find_seq_before_board (TcRoom *self)
{
  GListModel *incidents = tc_board_get_incidents (self->inbox.board);
  gint64 seq = tc_board_get_last_seq (self->inbox.board);

  for (guint i = 0; i < g_list_model_get_n_items (incidents); i++)
    {
      g_autoptr (TcIncident) incident = g_list_model_get_item (incidents, i);

      seq = MIN (seq, tc_incident_get_state (incident)->id - 1);
    }

  return seq;
}

static void
take_sign_on (TcRoom *self, const TcExchange *exchange)
{
  const char *text = exchange->is_restored
                         ? _ ("The room has lost its latest events, and gets this "
                              "desk’s again from the journal")
                         : _ ("This desk is in the room");
  g_autofree char *journal = exchange->needs_new_journal ? g_uuid_string_random () : NULL;

  if (!self->state.is_connected || journal != NULL || exchange->is_restored)
    tc_journal_append (
        self->inbox.journal,
        &(TcEvent){ .kind = TC_EVENT_ROOM,
                    .link = TC_LINK_READY,
                    .text = text,
                    .count = tc_clock_now () + self->inbox.clock - g_get_real_time (),
                    .origin = journal,
                    .origin_seq = journal != NULL ? find_seq_before_board (self) : 0,
                    .row = tc_room_result_get_number (exchange->sign_on, 0, TC_SIGN_ON_HEAD),
                    .shown = exchange->numbered_seq });

  self->inbox.cursor = tc_room_result_get_number (exchange->sign_on, 0, TC_SIGN_ON_READ_ID);
  self->state.is_connected = TRUE;
  self->connected_time = g_get_monotonic_time ();
  self->report_time = 0;
  self->has_unnumbered = TRUE;
  self->needs_sign_on = journal != NULL;
  g_clear_pointer (&self->state.problem, g_free);
  set_fault (self, TC_FAULT_ROOM, NULL);
  ask_for_exchange (self, 0);
}

/* When the database has been away, every desk looks absent until it has had time to come back. */
static gboolean
has_had_time (TcRoom *self, GTimeSpan time)
{
  return !self->was_lost || g_get_monotonic_time () - self->connected_time >= time;
}

static void
judge_coverage (TcRoom *self, const TcExchange *exchange)
{
  g_autofree char *groups =
      tc_colleagues_list_unheard (self->state.colleagues, &self->config->account);
  g_autofree char *cause =
      groups != NULL ? g_strdup_printf (_ ("No desk in the room is listening on %s."), groups)
                     : NULL;

  if (!exchange->is_signing_on && has_had_time (self, TC_ON_DUTY_LIMIT))
    set_fault (self, TC_FAULT_GROUP_UNHEARD, cause);
}

/* The database has read its clock between the question and the answer. Moving our guess only as
 * far as that demands keeps what the quickest answers have taught. */
static void
take_clock (TcRoom *self, const TcExchange *exchange)
{
  gint64 reading = tc_colleagues_read_clock (exchange->desks);
  GTimeSpan least = reading - exchange->answered_time;
  GTimeSpan most = reading - exchange->asked_time;

  self->inbox.clock = self->inbox.clock == 0 ? least : CLAMP (self->inbox.clock, least, most);
  tc_journal_set_room_clock (self->inbox.journal, self->inbox.clock);
}

static void
take_answers (TcRoom *self, const TcExchange *exchange)
{
  if (exchange->desks != NULL)
    take_clock (self, exchange);
  if (exchange->sign_on != NULL)
    {
      tc_text_set (&self->inbox.own_desk, PQgetvalue (exchange->sign_on, 0, TC_SIGN_ON_DESK));
      take_sign_on (self, exchange);
    }
  else
    tc_backoff_reset (&self->backoff);

  if (exchange->numbers != NULL
      && (tc_inbox_take_numbers (&self->inbox, exchange->numbers) == 0 || exchange->has_more))
    self->has_unnumbered = TRUE;
  if (exchange->news != NULL)
    ask_for_exchange (self, tc_inbox_take_news (&self->inbox, exchange->news));
  if (exchange->has_more || self->has_unnumbered)
    ask_for_exchange (self, 0);

  if (self->state.passed_over != self->inbox.passed_over)
    {
      self->state.passed_over = self->inbox.passed_over;
      g_signal_emit (self, changed_signal, 0);
    }
  if (exchange->desks == NULL)
    return;

  set_colleagues (self, tc_colleagues_read (exchange->desks, self->inbox.own_desk));
  judge_coverage (self, exchange);

  /* Somebody may have taken it over in a row that is yet to be read. */
  if (has_had_time (self, GONE_LIMIT) && exchange->news != NULL && PQntuples (exchange->news) == 0)
    find_ownerless (self);
}

static void
on_exchanged (gpointer data, const GError *error)
{
  g_autoptr (TcExchange) exchange = data;
  g_autoptr (TcRoom) self = exchange->owner;
  gint64 last_seq;

  if (self->is_stopped)
    return;

  last_seq = tc_journal_get_last_seq (self->inbox.journal);
  if (last_seq - exchange->last_seq > FLOOD)
    self->earliest_time = g_get_monotonic_time () + FLOOD_PAUSE;

  if (error != NULL)
    lose (self, error->message);
  else
    {
      take_answers (self, exchange);
      take_notifications (self);
      if (PQstatus (self->session->connection) == CONNECTION_OK)
        self->socket_watch =
            g_unix_fd_add (PQsocket (self->session->connection), G_IO_IN, on_socket, self);
    }

  if (tc_journal_get_last_seq (self->inbox.journal) != last_seq)
    self->awaited_seq = tc_journal_get_last_seq (self->inbox.journal);
  self->is_busy = FALSE;
  set_timer (self);
}

static char *
list_groups (TcRoom *self, TcHearing least)
{
  GListModel *groups = tc_board_get_groups (self->inbox.board);
  GString *keys = g_string_new (NULL);

  for (guint i = 0; i < g_list_model_get_n_items (groups); i++)
    {
      g_autoptr (TcGroup) group = g_list_model_get_item (groups, i);
      const TcGroupState *state = tc_group_get_state (group);
      g_autofree char *key = mcptt_uri_key (state->id);

      if (state->hearing >= least)
        tc_text_append_item (keys, "\n", key);
    }

  return g_string_free (keys, FALSE);
}

static void
begin_exchange (TcRoom *self, gboolean is_leaving)
{
  const TcBoardState *board = get_board_state (self);
  const TcAccount *account = &self->config->account;
  const char *title = account->profile->name != NULL ? account->profile->name : account->mcptt_id;
  TcExchange *exchange = g_new (TcExchange, 1);

  *exchange = (TcExchange){ .session = g_atomic_rc_box_acquire (self->session),
                            .owner = g_object_ref (self),
                            .progress = board->room,
                            .last_seq = tc_board_get_last_seq (self->inbox.board),
                            .cursor = self->inbox.cursor,
                            .groups = list_groups (self, TC_HEARING_DEAF),
                            .hearing = list_groups (self, TC_HEARING_LISTENING),
                            .is_signing_on = board->link == TC_LINK_CONNECTING,
                            .is_leaving = is_leaving,
                            .wants_numbers = self->has_unnumbered };
  exchange->progress.journal = g_strdup (board->room.journal);
  exchange->progress.origins = NULL;

  if (is_leaving || !self->state.is_connected || self->needs_sign_on
      || g_get_monotonic_time () >= self->report_time)
    {
      exchange->title = g_strdup (title);
      exchange->dispatcher = g_strdup (board->dispatcher != NULL ? board->dispatcher : title);
      self->report_time = g_get_monotonic_time () + REPORT_INTERVAL;
    }

  self->is_busy = TRUE;
  self->has_unnumbered = FALSE;
  self->due_time = G_MAXINT64;
  g_clear_handle_id (&self->socket_watch, g_source_remove);
  tc_worker_run (self->worker, tc_exchange_run, on_exchanged, exchange);
}

/* The room has only what is on disk. A desk that cannot write leaves, so that others take over. */
static gboolean
on_due (GSource *source, GSourceFunc callback, gpointer data)
{
  TcRoom *self = data;

  if (tc_faults_get_cause (self->inbox.faults, TC_FAULT_JOURNAL) != NULL)
    {
      g_clear_handle_id (&self->socket_watch, g_source_remove);
      lose (self, _ ("The journal cannot be written."));
    }
  else
    begin_exchange (self, FALSE);

  set_timer (self);
  return G_SOURCE_CONTINUE;
}

static void
on_board_changed (TcRoom *self, const TcChange *change)
{
  const TcEvent *event = change->event;

  if ((event->kind == TC_EVENT_ALERT && event->desk == NULL && event->via != TC_VIA_OFF_NETWORK)
      || event->kind == TC_EVENT_LINK)
    set_fault (self, TC_FAULT_DEAF, NULL);
  if (event->kind == TC_EVENT_SHIFT || event->kind == TC_EVENT_LINK)
    self->report_time = 0;

  self->has_unnumbered |= tc_row_is_press (event);
  if (self->due_time != 0 && tc_row_is_shared (event, self->config->account.mcptt_id))
    self->due_time = 0;
  else if (self->report_time != 0 && event->seq != self->awaited_seq)
    return;

  set_timer (self);
}

void
tc_room_follow_link (TcRoom *self)
{
  if (self->timer == NULL)
    return;

  self->report_time = 0;
  set_timer (self);
}

void
tc_room_start (TcRoom *self)
{
  static GSourceFuncs timer_funcs = { .dispatch = on_due };

  g_return_if_fail (TC_IS_ROOM (self) && self->timer == NULL);

  self->timer = g_source_new (&timer_funcs, sizeof (GSource));
  g_source_set_callback (self->timer, NULL, self, NULL);
  g_source_attach (self->timer, NULL);
  g_signal_connect_swapped (self->inbox.board, "changed", G_CALLBACK (on_board_changed), self);
  set_timer (self);
}

void
tc_room_stop (TcRoom *self)
{
  g_return_if_fail (TC_IS_ROOM (self));

  if (self->is_stopped)
    return;

  self->is_stopped = TRUE;
  g_signal_handlers_disconnect_by_data (self->inbox.board, self);
  g_clear_handle_id (&self->socket_watch, g_source_remove);
  if (self->timer != NULL)
    g_source_destroy (self->timer);
  g_clear_pointer (&self->timer, g_source_unref);

  if (self->state.is_connected)
    begin_exchange (self, TRUE);
  g_clear_pointer (&self->worker, tc_worker_free);
}

const TcRoomState *
tc_room_get_state (TcRoom *self)
{
  return &self->state;
}

TcRoom *
tc_room_new (const TcConfig *config, TcBoard *board, TcJournal *journal, TcFaults *faults)
{
  const TcRoomProgress *progress = &tc_board_get_state (board)->room;
  TcRoom *self = g_object_new (TC_TYPE_ROOM, NULL);

  self->config = config;
  self->inbox = (TcInbox){
    .board = board, .journal = journal, .faults = faults, .cursor = progress->last_row
  };
  self->state.colleagues = tc_colleagues_read (NULL, NULL);
  self->session = tc_room_session_new (config);
  self->worker = tc_worker_new ();
  self->backoff = (TcBackoff){ .first_ms = 250, .longest_ms = 4000 };

  if (progress->journal != NULL)
    tc_journal_set_room_clock (journal, g_get_real_time () + progress->clock - tc_clock_now ());
  return self;
}

static void
tc_room_finalize (GObject *object)
{
  TcRoom *self = TC_ROOM (object);

  tc_room_session_unref (self->session);
  g_array_unref (self->state.colleagues);
  g_free (self->state.problem);
  g_free (self->inbox.own_desk);

  G_OBJECT_CLASS (tc_room_parent_class)->finalize (object);
}

static void
tc_room_class_init (TcRoomClass *klass)
{
  G_OBJECT_CLASS (klass)->finalize = tc_room_finalize;

  changed_signal = g_signal_new ("changed", TC_TYPE_ROOM, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                                 G_TYPE_NONE, 0);
}

static void
tc_room_init (TcRoom *self)
{
}
