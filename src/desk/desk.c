/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "desk/desk.h"

#include <glib/gi18n.h>

#include "base/data-dir.h"
#include "base/error.h"
#include "base/program.h"
#include "base/text.h"
#include "desk/journal.h"

#include "mcptt/uri.h"

#define STRANGER_REPORT_INTERVAL_S 60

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
  TcClient *client;
  Phase phase;
  char *journal_problem;

  /* As last journalled. */
  TcLinkState link_state;
  char *link_reason;

  guint strangers;
  char *last_stranger;
  guint stranger_timer;
};

G_DEFINE_FINAL_TYPE (TcDesk, tc_desk, G_TYPE_OBJECT)

enum
{
  SIGNAL_LINK_CHANGED,
  SIGNAL_JOURNAL_CHANGED,
  SIGNAL_STOPPED,
  N_SIGNALS
};

static guint signals[N_SIGNALS];

/* A request that is answered once its last event has settled. */
typedef struct
{
  TcSipMessage *request;
  guint status;
} Answer;

static void
record (TcDesk *self, const TcEvent *event)
{
  tc_journal_append (self->journal, event, NULL);
}

static void
on_settled (const TcEvent *event, gpointer attachment, gpointer data)
{
  TcDesk *self = data;
  g_autofree Answer *answer = attachment;

  tc_board_apply (self->board, event);

  if (answer != NULL)
    {
      tc_sip_message_reply (answer->request, answer->status, NULL);
      tc_sip_message_unref (answer->request);
    }
}

static void
on_journal_health (const char *problem, gpointer data)
{
  TcDesk *self = data;

  tc_text_set (&self->journal_problem, problem);
  g_signal_emit (self, signals[SIGNAL_JOURNAL_CHANGED], 0);
}

static const char *
readable (const char *text)
{
  return tc_text_is_empty (text) ? NULL : text;
}

static TcEvent
describe_alert (const McpttNotice *notice)
{
  if (notice->alert == MCPTT_ALERT_NEWS_CANCELLED)
    return (TcEvent){ .kind = TC_EVENT_ALERT_ENDED,
                      .group = notice->group,
                      .user = notice->user,
                      .by = notice->sender };

  return (TcEvent){
    .kind = notice->alert == MCPTT_ALERT_NEWS_RAISED ? TC_EVENT_ALERT : TC_EVENT_UNIDENTIFIED_ALERT,
    .group = notice->group,
    .user = notice->user,
    .text = notice->alert == MCPTT_ALERT_NEWS_UNIDENTIFIED ? notice->problem : NULL,
    .org = notice->info != NULL ? readable (notice->info->org) : NULL,
    .alias = notice->info != NULL ? readable (notice->info->alias) : NULL,
    .alert_id = notice->alert_id,
    .position = notice->position,
  };
}

static void
on_notice (const McpttNotice *notice, TcSipMessage *request, guint status, gpointer data)
{
  TcDesk *self = data;
  g_autoptr (GBytes) raw = tc_sip_message_dump (request);
  g_autoptr (GArray) events = g_array_new (FALSE, FALSE, sizeof (TcEvent));
  Answer *answer;

  if (notice->alert != MCPTT_ALERT_NEWS_NONE)
    g_array_append_vals (events, (TcEvent[]){ describe_alert (notice) }, 1);
  if (mcptt_flag_is_known (notice->emergency) || mcptt_flag_is_known (notice->imminent_peril))
    g_array_append_vals (events,
                         &(TcEvent){ .kind = TC_EVENT_GROUP_STATE,
                                     .group = notice->group,
                                     .by = notice->sender,
                                     .emergency = notice->emergency,
                                     .imminent_peril = notice->imminent_peril },
                         1);
  if (notice->kind == MCPTT_NOTICE_AREA && mcptt_flag_is_known (notice->info->alert_area))
    g_array_append_vals (
        events, &(TcEvent){ .kind = TC_EVENT_ALERT_AREA, .inside = notice->info->alert_area }, 1);
  if (notice->kind == MCPTT_NOTICE_AREA && mcptt_flag_is_known (notice->info->group_area))
    g_array_append_vals (events,
                         &(TcEvent){ .kind = TC_EVENT_GROUP_AREA,
                                     .group = notice->group,
                                     .inside = notice->info->group_area },
                         1);
  if (events->len == 0
      || (notice->problem != NULL && notice->alert != MCPTT_ALERT_NEWS_UNIDENTIFIED))
    g_array_append_vals (
        events,
        &(TcEvent){ .kind = TC_EVENT_BAD_MESSAGE, .text = notice->problem, .status = status }, 1);

  answer = g_new (Answer, 1);
  *answer = (Answer){ tc_sip_message_ref (request), status };

  g_array_index (events, TcEvent, 0).raw = raw;
  for (guint i = 0; i < events->len; i++)
    tc_journal_append (self->journal, &g_array_index (events, TcEvent, i),
                       i + 1 == events->len ? answer : NULL);
}

static char *
join_groups (const GPtrArray *groups)
{
  g_autoptr (GPtrArray) list = g_ptr_array_new_null_terminated (groups->len, NULL, TRUE);

  g_ptr_array_extend (list, (GPtrArray *) groups, NULL, NULL);
  return list->len > 0 ? g_strjoinv ("\n", (char **) list->pdata) : NULL;
}

static void
record_own_state (TcDesk *self, const McpttEffect *effect)
{
  McpttAlerting *alerting = tc_client_get_alerting (self->client);
  g_autofree char *groups = join_groups (mcptt_alerting_get_own_groups (alerting));

  record (self, &(TcEvent){ .kind = TC_EVENT_OWN_ALERT,
                            .mea = effect->mea,
                            .emergency = mcptt_flag_from_boolean (effect->in_emergency),
                            .groups = groups });
}

static void
record_result (TcDesk *self, const McpttRequest *request)
{
  g_autofree char *reason = mcptt_request_explain (request);
  gboolean ends_emergency = request->command != MCPTT_COMMAND_START_EMERGENCY
                            && request->outcomes[MCPTT_HALF_GROUP] != MCPTT_OUTCOME_NONE;

  record (self, &(TcEvent){
                    .kind = TC_EVENT_REQUEST_FINISHED,
                    .group = request->group,
                    .user = request->user,
                    .incident = request->tag,
                    .command = request->command,
                    .emergency = ends_emergency ? MCPTT_FLAG_FALSE : MCPTT_FLAG_ABSENT,
                    .outcome = mcptt_request_get_outcome (request),
                    .status = request->status,
                    .text = reason,
                });
}

static void
on_effect (const McpttEffect *effect, TcSipMessage *receipt, gpointer data)
{
  TcDesk *self = data;
  const McpttRequest *request = effect->request;
  const char *own_id = self->config->account.mcptt_id;
  g_autoptr (GBytes) raw = receipt != NULL ? tc_sip_message_dump (receipt) : NULL;

  switch (effect->kind)
    {
    case MCPTT_EFFECT_ALERT_ENDED:
      record (self, &(TcEvent){ .kind = TC_EVENT_ALERT_ENDED,
                                .group = request->group,
                                .user = request->user,
                                .raw = raw,
                                .incident = request->tag,
                                .by = own_id });
      break;
    case MCPTT_EFFECT_EMERGENCY_ENDED:
      record (self, &(TcEvent){ .kind = TC_EVENT_GROUP_STATE,
                                .group = request->group,
                                .raw = raw,
                                .by = own_id,
                                .emergency = MCPTT_FLAG_FALSE });
      break;
    case MCPTT_EFFECT_OWN_STATE:
      record_own_state (self, effect);
      break;
    case MCPTT_EFFECT_FINISHED:
      record_result (self, request);
      break;
    case MCPTT_EFFECT_SEND:
      g_return_if_reached ();
    }
}

static void
record_link (TcDesk *self, TcLink *link)
{
  const GPtrArray *wanted = tc_link_get_groups (link);
  g_autoptr (GPtrArray) deaf = g_ptr_array_new ();
  g_autofree char *deaf_groups = NULL;

  self->link_state = tc_link_get_state (link);
  tc_text_set (&self->link_reason, tc_link_get_reason (link));

  for (guint i = 0; self->link_state == TC_LINK_DEGRADED && i < wanted->len; i++)
    if (!tc_link_is_affiliated (link, wanted->pdata[i]))
      g_ptr_array_add (deaf, wanted->pdata[i]);
  deaf_groups = join_groups (deaf);

  record (self, &(TcEvent){
                    .kind = TC_EVENT_LINK,
                    .link = self->link_state,
                    .text = self->link_reason,
                    .groups = deaf_groups,
                });
}

static void
on_link_changed (gpointer data)
{
  TcDesk *self = data;
  TcLink *link = tc_client_get_link (self->client);

  if (tc_link_get_state (link) != self->link_state
      || g_strcmp0 (tc_link_get_reason (link), self->link_reason) != 0)
    record_link (self, link);

  tc_board_follow_link (self->board, link);
  g_signal_emit (self, signals[SIGNAL_LINK_CHANGED], 0);
}

static void
record_strangers (TcDesk *self)
{
  if (self->strangers > 0)
    record (self, &(TcEvent){ .kind = TC_EVENT_STRANGERS,
                              .text = self->last_stranger,
                              .count = self->strangers });
  self->strangers = 0;
}

static gboolean
on_stranger_interval (gpointer data)
{
  TcDesk *self = data;

  if (self->strangers == 0)
    {
      self->stranger_timer = 0;
      return G_SOURCE_REMOVE;
    }

  record_strangers (self);
  return G_SOURCE_CONTINUE;
}

/* The first is recorded at once and the rest in sums, so that nobody can fill the disk. */
static void
on_stranger (TcSipMessage *request, gpointer data)
{
  TcDesk *self = data;

  self->strangers++;
  tc_text_set (&self->last_stranger, tc_sip_message_get_source (request)->host);

  if (self->stranger_timer == 0)
    {
      record_strangers (self);
      self->stranger_timer =
          g_timeout_add_seconds (STRANGER_REPORT_INTERVAL_S, on_stranger_interval, self);
    }
}

static void
shut_down (TcDesk *self)
{
  g_clear_handle_id (&self->stranger_timer, g_source_remove);

  if (self->journal != NULL)
    {
      guint unwritten = tc_journal_close (self->journal);

      self->journal = NULL;
      if (unwritten > 0)
        tc_program_say (ngettext ("%u event could not be written to the journal.",
                                  "%u events could not be written to the journal.", unwritten),
                        unwritten);
    }

  g_clear_pointer (&self->client, tc_client_free);
  g_clear_pointer (&self->data_dir, tc_data_dir_release);
  self->phase = PHASE_STOPPED;
}

static gboolean
finish_stopping (gpointer data)
{
  TcDesk *self = data;

  record_strangers (self);
  record (self, &(TcEvent){ .kind = TC_EVENT_STOPPED });
  shut_down (self);
  g_signal_emit (self, signals[SIGNAL_STOPPED], 0);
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

TcDesk *
tc_desk_new (TcConfig *config, GError **error)
{
  static const TcJournalHandlers journal_handlers = { on_settled, on_journal_health };
  static const TcClientHandlers client_handlers = { on_notice, on_effect, on_link_changed,
                                                    on_stranger, on_client_stopped };
  g_autoptr (TcDesk) self = g_object_new (TC_TYPE_DESK, NULL);
  g_autofree char *path = tc_config_get_journal_path (config);
  TcJournalFile *file;

  self->config = config;
  self->data_dir = tc_data_dir_claim (config->data_dir, error);
  file = self->data_dir != NULL ? tc_journal_file_open (path, error) : NULL;
  if (file == NULL)
    return NULL;

  self->journal = tc_journal_new (file, &journal_handlers, self);
  self->board = tc_board_load (&config->account, path, error);
  if (self->board == NULL)
    return NULL;

  if (config->account.client_id == NULL)
    config->account.client_id = load_client_id (config->data_dir);
  self->client = tc_client_new (&config->account, &client_handlers, self);

  /* At once, so that nobody sees the last run's link state as this one's. */
  tc_journal_append_now (self->journal, &(TcEvent){ .kind = TC_EVENT_STARTED });
  return g_steal_pointer (&self);
}

void
tc_desk_start (TcDesk *self)
{
  const TcBoardState *state = tc_board_get_state (self->board);

  g_return_if_fail (self->phase == PHASE_NEW);

  self->phase = PHASE_RUNNING;
  tc_client_start (self->client, state->own_groups, state->in_emergency);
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

const char *
tc_desk_get_dispatcher (TcDesk *self)
{
  const TcAccount *account = &self->config->account;

  return account->profile->name != NULL ? account->profile->name : account->mcptt_id;
}

/* Records what the dispatcher does. Returns whether the desk is there to do it. */
static gboolean
record_action (TcDesk *self, TcEvent *event, TcIncident *incident)
{
  g_autofree char *text = event->text != NULL ? tc_text_printable (event->text) : NULL;

  if (self->phase != PHASE_RUNNING)
    return FALSE;

  if (incident != NULL)
    {
      event->incident = tc_incident_get_state (incident)->id;
      event->group = tc_incident_get_state (incident)->group;
      event->user = tc_incident_get_state (incident)->user;
    }

  event->dispatcher = tc_desk_get_dispatcher (self);
  event->text = readable (text);
  record (self, event);
  event->text = NULL;
  return TRUE;
}

void
tc_desk_acknowledge (TcDesk *self, TcIncident *incident)
{
  if (tc_incident_get_state (incident)->acknowledged_time == 0)
    record_action (self, &(TcEvent){ .kind = TC_EVENT_ACKNOWLEDGED }, incident);
}

void
tc_desk_close_incident (TcDesk *self, TcIncident *incident, const char *reason)
{
  record_action (self, &(TcEvent){ .kind = TC_EVENT_CLOSED, .text = reason }, incident);
}

static gboolean
is_news_of (gconstpointer a, gconstpointer b)
{
  const TcEvent *event = a;
  const TcIncidentState *state = b;

  return event->kind == TC_EVENT_ALERT && mcptt_uri_equal (event->user, state->user)
         && mcptt_uri_equal (event->group, state->group)
         && (event->alert_id == NULL || g_strcmp0 (event->alert_id, state->alert_id) != 0);
}

const char *
tc_desk_check_cancel (TcDesk *self, TcIncident *incident)
{
  const TcIncidentState *state = tc_incident_get_state (incident);

  if (state->stage != TC_INCIDENT_ACTIVE)
    return _("This alert has ended already.");
  if (!state->identified)
    return _("An unidentified alert cannot be cancelled. Close it on this desk.");

  return tc_account_check_right (&self->config->account, MCPTT_RIGHT_CANCEL_ALERT);
}

static void
cancel (TcDesk *self, TcEvent *event, TcIncident *incident, const TcCancellation *cancellation,
        const char *obstacle)
{
  event->kind = TC_EVENT_REQUEST;
  event->command = MCPTT_COMMAND_CANCEL;
  event->emergency = cancellation->end_emergency ? MCPTT_FLAG_FALSE : MCPTT_FLAG_ABSENT;
  event->finding = cancellation->finding;
  event->text = cancellation->note;
  if (!record_action (self, event, incident))
    return;

  /* Without the right, the client says so and sends nothing. */
  if (obstacle == NULL
      || tc_account_check_right (&self->config->account, MCPTT_RIGHT_CANCEL_ALERT) != NULL)
    {
      tc_client_cancel (self->client, event->group, event->user, cancellation->end_emergency,
                        event->incident);
      return;
    }

  record (self, &(TcEvent){
                    .kind = TC_EVENT_REQUEST_FINISHED,
                    .group = event->group,
                    .user = event->user,
                    .incident = event->incident,
                    .command = MCPTT_COMMAND_CANCEL,
                    .emergency = event->emergency,
                    .outcome = MCPTT_OUTCOME_FAILED,
                    .text = obstacle,
                });
}

void
tc_desk_cancel_incident (TcDesk *self, TcIncident *incident, const TcCancellation *cancellation)
{
  const char *obstacle = tc_desk_check_cancel (self, incident);

  /* An alert on its way to the board is one that the dispatcher has not seen. */
  if (obstacle == NULL && self->journal != NULL
      && tc_journal_find_unsettled (self->journal, is_news_of, tc_incident_get_state (incident))
             != NULL)
    obstacle = _("It was raised again just now, so nothing was sent.");

  cancel (self, &(TcEvent){ 0 }, incident, cancellation, obstacle);
}

void
tc_desk_cancel (TcDesk *self, const char *group, const char *user,
                const TcCancellation *cancellation)
{
  TcIncident *incident = tc_board_find_active (self->board, group, user);
  gboolean is_own = mcptt_uri_equal (user, self->config->account.mcptt_id);

  if (incident != NULL)
    tc_desk_cancel_incident (self, incident, cancellation);
  else
    cancel (self, &(TcEvent){ .group = group, .user = user }, NULL, cancellation,
            is_own ? NULL : _("This desk has no such active alert, so nothing was sent."));
}

void
tc_desk_end_emergency (TcDesk *self, const char *group)
{
  if (record_action (self,
                     &(TcEvent){ .kind = TC_EVENT_REQUEST,
                                 .group = group,
                                 .command = MCPTT_COMMAND_END_EMERGENCY,
                                 .emergency = MCPTT_FLAG_FALSE },
                     NULL))
    tc_client_end_emergency (self->client, group);
}

void
tc_desk_start_emergency (TcDesk *self, const char *group)
{
  if (record_action (self,
                     &(TcEvent){ .kind = TC_EVENT_REQUEST,
                                 .group = group,
                                 .command = MCPTT_COMMAND_START_EMERGENCY },
                     NULL))
    tc_client_start_emergency (self->client, group);
}

void
tc_desk_raise (TcDesk *self, const char *group, const char *priority)
{
  TcEvent event = { .kind = TC_EVENT_REQUEST,
                    .user = self->config->account.mcptt_id,
                    .command = MCPTT_COMMAND_RAISE };

  event.group = self->client != NULL ? tc_client_get_alert_group (self->client, group) : NULL;
  if (record_action (self, &event, NULL))
    tc_client_raise (self->client, group, priority);
}

static void
tc_desk_finalize (GObject *object)
{
  TcDesk *self = TC_DESK (object);

  shut_down (self);
  g_clear_object (&self->board);
  tc_config_free (self->config);
  g_free (self->journal_problem);
  g_free (self->link_reason);
  g_free (self->last_stranger);

  G_OBJECT_CLASS (tc_desk_parent_class)->finalize (object);
}

static void
tc_desk_class_init (TcDeskClass *klass)
{
  static const char *const names[N_SIGNALS] = { "link-changed", "journal-changed", "stopped" };

  G_OBJECT_CLASS (klass)->finalize = tc_desk_finalize;

  for (guint i = 0; i < N_SIGNALS; i++)
    signals[i] = g_signal_new (names[i], TC_TYPE_DESK, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                               G_TYPE_NONE, 0);
}

static void
tc_desk_init (TcDesk *self)
{
}
