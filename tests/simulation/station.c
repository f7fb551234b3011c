/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "station.h"

#include "desk/board/board.h"
#include "desk/recorder.h"
#include "mcptt/uri.h"

struct Station
{
  World *world;
  Server *server;
  Link *link;
  Tally *tally;
  guint user;
  const char *id;

  TcAccount account;
  McpttAlerting *alerting;
  TcRoster *roster;
  TcRecorder *recorder;
  const TcListener *listener;
  TcBoard *board;
  gint64 deadline;

  /* Nobody tells a user whether their own alert stands. They can work it out only as long as no
   * receipt is lost, and each request about it is over before the next. */
  guint awaited; /* responses and receipts */
  gboolean cannot_know;
  gboolean ever_stood[N_GROUPS];

  GPtrArray *requests;
  GPtrArray *granted; /* those for which the server has cancelled an alert */
};

typedef struct
{
  Station *station;
  McpttRequest *request;
  guint message_id;
} Sent;

/* The linker sends the recorder's calls here; see meson.build. */
void append (TcJournal *journal, const TcEvent *event) __asm__("__wrap_tc_journal_append");
void hold (TcJournal *journal, gpointer answer) __asm__("__wrap_tc_journal_hold");
TcSipMessage *
get_request (TcPendingResponse *answer) __asm__("__wrap_tc_pending_response_get_request");
guint get_status (TcPendingResponse *answer) __asm__("__wrap_tc_pending_response_get_status");
GBytes *dump (TcSipMessage *message) __asm__("__wrap_tc_sip_message_dump");

void
append (TcJournal *journal, const TcEvent *event)
{
  Station *self = (Station *) journal;
  TcEvent numbered = *event;

  numbered.seq = tc_board_get_last_seq (self->board) + 1;
  numbered.time = self->world->now;
  tc_board_apply (self->board, &numbered);
}

/* The simulated server waits for no answer. */
void
hold (TcJournal *journal, gpointer answer)
{
}

TcSipMessage *
get_request (TcPendingResponse *answer)
{
  return NULL;
}

guint
get_status (TcPendingResponse *answer)
{
  return 200;
}

GBytes *
dump (TcSipMessage *message)
{
  return g_bytes_new ("MESSAGE", strlen ("MESSAGE"));
}

static void
on_board_changed (TcBoard *board, const TcChange *change, gpointer data)
{
  Station *self = data;
  const TcIncidentState *state;

  if (change->event->kind != TC_EVENT_ALERT_ENDED || change->incident == NULL)
    return;

  state = tc_incident_get_state (change->incident);
  self->tally->ended++;
  world_require (self->world, server_has_ended (self->server, state->alert_id),
                 "%s shows as ended an alert of %s on %s that the server has not ended", self->id,
                 state->user, state->group);
}

/* A second try at the same incident may take the first one's receipt. */
static gboolean
asks_the_same (gconstpointer a, gconstpointer b)
{
  const McpttRequest *first = a;
  const McpttRequest *second = b;

  return first->tag == second->tag && g_str_equal (first->group, second->group)
         && g_str_equal (first->user, second->user);
}

static void
check_effect (Station *self, const McpttEffect *effect)
{
  const McpttRequest *request = effect->request;
  McpttOutcome outcome = mcptt_request_get_outcome (request);

  if (effect->kind == MCPTT_EFFECT_ALERT_ENDED)
    {
      self->tally->ended_by_receipt++;
      world_require (
          self->world,
          g_ptr_array_find_with_equal_func (self->granted, request, asks_the_same, NULL),
          "%s takes a receipt for the end of the alert of %s on %s, which it was not granted",
          self->id, request->user, request->group);
    }
  else if (effect->kind == MCPTT_EFFECT_FINISHED)
    {
      self->tally->unconfirmed += outcome == MCPTT_OUTCOME_UNCONFIRMED;
      self->tally->failed += outcome == MCPTT_OUTCOME_FAILED;
      world_trace (self->world, "%s: %s on %s is %s", self->id,
                   mcptt_command_names[request->command], request->group,
                   mcptt_outcome_names[outcome]);
    }
}

static void run_effects (Station *self);

static void
on_request (Transaction *transaction)
{
  const Sent *sent = transaction->data;
  Station *self = sent->station;
  McpttIndicators change = server_handle (self->server, self->user, transaction);

  self->awaited += transaction->status == 200;
  self->tally->raised += change.alert == MCPTT_FLAG_TRUE;
  self->ever_stood[find_group (sent->request->group)] |= change.alert == MCPTT_FLAG_TRUE;
  if (change.alert == MCPTT_FLAG_FALSE
      || (transaction->status == 200 && sent->request->command == MCPTT_COMMAND_CANCEL
          && g_str_equal (sent->request->user, self->id)
          && self->server->standing[find_group (sent->request->group)][self->user] == NULL))
    g_ptr_array_add (self->granted, sent->request);
}

static void
on_result (Transaction *transaction)
{
  const Sent *sent = transaction->data;
  Station *self = sent->station;
  McpttResponse response = { 0, "No answer" };

  if (!transaction->timed_out)
    response = (McpttResponse){ transaction->status, transaction->status == 200 ? NULL : "Refused",
                                transaction->refusal };

  /* One that has not arrived yet still may. */
  self->awaited -= transaction->status != 0;

  /* 12.1.3.2 step 1a refuses with alert-ind true whether or not there is an alert. */
  if (response.info != NULL && response.info->alert == MCPTT_FLAG_TRUE
      && g_strcmp0 (sent->request->user, self->id) == 0
      && mcptt_alerting_in_emergency (self->alerting))
    self->cannot_know = self->ever_stood[find_group (sent->request->group)] = TRUE;

  world_trace (self->world, "%s gets %u for message %u", self->id, response.status,
               sent->message_id);
  mcptt_alerting_on_response (self->alerting, sent->message_id, &response, self->world->now);
  run_effects (self);
}

static void
send_message (Station *self, const McpttEffect *effect)
{
  Sent *sent = world_alloc (self->world, sizeof *sent);
  char verb[32];

  *sent = (Sent){ self, effect->request, effect->message_id };
  self->cannot_know |= self->awaited++ > 0;
  g_snprintf (verb, sizeof verb, "sends message %u:", effect->message_id);
  network_trace (self->world, self->id, verb, &effect->info);
  link_send (self->link,
             (Transaction){ network_encode (&effect->info), on_request, on_result, sent });
}

static void
on_deadline (gpointer data)
{
  Station *self = data;

  mcptt_alerting_on_time (self->alerting, self->world->now);
  run_effects (self);
}

static void
run_effects (Station *self)
{
  McpttEffect *effect;
  gint64 deadline;

  while ((effect = mcptt_alerting_take_effect (self->alerting)) != NULL)
    {
      if (effect->kind == MCPTT_EFFECT_SEND)
        send_message (self, effect);
      else if (effect->kind == MCPTT_EFFECT_OWN_STATE)
        world_trace (self->world, "%s is in MEA %d, %s", self->id, effect->mea,
                     effect->in_emergency ? "in emergency" : "calm");
      else
        {
          check_effect (self, effect);
          self->listener->effect (effect->kind, effect->request, NULL, self->recorder);
        }
      mcptt_effect_free (effect);
    }

  deadline = mcptt_alerting_get_deadline (self->alerting);
  if (deadline != 0 && deadline != self->deadline)
    world_schedule (self->world, MAX (deadline - self->world->now, 0), on_deadline, self);
  self->deadline = deadline;
}

static void
hear (Delivery *delivery, gpointer data)
{
  Station *self = data;
  McpttNotice notice = *delivery->body;

  if (delivery->heard)
    return;

  delivery->heard = TRUE;
  notice.alert_id = delivery->alert != NULL ? delivery->alert->id : NULL;
  network_trace (self->world, self->id, "hears", notice.info);
  if (notice.kind != MCPTT_NOTICE_RECEIPT)
    self->listener->notice (&notice, NULL, self->recorder);
  else
    self->awaited--;
  mcptt_alerting_on_notice (self->alerting, &notice, self->world->now);
  run_effects (self);
}

static McpttRequest *
prepare_cancel (Station *self, const char *group, const char *user, gint64 incident)
{
  McpttRequest *request = mcptt_request_new (MCPTT_COMMAND_CANCEL, group, user);

  request->tag = incident;
  if (world_happens (self->world, 25))
    {
      request->emergency = MCPTT_FLAG_FALSE;
      request->outcomes[MCPTT_HALF_GROUP] = MCPTT_OUTCOME_PENDING;
    }

  return request;
}

static McpttRequest *
choose_request (Station *self)
{
  World *world = self->world;
  const char *group = group_ids[world_pick (world, N_GROUPS)];

  if (self->user >= N_DESKS || world_happens (world, 15))
    return world_happens (world, 65) ? mcptt_request_new (MCPTT_COMMAND_RAISE, group, self->id)
                                     : prepare_cancel (self, group, self->id, 0);

  for (guint tries = 0; tries < N_STATIONS; tries++)
    {
      const char *user = user_ids[world_pick (world, N_STATIONS)];
      TcIncident *incident = tc_board_find_active (self->board, group, user);

      if (incident != NULL)
        return prepare_cancel (self, group, user, tc_incident_get_state (incident)->id);
    }

  return mcptt_request_new (MCPTT_COMMAND_END_EMERGENCY, group, NULL);
}

void
station_act (Station *self)
{
  McpttRequest *request = choose_request (self);
  TcEvent event = tc_event_about_request (TC_EVENT_REQUEST, request);

  world_trace (self->world, "%s wants to %s on %s", self->id, mcptt_command_names[request->command],
               request->group);
  g_ptr_array_add (self->requests, request);
  append ((TcJournal *) self, &event);
  mcptt_alerting_submit (self->alerting, request);
  run_effects (self);
}

static void
check_group (Station *self, guint group)
{
  const char *id = group_ids[group];
  TcGroup *shown = tc_board_find_group (self->board, id);
  gboolean in_emergency =
      shown != NULL && mcptt_group_state_in_emergency (&tc_group_get_state (shown)->protocol);
  gboolean believes = mcptt_uris_contain (mcptt_alerting_get_own_groups (self->alerting), id);
  gboolean stands = self->server->standing[group][self->user] != NULL;

  world_require (self->world, in_emergency == self->server->in_emergency[group],
                 "%s disagrees about the emergency on %s", self->id, id);
  world_require (self->world, !believes || self->ever_stood[group],
                 "%s believes in an alert of its own on %s that never arrived", self->id, id);
  if (!self->cannot_know && self->awaited == 0)
    {
      self->tally->own_checked += self->ever_stood[group] != FALSE;
      world_require (self->world, believes == stands, "%s disagrees about its own alert on %s",
                     self->id, id);
    }

  for (guint user = 0; user < N_STATIONS; user++)
    {
      TcIncident *incident = tc_board_find_active (self->board, id, user_ids[user]);
      const Alert *alert = user != self->user ? self->server->standing[group][user] : NULL;

      world_require (
          self->world,
          g_strcmp0 (incident != NULL ? tc_incident_get_state (incident)->alert_id : NULL,
                     alert != NULL ? alert->id : NULL)
              == 0,
          "%s disagrees about the alert of %s on %s", self->id, user_ids[user], id);
    }
}

void
station_check_agreement (Station *self)
{
  for (guint group = 0; group < N_GROUPS; group++)
    check_group (self, group);

  for (guint i = 0; i < self->requests->len; i++)
    world_require (self->world, ((McpttRequest *) self->requests->pdata[i])->finished,
                   "%s has a request that never finished", self->id);
}

Station *
station_new (Server *server, guint user, Link *link, Tally *tally)
{
  g_autofree char *text = g_strdup_printf ("<mcptt-user-profile XUI-URI='%s'/>", user_ids[user]);
  g_autoptr (GBytes) profile = g_bytes_new (text, strlen (text));
  Station *self = g_new (Station, 1);

  *self = (Station){ server->world, server, link, tally, user, user_ids[user] };
  self->account.mcptt_id = g_strdup (self->id);
  self->account.profile = mcptt_profile_parse (profile, "profile", NULL);
  self->account.groups = g_hash_table_new (g_str_hash, g_str_equal);
  self->alerting = mcptt_alerting_new (self->id, self->id);
  self->board = tc_board_new (&self->account);
  self->roster = tc_roster_new (&self->account);
  self->recorder =
      tc_recorder_new (&self->account, (TcJournal *) self, self->board, self->roster, G_MAXUINT);
  self->listener = tc_recorder_get_listener (self->recorder);
  self->requests = g_ptr_array_new_with_free_func ((GDestroyNotify) mcptt_request_unref);
  self->granted = g_ptr_array_new ();

  g_signal_connect (self->board, "changed", G_CALLBACK (on_board_changed), self);
  server->outboxes[user] = (Outbox){ link, hear, self };
  return self;
}

void
station_free (Station *self)
{
  g_ptr_array_unref (self->granted);
  g_ptr_array_unref (self->requests);
  tc_recorder_free (self->recorder);
  g_object_unref (self->roster);
  g_object_unref (self->board);
  mcptt_alerting_free (self->alerting);
  tc_account_clear (&self->account);
  g_free (self);
}
