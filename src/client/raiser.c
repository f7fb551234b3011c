/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "client/raiser.h"

#include <glib/gi18n.h>

#include "base/backoff.h"
#include "base/clock.h"
#include "base/text.h"
#include "mcptt/body.h"
#include "mcptt/service.h"
#include "mcptt/uri.h"

#define FIRST_RETRY_MS 500
#define LONGEST_RETRY_MS 4000
/* A server's Retry-After is followed only so far: somebody is in danger. */
#define LONGEST_RETRY_AFTER_S 10

/* One press of the button, until the server has had the last word on it. */
typedef struct
{
  TcRaiser *raiser;
  McpttRequest *request;
  guint message_id;
  char *id;
  gint64 pressed; /* on the clock of tc_clock_now() */

  TcSipDialog *dialog; /* NULL between attempts */
  gboolean is_last_attempt;
  char *failure; /* of the last attempt */
  TcBackoff backoff;
  guint timer;
} Press;

struct _TcRaiser
{
  TcLink *link;
  McpttAlerting *alerting;
  TcLocationReporter *reporter;
  const TcRaiserHandlers *handlers;
  gpointer data;

  GPtrArray *presses;   /* oldest first */
  GPtrArray *groups;    /* of those that are still wanted, as last listed */
  GHashTable *last_ids; /* by the group's URI key */

  guint accepted_id; /* of the last message that was accepted, until its receipt has come */
  McpttFlag received;
  guint receipt_timer;
};

static void send_attempt (Press *press);

static void
end_attempt (Press *press)
{
  g_clear_handle_id (&press->timer, g_source_remove);
  g_clear_pointer (&press->dialog, tc_sip_dialog_free);
}

static void
press_free (gpointer data)
{
  Press *press = data;

  end_attempt (press);
  mcptt_request_unref (press->request);
  g_free (press->failure);
  g_free (press->id);
  g_free (press);
}

static gboolean
on_receipt_overdue (gpointer data)
{
  TcRaiser *self = data;

  self->receipt_timer = 0;
  self->received = MCPTT_FLAG_FALSE;
  self->handlers->changed (self->data);
  return G_SOURCE_REMOVE;
}

static void
forget_receipt (TcRaiser *self, McpttFlag received)
{
  g_clear_handle_id (&self->receipt_timer, g_source_remove);
  self->accepted_id = 0;
  self->received = received;
}

static void
conclude (Press *press, const TcSipResult *result)
{
  TcRaiser *self = press->raiser;
  guint message_id = press->message_id;

  if (!mcptt_alerting_awaits_receipt (self->alerting, message_id))
    forget_receipt (self, MCPTT_FLAG_TRUE);
  else if (tc_sip_result_is_success (result))
    {
      forget_receipt (self, MCPTT_FLAG_ABSENT);
      self->accepted_id = message_id;
      self->receipt_timer =
          g_timeout_add (MCPTT_RECEIPT_WAIT / G_TIME_SPAN_MILLISECOND, on_receipt_overdue, self);
    }

  g_ptr_array_remove (self->presses, press);
  self->handlers->result (message_id, result, self->data);
}

static void
give_up (Press *press, const char *why)
{
  conclude (press, &(TcSipResult){ .failure = why });
}

/* A refusal is for good only if it comes from a network that knows who we are. */
static gboolean
is_worth_retrying (TcRaiser *self, const TcSipResult *result)
{
  TcLinkState link = tc_link_get_state (self->link);

  return result->status == 0 || result->status == 408 || result->status == 480
         || result->status / 100 == 5 || tc_result_says_unknown_user (result)
         || link == TC_LINK_CONNECTING || link == TC_LINK_LOST;
}

static gboolean
on_retry_due (gpointer data)
{
  Press *press = data;

  press->timer = 0;
  send_attempt (press);
  return G_SOURCE_REMOVE;
}

static void
schedule_retry (Press *press, const TcSipResult *result)
{
  TcRaiser *self = press->raiser;
  g_autofree char *failure = tc_result_describe (result);
  gint64 asked_s =
      result->message != NULL ? tc_sip_message_get_seconds (result->message, "Retry-After") : 0;
  guint delay_ms = tc_backoff_next (&press->backoff);
  gboolean is_news = g_strcmp0 (failure, press->failure) != 0;

  press->timer =
      g_timeout_add (MAX (delay_ms, (guint) CLAMP (asked_s, 0, LONGEST_RETRY_AFTER_S) * 1000),
                     on_retry_due, press);
  tc_text_set (&press->failure, failure);
  if (is_news)
    self->handlers->changed (self->data);
}

static void
on_result (TcSipDialog *dialog, const TcSipResult *result, gpointer data)
{
  Press *press = data;
  TcRaiser *self = press->raiser;

  end_attempt (press);
  if (tc_sip_result_is_success (result) || press->is_last_attempt
      || !is_worth_retrying (self, result)
      || !mcptt_alerting_awaits_receipt (self->alerting, press->message_id))
    {
      conclude (press, result);
      return;
    }

  schedule_retry (press, result);
  tc_link_observe (self->link, result);
}

/* Each attempt has the position of its own time, and is made whatever the link's state, which may
 * be out of date. */
static void
send_attempt (Press *press)
{
  TcRaiser *self = press->raiser;
  TcConnection *connection = tc_link_get_connection (self->link);
  const TcAccount *account = tc_connection_get_account (connection);
  const McpttInfo info = { .request_uri = press->request->group,
                           .alert = MCPTT_FLAG_TRUE,
                           .client_id = account->client_id,
                           .priority = press->request->priority,
                           .alias = tc_link_get_active_alias (self->link) };
  g_autoptr (GBytes) location = NULL;
  g_auto (TcSipContent) content = { NULL };

  end_attempt (press);
  if (!tc_connection_is_open (connection))
    {
      schedule_retry (
          press, &(TcSipResult){ .failure = _ ("There is no connection, so nothing was sent.") });
      return;
    }

  location = tc_location_reporter_write_for_alert (self->reporter);
  tc_connection_compose (connection, &content, TC_SIP_MESSAGE, &info, MCPTT_TYPE_LOCATION,
                         location);
  tc_sip_content_add_header (&content, MCPTT_ALERT_ID_HEADER, "%s", press->id);
  tc_sip_content_add_header (&content, MCPTT_ALERT_AGE_HEADER, "%" G_GINT64_FORMAT,
                             (tc_clock_now () - press->pressed) / G_TIME_SPAN_MILLISECOND);
  press->dialog = tc_connection_new_dialog (connection, account->psi);
  tc_sip_dialog_send (press->dialog, TC_SIP_MESSAGE, account->psi, &content, TC_SIP_FULL_TIMEOUT,
                      on_result, press);
}

/* An attempt that is under way may arrive, so its answer is waited for. */
static void
stop_retrying (TcRaiser *self, const char *group, const char *why)
{
  for (guint i = self->presses->len; i-- > 0;)
    {
      Press *press = i < self->presses->len ? self->presses->pdata[i] : NULL;

      if (press == NULL || !mcptt_uri_equal (press->request->group, group))
        continue;

      press->is_last_attempt = TRUE;
      if (press->dialog == NULL)
        give_up (press, why);
    }
}

void
tc_raiser_send (TcRaiser *self, const McpttEffect *effect)
{
  McpttRequest *request = effect->request;
  Press *press = g_new (Press, 1);

  *press = (Press){ .raiser = self,
                    .request = mcptt_request_ref (request),
                    .message_id = effect->message_id,
                    .id = g_uuid_string_random (),
                    .pressed = request->pressed != 0 ? tc_clock_from_wall (request->pressed)
                                                     : tc_clock_now (),
                    .backoff = { FIRST_RETRY_MS, LONGEST_RETRY_MS } };

  stop_retrying (self, request->group,
                 _ ("It was raised again, and the new alert is tried in its place."));
  forget_receipt (self, MCPTT_FLAG_ABSENT);
  g_hash_table_insert (self->last_ids, mcptt_uri_key (request->group), g_strdup (press->id));
  g_ptr_array_add (self->presses, press);
  send_attempt (press);
}

void
tc_raiser_withdraw (TcRaiser *self, const char *group)
{
  forget_receipt (self, MCPTT_FLAG_ABSENT);
  stop_retrying (self, group, _ ("It was withdrawn before the server had accepted it."));
}

/* An attempt that is still unanswered went over the link that was lost. */
void
tc_raiser_retry_now (TcRaiser *self)
{
  for (guint i = 0; i < self->presses->len; i++)
    {
      Press *press = self->presses->pdata[i];

      if (!press->is_last_attempt)
        {
          end_attempt (press);
          press->timer = g_timeout_add (0, on_retry_due, press);
        }
    }
}

void
tc_raiser_check_receipts (TcRaiser *self)
{
  /* A receipt proves that the alert arrived, though every answer was lost. */
  for (guint i = self->presses->len; i-- > 0;)
    {
      Press *press = i < self->presses->len ? self->presses->pdata[i] : NULL;

      if (press != NULL && press->dialog == NULL
          && !mcptt_alerting_awaits_receipt (self->alerting, press->message_id))
        give_up (press, "");
    }

  if (self->accepted_id != 0 && !mcptt_alerting_awaits_receipt (self->alerting, self->accepted_id))
    {
      forget_receipt (self, MCPTT_FLAG_TRUE);
      self->handlers->changed (self->data);
    }
}

void
tc_raiser_stop (TcRaiser *self)
{
  g_clear_handle_id (&self->receipt_timer, g_source_remove);
  for (guint i = 0; i < self->presses->len; i++)
    end_attempt (self->presses->pdata[i]);
}

TcRaiseState
tc_raiser_get_state (TcRaiser *self)
{
  TcRaiseState state = { .groups = self->groups, .received = self->received };

  g_ptr_array_set_size (self->groups, 0);
  for (guint i = 0; i < self->presses->len; i++)
    {
      const Press *press = self->presses->pdata[i];

      if (press->is_last_attempt)
        continue;

      mcptt_uris_add (self->groups, press->request->group);
      if (state.pressed == 0)
        state.pressed = tc_clock_to_wall (press->pressed);
      if (state.failure == NULL)
        state.failure = press->failure;
    }

  return state;
}

const char *
tc_raiser_get_alert_id (TcRaiser *self, const char *group)
{
  return mcptt_uri_lookup (self->last_ids, group);
}

TcRaiser *
tc_raiser_new (TcLink *link, McpttAlerting *alerting, TcLocationReporter *reporter,
               const TcRaiserHandlers *handlers, gpointer data)
{
  TcRaiser *self = g_new (TcRaiser, 1);

  *self = (TcRaiser){ .link = link,
                      .alerting = alerting,
                      .reporter = reporter,
                      .handlers = handlers,
                      .data = data,
                      .presses = g_ptr_array_new_with_free_func (press_free),
                      .groups = g_ptr_array_new_with_free_func (g_free),
                      .last_ids = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, g_free) };
  return self;
}

void
tc_raiser_free (TcRaiser *self)
{
  g_clear_handle_id (&self->receipt_timer, g_source_remove);
  g_ptr_array_unref (self->presses);
  g_ptr_array_unref (self->groups);
  g_hash_table_unref (self->last_ids);
  g_free (self);
}
