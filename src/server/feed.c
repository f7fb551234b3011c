/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "server/feed.h"

#include <glib/gi18n.h>

#include "base/backoff.h"
#include "base/clock.h"
#include "base/program.h"
#include "base/text.h"

#define FIRST_RETRY_MS 500
#define LONGEST_RETRY_MS 8000
#define MAX_NOTIFICATION_ATTEMPTS 3

/* A radio has one request under way at a time (RFC 3428 8). For a desk that would put each alert a
 * round trip behind the last, so it may have several, each about another user. */
#define DESK_WINDOW 8

/* A radio that takes nothing is offered no more than this. A desk is offered everything, since what
 * makes room on its board may be anywhere in the log. */
#define MAX_RADIO_SUBJECTS 64

typedef enum
{
  OUTCOME_DELIVERED,
  OUTCOME_UNREACHABLE, /* nothing gets through for now */
  OUTCOME_PUT_OFF,     /* this request does not, for now */
  OUTCOME_REJECTED,    /* this request never will */
} Outcome;

/* A request under way. It tells of one item, or of an alert and its companion. */
typedef struct
{
  TcFeed *feed;
  TcAttempt *attempt;
  TcBacklogItem *items[2];
} Request;

/* What a feed has only while its device is there. */
typedef struct _TcFeedState
{
  TcTarget target;
  TcQueueLink turn_link;
  TcQueueLink disk_link;
  GQueue unread; /* the cursors whose logs may have more for us */
  GQueue requests;

  gboolean is_paused;
  TcBackoff backoff;
  guint retry_timer;
} State;

static void
mark_unsaved (TcFeed *self)
{
  if (self->unsaved_link.queue == NULL)
    {
      tc_queue_link_move (&self->unsaved_link, &self->context->unsaved);
      self->context->on_progress (self->context->data);
    }
}

void
tc_feed_wake (TcFeed *self)
{
  if (self->sending == NULL)
    return;

  /* Now, so that an end keeps its place before the receipt that is about to be added. */
  tc_backlog_release (self->backlog);
  tc_scheduler_add (self->context->scheduler, &self->sending->turn_link, self->reader.is_desk);
}

void
tc_feed_follow (TcFeed *self, TcCursor *cursor)
{
  TcChange *own_end;

  if (self->sending == NULL)
    return;

  if (!cursor->is_affiliated)
    {
      tc_queue_link_move (&cursor->link, NULL);
      own_end = tc_cursor_take_own_end (cursor);
      if (own_end == NULL)
        return;
      tc_backlog_add_change (self->backlog, cursor, own_end, FALSE);
    }
  else if (cursor->link.queue != &self->sending->unread)
    tc_queue_link_move (&cursor->link, &self->sending->unread);

  tc_feed_wake (self);
}

/* Moves one change from the logs to the backlog. The groups take turns. */
static gboolean
read_change (TcFeed *self)
{
  TcCursor *cursor;

  if (!self->reader.is_desk && tc_backlog_count_subjects (self->backlog) >= MAX_RADIO_SUBJECTS)
    return FALSE;

  while ((cursor = g_queue_peek_head (&self->sending->unread)) != NULL)
    {
      TcChange *change = tc_cursor_take (cursor);

      tc_queue_link_move (&cursor->link,
                          change != NULL ? &self->sending->unread : &cursor->log->waiting);
      if (change == NULL)
        continue;

      tc_backlog_add_change (self->backlog, cursor, change, FALSE);
      if (change->companion != NULL && change->seq > cursor->replay_end
          && tc_cursor_needs (cursor, change->companion))
        tc_backlog_add_change (self->backlog, cursor, tc_cursor_take (cursor), FALSE);
      return TRUE;
    }

  return FALSE;
}

static gboolean
on_retry (gpointer data)
{
  TcFeed *self = data;

  /* It may be one request that never arrives, and not the device that is gone. */
  if (self->sending->is_paused)
    read_change (self);

  self->sending->retry_timer = 0;
  self->sending->is_paused = FALSE;
  tc_backlog_resume (self->backlog, 1);
  tc_feed_wake (self);
  return G_SOURCE_REMOVE;
}

static void
schedule_retry (TcFeed *self, gint64 at_least_s)
{
  State *state = self->sending;
  guint delay_ms;

  if (state->retry_timer != 0 || !tc_backlog_has_deferred (self->backlog))
    return;

  if (!tc_backoff_is_active (&state->backoff))
    tc_program_say (_ ("%s is not taking messages. They are kept and tried again."),
                    self->reader.user);

  delay_ms = tc_backoff_next (&state->backoff);
  state->retry_timer = g_timeout_add (
      MAX (delay_ms, (guint) CLAMP (at_least_s * 1000, 0, LONGEST_RETRY_MS)), on_retry, self);
}

/* A core answers 404 for a device that it has lost, and turns a device's 503 into 500. */
static Outcome
classify (const TcSipResult *result)
{
  guint status = result->status;

  if (tc_sip_result_is_success (result))
    return OUTCOME_DELIVERED;
  if (status == 0 || status == 404 || status == 408 || status == 430 || status == 477
      || status == 480 || status == 504)
    return OUTCOME_UNREACHABLE;
  if (status / 100 == 5 || status == 486 || status == 600)
    return OUTCOME_PUT_OFF;

  return OUTCOME_REJECTED;
}

static void
settle (TcFeed *self, TcBacklogItem *item, Outcome outcome)
{
  gboolean is_change = item->change != NULL;

  if (outcome == OUTCOME_UNREACHABLE
      || (outcome == OUTCOME_PUT_OFF && (is_change || item->attempts < MAX_NOTIFICATION_ATTEMPTS)))
    {
      tc_backlog_defer (self->backlog, item);
      return;
    }

  /* What was refused before has got through, so there may be room for more. */
  if (item->attempts > 1)
    tc_backlog_resume (self->backlog, 2);

  tc_backlog_finish (self->backlog, item);
  if (is_change)
    mark_unsaved (self);
}

static void
on_result (const TcSipResult *result, gpointer data)
{
  g_autofree Request *request = data;
  TcFeed *self = request->feed;
  State *state = self->sending;
  Outcome outcome = classify (result);
  gboolean is_change = request->items[0]->change != NULL;

  g_queue_remove (&state->requests, request);
  if (outcome == OUTCOME_REJECTED)
    tc_program_say (_ ("A message for %s was refused with %u."), self->reader.user, result->status);
  if (outcome == OUTCOME_REJECTED && is_change)
    self->context->on_gap (&self->reader, self->context->data);

  settle (self, request->items[0], outcome);
  if (request->items[1] != NULL && outcome == OUTCOME_PUT_OFF)
    tc_backlog_retry (self->backlog, request->items[1]); /* a full board refuses only the alert */
  else if (request->items[1] != NULL)
    settle (self, request->items[1], outcome);

  if (!tc_backlog_has_deferred (self->backlog))
    {
      tc_backoff_reset (&state->backoff);
      g_clear_handle_id (&state->retry_timer, g_source_remove);
    }
  else if (outcome != OUTCOME_DELIVERED)
    schedule_retry (self, result->message != NULL
                              ? tc_sip_message_get_seconds (result->message, "Retry-After")
                              : 0);

  state->is_paused = is_change && outcome == OUTCOME_UNREACHABLE && state->retry_timer != 0;
  tc_feed_wake (self);
}

static TcNotification
describe (const TcBacklogItem *item, const TcBacklogItem *companion)
{
  const TcCursor *cursor = item->cursor;

  if (item->change == NULL)
    return *item->notification;
  if (tc_change_get_user (item->change) == NULL)
    return tc_notification_from_changes (cursor->log->group, NULL, item->change, FALSE);

  return tc_notification_from_changes (cursor->log->group, item->change,
                                       companion != NULL ? companion->change : NULL,
                                       item->change->seq <= cursor->replay_end);
}

static void
send_item (TcFeed *self, TcBacklogItem *item)
{
  TcBacklogItem *companion = tc_backlog_begin_companion (self->backlog, item);
  TcNotification notification = describe (item, companion);
  Request *request = g_new (Request, 1);
  gboolean may_use_call =
      item->change != NULL && item->attempts == 0 && item->change->seq > item->cursor->replay_end;

  /* The ID stays the same for as long as the request says the same. */
  if (item->delivery_id == NULL || item->had_companion != (companion != NULL))
    {
      g_free (item->delivery_id);
      item->delivery_id = g_uuid_string_random ();
    }
  item->had_companion = companion != NULL;
  item->attempts++;
  notification.delivery_id = item->delivery_id;

  *request = (Request){ .feed = self, .items = { item, companion } };
  g_queue_push_tail (&self->sending->requests, request);
  request->attempt =
      tc_attempt_start (&self->context->sender, &self->reader, &self->sending->target,
                        &notification, may_use_call, on_result, request);
}

/* A device may ignore what it does not understand, such as a location Configuration. That must not
 * keep an alert from it for as long as a transaction takes to fail. */
static gboolean
may_be_ignored (const Request *request)
{
  return request->items[0]->change == NULL && request->items[0]->mode != TC_DELIVER_ONCE;
}

static gboolean
is_window_full (TcFeed *self)
{
  guint count = 0;

  for (const GList *l = self->sending->requests.head; l != NULL; l = l->next)
    count += !may_be_ignored (l->data);

  return count >= (self->reader.is_desk ? DESK_WINDOW : 1);
}

void
tc_feed_run (TcFeed *self)
{
  State *state = self->sending;

  tc_backlog_release (self->backlog);
  while (!state->is_paused && !is_window_full (self))
    {
      TcBacklogItem *item = tc_backlog_begin (self->backlog);

      if (item != NULL)
        send_item (self, item);
      else if (!read_change (self))
        break;
    }

  if (self->reader.is_desk && is_window_full (self))
    tc_scheduler_favour_desks (self->context->scheduler);
  if (tc_backlog_release (self->backlog))
    tc_queue_link_move (&state->disk_link, &self->context->awaiting_disk);
  schedule_retry (self, 0);
}

/* What is under way or deferred gets its next turn as if it had had none. */
static void
interrupt (TcFeed *self)
{
  State *state = self->sending;
  Request *request;

  while ((request = g_queue_pop_head (&state->requests)) != NULL)
    {
      tc_attempt_abandon (request->attempt);
      tc_backlog_retry (self->backlog, request->items[0]);
      if (request->items[1] != NULL)
        tc_backlog_retry (self->backlog, request->items[1]);
      g_free (request);
    }

  g_clear_handle_id (&state->retry_timer, g_source_remove);
  state->is_paused = FALSE;
  tc_backlog_resume (self->backlog, G_MAXUINT);
}

static void
replay (TcFeed *self)
{
  GHashTableIter iter;
  gpointer cursor;

  g_hash_table_iter_init (&iter, self->cursors);
  while (g_hash_table_iter_next (&iter, NULL, &cursor))
    tc_cursor_replay (cursor);
}

void
tc_feed_attach (TcFeed *self, const TcTarget *target, gboolean is_new_session)
{
  State *state = self->sending;

  g_return_if_fail (target->uri != NULL && target->to != NULL);

  if (state == NULL)
    {
      state = self->sending = g_new (State, 1);
      *state = (State){ .turn_link.list.data = self,
                        .disk_link.list.data = self,
                        .backoff = { .first_ms = FIRST_RETRY_MS, .longest_ms = LONGEST_RETRY_MS } };
      mark_unsaved (self);
    }
  else if (is_new_session || state->is_paused
           || !tc_route_equal (&state->target.route, &target->route))
    interrupt (self);

  tc_text_set (&state->target.uri, target->uri);
  tc_text_set (&state->target.to, target->to);
  state->target.route = target->route;

  if (is_new_session)
    replay (self);
  tc_feed_wake (self);
}

static void
stop_sending (TcFeed *self)
{
  State *state = self->sending;
  GHashTableIter iter;
  gpointer cursor;

  interrupt (self);
  g_hash_table_iter_init (&iter, self->cursors);
  while (g_hash_table_iter_next (&iter, NULL, &cursor))
    tc_queue_link_move (&((TcCursor *) cursor)->link, NULL);

  tc_queue_link_move (&state->turn_link, NULL);
  tc_queue_link_move (&state->disk_link, NULL);
  g_free (state->target.uri);
  g_free (state->target.to);
  g_clear_pointer (&self->sending, g_free);
}

void
tc_feed_detach (TcFeed *self)
{
  g_return_if_fail (self->sending != NULL);

  stop_sending (self);
  self->away_since = tc_clock_now ();
  mark_unsaved (self);
}

TcCursor *
tc_feed_add_cursor (TcFeed *self, TcGroupLog *log, guint64 seq)
{
  TcCursor *cursor = tc_cursor_new (log, &self->reader, self, seq);

  g_hash_table_insert (self->cursors, log, cursor);
  mark_unsaved (self);
  return cursor;
}

static int
compare_by_group (gconstpointer a, gconstpointer b)
{
  return strcmp (((const TcCursor *) a)->log->group, ((const TcCursor *) b)->log->group);
}

void
tc_feed_set_affiliations (TcFeed *self, GHashTable *logs)
{
  g_autoptr (GList) cursors =
      g_list_sort (g_hash_table_get_values (self->cursors), compare_by_group);

  for (GList *l = cursors; l != NULL; l = l->next)
    {
      TcCursor *cursor = l->data;

      if (cursor->is_affiliated != g_hash_table_contains (logs, cursor->log))
        {
          cursor->is_affiliated = !cursor->is_affiliated;
          tc_cursor_replay (cursor);
          mark_unsaved (self);
        }

      tc_feed_follow (self, cursor);
    }
}

guint64
tc_feed_get_delivered (TcFeed *self, const TcCursor *cursor)
{
  g_autoptr (GPtrArray) items = tc_backlog_list_changes (self->backlog);
  guint64 seq = tc_cursor_get_progress (cursor);

  for (guint i = 0; i < items->len; i++)
    {
      const TcBacklogItem *item = items->pdata[i];

      if (item->cursor == cursor && !item->change->stands)
        seq = MIN (seq, item->change->seq - 1);
    }

  return seq;
}

TcFeed *
tc_feed_new (TcFeedContext *context, const char *user, const char *device)
{
  TcFeed *self;

  g_return_val_if_fail (context != NULL && user != NULL && device != NULL, NULL);

  self = g_new (TcFeed, 1);
  *self = (TcFeed){
    .reader = { .user = g_strdup (user), .device = g_strdup (device) },
    .cursors = g_hash_table_new_full (NULL, NULL, NULL, (GDestroyNotify) tc_cursor_free),
    .backlog = tc_backlog_new (),
    .away_since = tc_clock_now (),
    .context = context,
    .unsaved_link.list.data = self,
  };
  return self;
}

void
tc_feed_free (TcFeed *self)
{
  if (self->sending != NULL)
    stop_sending (self);

  tc_queue_link_move (&self->unsaved_link, NULL);
  tc_backlog_free (self->backlog);
  g_hash_table_unref (self->cursors);
  g_free (self->reader.user);
  g_free (self->reader.device);
  g_free (self);
}
