/* SPDX-License-Identifier: GPL-3.0-or-later */

/* The MESSAGEs of a request, and the effects that the machine gives out. */

#include "mcptt/alerting/private.h"

#include "mcptt/uri.h"

void
exchange_free (gpointer data)
{
  McpttExchange *exchange = data;

  mcptt_request_unref (exchange->request);
  g_clear_pointer (&exchange->overtaken_by, mcptt_request_unref);
  g_free (exchange);
}

McpttEffect *
alerting_emit (McpttAlerting *self, McpttEffectKind kind, McpttRequest *request)
{
  McpttEffect *effect = g_new0 (McpttEffect, 1);

  effect->kind = kind;
  effect->request = request != NULL ? mcptt_request_ref (request) : NULL;
  g_queue_push_tail (&self->effects, effect);
  return effect;
}

gboolean
alerting_is_own (McpttAlerting *self, const McpttRequest *request)
{
  return mcptt_uri_equal (request->user, self->own_id);
}

gboolean
request_half_is_pending (const McpttRequest *request, McpttHalf half)
{
  return request->outcomes[half] == MCPTT_OUTCOME_PENDING;
}

gboolean
request_concerns (const McpttRequest *request, McpttHalf half, const char *group, const char *user)
{
  return request->outcomes[half] != MCPTT_OUTCOME_NONE && mcptt_uri_equal (request->group, group)
         && (half != MCPTT_HALF_ALERT || mcptt_uri_equal (request->user, user));
}

McpttOutcome
response_get_outcome (const McpttResponse *response)
{
  if (response->status / 100 == 2)
    return MCPTT_OUTCOME_CONFIRMED;

  /* After a time-out, ours or a proxy's, nobody knows what the server did. */
  return response->status == 0 || response->status == 408 || response->status == 504
             ? MCPTT_OUTCOME_FAILED
             : MCPTT_OUTCOME_REFUSED;
}

McpttExchange *
alerting_send (McpttAlerting *self, McpttRequest *request, McpttFlag alert, McpttFlag emergency)
{
  McpttExchange *exchange = g_new0 (McpttExchange, 1);
  McpttEffect *effect = alerting_emit (self, MCPTT_EFFECT_SEND, request);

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
    .originated_by =
        alert == MCPTT_FLAG_FALSE && !alerting_is_own (self, request) ? request->user : NULL,
    .client_id = self->client_id,
    .priority = request->priority,
  };
  return exchange;
}

GPtrArray *
alerting_list_awaiting (McpttAlerting *self)
{
  GPtrArray *exchanges = g_ptr_array_new ();

  g_ptr_array_extend (exchanges, self->overdue, NULL, NULL);
  if (self->current != NULL && !self->current->has_receipt)
    g_ptr_array_add (exchanges, self->current);

  return exchanges;
}
