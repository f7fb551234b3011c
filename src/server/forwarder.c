/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "server/forwarder.h"

#include <glib/gi18n.h>

#include "base/program.h"
#include "mcptt/body.h"
#include "mcptt/rights.h"
#include "mcptt/uri.h"
#include "server/reply.h"

#define MAX_REQUESTS_OF_A_USER 32
/* The client must hear why before its own 32 seconds are over. */
#define PARTNER_TIMEOUT_S 10

struct _TcForwarder
{
  const TcServerConfig *config;
  TcRegistry *registry;
  TcDelivery *delivery;
  TcSipClientTransactions *transactions;
  GQueue requests;
};

/* A request that waits for the partner's response. */
typedef struct
{
  TcForwarder *forwarder;
  const TcPartner *partner;
  TcSipMessage *message;
  TcNotification *sent;
  char *device; /* the key of the sender's; may be NULL */
  TcSipClientTransaction *transaction;
  guint timer;
  guint64 last_seq; /* of the last change to the sender's own alert when it was sent */
} Request;

static void
request_free (gpointer data)
{
  Request *request = data;

  g_clear_handle_id (&request->timer, g_source_remove);
  g_clear_pointer (&request->transaction, tc_sip_client_transaction_abandon);
  tc_sip_message_unref (request->message);
  tc_notification_free (request->sent);
  g_free (request->device);
  g_free (request);
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC (Request, request_free)

static gboolean
is_invite (TcSipMessage *message)
{
  return tc_sip_message_get_method (message) == TC_SIP_INVITE;
}

static void
refuse_call (TcSipMessage *invite, gboolean has_alert)
{
  tc_reply_full (invite,
                 &(TcReply){ .status = 403,
                             .problem = _ ("Calls do not cross to partner systems."),
                             .info = &(McpttInfo){ .alert = mcptt_flag_from_boolean (has_alert),
                                                   .emergency = MCPTT_FLAG_FALSE } });
}

/* A challenge or a redirection is meant for us, and the client could do nothing with it. */
static void
relay_response (const Request *request, const TcSipResult *result)
{
  static const char *const names[] = { "P-Asserted-Identity", "Warning", "Retry-After" };
  g_auto (TcSipContent) content = { NULL };
  g_autoptr (GBytes) body = NULL;

  if (result->status == 0 || result->status / 100 == 3 || result->status == 401
      || result->status == 407)
    {
      g_autofree char *problem =
          g_strdup_printf (result->status == 0 ? _ ("The partner system “%s” does not answer.")
                                               : _ ("The partner system “%s” does not let us in."),
                           request->partner->name);

      tc_reply_fault (request->message, result->status == 0 ? 504 : 502, problem);
      return;
    }

  for (gsize i = 0; i < G_N_ELEMENTS (names); i++)
    for (const char *const *value = tc_sip_message_get_headers (result->message, names[i]);
         *value != NULL; value++)
      tc_sip_content_add_header (&content, names[i], "%s", *value);

  body = tc_sip_message_find_part (result->message, MCPTT_TYPE_INFO);
  if (body != NULL)
    tc_sip_content_set_body (&content, MCPTT_TYPE_INFO, body);

  tc_sip_message_reply (request->message, tc_sip_result_is_success (result) ? 200 : result->status,
                        &content);
}

static guint64
get_last_seq (TcGroupLog *log)
{
  const TcChange *last = tc_group_log_get_last_change (log, log->recipient);

  return last != NULL ? last->seq : 0;
}

/* The partner tells a user nothing of their own alert, so it is for us to tell their other devices.
 * If the partner has spoken of it since the request left, that is the newer word. */
static void
tell_other_devices (const Request *request, TcGroupLog *log)
{
  const TcNotification *sent = request->sent;
  const char *user = sent->info.calling_user;
  McpttInfo info = sent->info;
  gboolean is_news;

  if (info.alert == MCPTT_FLAG_TRUE)
    is_news = !tc_group_log_has_press (log, user, sent->alert_id);
  else
    is_news = info.alert == MCPTT_FLAG_FALSE && info.emergency == MCPTT_FLAG_ABSENT
              && info.originated_by == NULL && tc_group_log_get_alert (log, user) != NULL;

  if (!is_news || get_last_seq (log) != request->last_seq)
    return;

  info.emergency = info.imminent_peril = MCPTT_FLAG_ABSENT;
  tc_delivery_publish (request->forwarder->delivery, log, &info,
                       &(TcChangeDetails){ .alert_id = sent->alert_id,
                                           .location = sent->location,
                                           .origin = request->device,
                                           .time = sent->time });
}

static void
follow_up (const Request *request, TcUser *sender, const TcSipResult *result)
{
  TcDelivery *delivery = request->forwarder->delivery;
  const McpttInfo *info = &request->sent->info;
  TcGroupLog *log = tc_delivery_get_partner_log (delivery, info->request_uri, sender);
  TcChange *alert =
      tc_group_log_get_alert (log, info->originated_by != NULL ? info->originated_by : sender->id);

  if (tc_sip_result_is_success (result))
    {
      tc_registry_affiliate (sender, info->request_uri, info->client_id); /* 9.2.2.2.13 */
      tell_other_devices (request, log);
    }
  else if (alert != NULL)
    tc_delivery_resend (delivery, log, alert, sender);
}

static void
on_result (const TcSipResult *result, gpointer data)
{
  g_autoptr (Request) request = data;
  const McpttInfo *info = &request->sent->info;
  TcUser *sender = tc_registry_find (request->forwarder->registry, info->calling_user);

  request->transaction = NULL;
  g_queue_remove (&request->forwarder->requests, request);

  if (is_invite (request->message))
    refuse_call (request->message, tc_sip_result_is_success (result));
  else
    relay_response (request, result);

  if (result->status != 0)
    tc_program_say (_ ("The partner system “%s” answered a request of %s on %s with %u."),
                    request->partner->name, info->calling_user, info->request_uri, result->status);
  if (sender != NULL && (tc_sip_result_is_success (result) || result->status == 409))
    follow_up (request, sender, result);
}

static gboolean
on_timeout (gpointer data)
{
  Request *request = data;

  request->timer = 0;
  tc_sip_client_transaction_abandon (request->transaction);
  on_result (&(TcSipResult){ 0 }, request);
  return G_SOURCE_REMOVE;
}

static guint
count_requests (TcForwarder *self, const char *user)
{
  guint count = 0;

  for (const GList *l = self->requests.head; l != NULL; l = l->next)
    count += g_str_equal (((Request *) l->data)->sent->info.calling_user, user);

  return count;
}

/* The partner may have no profile of our user, so we apply ours before anything leaves. */
static gboolean
check_rights (const TcControlRequest *request, McpttInfo *info)
{
  const McpttProfile *profile = request->sender->subscriber->profile;
  McpttIndicators asked = { info->alert, info->emergency, info->imminent_peril };
  McpttIndicators holds = mcptt_rights_check_request (profile, request->group, &asked);

  if (mcptt_indicators_are_empty (holds))
    {
      info->emergency = asked.emergency;
      return TRUE;
    }

  tc_reply_full (request->message,
                 &(TcReply){ .status = 403,
                             .info = &(McpttInfo){ .alert = holds.alert,
                                                   .emergency = holds.emergency,
                                                   .imminent_peril = holds.imminent_peril } });
  tc_program_say (_ ("Refused a request of %s on %s with %u."), profile->id, request->group, 403);
  return FALSE;
}

static guint64
find_last_seq (TcForwarder *self, const char *group, const char *user)
{
  TcGroupLog *log = tc_group_logs_find (tc_delivery_get_logs (self->delivery), group, user);

  return log != NULL ? get_last_seq (log) : 0;
}

static void
transmit (TcForwarder *self, Request *request)
{
  const TcNotification *sent = request->sent;
  g_auto (TcSipContent) content = { NULL };
  TcSipOutgoingMessage message = {
    .uri = request->partner->psi,
    .from = sent->asserted_identity,
    .to = request->partner->psi,
    .next_hop = request->partner->address,
    .content = &content,
  };

  tc_notification_write (sent, self->config->psi, sent->info.request_uri, &content);
  request->transaction =
      tc_sip_client_transactions_send (self->transactions, &message, on_result, request);
  request->timer = g_timeout_add_seconds (PARTNER_TIMEOUT_S, on_timeout, request);
  g_queue_push_tail (&self->requests, request);
}

void
tc_forwarder_send (TcForwarder *self, const TcPartner *partner, const TcControlRequest *request)
{
  g_autofree char *new_id = g_uuid_string_random ();
  Request *waiting;

  /* Steps 8 to 11 */
  TcNotification sent = {
    .info = request->info,
    .location = request->details.location,
    .alert_id = request->details.alert_id,
    .asserted_identity = request->sender->subscriber->public_identity,
    .time = request->details.time,
  };

  sent.info.request_uri = request->group;
  sent.info.access_token = NULL;
  if (is_invite (request->message))
    {
      sent.info.session_type = NULL;
      sent.info.emergency = sent.info.imminent_peril = MCPTT_FLAG_ABSENT;
    }

  /* The user's other devices must know the press by the same ID as the partner does. */
  if (sent.info.alert == MCPTT_FLAG_TRUE && sent.alert_id == NULL)
    sent.alert_id = new_id;

  if (!request->has_icsi)
    tc_reply (request->message, 403, MCPTT_WARNING_NONE); /* 12.1.3.1 step 2, as we add our own */
  else if (is_invite (request->message) && sent.info.alert != MCPTT_FLAG_TRUE)
    refuse_call (request->message, FALSE);
  else if (count_requests (self, request->sender->id) >= MAX_REQUESTS_OF_A_USER)
    tc_reply_full (request->message, &(TcReply){ .status = 500, .retry_after = 1 });
  else if (check_rights (request, &sent.info))
    {
      waiting = g_new (Request, 1);
      *waiting = (Request){
        .forwarder = self,
        .partner = partner,
        .message = tc_sip_message_ref (request->message),
        .sent = tc_notification_copy (&sent),
        .device = request->device != NULL ? g_strdup (request->device->key) : NULL,
        .last_seq = find_last_seq (self, request->group, request->sender->id),
      };
      transmit (self, waiting);
    }
}

TcForwarder *
tc_forwarder_new (const TcServerConfig *config, TcRegistry *registry, TcDelivery *delivery,
                  TcSipClientTransactions *transactions)
{
  TcForwarder *self = g_new (TcForwarder, 1);

  *self = (TcForwarder){
    .config = config, .registry = registry, .delivery = delivery, .transactions = transactions
  };
  return self;
}

void
tc_forwarder_free (TcForwarder *self)
{
  g_queue_clear_full (&self->requests, request_free);
  g_free (self);
}
