/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "client/link/lease.h"

#include <glib/gi18n.h>

#include "base/text.h"
#include "mcptt/service.h"

#define SHORTEST_PATIENCE_MS 5000
#define LONGEST_PATIENCE_MS 20000
/* This leaves time for a refresh to fail and be tried again. */
#define REFRESH_MARGIN_S 60
/* Even what is granted for ever is renewed: some servers forget without a word. */
#define LONGEST_REFRESH_S 600

struct _TcLease
{
  TcConnection *connection;
  TcLeaseTerms terms;
  const TcLeaseHandlers *handlers;
  gpointer data;

  TcLeaseState state;
  char *failure;
  TcSipDialog *dialog;
  char *etag;
  guint patience_ms; /* for an answer */
  gint64 asked_time;
  gboolean releasing;
  gboolean ask_again;
  gboolean corrected; /* the server has had us change this request once */
  guint timer;
  gint64 refresh_time;
};

static void on_result (TcSipDialog *dialog, const TcSipResult *result, gpointer data);

static void
send_request (TcLease *self, gboolean is_refresh)
{
  g_auto (TcSipContent) content = { NULL };

  g_clear_handle_id (&self->timer, g_source_remove);
  if (self->dialog == NULL)
    self->dialog = tc_connection_new_dialog (self->connection, self->terms.to);

  if (self->terms.event != NULL)
    tc_sip_content_add_header (&content, "Event", "%s", self->terms.event);
  if (self->etag != NULL)
    tc_sip_content_add_header (&content, "SIP-If-Match", "%s", self->etag);
  tc_sip_content_add_header (&content, "Expires", "%u", self->releasing ? 0 : self->terms.expires);
  self->handlers->compose (self, &content, self->data);

  if (!is_refresh)
    self->state = TC_LEASE_ASKING;
  self->asked_time = g_get_monotonic_time ();
  tc_sip_dialog_send (self->dialog, self->terms.method, self->terms.uri, &content,
                      self->patience_ms, on_result, self);
}

static gboolean
on_refresh (gpointer data)
{
  TcLease *self = data;

  self->timer = 0;
  send_request (self, TRUE);
  return G_SOURCE_REMOVE;
}

/* Keeps a refresh that is due sooner. */
static void
schedule_refresh (TcLease *self, gint64 granted)
{
  gint64 delay_ms = MIN (MAX (granted * 500, (granted - REFRESH_MARGIN_S) * 1000),
                         (gint64) LONGEST_REFRESH_S * 1000);
  gint64 time = g_get_monotonic_time () + delay_ms * 1000;

  if (self->timer != 0 && self->refresh_time <= time)
    return;

  g_clear_handle_id (&self->timer, g_source_remove);
  self->refresh_time = time;
  self->timer = g_timeout_add ((guint) delay_ms, on_refresh, self);
}

/* A server may say nothing of expiry at all. */
static gint64
get_granted (TcLease *self, TcSipMessage *response)
{
  gint64 granted = self->handlers->read_granted != NULL
                       ? self->handlers->read_granted (response, self->data)
                       : tc_sip_message_get_seconds (response, "Expires");

  return granted >= 0 ? granted : self->terms.expires;
}

/* What was taken for silence may have been a slow server, so each wait is twice the last. */
static void
adjust_patience (TcLease *self)
{
  gint64 waited_ms = (g_get_monotonic_time () - self->asked_time) / 1000;

  self->patience_ms = (guint) CLAMP (2 * waited_ms, SHORTEST_PATIENCE_MS, LONGEST_PATIENCE_MS);
}

static void
fail (TcLease *self, const char *failure)
{
  tc_lease_forget (self);
  self->state = TC_LEASE_FAILED;
  tc_text_set (&self->failure, failure);
}

/* Follows the responses that say how to ask instead. */
static gboolean
correct (TcLease *self, const TcSipResult *result)
{
  gint64 minimum =
      result->status == 423 ? tc_sip_message_get_seconds (result->message, "Min-Expires") : -1;

  if (self->corrected)
    return FALSE;

  if (minimum > self->terms.expires)
    self->terms.expires = (guint32) minimum;
  else if (result->status == 412)
    g_clear_pointer (&self->etag, g_free);
  else if (result->status == 481)
    g_clear_pointer (&self->dialog, tc_sip_dialog_free);
  else
    return FALSE;

  self->corrected = TRUE;
  send_request (self, TRUE);
  return TRUE;
}

static void
hold (TcLease *self, TcSipMessage *response)
{
  gint64 granted = get_granted (self, response);

  if (granted == 0)
    {
      fail (self, _ ("The server granted it for no time at all."));
      return;
    }

  self->state = TC_LEASE_HELD;
  self->corrected = FALSE;
  if (self->terms.method == TC_SIP_PUBLISH)
    tc_text_set (&self->etag, tc_sip_message_get_header (response, "SIP-ETag"));
  schedule_refresh (self, granted);
}

static void
on_result (TcSipDialog *dialog, const TcSipResult *result, gpointer data)
{
  TcLease *self = data;

  adjust_patience (self);
  if (self->releasing)
    {
      if (tc_sip_dialog_is_busy (dialog))
        return;
      tc_lease_forget (self);
    }
  else if (tc_sip_result_is_success (result))
    {
      hold (self, result->message);
      if (self->ask_again)
        tc_lease_request (self);
    }
  else if (correct (self, result))
    return;
  else
    {
      g_autofree char *failure = tc_result_describe (result);

      fail (self, failure);
    }

  self->handlers->changed (self, result, self->data);
}

TcLeaseTerms
tc_lease_terms_for_service (TcConnection *connection, TcSipMethod method, const char *event)
{
  const char *psi = tc_connection_get_account (connection)->psi;

  return (TcLeaseTerms){
    .method = method, .uri = psi, .to = psi, .event = event, .expires = MCPTT_EXPIRES_NEVER
  };
}

TcLease *
tc_lease_new (TcConnection *connection, const TcLeaseTerms *terms, const TcLeaseHandlers *handlers,
              gpointer data)
{
  TcLease *self = g_new (TcLease, 1);

  *self = (TcLease){ .connection = connection,
                     .terms = *terms,
                     .handlers = handlers,
                     .data = data,
                     .patience_ms = SHORTEST_PATIENCE_MS };
  return self;
}

void
tc_lease_free (TcLease *self)
{
  tc_lease_forget (self);
  g_free (self->failure);
  g_free (self);
}

void
tc_lease_request (TcLease *self)
{
  /* The next request needs this one's SIP-ETag (RFC 3903 4). */
  self->ask_again = self->dialog != NULL && tc_sip_dialog_is_busy (self->dialog);
  if (!self->ask_again)
    send_request (self, FALSE);
}

void
tc_lease_refresh (TcLease *self)
{
  if (self->state == TC_LEASE_HELD && !tc_sip_dialog_is_busy (self->dialog))
    send_request (self, TRUE);
}

void
tc_lease_release (TcLease *self)
{
  if (self->state != TC_LEASE_HELD && self->state != TC_LEASE_ASKING)
    return;

  self->releasing = TRUE;
  send_request (self, FALSE);
}

void
tc_lease_forget (TcLease *self)
{
  g_clear_handle_id (&self->timer, g_source_remove);
  g_clear_pointer (&self->dialog, tc_sip_dialog_free);
  g_clear_pointer (&self->etag, g_free);
  self->state = TC_LEASE_IDLE;
  self->releasing = self->ask_again = self->corrected = FALSE;
}

gboolean
tc_lease_owns (TcLease *self, TcSipMessage *notify)
{
  return self->dialog != NULL
         && g_strcmp0 (tc_sip_dialog_get_call_id (self->dialog),
                       tc_sip_message_get_call_id (notify))
                == 0;
}

void
tc_lease_follow (TcLease *self, TcSipMessage *notify)
{
  const char *state = tc_sip_message_get_header (notify, "Subscription-State");
  guint64 expires = 0;

  if (self->releasing)
    return;

  if (state != NULL && g_ascii_strncasecmp (state, "terminated", strlen ("terminated")) == 0)
    {
      fail (self, _ ("The server ended the subscription."));
      self->handlers->changed (self, NULL, self->data);
    }
  else if (tc_text_to_unsigned (
               tc_sip_message_get_parameter (notify, "Subscription-State", "expires"), G_MAXUINT32,
               &expires)
           && expires > 0)
    {
      /* The time left comes with every NOTIFY; only one that cuts the grant short matters. */
      if (self->timer == 0
          || g_get_monotonic_time () + (gint64) expires * G_USEC_PER_SEC < self->refresh_time)
        schedule_refresh (self, (gint64) expires);
    }
}

TcLeaseState
tc_lease_get_state (TcLease *self)
{
  return self->state;
}

const char *
tc_lease_get_failure (TcLease *self)
{
  return self->failure;
}
