/* SPDX-License-Identifier: GPL-3.0-or-later */

/* A receipt names neither group nor user. So one cancellation at a time awaits its receipt, and one
 * that we gave up on is remembered as overdue: a receipt counts only when it can belong to a single
 * MESSAGE, or when every receipt that might be that MESSAGE's says the same. */

#include "mcptt/alerting.h"

#include <glib/gi18n.h>

#include "base/text.h"
#include "mcptt/uri.h"

/* One MESSAGE of a request. */
typedef struct
{
  guint id;
  McpttRequest *request;
  gboolean carries[MCPTT_N_HALVES];
  gboolean in_doubt[MCPTT_N_HALVES]; /* its receipt no longer proves anything */
  gboolean in_call;
  gboolean answered;
  gboolean has_receipt;
  gboolean ended_since;       /* a raise that was cancelled between its receipt and its 200 */
  gboolean alert_overlooked;  /* the server took it as 12.1.3.3, which ignores originated-by */
  McpttRequest *overtaken_by; /* a raise that the server may have got before this cancellation */
  gint64 deadline;
} Exchange;

struct _McpttAlerting
{
  char *own_id;
  char *client_id;
  guint last_id;

  GPtrArray *own_groups;
  gboolean in_emergency;
  char *emergency_call; /* the group on which this user has made one, or NULL */
  McpttMea reported_mea;
  gboolean own_state_changed;

  GPtrArray *raises;          /* Exchanges that start something; they never wait in the queue */
  GPtrArray *accepted_raises; /* those whose receipt or INFO is still to come, oldest first */

  GQueue queue; /* McpttRequests that end something; the head may be under way */
  Exchange *current;
  GPtrArray *overdue; /* Exchanges, oldest first */

  GQueue effects;
};

static void
exchange_free (gpointer data)
{
  Exchange *exchange = data;

  mcptt_request_unref (exchange->request);
  g_clear_pointer (&exchange->overtaken_by, mcptt_request_unref);
  g_free (exchange);
}

static McpttEffect *
emit (McpttAlerting *self, McpttEffectKind kind, McpttRequest *request)
{
  McpttEffect *effect = g_new0 (McpttEffect, 1);

  effect->kind = kind;
  effect->request = request != NULL ? mcptt_request_ref (request) : NULL;
  g_queue_push_tail (&self->effects, effect);
  return effect;
}

static gboolean
is_own (McpttAlerting *self, const McpttRequest *request)
{
  return mcptt_uri_equal (request->user, self->own_id);
}

static gboolean
is_pending (const McpttRequest *request, McpttHalf half)
{
  return request->outcomes[half] == MCPTT_OUTCOME_PENDING;
}

static gboolean
is_raising (McpttAlerting *self)
{
  for (guint i = 0; i < self->raises->len; i++)
    if (((Exchange *) self->raises->pdata[i])->carries[MCPTT_HALF_ALERT])
      return TRUE;

  return FALSE;
}

/* Derived, so that no refusal or time-out can leave it pending. */
McpttMea
mcptt_alerting_get_mea (McpttAlerting *self)
{
  const Exchange *current = self->current;

  if (is_raising (self))
    return MCPTT_MEA_CONFIRM_PENDING;
  if (current != NULL && is_own (self, current->request)
      && is_pending (current->request, MCPTT_HALF_ALERT) && current->overtaken_by == NULL)
    return MCPTT_MEA_CANCEL_PENDING;

  return self->own_groups->len > 0 ? MCPTT_MEA_INITIATED : MCPTT_MEA_NO_ALERT;
}

static void
report_own_state (McpttAlerting *self)
{
  McpttMea mea = mcptt_alerting_get_mea (self);

  if (mea != self->reported_mea || self->own_state_changed)
    {
      McpttEffect *effect = emit (self, MCPTT_EFFECT_OWN_STATE, NULL);

      effect->mea = mea;
      effect->in_emergency = self->in_emergency;
    }
  self->reported_mea = mea;
  self->own_state_changed = FALSE;
}

static void
set_emergency (McpttAlerting *self, gboolean in_emergency)
{
  self->own_state_changed |= self->in_emergency != in_emergency;
  self->in_emergency = in_emergency;
}

static void
leave_emergency_unless_alerting (McpttAlerting *self)
{
  if (self->own_groups->len == 0 && !is_raising (self))
    set_emergency (self, FALSE);
}

static void
hold_own_alert (McpttAlerting *self, const char *group)
{
  self->own_state_changed |= mcptt_uris_add (self->own_groups, group);
  set_emergency (self, TRUE);
}

static void
end_own_alert (McpttAlerting *self, const char *group)
{
  self->own_state_changed |= mcptt_uris_remove (self->own_groups, group);
  leave_emergency_unless_alerting (self);
}

/* G.1: the emergency state ends with the user's emergency call, unless they have an alert. */
static void
end_own_call (McpttAlerting *self, const char *group)
{
  if (!mcptt_uri_equal (self->emergency_call, group))
    return;

  g_clear_pointer (&self->emergency_call, g_free);
  leave_emergency_unless_alerting (self);
}

static void
finish (McpttAlerting *self, McpttRequest *request)
{
  report_own_state (self);
  if (!request->finished)
    emit (self, MCPTT_EFFECT_FINISHED, request);
  request->finished = TRUE;
}

static Exchange *
send_message (McpttAlerting *self, McpttRequest *request, McpttFlag alert, McpttFlag emergency)
{
  Exchange *exchange = g_new0 (Exchange, 1);
  McpttEffect *effect = emit (self, MCPTT_EFFECT_SEND, request);

  exchange->id = ++self->last_id;
  exchange->request = mcptt_request_ref (request);
  exchange->carries[MCPTT_HALF_ALERT] = alert != MCPTT_FLAG_ABSENT;
  exchange->carries[MCPTT_HALF_GROUP] = emergency != MCPTT_FLAG_ABSENT;
  exchange->carries[MCPTT_HALF_PERIL] = request->imminent_peril != MCPTT_FLAG_ABSENT;

  effect->message_id = exchange->id;
  effect->info = (McpttInfo){
    .request_uri = request->group,
    .alert = alert,
    .emergency = emergency,
    .imminent_peril = request->imminent_peril,
    .originated_by = alert == MCPTT_FLAG_FALSE && !is_own (self, request) ? request->user : NULL,
    .client_id = self->client_id,
    .priority = request->priority,
  };
  return exchange;
}

static void
send_next_cancellation (McpttAlerting *self)
{
  while (self->current == NULL && self->queue.head != NULL)
    {
      McpttRequest *request = self->queue.head->data;
      gboolean alert = is_pending (request, MCPTT_HALF_ALERT);
      gboolean group = is_pending (request, MCPTT_HALF_GROUP);

      if (!mcptt_request_is_pending (request))
        {
          finish (self, request);
          mcptt_request_unref (g_queue_pop_head (&self->queue));
          continue;
        }

      /* It must not overtake the alert that it cancels. */
      if (alert && is_own (self, request) && is_raising (self))
        return;

      for (guint i = 0; alert && is_own (self, request) && i < self->accepted_raises->len; i++)
        {
          Exchange *raise = self->accepted_raises->pdata[i];

          raise->in_doubt[MCPTT_HALF_ALERT] |=
              mcptt_uri_equal (raise->request->group, request->group);
        }

      /* Taken as 12.1.3.3, the two halves together would end our own alert. */
      if (alert && !is_own (self, request) && self->in_emergency)
        group = FALSE;

      self->current = send_message (self, request, alert ? MCPTT_FLAG_FALSE : MCPTT_FLAG_ABSENT,
                                    group ? MCPTT_FLAG_FALSE : MCPTT_FLAG_ABSENT);
    }
}

static void
close_current (McpttAlerting *self, gboolean receipt_may_come, gint64 now)
{
  Exchange *exchange = g_steal_pointer (&self->current);
  McpttRequest *request = exchange->request;
  gboolean only_group_ended =
      !exchange->has_receipt && !exchange->in_call && exchange->carries[MCPTT_HALF_GROUP]
      && request->outcomes[MCPTT_HALF_GROUP] == MCPTT_OUTCOME_CONFIRMED && !is_own (self, request);
  gboolean follow_up =
      (exchange->alert_overlooked || only_group_ended) && !exchange->in_doubt[MCPTT_HALF_ALERT];

  for (McpttHalf half = 0; half < MCPTT_N_HALVES; half++)
    if (exchange->carries[half] && is_pending (request, half)
        && !(half == MCPTT_HALF_ALERT && follow_up))
      mcptt_request_decide (request, half, MCPTT_OUTCOME_UNCONFIRMED,
                            _ ("The server accepted the request, but has not confirmed the end."));

  if (receipt_may_come && !exchange->has_receipt)
    {
      exchange->deadline = now + MCPTT_LATE_RECEIPT_WAIT;
      g_ptr_array_add (self->overdue, exchange);
    }
  else
    exchange_free (exchange);
}

/* Ends every event: moves the queue on as far as it goes. */
static void
settle (McpttAlerting *self, gint64 now)
{
  if (self->current != NULL && self->current->answered)
    {
      /* The end of an imminent peril has no receipt. */
      if (self->current->has_receipt
          || self->current->request->outcomes[MCPTT_HALF_PERIL] == MCPTT_OUTCOME_CONFIRMED)
        close_current (self, FALSE, now);
      else if (!mcptt_request_is_pending (self->current->request))
        finish (self, self->current->request);
    }

  send_next_cancellation (self);
  report_own_state (self);
}

/* Every Exchange whose receipt may still come, oldest first. */
static GPtrArray *
list_awaiting (McpttAlerting *self)
{
  GPtrArray *exchanges = g_ptr_array_new ();

  g_ptr_array_extend (exchanges, self->overdue, NULL, NULL);
  if (self->current != NULL && !self->current->has_receipt)
    g_ptr_array_add (exchanges, self->current);

  return exchanges;
}

static gboolean
concerns (const McpttRequest *request, McpttHalf half, const char *group, const char *user)
{
  return request->outcomes[half] != MCPTT_OUTCOME_NONE && mcptt_uri_equal (request->group, group)
         && (half != MCPTT_HALF_ALERT || mcptt_uri_equal (request->user, user));
}

/* The alert or emergency has been raised anew. What was asked before must not end it. */
static void
on_raised_again (McpttAlerting *self, McpttHalf half, const char *group, const char *user)
{
  g_autoptr (GPtrArray) awaiting = list_awaiting (self);

  if (self->current != NULL && self->current->has_receipt)
    g_ptr_array_add (awaiting, self->current);

  for (guint i = 0; i < awaiting->len; i++)
    {
      Exchange *exchange = awaiting->pdata[i];

      exchange->in_doubt[half] |= concerns (exchange->request, half, group, user);
    }

  for (GList *l = self->queue.head; l != NULL; l = l->next)
    {
      McpttRequest *request = l->data;
      gboolean sent = self->current != NULL && self->current->request == request
                      && self->current->carries[half];

      if (!sent && is_pending (request, half) && concerns (request, half, group, user))
        mcptt_request_decide (
            request, half, MCPTT_OUTCOME_FAILED,
            _ ("It was raised again while this request waited, so nothing was sent."));
    }
}

/* Whether the server, should it get @exchange after a raise on @group, would end that alert. */
static gboolean
could_end_own_alert (McpttAlerting *self, const Exchange *exchange, const char *group)
{
  return !exchange->answered && exchange->carries[MCPTT_HALF_ALERT]
         && mcptt_uri_equal (exchange->request->group, group)
         && (is_own (self, exchange->request) || exchange->carries[MCPTT_HALF_GROUP]);
}

/* 12.1.1.1 steps 6, 7 and 9; 6.2.8.1.1 for a call. */
static void
start (McpttAlerting *self, McpttRequest *request)
{
  gboolean alert =
      request->command == MCPTT_COMMAND_RAISE || is_pending (request, MCPTT_HALF_ALERT);
  Exchange *exchange;

  if (alert)
    {
      on_raised_again (self, MCPTT_HALF_ALERT, request->group, self->own_id);
      if (self->current != NULL && self->current->overtaken_by == NULL
          && could_end_own_alert (self, self->current, request->group))
        {
          self->current->overtaken_by =
              mcptt_request_new (MCPTT_COMMAND_RAISE, request->group, self->own_id);
          self->current->overtaken_by->finished = TRUE;
        }
    }

  if (alert || request->emergency == MCPTT_FLAG_TRUE)
    set_emergency (self, TRUE);

  exchange =
      send_message (self, request, alert ? MCPTT_FLAG_TRUE : MCPTT_FLAG_ABSENT, request->emergency);
  exchange->in_call = request->command == MCPTT_COMMAND_CALL;
  g_ptr_array_add (self->raises, exchange);
}

void
mcptt_alerting_submit (McpttAlerting *self, McpttRequest *request)
{
  if (!mcptt_request_is_pending (request))
    finish (self, request);
  else if (request->command == MCPTT_COMMAND_RAISE || request->command == MCPTT_COMMAND_CALL)
    start (self, request);
  else
    g_queue_push_tail (&self->queue, mcptt_request_ref (request));

  send_next_cancellation (self);
  report_own_state (self);
}

static McpttOutcome
judge_response (const McpttResponse *response)
{
  if (response->status / 100 == 2)
    return MCPTT_OUTCOME_CONFIRMED;

  /* After a time-out, ours or a proxy's, nobody knows what the server did. */
  return response->status == 0 || response->status == 408 || response->status == 504
             ? MCPTT_OUTCOME_FAILED
             : MCPTT_OUTCOME_REFUSED;
}

static gboolean
has_sure_receipt (const Exchange *raise)
{
  return raise->has_receipt && !raise->in_call && !raise->in_doubt[MCPTT_HALF_ALERT];
}

/* 12.1.1.1: MEA 3 on a 2xx. Otherwise MEA 1, and the emergency state stays set. */
static void
on_raise_response (McpttAlerting *self, guint index, const McpttResponse *response, gint64 now)
{
  Exchange *exchange = g_ptr_array_steal_index (self->raises, index);
  McpttRequest *request = exchange->request;
  /* The receipt proves that the alert arrived, though every 200 was lost. */
  gboolean proven =
      judge_response (response) == MCPTT_OUTCOME_FAILED && has_sure_receipt (exchange);
  McpttOutcome outcome = proven ? MCPTT_OUTCOME_CONFIRMED : judge_response (response);
  gboolean accepted = outcome == MCPTT_OUTCOME_CONFIRMED;
  gboolean more_to_come = exchange->in_call
                              ? accepted && response->info_follows
                              : outcome != MCPTT_OUTCOME_REFUSED && !exchange->has_receipt;

  if (accepted && response->info_follows
      && (exchange->carries[MCPTT_HALF_ALERT] || exchange->carries[MCPTT_HALF_PERIL]))
    mcptt_request_decide (
        request, exchange->carries[MCPTT_HALF_ALERT] ? MCPTT_HALF_ALERT : MCPTT_HALF_GROUP,
        MCPTT_OUTCOME_REFUSED, _ ("The server granted the call, but not all that came with it."));
  else if (accepted && exchange->carries[MCPTT_HALF_ALERT] && !exchange->ended_since)
    hold_own_alert (self, request->group);
  else if (exchange->ended_since)
    leave_emergency_unless_alerting (self);

  request->status = response->status;
  mcptt_request_decide_pending (request, outcome, proven ? NULL : response->cause);

  if (request->outcomes[MCPTT_HALF_GROUP] == MCPTT_OUTCOME_CONFIRMED
      && (exchange->carries[MCPTT_HALF_GROUP] || exchange->carries[MCPTT_HALF_PERIL]))
    {
      if (exchange->carries[MCPTT_HALF_GROUP])
        tc_text_set (&self->emergency_call, request->group);
      emit (self, MCPTT_EFFECT_GROUP_CHANGED, request);
    }

  finish (self, request);

  exchange->deadline = now + MCPTT_LATE_RECEIPT_WAIT;
  if (more_to_come && exchange->carries[MCPTT_HALF_ALERT])
    g_ptr_array_add (self->accepted_raises, exchange);
  else
    exchange_free (exchange);
}

static void
confirm (McpttAlerting *self, McpttRequest *request, McpttHalf half)
{
  mcptt_request_decide (request, half, MCPTT_OUTCOME_CONFIRMED, NULL);
  if (half == MCPTT_HALF_ALERT && is_own (self, request))
    end_own_alert (self, request->group);
  if (half == MCPTT_HALF_GROUP)
    end_own_call (self, request->group);
}

/* Confirms a half of which no notification has told. */
static void
grant (McpttAlerting *self, const Exchange *exchange, McpttHalf half)
{
  if (!exchange->carries[half] || exchange->in_doubt[half]
      || exchange->request->outcomes[half] == MCPTT_OUTCOME_CONFIRMED)
    return;

  emit (self, half == MCPTT_HALF_ALERT ? MCPTT_EFFECT_ALERT_ENDED : MCPTT_EFFECT_GROUP_CHANGED,
        exchange->request);
  confirm (self, exchange->request, half);
}

static void
fail_queue (McpttAlerting *self, const char *reason)
{
  for (GList *l = self->queue.head; l != NULL; l = l->next)
    mcptt_request_decide_pending (l->data, MCPTT_OUTCOME_FAILED, reason);
}

static void
on_cancel_response (McpttAlerting *self, const McpttResponse *response, gint64 now)
{
  Exchange *exchange = self->current;
  McpttRequest *request = exchange->request;
  McpttOutcome outcome = judge_response (response);

  exchange->answered = TRUE;
  request->status = response->status;

  if (outcome != MCPTT_OUTCOME_REFUSED && exchange->overtaken_by != NULL)
    start (self, exchange->overtaken_by);

  if (outcome == MCPTT_OUTCOME_CONFIRMED)
    {
      /* In a call the 2xx is the confirmation, but for an alert whose INFO is to follow
       * (6.2.8.1.4). */
      if (exchange->in_call)
        {
          exchange->has_receipt |= !response->info_follows || !exchange->carries[MCPTT_HALF_ALERT];
          for (McpttHalf half = response->info_follows ? MCPTT_HALF_GROUP : MCPTT_HALF_ALERT;
               half < MCPTT_N_HALVES; half++)
            grant (self, exchange, half);
        }

      exchange->deadline = now + MCPTT_RECEIPT_WAIT;
      return;
    }

  /* A refusal that speaks of the group alone leaves the alert to a plain cancellation. */
  exchange->alert_overlooked =
      exchange->carries[MCPTT_HALF_GROUP] && !exchange->in_doubt[MCPTT_HALF_ALERT]
      && !is_own (self, request) && response->info != NULL
      && response->info->emergency == MCPTT_FLAG_TRUE && response->info->alert == MCPTT_FLAG_ABSENT;

  /* The body of a refusal says what still holds, but 12.1.3.2 says so of no alert too. */
  if (self->in_emergency && exchange->carries[MCPTT_HALF_ALERT] && is_own (self, request)
      && response->info != NULL && response->info->alert == MCPTT_FLAG_TRUE)
    hold_own_alert (self, request->group);

  for (McpttHalf half = exchange->alert_overlooked ? MCPTT_HALF_GROUP : MCPTT_HALF_ALERT;
       half < MCPTT_N_HALVES; half++)
    if (exchange->carries[half] && is_pending (request, half))
      mcptt_request_decide (request, half, outcome, response->cause);

  /* Sent minutes after they were asked for, the others could end what has happened since. */
  if (outcome == MCPTT_OUTCOME_FAILED)
    fail_queue (self, _ ("The server is not answering, so nothing was sent."));

  close_current (self, outcome == MCPTT_OUTCOME_FAILED, now);
}

void
mcptt_alerting_on_response (McpttAlerting *self, guint message_id, const McpttResponse *response,
                            gint64 now)
{
  if (self->current != NULL && self->current->id == message_id)
    on_cancel_response (self, response, now);

  for (guint i = 0; i < self->raises->len; i++)
    if (((Exchange *) self->raises->pdata[i])->id == message_id)
      {
        on_raise_response (self, i, response, now);
        break;
      }

  settle (self, now);
}

static gboolean
could_answer (const McpttInfo *receipt, gboolean in_call, const Exchange *exchange)
{
  const McpttRequest *request = exchange->request;

  if (in_call != exchange->in_call)
    return FALSE;

  if (!tc_text_is_empty (receipt->calling_group)
      && !mcptt_uri_equal (receipt->calling_group, request->group))
    return FALSE;
  if (!tc_text_is_empty (receipt->originated_by)
      && !mcptt_uri_equal (receipt->originated_by, request->user))
    return FALSE;

  return (receipt->alert_rcvd == MCPTT_FLAG_TRUE && exchange->carries[MCPTT_HALF_ALERT])
         || (receipt->emergency_rcvd == MCPTT_FLAG_TRUE && exchange->carries[MCPTT_HALF_GROUP]);
}

/* What @receipt says of one half, were it the receipt of @exchange. */
static McpttFlag
read_verdict (McpttAlerting *self, const McpttInfo *receipt, const Exchange *exchange,
              McpttHalf half)
{
  if (half != MCPTT_HALF_ALERT)
    return half == MCPTT_HALF_GROUP ? receipt->emergency : receipt->imminent_peril;

  /* The alert-ind of a 12.1.3.3 receipt is about the sender's own alert. */
  return receipt->alert_rcvd == MCPTT_FLAG_TRUE || is_own (self, exchange->request)
             ? receipt->alert
             : MCPTT_FLAG_ABSENT;
}

/* The receipt steps of 12.1.1.2 and 12.1.1.5. */
static void
apply_receipt (McpttAlerting *self, Exchange *exchange, const McpttInfo *receipt)
{
  McpttRequest *request = exchange->request;

  exchange->alert_overlooked = receipt->alert_rcvd != MCPTT_FLAG_TRUE && !is_own (self, request);

  for (McpttHalf half = 0; half < MCPTT_N_HALVES; half++)
    {
      McpttFlag verdict = read_verdict (self, receipt, exchange, half);

      if (!exchange->carries[half] || exchange->in_doubt[half]
          || request->outcomes[half] == MCPTT_OUTCOME_CONFIRMED)
        continue;

      if (verdict == MCPTT_FLAG_FALSE)
        grant (self, exchange, half);
      else if (verdict == MCPTT_FLAG_TRUE)
        mcptt_request_decide (
            request, half, MCPTT_OUTCOME_REFUSED,
            half == MCPTT_HALF_ALERT
                ? _ ("The server did not allow the alert to be cancelled.")
                : _ ("The server did not allow the group’s emergency to be ended."));
    }
}

/* If @receipt fits raises on several groups, neither it nor the next says which of them arrived. */
static void
doubt_rival_raises (McpttAlerting *self, const McpttInfo *receipt, gboolean in_call)
{
  g_autoptr (GPtrArray) rivals = g_ptr_array_new ();
  const char *group = NULL;
  gboolean differ = FALSE;

  g_ptr_array_extend (rivals, self->accepted_raises, NULL, NULL);
  g_ptr_array_extend (rivals, self->raises, NULL, NULL);

  for (guint i = rivals->len; i-- > 0;)
    {
      const Exchange *raise = rivals->pdata[i];

      if (raise->has_receipt || !could_answer (receipt, in_call, raise))
        g_ptr_array_remove_index (rivals, i);
      else if (group == NULL)
        group = raise->request->group;
      else
        differ |= !mcptt_uri_equal (group, raise->request->group);
    }

  for (guint i = 0; differ && i < rivals->len; i++)
    ((Exchange *) rivals->pdata[i])->in_doubt[MCPTT_HALF_ALERT] = TRUE;
}

/* The receipt of a raise (12.1.3.1) looks just like a refused cancellation, so raises come first.
 */
static gboolean
take_for_raise (McpttAlerting *self, const McpttInfo *receipt, gboolean in_call)
{
  if (!in_call && (receipt->alert != MCPTT_FLAG_TRUE || receipt->emergency != MCPTT_FLAG_ABSENT))
    return FALSE;

  doubt_rival_raises (self, receipt, in_call);

  for (guint i = 0; i < self->accepted_raises->len; i++)
    {
      const Exchange *raise = self->accepted_raises->pdata[i];

      if (!could_answer (receipt, in_call, raise))
        continue;

      /* It stands, though its 200 was lost or an older cancellation's notification came after it.
       */
      if (receipt->alert == MCPTT_FLAG_TRUE && !raise->in_doubt[MCPTT_HALF_ALERT])
        hold_own_alert (self, raise->request->group);
      g_ptr_array_remove_index (self->accepted_raises, i);
      return TRUE;
    }

  for (guint i = 0; i < self->raises->len; i++)
    {
      Exchange *raise = self->raises->pdata[i];

      if (!raise->has_receipt && could_answer (receipt, in_call, raise))
        {
          raise->has_receipt = TRUE;
          return TRUE;
        }
    }

  return FALSE;
}

/* Whether every candidate asked for the same, as when the dispatcher has tried again. */
static gboolean
are_alike (const GPtrArray *candidates)
{
  const Exchange *first = candidates->pdata[0];

  for (guint i = 1; i < candidates->len; i++)
    {
      const Exchange *other = candidates->pdata[i];

      if (memcmp (first->carries, other->carries, sizeof first->carries) != 0
          || memcmp (first->in_doubt, other->in_doubt, sizeof first->in_doubt) != 0
          || first->request->tag != other->request->tag
          || !mcptt_uri_equal (first->request->group, other->request->group)
          || g_strcmp0 (first->request->user, other->request->user) != 0)
        return FALSE;
    }

  return TRUE;
}

static void
on_receipt (McpttAlerting *self, const McpttInfo *receipt, gboolean in_call, gint64 now)
{
  g_autoptr (GPtrArray) candidates = list_awaiting (self);
  Exchange *oldest;

  if ((receipt->client_id != NULL && g_ascii_strcasecmp (receipt->client_id, self->client_id) != 0)
      || take_for_raise (self, receipt, in_call))
    return;

  for (guint i = candidates->len; i-- > 0;)
    if (!could_answer (receipt, in_call, candidates->pdata[i]))
      g_ptr_array_remove_index (candidates, i);
  if (candidates->len == 0)
    return;

  oldest = candidates->pdata[0];
  if (are_alike (candidates))
    apply_receipt (self, candidates->pdata[candidates->len - 1], receipt);

  for (guint i = 1; i < candidates->len; i++)
    {
      Exchange *exchange = candidates->pdata[i];

      for (McpttHalf half = 0; half < MCPTT_N_HALVES; half++)
        exchange->in_doubt[half] |=
            read_verdict (self, receipt, exchange, half) != MCPTT_FLAG_FALSE;
    }

  oldest->has_receipt = TRUE;
  oldest->deadline = now + MCPTT_RECEIPT_WAIT;
  g_ptr_array_remove (self->overdue, oldest);
}

/* A notification says that it has ended, whoever ended it. */
static void
on_ended (McpttAlerting *self, McpttHalf half, const char *group, const char *user)
{
  for (GList *l = self->queue.head; l != NULL; l = l->next)
    {
      McpttRequest *request = l->data;

      if (!is_pending (request, half) || !concerns (request, half, group, user))
        continue;

      /* The echo of an own cancellation is older than the raise that followed it. */
      if (half == MCPTT_HALF_ALERT && is_own (self, request)
          && (is_raising (self)
              || (self->current != NULL && self->current->request == request
                  && self->current->in_doubt[half])))
        mcptt_request_decide (request, half, MCPTT_OUTCOME_CONFIRMED, NULL);
      else
        confirm (self, request, half);
    }

  for (guint i = 0; i < self->overdue->len; i++)
    {
      Exchange *exchange = self->overdue->pdata[i];

      if (exchange->carries[half] && !exchange->in_doubt[half]
          && concerns (exchange->request, half, group, user))
        confirm (self, exchange->request, half);
    }
}

static void
on_notification (McpttAlerting *self, const McpttNotice *notice)
{
  if (notice->alert == MCPTT_ALERT_NEWS_RAISED)
    on_raised_again (self, MCPTT_HALF_ALERT, notice->group, notice->user);
  else if (notice->alert == MCPTT_ALERT_NEWS_CANCELLED)
    {
      on_ended (self, MCPTT_HALF_ALERT, notice->group, notice->user);

      for (guint i = 0; i < self->raises->len; i++)
        {
          Exchange *raise = self->raises->pdata[i];

          raise->ended_since |=
              has_sure_receipt (raise)
              && concerns (raise->request, MCPTT_HALF_ALERT, notice->group, notice->user);
        }

      /* 12.1.1.3 step 2b */
      if (mcptt_uri_equal (notice->info->originated_by, self->own_id))
        end_own_alert (self, notice->group);
    }

  if (notice->emergency == MCPTT_FLAG_TRUE)
    on_raised_again (self, MCPTT_HALF_GROUP, notice->group, NULL);
  else if (notice->emergency == MCPTT_FLAG_FALSE)
    {
      on_ended (self, MCPTT_HALF_GROUP, notice->group, NULL);
      end_own_call (self, notice->group);
    }

  if (notice->imminent_peril == MCPTT_FLAG_TRUE)
    on_raised_again (self, MCPTT_HALF_PERIL, notice->group, NULL);
  else if (notice->imminent_peril == MCPTT_FLAG_FALSE)
    on_ended (self, MCPTT_HALF_PERIL, notice->group, NULL);
}

static void
forget_expired (GPtrArray *exchanges, gint64 now)
{
  while (exchanges->len > 0 && ((Exchange *) exchanges->pdata[0])->deadline <= now)
    g_ptr_array_remove_index (exchanges, 0);
}

void
mcptt_alerting_on_sent_in_call (McpttAlerting *self, guint message_id)
{
  if (self->current != NULL && self->current->id == message_id)
    self->current->in_call = TRUE;
}

void
mcptt_alerting_on_info (McpttAlerting *self, const char *group, const McpttInfo *info, gint64 now)
{
  on_receipt (
      self,
      &(McpttInfo){ .calling_group = group, .alert = info->alert, .alert_rcvd = MCPTT_FLAG_TRUE },
      TRUE, now);
  settle (self, now);
}

void
mcptt_alerting_on_notice (McpttAlerting *self, const McpttNotice *notice, gint64 now)
{
  forget_expired (self->overdue, now);
  forget_expired (self->accepted_raises, now);

  if (notice->kind == MCPTT_NOTICE_RECEIPT)
    on_receipt (self, notice->info, FALSE, now);
  else if (notice->kind == MCPTT_NOTICE_EMERGENCY)
    on_notification (self, notice);

  settle (self, now);
}

void
mcptt_alerting_on_time (McpttAlerting *self, gint64 now)
{
  gint64 deadline = mcptt_alerting_get_deadline (self);

  if (deadline != 0 && deadline <= now)
    close_current (self, TRUE, now);

  settle (self, now);
}

void
mcptt_alerting_abandon (McpttAlerting *self)
{
  const McpttResponse none = { .cause = _ ("The desk closed before the server answered.") };

  while (self->raises->len > 0)
    on_raise_response (self, 0, &none, 0);

  if (self->current != NULL && self->current->answered)
    close_current (self, FALSE, 0);
  fail_queue (self, none.cause);
  g_clear_pointer (&self->current, exchange_free);
  settle (self, 0);
}

gboolean
mcptt_alerting_clear_emergency (McpttAlerting *self)
{
  if (mcptt_alerting_get_mea (self) != MCPTT_MEA_NO_ALERT)
    return FALSE;

  set_emergency (self, FALSE);
  report_own_state (self);
  return TRUE;
}

McpttAlerting *
mcptt_alerting_new (const char *own_id, const char *client_id)
{
  McpttAlerting *self = g_new0 (McpttAlerting, 1);

  self->own_id = g_strdup (own_id);
  self->client_id = g_strdup (client_id);
  self->own_groups = g_ptr_array_new_with_free_func (g_free);
  self->reported_mea = MCPTT_MEA_NO_ALERT;
  self->raises = g_ptr_array_new_with_free_func (exchange_free);
  self->accepted_raises = g_ptr_array_new_with_free_func (exchange_free);
  self->overdue = g_ptr_array_new_with_free_func (exchange_free);
  return self;
}

void
mcptt_alerting_free (McpttAlerting *self)
{
  g_queue_clear_full (&self->effects, (GDestroyNotify) mcptt_effect_free);
  g_queue_clear_full (&self->queue, (GDestroyNotify) mcptt_request_unref);
  g_clear_pointer (&self->current, exchange_free);
  g_ptr_array_unref (self->overdue);
  g_ptr_array_unref (self->raises);
  g_ptr_array_unref (self->accepted_raises);
  g_free (self->emergency_call);
  g_ptr_array_unref (self->own_groups);
  g_free (self->client_id);
  g_free (self->own_id);
  g_free (self);
}

void
mcptt_alerting_restore (McpttAlerting *self, const GPtrArray *own_groups, gboolean in_emergency)
{
  set_emergency (self, in_emergency);
  for (guint i = 0; i < own_groups->len; i++)
    hold_own_alert (self, own_groups->pdata[i]);
  report_own_state (self);
}

gint64
mcptt_alerting_get_deadline (McpttAlerting *self)
{
  return self->current != NULL ? self->current->deadline : 0;
}

McpttEffect *
mcptt_alerting_take_effect (McpttAlerting *self)
{
  return g_queue_pop_head (&self->effects);
}

void
mcptt_effect_free (McpttEffect *effect)
{
  g_clear_pointer (&effect->request, mcptt_request_unref);
  g_free (effect);
}

gboolean
mcptt_alerting_in_emergency (McpttAlerting *self)
{
  return self->in_emergency;
}

const GPtrArray *
mcptt_alerting_get_own_groups (McpttAlerting *self)
{
  return self->own_groups;
}
