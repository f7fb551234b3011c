/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "client/oidc/redirect.h"

#include <glib/gi18n.h>
#include <libsoup/soup.h>

#include "base/text.h"

#define IDLE_TIMEOUT_S 30

struct _TcRedirect
{
  TcRedirectFunc func;
  gpointer data;

  GSocketService *listener; /* libsoup 3.2's own leaks its sockets */
  SoupServer *server;
  char *uri;
  char *state;
  SoupServerMessage *visit; /* the one with the right state */
};

static void
show_page (SoupServerMessage *message, guint status, const char *heading, const char *text)
{
  SoupMessageHeaders *headers = soup_server_message_get_response_headers (message);
  char *page = g_markup_printf_escaped (
      "<!DOCTYPE html>\n<title>Tocsin</title>\n<h1>%s</h1>\n<p>%s</p>\n", heading, text);

  soup_message_headers_replace (headers, "Cache-Control", "no-store");
  soup_message_headers_replace (headers, "Content-Security-Policy", "default-src 'none'");
  soup_message_headers_replace (headers, "Connection", "close");
  soup_server_message_set_status (message, status, NULL);
  soup_server_message_set_response (message, "text/html; charset=utf-8", SOUP_MEMORY_TAKE, page,
                                    strlen (page));
}

static void
end_visit (TcRedirect *self)
{
  if (self->visit != NULL)
    g_signal_handlers_disconnect_by_data (self->visit, self);
  g_clear_object (&self->visit);
}

/* Any page or program on this machine can call. Without the state it cannot even spoil a sign-in.
 */
static void
on_request (SoupServer *server, SoupServerMessage *message, const char *path, GHashTable *query,
            gpointer data)
{
  TcRedirect *self = data;

  if (self->state == NULL || query == NULL
      || g_strcmp0 (g_hash_table_lookup (query, "state"), self->state) != 0)
    {
      show_page (message, SOUP_STATUS_BAD_REQUEST, _ ("Not Signed In"),
                 _ ("This page does not belong to the sign-in that Tocsin is waiting for. Start "
                    "again from Tocsin."));
      return;
    }

  g_clear_pointer (&self->state, g_free);
  end_visit (self);
  self->visit = g_object_ref (message);
  g_signal_connect_swapped (message, "finished", G_CALLBACK (end_visit), self);
  soup_server_message_pause (message);
  self->func (query, self->data);
}

static void
on_request_started (SoupServer *server, SoupServerMessage *message, gpointer data)
{
  soup_message_body_set_accumulate (soup_server_message_get_request_body (message), FALSE);
}

static gboolean
on_incoming (SoupServer *server, GSocketConnection *connection)
{
  g_autoptr (GSocketAddress) local = g_socket_connection_get_local_address (connection, NULL);
  g_autoptr (GSocketAddress) remote = g_socket_connection_get_remote_address (connection, NULL);

  g_socket_set_timeout (g_socket_connection_get_socket (connection), IDLE_TIMEOUT_S);
  if (local != NULL && remote != NULL)
    soup_server_accept_iostream (server, G_IO_STREAM (connection), local, remote, NULL);
  return TRUE;
}

gboolean
tc_redirect_uri_is_valid (const char *uri)
{
  return g_regex_match_simple (
             "^http://(127\\.0\\.0\\.1|\\[::1\\]|localhost)(:[1-9]\\d*)?(/[!$-~]*)?$", uri, 0, 0)
         && g_uri_is_valid (uri, G_URI_FLAGS_ENCODED, NULL);
}

TcRedirect *
tc_redirect_new (const char *uri, TcRedirectFunc func, gpointer data, GError **error)
{
  g_autoptr (GUri) given = g_uri_parse (uri, G_URI_FLAGS_ENCODED, NULL);
  g_autoptr (GSocketAddress) address = g_inet_socket_address_new_from_string (
      g_str_equal (g_uri_get_host (given), "::1") ? "::1" : "127.0.0.1",
      (guint) MAX (g_uri_get_port (given), 0));
  g_autoptr (GSocketService) listener = g_socket_service_new ();
  g_autoptr (GSocketAddress) bound = NULL;
  TcRedirect *self;

  if (!g_socket_listener_add_address (G_SOCKET_LISTENER (listener), address, G_SOCKET_TYPE_STREAM,
                                      G_SOCKET_PROTOCOL_TCP, NULL, &bound, error))
    {
      g_prefix_error (error, _ ("The browser cannot return to %s: "), uri);
      return NULL;
    }

  self = g_new (TcRedirect, 1);
  *self = (TcRedirect){ func, data, g_steal_pointer (&listener), soup_server_new (NULL, NULL),
                        g_uri_join (G_URI_FLAGS_ENCODED, "http", NULL, g_uri_get_host (given),
                                    g_inet_socket_address_get_port (G_INET_SOCKET_ADDRESS (bound)),
                                    g_uri_get_path (given), g_uri_get_query (given), NULL) };
  g_signal_connect_object (self->listener, "incoming", G_CALLBACK (on_incoming), self->server,
                           G_CONNECT_SWAPPED);
  soup_server_add_handler (self->server, NULL, on_request, self, NULL);
  g_signal_connect (self->server, "request-started", G_CALLBACK (on_request_started), NULL);
  return self;
}

void
tc_redirect_free (TcRedirect *self)
{
  end_visit (self);
  g_socket_service_stop (self->listener);
  g_socket_listener_close (G_SOCKET_LISTENER (self->listener));
  g_object_unref (self->listener);
  soup_server_disconnect (self->server);
  g_object_unref (self->server);
  g_free (self->uri);
  g_free (self->state);
  g_free (self);
}

const char *
tc_redirect_get_uri (TcRedirect *self)
{
  return self->uri;
}

void
tc_redirect_expect (TcRedirect *self, const char *state)
{
  tc_text_set (&self->state, state);
}

void
tc_redirect_answer (TcRedirect *self, const char *failure)
{
  if (self->visit == NULL)
    return;

  if (failure != NULL)
    show_page (self->visit, SOUP_STATUS_FORBIDDEN, _ ("Not Signed In"), failure);
  else
    show_page (self->visit, SOUP_STATUS_OK, _ ("Signed In"),
               _ ("Close this page, and return to Tocsin."));
  soup_server_message_unpause (self->visit);
}

gboolean
tc_redirect_is_busy (TcRedirect *self)
{
  return self->visit != NULL;
}
