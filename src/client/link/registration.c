/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "client/link/registration.h"

#include <glib/gi18n.h>

#include "base/text.h"
#include "mcptt/reginfo.h"
#include "mcptt/service.h"
#include "mcptt/uri.h"

#define REGISTRATION_S 600
/* TS 24.229 5.1.1.3 */
#define SUBSCRIPTION_S 600000

struct _TcRegistration
{
  TcConnection *connection;
  const TcAccount *account;
  TcRegistrationFunc on_changed;
  gpointer data;

  TcLease *binding;
  char *contact;           /* the URI that the core last accepted, even before a loss of the link */
  gboolean is_established; /* with the flow's right address */
  gboolean has_moved;      /* this attempt has had to change its Contact once */
  gboolean lacks_outbound; /* the proxy has refused RFC 5626 */
  const char *failure;     /* NULL unless something other than the lease has failed */

  TcLease *subscription;
  gboolean lacks_event;
  gboolean was_notified;
  gboolean was_listed; /* in a NOTIFY of this subscription */
};

/* By the instance, a registrar replaces the binding of a desk that has crashed or moved. By the
 * reg-id, it sends to the flow and not to the URI (RFC 5626 4.2). */
static void
compose_register (TcLease *lease, TcSipContent *content, gpointer data)
{
  TcRegistration *self = data;
  g_autofree char *uri = tc_connection_get_flow_uri (self->connection);

  tc_sip_content_add_header (content, "Contact", "<%s>;+sip.instance=\"<%s>\"%s%s", uri,
                             self->account->client_id, self->lacks_outbound ? "" : ";reg-id=1",
                             MCPTT_FEATURE_TAGS);
  tc_sip_content_add_header (content, "Supported", "path%s",
                             self->lacks_outbound ? "" : ", outbound");
}

/* A registrar lists every device of the user. */
static gint64
read_granted (TcSipMessage *response, gpointer data)
{
  TcRegistration *self = data;
  g_autofree char *own = tc_connection_get_flow_uri (self->connection);
  gint64 of_instance = -1;
  gint64 shortest = -1;
  TcSipContact contact;

  for (guint i = 0; tc_sip_message_get_contact (response, i, &contact); i++)
    {
      if (contact.expires >= 0 && mcptt_uri_equal (contact.uri, own))
        return contact.expires;
      if (contact.expires <= 0)
        continue;

      if (contact.instance != NULL && strstr (contact.instance, self->account->client_id) != NULL)
        of_instance = contact.expires;
      if (shortest < 0 || contact.expires < shortest)
        shortest = contact.expires;
    }

  if (of_instance > 0)
    return of_instance;

  /* If any are listed, ours is among them but has been rewritten. */
  return shortest > 0 ? shortest : tc_sip_message_get_seconds (response, "Expires");
}

static gboolean
is_listed (TcSipMessage *response, const char *uri)
{
  TcSipContact contact;

  for (guint i = 0; tc_sip_message_get_contact (response, i, &contact); i++)
    if (contact.expires != 0 && mcptt_uri_equal (contact.uri, uri))
      return TRUE;

  return FALSE;
}

/* A registrar that ignores the instance would go on sending to where we no longer are. */
static void
remove_binding (TcRegistration *self, const char *uri)
{
  g_auto (TcSipContent) content = { NULL };

  tc_sip_content_add_header (&content, "Contact", "<%s>;expires=0", uri);
  tc_sip_dialog_send_last (
      tc_connection_new_dialog (self->connection, self->account->public_identity), TC_SIP_REGISTER,
      tc_connection_get_registrar (self->connection), &content);
}

static void
take_acceptance (TcRegistration *self, TcSipMessage *response)
{
  g_autofree char *uri = tc_connection_get_flow_uri (self->connection);

  if (self->contact != NULL && !mcptt_uri_equal (self->contact, uri)
      && is_listed (response, self->contact))
    remove_binding (self, self->contact);

  tc_text_set (&self->contact, uri);
  tc_connection_follow_registrar (self->connection, response);
  self->lacks_event |= tc_sip_message_get_header (response, "Allow-Events") != NULL
                       && !tc_sip_message_lists (response, "Allow-Events", "reg");
}

static void
fail (TcRegistration *self, const char *failure, const TcSipResult *result)
{
  tc_registration_forget (self);
  self->failure = failure;
  self->on_changed (result, self->data);
}

static void
on_binding_changed (TcLease *lease, const TcSipResult *result, gpointer data)
{
  TcRegistration *self = data;
  TcLeaseState state = tc_lease_get_state (lease);
  gboolean has_moved;

  if (state == TC_LEASE_HELD)
    take_acceptance (self, result->message);

  /* Behind a NAT, only the first answer tells us the address to register, be it a challenge, a
   * refusal or an acceptance. */
  has_moved = state != TC_LEASE_IDLE && tc_connection_follow_flow (self->connection, result);

  if (result->status == 439 && state == TC_LEASE_FAILED && !self->lacks_outbound)
    {
      self->lacks_outbound = TRUE;
      tc_lease_request (lease);
    }
  else if (has_moved && !self->is_established && !self->has_moved)
    {
      self->has_moved = TRUE;
      tc_lease_request (lease);
    }
  else if (has_moved && state == TC_LEASE_HELD)
    fail (self, _ ("The address at which the proxy sees this desk has changed."), result);
  else
    {
      self->is_established = state == TC_LEASE_HELD;
      self->on_changed (result, self->data);
    }
}

static void
compose_subscribe (TcLease *lease, TcSipContent *content, gpointer data)
{
  TcRegistration *self = data;

  tc_connection_add_contact (self->connection, content);
  tc_sip_content_add_header (content, "Accept", "%s", MCPTT_TYPE_REGINFO);
  tc_sip_content_add_header (content, "P-Preferred-Identity", "<%s>",
                             self->account->public_identity);
}

static void
on_subscription_changed (TcLease *lease, const TcSipResult *result, gpointer data)
{
  TcRegistration *self = data;

  if (tc_lease_get_state (lease) != TC_LEASE_FAILED)
    return;

  /* A core ends the subscription when it ends the registration, and need not say more. */
  if (result == NULL)
    tc_registration_refresh (self);
  else
    self->lacks_event = !self->was_listed && !tc_result_says_unreachable (result);
}

void
tc_registration_subscribe (TcRegistration *self)
{
  TcLeaseState state = tc_lease_get_state (self->subscription);

  if (self->lacks_event || state == TC_LEASE_ASKING || state == TC_LEASE_HELD)
    return;

  self->was_notified = self->was_listed = FALSE;
  tc_lease_request (self->subscription);
}

gboolean
tc_registration_handle_notify (TcRegistration *self, TcSipMessage *notify)
{
  g_autoptr (GBytes) xml = NULL;
  McpttBinding binding = MCPTT_BINDING_UNTOLD;

  if (!tc_lease_owns (self->subscription, notify))
    return FALSE;

  tc_sip_message_reply (notify, 200, NULL);
  xml = tc_sip_message_find_part (notify, MCPTT_TYPE_REGINFO);
  if (xml != NULL)
    binding = mcptt_reginfo_read_binding (xml, self->account->public_identity, self->contact,
                                          self->account->client_id);

  /* To be absent proves nothing if we have never recognised ourselves in this core's lists. */
  if (binding == MCPTT_BINDING_TERMINATED || (binding == MCPTT_BINDING_ABSENT && self->was_listed))
    {
      fail (self, _ ("The network has ended the registration."), NULL);
      return TRUE;
    }

  if (binding == MCPTT_BINDING_SHORTENED
      || (binding == MCPTT_BINDING_ABSENT && !self->was_notified))
    tc_registration_refresh (self);
  self->was_notified = TRUE;
  self->was_listed |= binding >= MCPTT_BINDING_SHORTENED;
  tc_lease_follow (self->subscription, notify);
  return TRUE;
}

TcRegistration *
tc_registration_new (TcConnection *connection, TcRegistrationFunc on_changed, gpointer data)
{
  static const TcLeaseHandlers binding_handlers = { .compose = compose_register,
                                                    .changed = on_binding_changed,
                                                    .read_granted = read_granted };
  static const TcLeaseHandlers subscription_handlers = { .compose = compose_subscribe,
                                                         .changed = on_subscription_changed };
  const TcAccount *account = tc_connection_get_account (connection);
  const TcLeaseTerms binding = { .method = TC_SIP_REGISTER,
                                 .uri = tc_connection_get_registrar (connection),
                                 .to = account->public_identity,
                                 .expires = REGISTRATION_S };
  const TcLeaseTerms subscription = { .method = TC_SIP_SUBSCRIBE,
                                      .uri = account->public_identity,
                                      .to = account->public_identity,
                                      .event = "reg",
                                      .expires = SUBSCRIPTION_S };
  TcRegistration *self = g_new (TcRegistration, 1);

  *self = (TcRegistration){
    .connection = connection,
    .account = account,
    .on_changed = on_changed,
    .data = data,
    .binding = tc_lease_new (connection, &binding, &binding_handlers, self),
    .subscription = tc_lease_new (connection, &subscription, &subscription_handlers, self),
  };
  return self;
}

void
tc_registration_free (TcRegistration *self)
{
  tc_lease_free (self->subscription);
  tc_lease_free (self->binding);
  g_free (self->contact);
  g_free (self);
}

void
tc_registration_request (TcRegistration *self)
{
  tc_registration_forget (self);
  tc_lease_request (self->binding);
}

void
tc_registration_refresh (TcRegistration *self)
{
  tc_lease_refresh (self->binding);
}

/* The core ends the subscription by itself (TS 24.229 5.1.1.6.1). */
void
tc_registration_release (TcRegistration *self)
{
  tc_lease_forget (self->subscription);
  tc_lease_release (self->binding);
}

void
tc_registration_forget (TcRegistration *self)
{
  tc_lease_forget (self->subscription);
  tc_lease_forget (self->binding);
  self->is_established = self->has_moved = self->lacks_outbound = self->lacks_event = FALSE;
  self->failure = NULL;
}

TcLeaseState
tc_registration_get_state (TcRegistration *self)
{
  return self->failure != NULL ? TC_LEASE_FAILED : tc_lease_get_state (self->binding);
}

const char *
tc_registration_get_failure (TcRegistration *self)
{
  return self->failure != NULL ? self->failure : tc_lease_get_failure (self->binding);
}
