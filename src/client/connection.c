/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "client/connection.h"

#include <glib/gi18n.h>

#include "base/text.h"
#include "mcptt/body.h"
#include "mcptt/refusal.h"
#include "mcptt/service.h"
#include "mcptt/uri.h"

struct _TcConnection
{
  const TcAccount *account;
  const TcConnectionHandlers *handlers;
  gpointer data;

  TcSipAgent *agent;
  TcSipAddress proxy;
  GArray *candidates; /* TcSipAddress: every proxy at each of its addresses */
  guint candidate_index;
  GHashTable *trusted_hosts;

  /* While looking up. */
  GCancellable *cancellable;
  guint lookup_index;
  char *lookup_failure;
};

static void look_up_next (TcConnection *self);

static void
on_request (TcSipMessage *request, gpointer data)
{
  TcConnection *self = data;

  if (g_hash_table_contains (self->trusted_hosts, tc_sip_message_get_source (request)->host))
    {
      self->handlers->request (request, self->data);
      return;
    }

  tc_sip_message_reply (request, 403, NULL);
  self->handlers->stranger (request, self->data);
}

static gboolean
listen_for (TcConnection *self, const TcSipAddress *proxy, GError **error)
{
  const TcAccount *account = self->account;
  g_autofree char *password = NULL;
  TcSipAddress local = account->listen;

  if ((*local.host == '\0' || tc_sip_address_is_any (&local))
      && !tc_sip_address_find_local (&local, proxy, error))
    {
      g_prefix_error (error, _ ("There is no route to %s: "), proxy->host);
      return FALSE;
    }

  if (self->agent == NULL
      || !g_str_equal (tc_sip_agent_get_address (self->agent)->host, local.host))
    {
      TcSipAgent *agent = tc_sip_agent_new (&local, on_request, self, error);

      if (agent == NULL)
        return FALSE;

      g_clear_pointer (&self->agent, tc_sip_agent_close);
      self->agent = agent;
    }

  password =
      account->password_file != NULL ? tc_file_read_secret (account->password_file, NULL) : NULL;
  tc_sip_agent_set_credentials (self->agent, account->username, password);

  self->proxy = *proxy;
  return TRUE;
}

static void
finish_opening (TcConnection *self)
{
  g_autofree char *lookup_failure = g_steal_pointer (&self->lookup_failure);
  g_autoptr (GError) error = NULL;

  if (self->candidates->len == 0)
    {
      self->handlers->opened (lookup_failure, self->data);
      return;
    }

  self->candidate_index %= self->candidates->len;
  listen_for (self, &g_array_index (self->candidates, TcSipAddress, self->candidate_index), &error);
  self->handlers->opened (error != NULL ? error->message : NULL, self->data);
}

/* The proxies, then the other trusted hosts; NULL after the last. */
static const TcSipAddress *
get_lookup (TcConnection *self)
{
  const GArray *proxies = self->account->proxies;
  const GArray *trusted = self->account->trusted;

  if (self->lookup_index < proxies->len)
    return &g_array_index (proxies, TcSipAddress, self->lookup_index);
  if (self->lookup_index < proxies->len + trusted->len)
    return &g_array_index (trusted, TcSipAddress, self->lookup_index - proxies->len);

  return NULL;
}

static void
on_looked_up (GObject *resolver, GAsyncResult *result, gpointer data)
{
  g_autoptr (GError) error = NULL;
  GList *hosts = g_resolver_lookup_by_name_finish (G_RESOLVER (resolver), result, &error);
  TcConnection *self = data;

  if (g_error_matches (error, G_IO_ERROR, G_IO_ERROR_CANCELLED))
    return;

  if (error != NULL && self->lookup_failure == NULL)
    self->lookup_failure = g_strdup (error->message);

  for (GList *l = hosts; l != NULL; l = l->next)
    {
      TcSipAddress address = *get_lookup (self);

      tc_sip_address_set_host (&address, l->data);
      g_hash_table_add (self->trusted_hosts, g_strdup (address.host));
      if (self->lookup_index < self->account->proxies->len)
        g_array_append_val (self->candidates, address);
    }
  g_resolver_free_addresses (hosts);

  self->lookup_index++;
  look_up_next (self);
}

static void
look_up_next (TcConnection *self)
{
  const TcSipAddress *address = get_lookup (self);
  g_autoptr (GResolver) resolver = g_resolver_get_default ();

  if (address != NULL)
    g_resolver_lookup_by_name_async (resolver, address->host, self->cancellable, on_looked_up,
                                     self);
  else
    finish_opening (self);
}

static void
cancel_lookup (TcConnection *self)
{
  g_cancellable_cancel (self->cancellable);
  g_clear_object (&self->cancellable);
  g_clear_pointer (&self->lookup_failure, g_free);
}

void
tc_connection_open (TcConnection *self)
{
  cancel_lookup (self);
  self->cancellable = g_cancellable_new ();
  self->lookup_index = 0;
  g_array_set_size (self->candidates, 0);
  look_up_next (self);
}

gboolean
tc_connection_fail_over (TcConnection *self)
{
  return ++self->candidate_index < self->candidates->len;
}

TcConnection *
tc_connection_new (const TcAccount *account, const TcConnectionHandlers *handlers, gpointer data)
{
  TcConnection *self = g_new0 (TcConnection, 1);

  self->account = account;
  self->handlers = handlers;
  self->data = data;
  self->candidates = g_array_new (FALSE, FALSE, sizeof (TcSipAddress));
  self->trusted_hosts = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);
  return self;
}

void
tc_connection_free (TcConnection *self)
{
  cancel_lookup (self);
  g_clear_pointer (&self->agent, tc_sip_agent_close);
  g_array_unref (self->candidates);
  g_hash_table_unref (self->trusted_hosts);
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
  if (result->message == NULL)
    return g_strdup (result->failure);

  return mcptt_refusal_describe (result->status,
                                 tc_sip_message_get_headers (result->message, "Warning"));
}

gboolean
tc_result_says_unknown_user (const TcSipResult *result)
{
  return result->status >= 400
         && mcptt_warning_parse (tc_sip_message_get_headers (result->message, "Warning"))
                == MCPTT_WARNING_USER_UNKNOWN;
}
