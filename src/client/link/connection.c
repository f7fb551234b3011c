/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "client/link/connection.h"

#include <glib/gi18n.h>

#include "base/text.h"
#include "client/keyring.h"
#include "client/link/proxies.h"
#include "client/sent-tokens.h"
#include "mcptt/body.h"
#include "mcptt/refusal.h"
#include "mcptt/service.h"
#include "mcptt/uri.h"
#include "sip/sockets.h"

struct _TcConnection
{
  const TcAccount *account;
  const TcListener *listener;
  const TcConnectionHandlers *handlers;
  gpointer data;

  TcProxies *proxies;
  TcSipAgent *agent;
  TcSipAddress proxy;
  TcSipAddress seen_as;   /* where the proxy sees us; its port is 0 until it has said so */
  gboolean uses_outbound; /* the registrar has agreed to RFC 5626 */
  char *registrar;
  gboolean uses_keyring;
  char *keyring_password;
  char *keyring_problem;

  /* These last for one opening. */
  TcSipAddress next_proxy;
  GCancellable *cancellable;
};

static void
on_request (TcSipMessage *request, gpointer data)
{
  TcConnection *self = data;

  if (tc_proxies_trust (self->proxies, tc_sip_message_get_source (request)))
    {
      self->handlers->request (request, self->data);
      return;
    }

  tc_sip_message_reply (request, 403, NULL);
  self->listener->stranger (request, self->listener->data);
}

/* The agent is replaced only if the address that reaches the proxy has changed. */
static gboolean
listen_for_next_proxy (TcConnection *self, GError **error)
{
  TcSipAddress local = self->account->listen;
  TcSipAgent *agent;

  if ((*local.host == '\0' || tc_sip_address_is_any (&local))
      && !tc_sip_address_find_local (&local, &self->next_proxy, error))
    {
      g_prefix_error (error, _ ("There is no route to %s: "), self->next_proxy.host);
      return FALSE;
    }

  if (self->agent != NULL && g_str_equal (tc_sip_agent_get_address (self->agent)->host, local.host))
    return TRUE;

  agent = tc_sip_agent_new (&local, on_request, self, error);
  if (agent == NULL)
    return FALSE;

  g_clear_pointer (&self->agent, tc_sip_agent_close);
  self->agent = agent;
  self->seen_as.port = 0;
  return TRUE;
}

static gboolean
use_tls_connection (TcConnection *self, GTlsConnection *tls, GError **error)
{
  TcSipAgent *agent =
      self->agent != NULL ? self->agent : tc_sip_agent_new_secure (on_request, self, error);

  if (agent != NULL && tc_sip_agent_use_connection (agent, tls, error))
    {
      self->agent = agent;
      self->seen_as.port = 0;
      return TRUE;
    }

  if (agent != self->agent)
    tc_sip_agent_close (agent);
  return FALSE;
}

static void
finish_opening (TcConnection *self)
{
  const TcAccount *account = self->account;
  g_autofree char *password = account->password_file != NULL
                                  ? tc_file_read_secret (account->password_file, NULL)
                                  : g_strdup (self->keyring_password);

  if (!tc_sip_address_equal (&self->proxy, &self->next_proxy) || tc_connection_is_broken (self))
    self->seen_as.port = 0;

  self->proxy = self->next_proxy;
  self->uses_outbound = FALSE;
  tc_sip_agent_set_credentials (self->agent, account->realms, account->username, password);
  tc_sip_agent_set_route_set (self->agent, NULL);
  self->handlers->opened (NULL, self->data);
}

static void
on_tls_connected (GObject *source, GAsyncResult *result, gpointer data)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (GTlsConnection) tls = tc_sip_tls_connect_finish (result, &error);
  TcConnection *self = data;

  if (g_error_matches (error, G_IO_ERROR, G_IO_ERROR_CANCELLED))
    return;

  if (tls != NULL && use_tls_connection (self, tls, &error))
    finish_opening (self);
  else
    self->handlers->opened (error->message, self->data);
}

static void
on_proxy_chosen (const TcProxy *proxy, const char *failure, gpointer data)
{
  TcConnection *self = data;
  g_autoptr (GError) error = NULL;

  if (proxy == NULL)
    {
      self->handlers->opened (failure, self->data);
      return;
    }

  self->next_proxy = proxy->address;
  if (proxy->address.transport == TC_SIP_TLS)
    tc_sip_tls_connect_async (&proxy->address, proxy->host, &self->account->tls, self->cancellable,
                              on_tls_connected, self);
  else if (listen_for_next_proxy (self, &error))
    finish_opening (self);
  else
    self->handlers->opened (error->message, self->data);
}

static void
on_password (GObject *source, GAsyncResult *result, gpointer data)
{
  g_autoptr (GError) error = NULL;
  g_autofree char *password = tc_keyring_look_up_finish (result, &error);
  TcConnection *self = data;

  if (g_error_matches (error, G_IO_ERROR, G_IO_ERROR_CANCELLED))
    return;

  g_clear_pointer (&self->keyring_problem, g_free);
  if (password != NULL)
    tc_text_set (&self->keyring_password, password);
  else if (error != NULL)
    self->keyring_problem = g_strdup_printf (
        _ ("The keyring cannot be used: %s. Set password-file in [account] instead."),
        error->message);
  else
    self->keyring_problem =
        g_strdup (_ ("The keyring has no password for this desk. Run “tocsin-cli password”."));

  tc_proxies_choose (self->proxies);
}

static void
cancel_opening (TcConnection *self)
{
  g_cancellable_cancel (self->cancellable);
  g_clear_object (&self->cancellable);
}

void
tc_connection_open (TcConnection *self)
{
  cancel_opening (self);
  self->cancellable = g_cancellable_new ();

  /* A keyring that has locked itself since must not hold up a reconnection. */
  if (self->uses_keyring && self->keyring_password == NULL)
    tc_keyring_look_up_async (self->account->mcptt_id, self->cancellable, on_password, self);
  else
    tc_proxies_choose (self->proxies);
}

gboolean
tc_connection_fail_over (TcConnection *self)
{
  return tc_proxies_fail_over (self->proxies);
}

void
tc_connection_reset (TcConnection *self)
{
  if (self->agent != NULL)
    tc_sip_reset_connections (&self->proxy);
}

gboolean
tc_connection_turn_to_keyring (TcConnection *self)
{
  gboolean is_new = self->account->password_file == NULL && !self->uses_keyring;

  self->uses_keyring |= is_new;
  g_clear_pointer (&self->keyring_password, g_free);
  return is_new;
}

const char *
tc_connection_get_keyring_problem (TcConnection *self)
{
  return self->keyring_problem;
}

static char *
make_registrar_uri (const TcAccount *account)
{
  gboolean lacks_domain = g_str_has_prefix (account->public_identity, "tel:");
  g_autofree char *host = mcptt_uri_get_host (
      lacks_domain && account->psi != NULL ? account->psi : account->public_identity);

  return g_strconcat ("sip:", host, NULL);
}

TcConnection *
tc_connection_new (const TcAccount *account, const TcListener *listener,
                   const TcConnectionHandlers *handlers, gpointer data)
{
  TcConnection *self = g_new (TcConnection, 1);

  *self = (TcConnection){
    .account = account,
    .listener = listener,
    .handlers = handlers,
    .data = data,
    .proxies = tc_proxies_new (account, on_proxy_chosen, self),
    .registrar = make_registrar_uri (account),
  };
  return self;
}

void
tc_connection_free (TcConnection *self)
{
  cancel_opening (self);
  tc_proxies_free (self->proxies);
  g_clear_pointer (&self->agent, tc_sip_agent_close);
  g_free (self->registrar);
  g_free (self->keyring_password);
  g_free (self->keyring_problem);
  g_free (self);
}

gboolean
tc_connection_is_open (TcConnection *self)
{
  return self->agent != NULL;
}

const TcAccount *
tc_connection_get_account (TcConnection *self)
{
  return self->account;
}

const TcSipAddress *
tc_connection_get_proxy (TcConnection *self)
{
  return &self->proxy;
}

TcSipDialog *
tc_connection_new_dialog (TcConnection *self, const char *to)
{
  return tc_sip_dialog_new (self->agent, self->account->public_identity, to, &self->proxy);
}

TcSipDialog *
tc_connection_accept_dialog (TcConnection *self, TcSipMessage *request)
{
  return tc_sip_dialog_accept (self->agent, request, &self->proxy);
}

const char *
tc_connection_get_registrar (TcConnection *self)
{
  return self->registrar;
}

gboolean
tc_connection_is_broken (TcConnection *self)
{
  return (self->proxy.transport == TC_SIP_TLS
          || (self->proxy.transport == TC_SIP_TCP && self->seen_as.port != 0))
         && !tc_sip_agent_is_connected (self->agent, &self->proxy);
}

gboolean
tc_connection_follow_flow (TcConnection *self, const TcSipResult *result)
{
  g_autofree char *before = NULL;
  g_autofree char *after = NULL;
  TcSipAddress seen_as;

  /* The answer may have come from an earlier proxy, or over TCP for the request's size. */
  if (result->message == NULL || result->next_hop == NULL
      || !tc_sip_address_equal (result->next_hop, &self->proxy)
      || !tc_sip_message_get_seen_as (result->message, &seen_as)
      || seen_as.transport != self->proxy.transport)
    return FALSE;

  before = tc_connection_get_flow_uri (self);
  self->seen_as = seen_as;
  after = tc_connection_get_flow_uri (self);
  return !g_str_equal (before, after);
}

void
tc_connection_follow_registrar (TcConnection *self, TcSipMessage *response)
{
  const char *const *routes = tc_sip_message_get_headers (response, "Service-Route");
  g_autofree char *service_route = g_strjoinv (", ", (char **) routes);
  g_autofree char *proxy = tc_sip_address_to_uri (&self->proxy, NULL);
  /* The proxy itself comes first (TS 24.229 5.1.2A.1.1). */
  g_autofree char *route_set = g_strdup_printf ("<%s;lr>, %s", proxy, service_route);

  tc_sip_agent_set_route_set (self->agent, *service_route != '\0' ? route_set : NULL);
  self->uses_outbound = tc_sip_message_lists (response, "Require", "outbound");
}

char *
tc_connection_get_flow_uri (TcConnection *self)
{
  g_autofree char *user = mcptt_uri_get_user (self->account->public_identity);

  return self->seen_as.port != 0 ? tc_sip_address_to_uri (&self->seen_as, user)
                                 : tc_sip_agent_get_contact (self->agent, &self->proxy, user);
}

/* By "ob", the proxy keeps a dialog on the flow that began it (RFC 5626 4.3). */
char *
tc_connection_get_contact (TcConnection *self)
{
  g_autofree char *uri = tc_connection_get_flow_uri (self);

  return g_strconcat (uri, self->uses_outbound ? ";ob" : "", NULL);
}

void
tc_connection_add_contact (TcConnection *self, TcSipContent *content)
{
  g_autofree char *uri = tc_connection_get_contact (self);

  tc_sip_content_add_header (content, "Contact", "<%s>;+sip.instance=\"<%s>\"%s", uri,
                             self->account->client_id, MCPTT_FEATURE_TAGS);
}

void
tc_connection_compose (TcConnection *self, TcSipContent *content, TcSipMethod method,
                       const McpttInfo *info, const char *part_type, GBytes *part)
{
  g_autoptr (GBytes) xml = info != NULL ? mcptt_info_write (info, self->account->dialect) : NULL;

  /* Steps 1 to 3 of 12.1.1.1 and 12.1.1.2; 2 to 4 of 12.1.1.5. */
  tc_sip_content_add_header (content, "P-Preferred-Service", "%s", MCPTT_ICSI);
  tc_sip_content_add_header (content, "P-Preferred-Identity", "<%s>",
                             self->account->public_identity);
  if (method == TC_SIP_MESSAGE || method == TC_SIP_INVITE)
    {
      tc_sip_content_add_header (content, "Accept-Contact", "%s", MCPTT_ACCEPT_ICSI);
      tc_sip_content_add_header (content, "Accept-Contact", "%s", MCPTT_ACCEPT_FEATURE);
    }

  content->body = tc_mime_join ((TcMimePart[]){ { MCPTT_TYPE_INFO, xml }, { part_type, part } }, 2,
                                &content->type);
}

char *
tc_result_describe (const TcSipResult *result)
{
  g_autofree char *text = NULL;

  if (result->failure != NULL)
    return g_strdup (result->failure);

  text = mcptt_refusal_describe (result->status,
                                 tc_sip_message_get_headers (result->message, "Warning"));
  return tc_sent_tokens_hide (text);
}

gboolean
tc_result_says_unknown_user (const TcSipResult *result)
{
  return result->status >= 400
         && mcptt_warning_parse (tc_sip_message_get_headers (result->message, "Warning"))
                == MCPTT_WARNING_USER_UNKNOWN;
}

gboolean
tc_result_says_unreachable (const TcSipResult *result)
{
  return result->status == 0 || result->status == 408 || result->status / 100 == 5;
}
