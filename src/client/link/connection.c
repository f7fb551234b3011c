/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "client/link/connection.h"

#include <glib/gi18n.h>
#include <glib/gstdio.h>

#include "base/text.h"
#include "client/keyring.h"
#include "client/link/proxies.h"
#include "client/sent-tokens.h"
#include "mcptt/body.h"
#include "mcptt/refusal.h"
#include "mcptt/service.h"
#include "mcptt/uri.h"
#include "sip/sockets.h"

#define GREETING_TIMEOUT_MS 5000

struct _TcConnection
{
  const TcAccount *account;
  const TcListener *listener;
  const TcConnectionHandlers *handlers;
  gpointer data;

  TcProxies *proxies;
  TcSipAgent *agent;
  TcSipAddress proxy;
  char *tls_setup; /* what the agent was made for */
  gboolean uses_keyring;
  char *keyring_password;
  char *keyring_problem;

  /* While opening. */
  TcSipAddress next_proxy;
  GCancellable *cancellable;
  TcSipDialog *greeting;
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

static gint64
get_modified (const char *path)
{
  GStatBuf status;

  return path != NULL && g_stat (path, &status) == 0 ? status.st_mtime : 0;
}

/* @tls_name is NULL without TLS. A stack is replaced only if need be, as for a renewed certificate:
 * sofia-sip 1.12.11 never frees the authorities of one that has made a TLS connection. */
static gboolean
listen_for_next_proxy (TcConnection *self, const char *tls_name, GError **error)
{
  const TcAccount *account = self->account;
  g_autofree char *tls_setup = tls_name != NULL
                                   ? g_strdup_printf ("%s %" G_GINT64_FORMAT " %" G_GINT64_FORMAT,
                                                      tls_name, get_modified (account->tls.ca_file),
                                                      get_modified (account->tls.certificate_file))
                                   : NULL;
  g_autofree char *password = NULL;
  TcSipAddress local = account->listen;

  if ((*local.host == '\0' || tc_sip_address_is_any (&local))
      && !tc_sip_address_find_local (&local, &self->next_proxy, error))
    {
      g_prefix_error (error, _ ("There is no route to %s: "), self->next_proxy.host);
      return FALSE;
    }

  if (self->agent == NULL || g_strcmp0 (tls_setup, self->tls_setup) != 0
      || !g_str_equal (tc_sip_agent_get_address (self->agent)->host, local.host))
    {
      TcSipAgent *agent =
          tls_name != NULL
              ? tc_sip_agent_new_secure (&local, &account->tls, tls_name, on_request, self, error)
              : tc_sip_agent_new (&local, on_request, self, error);

      if (agent == NULL)
        return FALSE;

      g_clear_pointer (&self->agent, tc_sip_agent_close);
      self->agent = agent;
      tc_text_set (&self->tls_setup, tls_setup);
    }

  password = account->password_file != NULL ? tc_file_read_secret (account->password_file, NULL)
                                            : g_strdup (self->keyring_password);
  tc_sip_agent_set_credentials (self->agent, account->realms, account->username, password);

  self->proxy = self->next_proxy;
  return TRUE;
}

static void
on_greeted (TcSipDialog *dialog, const TcSipResult *result, gpointer data)
{
  TcConnection *self = data;
  g_autofree char *failure =
      result->message == NULL
          ? g_strdup_printf (_ ("%s Its certificate is good, but it may want a client certificate "
                                "that it trusts, in certificate-file."),
                             result->failure)
          : NULL;

  g_clear_pointer (&self->greeting, tc_sip_dialog_free);
  self->handlers->opened (failure, self->data);
}

static void
on_verified (GObject *source, GAsyncResult *result, gpointer data)
{
  g_autoptr (GError) error = NULL;
  g_autofree char *name = tc_sip_tls_verify_finish (result, &error);
  TcConnection *self = data;

  if (g_error_matches (error, G_IO_ERROR, G_IO_ERROR_CANCELLED))
    return;

  if (name == NULL || !listen_for_next_proxy (self, name, &error))
    {
      self->handlers->opened (error->message, self->data);
      return;
    }

  /* Any answer tells us our end of the connection, which is what our Contact must name. */
  self->greeting = tc_connection_new_dialog (self, self->account->psi);
  tc_sip_dialog_send (self->greeting, TC_SIP_OPTIONS, self->account->psi, NULL, GREETING_TIMEOUT_MS,
                      on_greeted, self);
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
    tc_sip_tls_verify_async (&proxy->address, proxy->host, &self->account->tls, self->cancellable,
                             on_verified, self);
  else
    self->handlers->opened (listen_for_next_proxy (self, NULL, &error) ? NULL : error->message,
                            self->data);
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
  g_clear_pointer (&self->greeting, tc_sip_dialog_free);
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
  if (self->agent != NULL && self->proxy.transport != TC_SIP_UDP)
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

TcConnection *
tc_connection_new (const TcAccount *account, const TcListener *listener,
                   const TcConnectionHandlers *handlers, gpointer data)
{
  TcConnection *self = g_new (TcConnection, 1);

  *self = (TcConnection){ account, listener, handlers, data,
                          tc_proxies_new (account, on_proxy_chosen, self) };
  return self;
}

void
tc_connection_free (TcConnection *self)
{
  cancel_opening (self);
  tc_proxies_free (self->proxies);
  g_clear_pointer (&self->agent, tc_sip_agent_close);
  g_free (self->tls_setup);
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

char *
tc_connection_get_contact (TcConnection *self)
{
  g_autofree char *user = mcptt_uri_get_user (self->account->public_identity);

  return tc_sip_agent_get_contact (self->agent, &self->proxy, user);
}

void
tc_connection_add_contact (TcConnection *self, TcSipContent *content)
{
  g_autofree char *uri = tc_connection_get_contact (self);

  /* By the instance, a registrar replaces the binding of a desk that crashed (RFC 5626). */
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
