/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "sip/session.h"

#include <sofia-sip/sip_status.h>

#include "sip/message-private.h"

#define TYPE_SDP "application/sdp"
#define DEFAULT_INTERVAL_S 1800
#define SHORTEST_INTERVAL_S 90
#define LONGEST_INTERVAL_S 86400
#define MAX_RETRIES 5

typedef struct
{
  TcSipContent headers;
  TcMimePart parts[2];
  TcSipSessionResultFunc on_result;
  gpointer data;
  GDestroyNotify free_data;
  guint retries;
} Invitation;

struct _TcSipSession
{
  TcSipDialog *dialog;
  char *uri;
  char *contact;
  const TcSipSessionHandlers *handlers;
  gpointer owner;
  gboolean established;
  gboolean ended_by_peer;
  gboolean is_caller;

  GQueue invitations;
  gboolean inviting; /* the head of the queue is under way */
  guint retry_timer;
  TcSipMessage *unacknowledged; /* the INVITE whose 200 awaits its ACK */
  gboolean offered_in_200;      /* so that ACK brings the answer */
  TcSipMessage *ringing;
  TcSipContent info;

  guint interval; /* seconds; 0 without a session timer */
  gboolean we_refresh;
  guint timer;
};

static void
invitation_free (gpointer data)
{
  Invitation *invitation = data;

  if (invitation->free_data != NULL)
    invitation->free_data (invitation->data);
  for (gsize i = 0; i < G_N_ELEMENTS (invitation->parts); i++)
    g_clear_pointer (&invitation->parts[i].data, g_bytes_unref);
  tc_sip_content_clear (&invitation->headers);
  g_free (invitation);
}

static void
end (TcSipSession *self)
{
  self->handlers->ended (self->owner);
}

static gboolean
on_session_timer (gpointer data)
{
  TcSipSession *self = data;

  self->timer = 0;
  if (self->we_refresh)
    tc_sip_session_invite (self, &(TcSipInvitation){ NULL });
  else
    end (self);

  return G_SOURCE_REMOVE;
}

/* RFC 4028 10 */
static void
restart_timer (TcSipSession *self)
{
  guint interval_ms = self->interval * 1000;

  g_clear_handle_id (&self->timer, g_source_remove);
  if (interval_ms > 0)
    self->timer = g_timeout_add (self->we_refresh ? interval_ms / 2
                                                  : interval_ms - MIN (32000, interval_ms / 3),
                                 on_session_timer, self);
}

static guint
read_interval (TcSipMessage *message, const char *header)
{
  return (guint) CLAMP (tc_sip_message_get_seconds (message, header), 0, LONGEST_INTERVAL_S);
}

static gboolean
names_refresher (TcSipMessage *message, const char *role)
{
  const char *refresher = tc_sip_message_get_parameter (message, "Session-Expires", "refresher");

  return refresher != NULL && g_ascii_strcasecmp (refresher, role) == 0;
}

static void
add_common_headers (TcSipSession *self, TcSipContent *content)
{
  tc_sip_content_add_header (content, "Contact", "%s", self->contact);
  tc_sip_content_add_header (content, "Supported", "timer");
  tc_sip_content_add_header (content, "Allow", "INVITE, ACK, CANCEL, BYE, INFO, UPDATE");
}

static void on_invite_result (TcSipDialog *dialog, const TcSipResult *result, gpointer data);

static void
send_next_invitation (TcSipSession *self)
{
  const Invitation *invitation = g_queue_peek_head (&self->invitations);
  g_auto (TcSipContent) content = { NULL };
  g_autoptr (GBytes) sdp = NULL;

  if (invitation == NULL || self->inviting || self->retry_timer != 0
      || self->unacknowledged != NULL)
    return;

  sdp = self->handlers->describe (NULL, self->owner);
  add_common_headers (self, &content);
  tc_sip_content_append (&content, &invitation->headers);
  if (self->interval > 0 && self->established)
    tc_sip_content_add_header (&content, "Session-Expires", "%u;refresher=%s", self->interval,
                               self->we_refresh ? "uac" : "uas");
  else if (self->interval > 0)
    tc_sip_content_add_header (&content, "Session-Expires", "%u", self->interval);
  content.body =
      tc_mime_join ((TcMimePart[]){ { TYPE_SDP, sdp }, invitation->parts[0], invitation->parts[1] },
                    3, &content.type);

  self->inviting = TRUE;
  tc_sip_dialog_send (self->dialog, TC_SIP_INVITE, self->uri, &content, TC_SIP_FULL_TIMEOUT,
                      on_invite_result, self);
}

static gboolean
on_retry (gpointer data)
{
  TcSipSession *self = data;

  self->retry_timer = 0;
  send_next_invitation (self);
  return G_SOURCE_REMOVE;
}

static gboolean
retry (TcSipSession *self, Invitation *invitation, const TcSipResult *result)
{
  guint minimum = result->status == 422 ? read_interval (result->message, "Min-SE") : 0;

  if ((result->status != 491 && minimum <= self->interval) || ++invitation->retries > MAX_RETRIES)
    return FALSE;

  /* RFC 3261 14.1 */
  self->interval = MAX (self->interval, minimum);
  self->retry_timer = g_timeout_add (
      minimum > 0 ? 0 : (guint) g_random_int_range (0, 1900) + (self->is_caller ? 2100 : 0),
      on_retry, self);
  return TRUE;
}

static gboolean
on_gone (gpointer data)
{
  TcSipSession *self = data;

  self->retry_timer = 0;
  end (self);
  return G_SOURCE_REMOVE;
}

static void
on_invite_result (TcSipDialog *dialog, const TcSipResult *result, gpointer data)
{
  TcSipSession *self = data;
  Invitation *invitation = g_queue_peek_head (&self->invitations);

  self->inviting = FALSE;
  if (retry (self, invitation, result))
    return;

  g_queue_pop_head (&self->invitations);
  if (tc_sip_result_is_success (result))
    {
      g_autoptr (GBytes) answer = tc_sip_message_find_part (result->message, TYPE_SDP);

      if (answer != NULL)
        self->handlers->answered (answer, self->owner);
      self->established = TRUE;
      self->interval = read_interval (result->message, "Session-Expires");
      self->we_refresh = !names_refresher (result->message, "uas");
      restart_timer (self);
    }
  else if (!self->established || result->status == 0 || result->status == 408
           || result->status == 481)
    {
      self->ended_by_peer = result->status == 481;
      self->retry_timer = g_idle_add_full (G_PRIORITY_HIGH, on_gone, self, NULL);
    }
  else if (self->timer == 0)
    {
      /* A refused refresh: the session runs out. */
      self->we_refresh = FALSE;
      self->interval /= 2;
      restart_timer (self);
    }

  send_next_invitation (self);
  if (invitation->on_result != NULL)
    invitation->on_result (self, result, invitation->data);
  invitation_free (invitation);
}

void
tc_sip_session_invite (TcSipSession *self, const TcSipInvitation *given)
{
  Invitation *invitation = g_new (Invitation, 1);

  *invitation = (Invitation){ .on_result = given->on_result,
                              .data = given->data,
                              .free_data = given->free_data };
  tc_sip_content_append (&invitation->headers, given->headers);
  for (gsize i = 0; i < G_N_ELEMENTS (given->parts); i++)
    if (given->parts[i].data != NULL)
      invitation->parts[i] = (TcMimePart){ g_intern_string (given->parts[i].type),
                                           g_bytes_ref (given->parts[i].data) };

  self->is_caller |= !self->established;
  g_queue_push_tail (&self->invitations, invitation);
  send_next_invitation (self);
}

GBytes *
tc_sip_session_find_offer (TcSipMessage *request)
{
  return tc_sip_message_find_part (request, TYPE_SDP);
}

/* Stops waiting for the ACK or the CANCEL of *@invite, which may be NULL. */
static void
stop_watching (TcSipMessage **invite)
{
  if (*invite != NULL)
    nta_incoming_bind ((*invite)->transaction, NULL, NULL);
  g_clear_pointer (invite, tc_sip_message_unref);
}

/* The stack answers both the CANCEL and the INVITE. */
static int
on_cancel (void *data, nta_incoming_t *transaction, const sip_t *sip)
{
  TcSipSession *self = data;

  if (self->retry_timer == 0)
    self->retry_timer = g_idle_add (on_gone, self);

  return 0;
}

void
tc_sip_session_ring (TcSipSession *self, TcSipMessage *invite)
{
  g_return_if_fail (!self->established && self->ringing == NULL);

  if (invite->transaction == NULL || nta_incoming_status (invite->transaction) >= 200)
    {
      on_cancel (self, NULL, NULL);
      return;
    }

  self->ringing = tc_sip_message_ref (invite);
  nta_incoming_bind (invite->transaction, on_cancel, self);
  nta_incoming_treply (invite->transaction, SIP_180_RINGING, SIPTAG_CONTACT_STR (self->contact),
                       TAG_END ());
}

static void
send_info (TcSipSession *self)
{
  if (self->info.body == NULL || self->unacknowledged != NULL)
    return;

  tc_sip_dialog_send (self->dialog, TC_SIP_INFO, self->uri, &self->info, TC_SIP_FULL_TIMEOUT, NULL,
                      NULL);
  tc_sip_content_clear (&self->info);
}

/* With no @sip, the ACK never came (RFC 3261 13.3.1.4). */
static int
on_ack (void *data, nta_incoming_t *transaction, const sip_t *sip)
{
  TcSipSession *self = data;

  if (sip != NULL && sip->sip_request->rq_method != sip_method_ack)
    return 0;

  stop_watching (&self->unacknowledged);
  if (sip == NULL)
    end (self);
  else
    {
      if (self->offered_in_200 && sip->sip_payload != NULL)
        {
          g_autoptr (GBytes) answer =
              g_bytes_new (sip->sip_payload->pl_data, sip->sip_payload->pl_len);

          self->handlers->answered (answer, self->owner);
        }
      send_info (self);
      send_next_invitation (self);
    }

  return 0;
}

static gboolean
supports_timer (TcSipMessage *request)
{
  return sip_has_feature (request->sip->sip_supported, "timer")
         || sip_has_feature (request->sip->sip_require, "timer");
}

/* RFC 4028 9. A peer without the extension could not understand a 422. */
gboolean
tc_sip_session_interval_is_acceptable (TcSipMessage *request)
{
  gint64 interval = tc_sip_message_get_seconds (request, "Session-Expires");

  return interval < 0 || interval >= SHORTEST_INTERVAL_S || !supports_timer (request);
}

void
tc_sip_session_refuse_interval (TcSipMessage *request)
{
  g_auto (TcSipContent) content = { NULL };

  tc_sip_content_add_header (&content, "Min-SE", "%d", SHORTEST_INTERVAL_S);
  tc_sip_message_reply (request, 422, &content);
}

void
tc_sip_session_answer (TcSipSession *self, TcSipMessage *request, const TcSipContent *headers)
{
  gboolean is_invite = tc_sip_message_get_method (request) == TC_SIP_INVITE;
  g_autoptr (GBytes) offer = tc_sip_session_find_offer (request);
  g_autoptr (GBytes) sdp = self->handlers->describe (offer, self->owner);
  g_auto (TcSipContent) content = { NULL };

  if (!tc_sip_session_interval_is_acceptable (request))
    tc_sip_session_refuse_interval (request);

  /* The request has been refused, or the peer has cancelled it meanwhile. */
  if (nta_incoming_status (request->transaction) >= 200)
    {
      if (!self->established && self->retry_timer == 0)
        self->retry_timer = g_idle_add (on_gone, self);
      return;
    }

  stop_watching (&self->ringing);
  self->established = TRUE;
  self->we_refresh = !supports_timer (request) || !names_refresher (request, "uac");
  if (read_interval (request, "Session-Expires") > 0)
    self->interval = read_interval (request, "Session-Expires");
  else
    self->interval = MAX (DEFAULT_INTERVAL_S, read_interval (request, "Min-SE"));
  restart_timer (self);

  add_common_headers (self, &content);
  tc_sip_content_append (&content, headers);
  tc_sip_content_add_header (&content, "Session-Expires", "%u;refresher=%s", self->interval,
                             self->we_refresh ? "uas" : "uac");
  if (supports_timer (request))
    tc_sip_content_add_header (&content, "Require", "timer");
  if (is_invite || offer != NULL)
    tc_sip_content_set_body (&content, TYPE_SDP, sdp);

  if (is_invite)
    {
      stop_watching (&self->unacknowledged);
      self->unacknowledged = tc_sip_message_ref (request);
      self->offered_in_200 = offer == NULL;
      nta_incoming_bind (request->transaction, on_ack, self);
    }

  tc_sip_message_reply (request, 200, &content);
}

void
tc_sip_session_inform (TcSipSession *self, const TcSipContent *content)
{
  tc_sip_content_clear (&self->info);
  tc_sip_content_append (&self->info, content);
  send_info (self);
}

TcSipSession *
tc_sip_session_find (TcSipMessage *request)
{
  return request->dialog != NULL ? tc_sip_dialog_get_owner (request->dialog) : NULL;
}

gboolean
tc_sip_session_handle (TcSipSession *self, TcSipMessage *request)
{
  TcSipMethod method = tc_sip_message_get_method (request);

  if (method == TC_SIP_BYE)
    {
      tc_sip_message_reply (request, 200, NULL);
      self->ended_by_peer = TRUE;
      end (self);
    }
  /* While it rings, the 200 to an UPDATE would pass for the answer to the call. */
  else if (method == TC_SIP_INVITE ? self->inviting
                                   : method == TC_SIP_UPDATE && self->ringing != NULL)
    tc_sip_message_reply (request, 491, NULL);
  else if (method == TC_SIP_UPDATE)
    tc_sip_session_answer (self, request, NULL);
  else
    return FALSE;

  return TRUE;
}

TcSipSession *
tc_sip_session_new (TcSipDialog *dialog, const char *uri, const char *contact,
                    const TcSipSessionHandlers *handlers, gpointer owner)
{
  TcSipSession *self = g_new (TcSipSession, 1);

  *self = (TcSipSession){ .dialog = dialog,
                          .uri = g_strdup (uri),
                          .contact = g_strdup (contact),
                          .handlers = handlers,
                          .owner = owner,
                          .interval = DEFAULT_INTERVAL_S };
  tc_sip_dialog_set_owner (dialog, self);
  return self;
}

void
tc_sip_session_free (TcSipSession *self)
{
  g_clear_handle_id (&self->timer, g_source_remove);
  g_clear_handle_id (&self->retry_timer, g_source_remove);
  stop_watching (&self->unacknowledged);
  stop_watching (&self->ringing);

  if (self->established && !self->ended_by_peer)
    tc_sip_dialog_send_last (self->dialog, TC_SIP_BYE, self->uri, NULL);
  else
    {
      tc_sip_dialog_cancel (self->dialog);
      tc_sip_dialog_free (self->dialog);
    }

  g_queue_clear_full (&self->invitations, invitation_free);
  tc_sip_content_clear (&self->info);
  g_free (self->contact);
  g_free (self->uri);
  g_free (self);
}

const char *
tc_sip_session_get_call_id (TcSipSession *self)
{
  return tc_sip_dialog_get_call_id (self->dialog);
}

gpointer
tc_sip_session_get_owner (TcSipSession *self)
{
  return self->owner;
}

gboolean
tc_sip_session_is_established (TcSipSession *self)
{
  return self->established;
}
