/* SPDX-License-Identifier: GPL-3.0-or-later */

/* What a client does with the requests that reach it. */

#include "client/client-private.h"

#include <glib/gi18n.h>

#include "base/text.h"
#include "client/addressee.h"
#include "mcptt/body.h"
#include "mcptt/service.h"
#include "mcptt/uri.h"

/* No alert waits for longer, so a greater age is nonsense. */
#define OLDEST_AGE_MS (365 * G_TIME_SPAN_DAY / G_TIME_SPAN_MILLISECOND)
#define REMEMBERED_DELIVERIES 4096

static void
follow_area (TcClient *self, const McpttNotice *notice)
{
  /* 12.1.1.4 */
  if (mcptt_flag_is_known (notice->info->group_area) && notice->group != NULL)
    tc_link_set_affiliation (self->link, notice->group,
                             notice->info->group_area == MCPTT_FLAG_TRUE);

  /* 12.1.1.6 */
  if (notice->info->alert_area == MCPTT_FLAG_TRUE && !mcptt_alerting_in_emergency (self->alerting))
    {
      g_autoptr (McpttRequest) request = tc_client_prepare_raise (self, NULL);

      tc_client_submit (self, request);
    }
}

static const char *
get_uuid_header (TcSipMessage *request, const char *name)
{
  const char *value = tc_sip_message_get_header (request, name);

  return value != NULL && g_uuid_string_is_valid (value) ? value : NULL;
}

static GTimeSpan
get_age (TcSipMessage *request)
{
  guint64 ms = 0;

  tc_text_to_unsigned (tc_sip_message_get_header (request, MCPTT_ALERT_AGE_HEADER), OLDEST_AGE_MS,
                       &ms);
  return (GTimeSpan) ms * G_TIME_SPAN_MILLISECOND;
}

static gboolean
was_delivered (TcClient *self, TcSipMessage *request)
{
  const char *id = get_uuid_header (request, MCPTT_DELIVERY_ID_HEADER);
  GHashTable *older = self->deliveries[1];

  if (id == NULL)
    return FALSE;
  if (g_hash_table_contains (older, id) || !g_hash_table_add (self->deliveries[0], g_strdup (id)))
    return TRUE;

  if (g_hash_table_size (self->deliveries[0]) == REMEMBERED_DELIVERIES)
    {
      g_hash_table_remove_all (older);
      self->deliveries[1] = self->deliveries[0];
      self->deliveries[0] = older;
    }

  return FALSE;
}

void
tc_client_on_notice (McpttNotice *notice, TcPendingResponse *answer, gpointer data)
{
  TcClient *self = data;
  TcSipMessage *request = tc_pending_response_get_request (answer);

  if (was_delivered (self, request))
    {
      self->listener->repeated (answer, self->listener->data);
      return;
    }

  notice->alert_id = g_strdup (get_uuid_header (request, MCPTT_ALERT_ID_HEADER));
  if (notice->alert_id != NULL)
    {
      gboolean is_own_press =
          g_strcmp0 (notice->alert_id, tc_raiser_get_alert_id (self->raiser, notice->group)) == 0;

      notice->age = get_age (request);
      notice->ends_last_press = is_own_press && notice->alert == MCPTT_ALERT_NEWS_CANCELLED;
      /* The user's other devices hear of this one's alert, and a core cannot tell them apart. */
      if (is_own_press && notice->alert == MCPTT_ALERT_NEWS_RAISED)
        {
          self->listener->repeated (answer, self->listener->data);
          return;
        }
    }

  self->listener->notice (notice, answer, self->listener->data);
  if (notice->kind == MCPTT_NOTICE_AREA)
    follow_area (self, notice);
  if (tc_calls_should_join (self->calls, notice))
    {
      g_autoptr (McpttRequest) join = mcptt_request_new (MCPTT_COMMAND_CALL, notice->group, NULL);

      tc_client_submit (self, join);
    }

  mcptt_alerting_on_notice (self->alerting, notice, g_get_monotonic_time ());
  tc_client_run_effects (self, NULL);

  /* A dispatcher or another device has ended our alert, so its twin off-network ends too. */
  if (notice->alert == MCPTT_ALERT_NEWS_CANCELLED
      && (mcptt_uri_equal (notice->info->originated_by, self->account->mcptt_id)
          || notice->ends_last_press)
      && mcptt_uris_contain (tc_client_get_off_network_groups (self), notice->group)
      && mcptt_alerting_get_mea (self->alerting) != MCPTT_MEA_CONFIRM_PENDING)
    tc_client_act_off_network (self, FALSE, notice->group, NULL);
}

static gboolean
is_too_large (TcSipMessage *request)
{
  GBytes *body = tc_sip_message_get_body (request);

  return body != NULL && g_bytes_get_size (body) > MCPTT_MAX_BODY_SIZE;
}

/* Only alerts are pushed back. A cancellation makes room, so it is always taken. */
static gboolean
push_back (TcClient *self, const McpttNotice *notice, TcSipMessage *request)
{
  gboolean is_alert =
      notice->alert == MCPTT_ALERT_NEWS_RAISED || notice->alert == MCPTT_ALERT_NEWS_UNIDENTIFIED;
  guint seconds =
      is_alert ? self->listener->pushes_back (notice, request, self->listener->data) : 0;
  g_auto (TcSipContent) content = { NULL };

  if (seconds == 0)
    return FALSE;

  tc_sip_content_add_header (&content, "Retry-After", "%u", seconds);
  tc_sip_message_reply (request, 503, &content);
  return TRUE;
}

/* 10.1.5 and 11.1.7. To obey would let a message open the microphone. */
static gboolean
asks_us_to_call (const McpttNotice *notice)
{
  return notice->info != NULL && notice->info->request_type != NULL
         && g_str_has_prefix (notice->info->request_type, "remotely-initiated-");
}

static void
on_message (TcClient *self, TcSipMessage *request)
{
  g_autoptr (McpttNotice) notice =
      mcptt_notice_read (tc_sip_message_get_content_type (request),
                         tc_sip_message_get_body (request), self->account->mcptt_id);

  if (push_back (self, notice, request))
    return;

  if (tc_sip_message_refuse_extensions (request))
    {
      if (mcptt_notice_rings (notice))
        tc_client_on_notice (notice, tc_pending_response_new (request, 420), self);
      return;
    }

  if (!tc_addressee_may_obey (self->account, request, notice))
    {
      const McpttNotice stray = { .kind = MCPTT_NOTICE_OTHER,
                                  .problem = _ (
                                      "It was addressed to somebody else, so it was not obeyed.") };

      self->listener->notice (&stray, tc_pending_response_new (request, 403), self->listener->data);
      return;
    }

  switch (notice->kind)
    {
    case MCPTT_NOTICE_MALFORMED:
      tc_client_on_notice (
          notice, tc_pending_response_new (request, is_too_large (request) ? 413 : 400), self);
      break;
    case MCPTT_NOTICE_FOREIGN:
      tc_client_on_notice (notice, tc_pending_response_new (request, 415), self);
      break;
    case MCPTT_NOTICE_EMERGENCY:
    case MCPTT_NOTICE_AREA:
      tc_client_on_notice (notice, tc_pending_response_new (request, 200), self);
      break;
    case MCPTT_NOTICE_LOCATION:
      tc_sip_message_reply (request, 200, NULL);
      tc_locator_handle (self->locator, request);
      tc_location_reporter_handle (self->reporter, notice->location,
                                   tc_sip_message_get_asserted (request)[0]);
      break;
    case MCPTT_NOTICE_RECEIPT:
      tc_sip_message_reply (request, 200, NULL);
      mcptt_alerting_on_notice (self->alerting, notice, g_get_monotonic_time ());
      tc_client_run_effects (self, request);
      tc_raiser_check_receipts (self->raiser);
      break;
    case MCPTT_NOTICE_OTHER:
      tc_sip_message_reply (request, asks_us_to_call (notice) ? 403 : 200, NULL);
      break;
    }
}

void
tc_client_on_request (TcSipMessage *request, gpointer data)
{
  TcClient *self = data;
  TcSipMethod method = tc_sip_message_get_method (request);
  g_auto (TcSipContent) content = { NULL };

  if (method == TC_SIP_MESSAGE)
    on_message (self, request);
  else if (tc_sip_method_is_for_calls (method))
    tc_calls_handle (self->calls, request);
  else if (method != TC_SIP_OPTIONS || !tc_sip_message_refuse_extensions (request))
    {
      tc_sip_content_add_header (
          &content, "Allow", "ACK, BYE, CANCEL, INFO, INVITE, MESSAGE, NOTIFY, OPTIONS, UPDATE");
      tc_sip_message_reply (request, method == TC_SIP_OPTIONS ? 200 : 405, &content);
    }
}

void
tc_client_on_call_info (const char *group, const McpttInfo *info, TcSipMessage *request,
                        gpointer data)
{
  TcClient *self = data;

  mcptt_alerting_on_info (self->alerting, group, info, g_get_monotonic_time ());
  tc_client_run_effects (self, request);
}
