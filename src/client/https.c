/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "client/https.h"

#include <glib/gi18n.h>
#include <libsoup/soup.h>

#include "base/text.h"
#include "config.h"

#define TIMEOUT_S 10
#define MAX_BODY_MIB 4
#define CHUNK_SIZE 65536

/* A request outlives its owner's interest, because GIO calls back even when cancelled. */
typedef struct
{
  TcHttps *owner; /* NULL once abandoned */
  TcHttpsFunc func;
  gpointer data;

  SoupMessage *message;
  char *peer;
  GCancellable *cancellable;
  GInputStream *stream;
  GByteArray *body;
  GTlsCertificateFlags faults;
  gboolean is_delivery;
  gboolean lacks_certificate;
  GError *obstacle; /* why we gave up ourselves */
  guint timer;
} Request;

struct _TcHttps
{
  const TcSipTlsFiles *files;
  SoupSession *session;
  char *anchors_version;
  Request *request;
};

static void
request_free (Request *self)
{
  g_clear_handle_id (&self->timer, g_source_remove);
  g_signal_handlers_disconnect_by_data (self->message, self);
  g_clear_object (&self->stream);
  g_object_unref (self->message);
  g_object_unref (self->cancellable);
  g_byte_array_unref (self->body);
  g_clear_error (&self->obstacle);
  g_free (self->peer);
  g_free (self);
}

static gboolean
is_success (const Request *self, guint status)
{
  return self->is_delivery ? SOUP_STATUS_IS_SUCCESSFUL (status)
                           : status == SOUP_STATUS_OK || status == SOUP_STATUS_NOT_MODIFIED;
}

/* The server's own words are left out: they may quote a token. */
static char *
describe_failure (const Request *self, const GError *error)
{
  guint status = soup_message_get_status (self->message);
  g_autoptr (GString) text = g_string_new (NULL);

  if (self->faults != 0)
    return tc_sip_tls_describe_faults (self->faults, self->peer,
                                       g_uri_get_host (soup_message_get_uri (self->message)),
                                       self->owner->files);
  if (error == NULL && is_success (self, status))
    return NULL;

  if (error != NULL)
    g_string_printf (text, _ ("The request to %s failed: %s."), self->peer,
                     self->obstacle != NULL ? self->obstacle->message : error->message);
  else if (SOUP_STATUS_IS_REDIRECTION (status))
    g_string_printf (text, _ ("%s answered with a redirect (%u), and none is followed."),
                     self->peer, status);
  else
    g_string_printf (text, _ ("%s answered %u %s."), self->peer, status,
                     soup_status_get_phrase (status));

  if (self->lacks_certificate && !self->is_delivery)
    g_string_append_printf (text, " %s",
                            _ ("It asked for a client certificate, and there is no "
                               "certificate-file in [account]."));

  return tc_text_printable (text->str);
}

static void
finish (Request *self, const GError *error)
{
  if (self->owner != NULL)
    {
      const char *etag =
          soup_message_headers_get_one (soup_message_get_response_headers (self->message), "ETag");
      g_autofree char *failure = describe_failure (self, error);
      g_autoptr (GBytes) body =
          error == NULL ? g_bytes_new (self->body->data, self->body->len) : NULL;

      /* With HTTP/2, a connection that has died in silence would be used again. */
      if (error != NULL)
        soup_session_abort (self->owner->session);

      self->owner->request = NULL;
      self->func (&(TcHttpsResult){ error == NULL ? soup_message_get_status (self->message) : 0,
                                    body, tc_https_value_is_valid (etag) ? etag : NULL, failure,
                                    self->stream == NULL },
                  self->data);
    }

  request_free (self);
}

static void on_read (GObject *stream, GAsyncResult *result, gpointer data);

static void
read_on (Request *self)
{
  g_input_stream_read_bytes_async (self->stream, CHUNK_SIZE, G_PRIORITY_DEFAULT, self->cancellable,
                                   on_read, self);
}

static void
on_read (GObject *stream, GAsyncResult *result, gpointer data)
{
  Request *self = data;
  g_autoptr (GError) error = NULL;
  g_autoptr (GBytes) chunk = g_input_stream_read_bytes_finish (self->stream, result, &error);
  gsize size = chunk != NULL ? g_bytes_get_size (chunk) : 0;

  if (self->body->len + size > (gsize) MAX_BODY_MIB * 1024 * 1024)
    g_set_error (&error, G_IO_ERROR, G_IO_ERROR_MESSAGE_TOO_LARGE,
                 _ ("the answer is over the limit of %d MiB"), MAX_BODY_MIB);

  if (error != NULL || size == 0)
    {
      finish (self, error);
      return;
    }

  g_byte_array_append (self->body, g_bytes_get_data (chunk, NULL), (guint) size);
  read_on (self);
}

static void
on_sent (GObject *session, GAsyncResult *result, gpointer data)
{
  Request *self = data;
  g_autoptr (GError) error = NULL;

  self->stream = soup_session_send_finish (SOUP_SESSION (session), result, &error);
  if (self->stream != NULL)
    read_on (self);
  else
    finish (self, error);
}

static gboolean
on_overdue (gpointer data)
{
  Request *self = data;

  self->timer = 0;
  g_set_error (&self->obstacle, G_IO_ERROR, G_IO_ERROR_TIMED_OUT,
               _ ("there was no answer within %d seconds"), TIMEOUT_S);
  g_cancellable_cancel (self->cancellable);
  return G_SOURCE_REMOVE;
}

static gboolean
on_bad_certificate (SoupMessage *message, GTlsCertificate *certificate, GTlsCertificateFlags faults,
                    gpointer data)
{
  ((Request *) data)->faults = faults;
  return FALSE;
}

/* The client's certificate is read each time, so that a renewed one needs no restart. */
static gboolean
on_certificate_wanted (SoupMessage *message, GTlsClientConnection *connection, gpointer data)
{
  Request *self = data;
  const char *path = self->owner != NULL ? self->owner->files->certificate_file : NULL;
  g_autoptr (GTlsCertificate) own =
      path != NULL ? g_tls_certificate_new_from_file (path, NULL) : NULL;

  self->lacks_certificate = path == NULL;
  soup_message_set_tls_client_certificate (message, own);
  return TRUE;
}

/* The system's file takes long to read, so it is read only when it has changed. */
static gboolean
load_anchors (TcHttps *self, GError **error)
{
  g_autoptr (GFile) file = g_file_new_for_path (self->files->ca_file);
  g_autoptr (GFileInfo) info =
      g_file_query_info (file, G_FILE_ATTRIBUTE_ETAG_VALUE, G_FILE_QUERY_INFO_NONE, NULL, error);
  g_autoptr (GTlsDatabase) anchors = NULL;

  if (info == NULL)
    return FALSE;
  if (self->anchors_version != NULL
      && g_strcmp0 (self->anchors_version, g_file_info_get_etag (info)) == 0)
    return TRUE;

  anchors = g_tls_file_database_new (self->files->ca_file, error);
  if (anchors == NULL)
    return FALSE;

  soup_session_set_tls_database (self->session, anchors);
  tc_text_set (&self->anchors_version, g_file_info_get_etag (info));
  return TRUE;
}

static gboolean
on_not_sent (gpointer data)
{
  Request *self = data;

  finish (self, self->obstacle);
  return G_SOURCE_REMOVE;
}

/* Takes @message. */
static Request *
begin_request (TcHttps *self, SoupMessage *message, TcHttpsFunc func, gpointer data)
{
  GUri *uri = soup_message_get_uri (message);
  g_autoptr (GSocketConnectable) peer =
      g_network_address_new (g_uri_get_host (uri), (guint16) g_uri_get_port (uri));
  Request *request = g_new (Request, 1);

  *request = (Request){ self,
                        func,
                        data,
                        message,
                        g_socket_connectable_to_string (peer),
                        g_cancellable_new (),
                        .body = g_byte_array_new () };
  self->request = request;
  return request;
}

static void
send_request (TcHttps *self, Request *request)
{
  SoupMessage *message = request->message;

  soup_message_add_flags (message, SOUP_MESSAGE_NO_REDIRECT);
  g_signal_connect (message, "accept-certificate", G_CALLBACK (on_bad_certificate), request);
  g_signal_connect (message, "request-certificate", G_CALLBACK (on_certificate_wanted), request);
  request->timer = g_timeout_add_seconds (TIMEOUT_S, on_overdue, request);
  soup_session_send_async (self->session, message, G_PRIORITY_DEFAULT, request->cancellable,
                           on_sent, request);
}

/* Takes @message. */
static void
send_message (TcHttps *self, SoupMessage *message, TcHttpsFunc func, gpointer data)
{
  Request *request = begin_request (self, message, func, data);

  if (load_anchors (self, &request->obstacle))
    send_request (self, request);
  else
    g_idle_add_full (G_PRIORITY_DEFAULT, on_not_sent, request, NULL);
}

void
tc_https_get (TcHttps *self, const char *url, const char *token, const char *etag, TcHttpsFunc func,
              gpointer data)
{
  g_autofree char *bearer = token != NULL ? g_strconcat ("Bearer ", token, NULL) : NULL;
  SoupMessage *message;

  g_return_if_fail (self->request == NULL && tc_https_url_is_valid (url));

  message = soup_message_new (SOUP_METHOD_GET, url);
  if (tc_https_value_is_valid (bearer))
    soup_message_headers_append (soup_message_get_request_headers (message), "Authorization",
                                 bearer);
  if (tc_https_value_is_valid (etag))
    soup_message_headers_append (soup_message_get_request_headers (message), "If-None-Match", etag);
  send_message (self, message, func, data);
}

void
tc_https_post (TcHttps *self, const char *url, const char *form, TcHttpsFunc func, gpointer data)
{
  SoupMessage *message;

  g_return_if_fail (self->request == NULL && tc_https_url_is_valid (url));

  /* libsoup does not repeat a POST that meets a connection which the server has just closed. */
  message = soup_message_new_from_encoded_form (SOUP_METHOD_POST, url, g_strdup (form));
  soup_message_add_flags (message, SOUP_MESSAGE_NEW_CONNECTION);
  send_message (self, message, func, data);
}

void
tc_https_deliver (TcHttps *self, const TcHttpsDelivery *delivery, TcHttpsFunc func, gpointer data)
{
  g_autoptr (GBytes) body = g_bytes_new (delivery->body, strlen (delivery->body));
  SoupMessage *message;
  Request *request;

  g_return_if_fail (self->request == NULL && tc_https_url_is_deliverable (delivery->url));

  message = soup_message_new (SOUP_METHOD_POST, delivery->url);
  soup_message_set_request_body_from_bytes (message, NULL, body);
  for (const TcHttpsHeader *header = delivery->headers; header->name != NULL; header++)
    if (tc_https_value_is_valid (header->value))
      soup_message_headers_replace (soup_message_get_request_headers (message), header->name,
                                    header->value);

  /* libsoup may then use an open connection, and repeat the request if that has just closed. */
  soup_message_add_flags (message, SOUP_MESSAGE_IDEMPOTENT);
  if (delivery->anchors != NULL)
    soup_session_set_tls_database (self->session, delivery->anchors);

  request = begin_request (self, message, func, data);
  request->is_delivery = TRUE;
  send_request (self, request);
}

gboolean
tc_https_is_busy (TcHttps *self)
{
  return self->request != NULL;
}

void
tc_https_abandon (TcHttps *self)
{
  Request *request = g_steal_pointer (&self->request);

  if (request == NULL)
    return;

  request->owner = NULL;
  g_cancellable_cancel (request->cancellable);
}

TcHttps *
tc_https_new (const TcSipTlsFiles *files)
{
  TcHttps *self = g_new (TcHttps, 1);

  /* Requests go straight to the operator's network, as SIP does. */
  *self = (TcHttps){ files, soup_session_new_with_options ("user-agent", "Tocsin/" PACKAGE_VERSION,
                                                           "proxy-resolver", NULL, NULL) };
  return self;
}

void
tc_https_free (TcHttps *self)
{
  tc_https_abandon (self);
  g_object_unref (self->session);
  g_free (self->anchors_version);
  g_free (self);
}

/* NULL unless it has a host, and no user or fragment. */
static GUri *
parse_url (const char *url)
{
  g_autoptr (GUri) uri = tc_https_value_is_valid (url) && strchr (url, ' ') == NULL
                             ? g_uri_parse (url, SOUP_HTTP_URI_FLAGS, NULL)
                             : NULL;

  return uri != NULL && !tc_text_is_empty (g_uri_get_host (uri)) && g_uri_get_userinfo (uri) == NULL
                 && g_uri_get_fragment (uri) == NULL
             ? g_steal_pointer (&uri)
             : NULL;
}

gboolean
tc_https_url_is_valid (const char *url)
{
  g_autoptr (GUri) uri = parse_url (url);

  return uri != NULL && g_str_equal (g_uri_get_scheme (uri), "https");
}

/* GIO never asks a name server for "localhost". */
static gboolean
is_loopback (const char *host)
{
  g_autoptr (GInetAddress) address = g_inet_address_new_from_string (host);

  return address != NULL ? g_inet_address_get_is_loopback (address)
                         : tc_text_equal_caseless (host, "localhost");
}

gboolean
tc_https_url_is_deliverable (const char *url)
{
  g_autoptr (GUri) uri = parse_url (url);

  return tc_https_url_is_valid (url)
         || (uri != NULL && g_str_equal (g_uri_get_scheme (uri), "http")
             && is_loopback (g_uri_get_host (uri)));
}

gboolean
tc_https_value_is_valid (const char *text)
{
  for (const char *p = text; p != NULL && *p != '\0'; p++)
    if (!g_ascii_isprint (*p))
      return FALSE;

  return !tc_text_is_empty (text);
}
