/* SPDX-License-Identifier: GPL-3.0-or-later */

/* Finding the MESSAGE that a receipt is for. A receipt names neither group nor user. So one
 * cancellation at a time awaits its receipt, and one that we gave up on is remembered as overdue: a
 * receipt counts only when it can belong to a single MESSAGE, or when every receipt that might be
 * that MESSAGE's says the same. */

#include "mcptt/alerting/private.h"

#include <glib/gi18n.h>

#include "base/text.h"
#include "mcptt/uri.h"

static gboolean
could_answer (const McpttInfo *receipt, gboolean in_call, const McpttExchange *exchange)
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
read_verdict (McpttAlerting *self, const McpttInfo *receipt, const McpttExchange *exchange,
              McpttHalf half)
{
  if (half != MCPTT_HALF_ALERT)
    return half == MCPTT_HALF_GROUP ? receipt->emergency : receipt->imminent_peril;

  /* The alert-ind of a 12.1.3.3 receipt is about the sender's own alert. */
  return receipt->alert_rcvd == MCPTT_FLAG_TRUE || alerting_is_own (self, exchange->request)
             ? receipt->alert
             : MCPTT_FLAG_ABSENT;
}

/* The receipt steps of 12.1.1.2 and 12.1.1.5. */
static void
apply_receipt (McpttAlerting *self, McpttExchange *exchange, const McpttInfo *receipt)
{
  McpttRequest *request = exchange->request;

  exchange->alert_overlooked =
      receipt->alert_rcvd != MCPTT_FLAG_TRUE && !alerting_is_own (self, request);

  for (McpttHalf half = 0; half < MCPTT_N_HALVES; half++)
    {
      McpttFlag verdict = read_verdict (self, receipt, exchange, half);

      if (!exchange->carries[half] || exchange->in_doubt[half]
          || request->outcomes[half] == MCPTT_OUTCOME_CONFIRMED)
        continue;

      if (verdict == MCPTT_FLAG_FALSE)
        alerting_grant (self, exchange, half);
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
      const McpttExchange *raise = rivals->pdata[i];

      if (raise->has_receipt || !could_answer (receipt, in_call, raise))
        g_ptr_array_remove_index (rivals, i);
      else if (group == NULL)
        group = raise->request->group;
      else
        differ |= !mcptt_uri_equal (group, raise->request->group);
    }

  for (guint i = 0; differ && i < rivals->len; i++)
    ((McpttExchange *) rivals->pdata[i])->in_doubt[MCPTT_HALF_ALERT] = TRUE;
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
      const McpttExchange *raise = self->accepted_raises->pdata[i];

      if (!could_answer (receipt, in_call, raise))
        continue;

      /* It stands, though its 200 was lost or an older cancellation's notification came after it.
       */
      if (receipt->alert == MCPTT_FLAG_TRUE && !raise->in_doubt[MCPTT_HALF_ALERT])
        alerting_hold_own_alert (self, raise->request->group);
      g_ptr_array_remove_index (self->accepted_raises, i);
      return TRUE;
    }

  for (guint i = 0; i < self->raises->len; i++)
    {
      McpttExchange *raise = self->raises->pdata[i];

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
  const McpttExchange *first = candidates->pdata[0];

  for (guint i = 1; i < candidates->len; i++)
    {
      const McpttExchange *other = candidates->pdata[i];

      if (memcmp (first->carries, other->carries, sizeof first->carries) != 0
          || memcmp (first->in_doubt, other->in_doubt, sizeof first->in_doubt) != 0
          || first->request->tag != other->request->tag
          || !mcptt_uri_equal (first->request->group, other->request->group)
          || g_strcmp0 (first->request->user, other->request->user) != 0)
        return FALSE;
    }

  return TRUE;
}

void
alerting_on_receipt (McpttAlerting *self, const McpttInfo *receipt, gboolean in_call, gint64 now)
{
  g_autoptr (GPtrArray) candidates = alerting_list_awaiting (self);
  McpttExchange *oldest;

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
      McpttExchange *exchange = candidates->pdata[i];

      for (McpttHalf half = 0; half < MCPTT_N_HALVES; half++)
        exchange->in_doubt[half] |=
            read_verdict (self, receipt, exchange, half) != MCPTT_FLAG_FALSE;
    }

  oldest->has_receipt = TRUE;
  oldest->deadline = now + MCPTT_RECEIPT_WAIT;
  g_ptr_array_remove (self->overdue, oldest);
}
