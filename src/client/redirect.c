/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "client/redirect.h"

#include <glib/gi18n.h>
#include <libsoup/soup.h>

#include "base/text.h"

struct _TcRedirect
{
  TcRedirectFunc func;
  gpointer data;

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
  g_autoptr (SoupServer) server = soup_server_new (NULL, NULL);
  g_autoslist (GUri) bound = NULL;
  TcRedirect *self;

  if (!soup_server_listen_local (server, (guint) MAX (g_uri_get_port (given), 0),
                                 g_str_equal (g_uri_get_host (given), "::1")
                                     ? SOUP_SERVER_LISTEN_IPV6_ONLY
                                     : SOUP_SERVER_LISTEN_IPV4_ONLY,
                                 error))
    {
      g_prefix_error (error, _ ("The browser cannot return to %s: "), uri);
      return NULL;
    }

  bound = soup_server_get_uris (server);
  self = g_new (TcRedirect, 1);
  *self = (TcRedirect){ func, data, g_steal_pointer (&server),
                        g_uri_join (G_URI_FLAGS_ENCODED, "http", NULL, g_uri_get_host (given),
                                    g_uri_get_port (bound->data), g_uri_get_path (given),
                                    g_uri_get_query (given), NULL) };
  soup_server_add_handler (self->server, NULL, on_request, self, NULL);
  g_signal_connect (self->server, "request-started", G_CALLBACK (on_request_started), NULL);
  return self;
}

void
tc_redirect_free (TcRedirect *self)
{
  end_visit (self);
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
