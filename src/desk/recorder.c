/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "desk/recorder.h"

#include "base/text.h"
#include "desk/account-log.h"
#include "desk/overload.h"
#include "desk/units/unit-locator.h"
#include "mcptt/uri.h"

/* A message that has taken longer than this was not simply passed on. */
#define LATE_AFTER (5 * G_TIME_SPAN_SECOND)
#define STRANGER_REPORT_INTERVAL_S 60

struct _TcRecorder
{
  TcListener listener;
  const TcAccount *account;
  TcJournal *journal;
  TcBoard *board;
  TcRoster *roster;
  TcOverload *overload;

  /* The link and the account as they were last recorded. */
  TcLinkState link_state;
  char *link_explanation;
  TcAccountLog account_log;

  guint strangers; /* since the last record of them */
  char *last_stranger;
  guint stranger_timer;
};

static void
record (TcRecorder *self, const TcEvent *event)
{
  TcEvent named = *event;

  tc_event_name_parties (&named, self->account);
  tc_journal_append (self->journal, &named);
}

static TcEvent
describe_alert (const McpttNotice *notice)
{
  gint64 since = notice->age > LATE_AFTER ? g_get_real_time () - notice->age : 0;

  if (notice->alert == MCPTT_ALERT_NEWS_CANCELLED || notice->alert == MCPTT_ALERT_NEWS_WITHDRAWN)
    return (TcEvent){ .kind = notice->alert == MCPTT_ALERT_NEWS_CANCELLED
                                  ? TC_EVENT_ALERT_ENDED
                                  : TC_EVENT_ALERT_WITHDRAWN,
                      .alert_kind = notice->alert_kind,
                      .since = since,
                      .group = notice->group,
                      .user = notice->user,
                      .by = notice->sender };

  return (TcEvent){
    .kind = notice->alert == MCPTT_ALERT_NEWS_RAISED ? TC_EVENT_ALERT : TC_EVENT_UNIDENTIFIED_ALERT,
    .group = notice->group,
    .user = notice->user,
    .text = notice->alert == MCPTT_ALERT_NEWS_UNIDENTIFIED ? notice->problem : NULL,
    .org = notice->info != NULL ? tc_text_or_null (notice->info->org) : NULL,
    .alias = notice->info != NULL ? tc_text_or_null (notice->info->alias) : NULL,
    .alert_id = notice->alert_id,
    .alert_kind = notice->alert_kind,
    .info = notice->info != NULL ? tc_text_or_null (notice->info->adhoc_information) : NULL,
    .in_call = notice->call,
    .since = since,
    .position = notice->position,
  };
}

static void
on_notice (const McpttNotice *notice, TcPendingResponse *response, gpointer data)
{
  TcRecorder *self = data;
  g_autoptr (GBytes) raw = tc_sip_message_dump (tc_pending_response_get_request (response));
  TcEvent events[5];
  guint count = 0;

  if (notice->alert != MCPTT_ALERT_NEWS_NONE)
    events[count++] = describe_alert (notice);
  if (mcptt_flag_is_known (notice->emergency) || mcptt_flag_is_known (notice->imminent_peril))
    events[count++] = (TcEvent){ .kind = TC_EVENT_GROUP_STATE,
                                 .group = notice->group,
                                 .by = notice->sender,
                                 .in_call = notice->call,
                                 .org = tc_text_or_null (notice->info->org),
                                 .alias = tc_text_or_null (notice->info->alias),
                                 .emergency = notice->emergency,
                                 .imminent_peril = notice->imminent_peril,
                                 .position = notice->position };
  if (notice->kind == MCPTT_NOTICE_AREA && mcptt_flag_is_known (notice->info->alert_area))
    events[count++] = (TcEvent){ .kind = TC_EVENT_ALERT_AREA, .inside = notice->info->alert_area };
  if (notice->kind == MCPTT_NOTICE_AREA && mcptt_flag_is_known (notice->info->group_area))
    events[count++] = (TcEvent){ .kind = TC_EVENT_GROUP_AREA,
                                 .group = notice->group,
                                 .inside = notice->info->group_area };
  if (count == 0 || (notice->problem != NULL && notice->alert != MCPTT_ALERT_NEWS_UNIDENTIFIED))
    events[count++] = (TcEvent){ .kind = TC_EVENT_BAD_MESSAGE,
                                 .text = notice->problem,
                                 .status = tc_pending_response_get_status (response) };

  events[0].raw = raw;
  for (guint i = 0; i < count; i++)
    {
      events[i].via = notice->carrier == MCPTT_CARRIER_MESSAGE ? TC_VIA_MESSAGE : TC_VIA_CALL;
      record (self, &events[i]);
    }
  tc_journal_hold (self->journal, response);
}

/* The notice's first copy may not be on disk yet. */
static void
on_repeated (TcPendingResponse *response, gpointer data)
{
  TcRecorder *self = data;

  tc_journal_hold (self->journal, response);
}

static guint
pushes_back (const McpttNotice *notice, TcSipMessage *request, gpointer data)
{
  TcRecorder *self = data;

  return tc_overload_admits (self->overload, notice, request) ? 0 : TC_OVERLOAD_RETRY_AFTER_S;
}

/* The position is recorded for each of the user's alerts. That of a user who has none stays out of
 * the journal, which would otherwise follow everybody about. */
static void
on_located (const char *user, const McpttPosition *position, TcSipMessage *report, gpointer data)
{
  TcRecorder *self = data;
  g_autoptr (GBytes) raw = tc_sip_message_dump (report);
  TcEvent event = { .kind = TC_EVENT_POSITION, .user = user, .raw = raw, .position = *position };
  GListModel *incidents = tc_board_get_incidents (self->board);
  gboolean has_incident = FALSE;

  for (guint i = 0; i < g_list_model_get_n_items (incidents); i++)
    {
      g_autoptr (TcIncident) incident = g_list_model_get_item (incidents, i);
      const TcIncidentState *state = tc_incident_get_state (incident);

      if (state->stage == TC_INCIDENT_ACTIVE && state->identified
          && mcptt_uri_equal (state->user, user))
        {
          has_incident = TRUE;
          event.group = state->group;
          record (self, &event);
        }
    }

  if (!has_incident)
    tc_roster_take_report (self->roster, user, position);
}

static void
on_call (const TcCallNews *news, gpointer data)
{
  record (data, &(TcEvent){ .kind = TC_EVENT_CALL,
                            .group = news->group,
                            .user = news->user,
                            .call = news->state,
                            .audio = news->audio,
                            .text = news->problem });
}

static void
on_off_network_health (const char *problem, gpointer data)
{
  record (data, &(TcEvent){ .kind = TC_EVENT_OFF_NETWORK,
                            .reason = problem != NULL ? TC_REASON_NO_MULTICAST : TC_REASON_NONE,
                            .text = problem });
}

static void
on_heard_off_network (McpttOffEffect effect, const McpttMonp *message, GBytes *datagram,
                      gpointer data)
{
  TcRecorder *self = data;
  static const TcEventKind kinds[] = {
    [MCPTT_OFF_ALERT] = TC_EVENT_ALERT,
    [MCPTT_OFF_MOVED] = TC_EVENT_POSITION,
    [MCPTT_OFF_CANCELLED] = TC_EVENT_ALERT_ENDED,
    [MCPTT_OFF_EXPIRED] = TC_EVENT_CONTACT_LOST,
  };

  record (self, &(TcEvent){ .kind = kinds[effect],
                            .group = message->group,
                            .user = message->originating,
                            .raw = datagram,
                            .by = message->sending,
                            .org = tc_text_or_null (message->org),
                            .via = TC_VIA_OFF_NETWORK,
                            .position = message->position });
}

static char *
join_groups (const GPtrArray *groups)
{
  g_autoptr (GString) text = g_string_new (NULL);

  for (guint i = 0; groups != NULL && i < groups->len; i++)
    g_string_append_printf (text, "%s%s", i > 0 ? "\n" : "", (const char *) groups->pdata[i]);

  return g_strdup (tc_text_or_null (text->str));
}

static void
on_own_state (const TcOwnState *state, gpointer data)
{
  TcRecorder *self = data;
  g_autofree char *groups = join_groups (state->groups);
  g_autofree char *off_network_groups = join_groups (state->off_network_groups);
  g_autofree char *raising_groups = join_groups (state->raise.groups);

  record (self, &(TcEvent){ .kind = TC_EVENT_OWN_ALERT,
                            .mea = state->mea,
                            .emergency = mcptt_flag_from_boolean (state->in_emergency),
                            .groups = groups,
                            .off_network_groups = off_network_groups,
                            .raising_groups = raising_groups,
                            .since = state->raise.pressed,
                            .text = state->raise.failure,
                            .retrying =
                                state->raise.failure != NULL ? MCPTT_FLAG_TRUE : MCPTT_FLAG_ABSENT,
                            .received = state->raise.received });
}

TcEvent
tc_event_about_request (TcEventKind kind, const McpttRequest *request)
{
  return (TcEvent){ .kind = kind,
                    .group = request->group,
                    .user = request->user,
                    .incident = request->tag,
                    .command = request->command,
                    .emergency = request->emergency,
                    .imminent_peril = request->imminent_peril };
}

static void
on_effect (McpttEffectKind kind, const McpttRequest *request, TcSipMessage *receipt, gpointer data)
{
  TcRecorder *self = data;
  g_autoptr (GBytes) raw = receipt != NULL ? tc_sip_message_dump (receipt) : NULL;
  g_autofree char *reason = mcptt_request_explain (request);
  TcEvent event = { .group = request->group, .by = self->account->mcptt_id };

  if (request->command == MCPTT_COMMAND_LOCATE)
    tc_roster_follow_locate (self->roster, request->user, mcptt_request_get_outcome (request),
                             reason);
  if (request->tag == TC_UNIT_LOCATOR_TAG)
    return;

  if (kind == MCPTT_EFFECT_ALERT_ENDED)
    {
      event.kind = TC_EVENT_ALERT_ENDED;
      event.user = request->user;
      event.incident = request->tag;
    }
  else if (kind == MCPTT_EFFECT_GROUP_CHANGED)
    {
      event.kind = TC_EVENT_GROUP_STATE;
      event.emergency = request->emergency;
      event.imminent_peril =
          request->emergency == MCPTT_FLAG_TRUE ? MCPTT_FLAG_FALSE : request->imminent_peril;
    }
  else
    {
      event = tc_event_about_request (TC_EVENT_REQUEST_FINISHED, request);
      event.outcome = mcptt_request_get_outcome (request);
      event.status = request->status;
      event.count = request->is_tracking;
      event.text = reason;
    }

  event.raw = raw;
  record (self, &event);
}

static void
record_link (TcRecorder *self, TcLink *link)
{
  const GPtrArray *wanted = tc_link_get_groups (link);
  g_autoptr (GPtrArray) deaf = g_ptr_array_new ();
  g_autofree char *deaf_groups = NULL;

  if (tc_link_get_state (link) == self->link_state
      && g_strcmp0 (tc_link_get_explanation (link), self->link_explanation) == 0)
    return;

  self->link_state = tc_link_get_state (link);
  tc_text_set (&self->link_explanation, tc_link_get_explanation (link));

  for (guint i = 0; self->link_state == TC_LINK_DEGRADED && i < wanted->len; i++)
    if (!tc_link_is_affiliated (link, wanted->pdata[i]))
      g_ptr_array_add (deaf, wanted->pdata[i]);
  deaf_groups = join_groups (deaf);

  record (self, &(TcEvent){ .kind = TC_EVENT_LINK,
                            .link = self->link_state,
                            .reason = tc_link_get_reason (link),
                            .since = tc_link_get_deaf_since (link),
                            .text = self->link_explanation,
                            .groups = deaf_groups });
}

void
tc_recorder_follow_link (TcRecorder *self, TcLink *link)
{
  tc_account_log_follow (&self->account_log, link, self->journal);
  record_link (self, link);
}

static void
record_strangers (TcRecorder *self)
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
  TcRecorder *self = data;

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
  TcRecorder *self = data;

  self->strangers++;
  tc_text_set (&self->last_stranger, tc_sip_message_get_source (request)->host);

  if (self->stranger_timer == 0)
    {
      record_strangers (self);
      self->stranger_timer =
          g_timeout_add_seconds (STRANGER_REPORT_INTERVAL_S, on_stranger_interval, self);
    }
}

TcRecorder *
tc_recorder_new (const TcAccount *account, TcJournal *journal, TcBoard *board, TcRoster *roster,
                 guint max_alerts)
{
  TcRecorder *self = g_new (TcRecorder, 1);

  *self = (TcRecorder){ .account = account,
                        .journal = journal,
                        .board = board,
                        .roster = roster,
                        .overload = tc_overload_new (journal, board, max_alerts) };
  self->listener = (TcListener){
    .pushes_back = pushes_back,
    .notice = on_notice,
    .repeated = on_repeated,
    .effect = on_effect,
    .located = on_located,
    .own_state = on_own_state,
    .call = on_call,
    .heard_off_network = on_heard_off_network,
    .off_network_health = on_off_network_health,
    .stranger = on_stranger,
    .data = self,
  };
  return self;
}

void
tc_recorder_free (TcRecorder *self)
{
  tc_overload_free (self->overload);
  record_strangers (self);
  g_clear_handle_id (&self->stranger_timer, g_source_remove);
  g_free (self->last_stranger);
  g_free (self->link_explanation);
  g_free (self);
}

const TcListener *
tc_recorder_get_listener (TcRecorder *self)
{
  return &self->listener;
}
