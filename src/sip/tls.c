/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "sip/tls.h"

#include <glib/gi18n.h>

#include "base/error.h"
#include "sip/certificate.h"

#define HANDSHAKE_TIMEOUT_S 5

typedef struct
{
  char *host;
  char *peer;
  const TcSipTlsFiles *files;
  GIOStream *stream;
  GTlsCertificateFlags faults;
} Handshake;

static void
handshake_free (gpointer data)
{
  Handshake *self = data;

  g_clear_object (&self->stream);
  g_free (self->host);
  g_free (self->peer);
  g_free (self);
}

char *
tc_sip_tls_describe_faults (GTlsCertificateFlags faults, const char *peer, const char *host,
                            const TcSipTlsFiles *files)
{
  if (faults & G_TLS_CERTIFICATE_UNKNOWN_CA)
    return g_strdup_printf (
        _ ("The certificate of %s is not trusted: its chain leads to no authority in %s."), peer,
        files->ca_file);
  if (faults & G_TLS_CERTIFICATE_BAD_IDENTITY)
    return g_strdup_printf (_ ("The certificate of %s is for another name than “%s”."), peer, host);
  if (faults & G_TLS_CERTIFICATE_EXPIRED)
    return g_strdup_printf (
        _ ("The certificate of %s has expired, or this machine’s date is wrong."), peer);
  if (faults & G_TLS_CERTIFICATE_NOT_ACTIVATED)
    return g_strdup_printf (
        _ ("The certificate of %s is not valid yet, or this machine’s date is wrong."), peer);

  return g_strdup_printf (_ ("The certificate of %s is revoked, too weak or malformed."), peer);
}

static void
fail (GTask *task, const GError *cause)
{
  const Handshake *self = g_task_get_task_data (task);
  g_autofree char *text =
      self->faults != 0
          ? tc_sip_tls_describe_faults (self->faults, self->peer, self->host, self->files)
          : g_strdup_printf (_ ("No TLS connection to %s: %s"), self->peer, cause->message);

  g_task_return_new_error (task, TC_ERROR, TC_ERROR_FAILED, "%s", text);
}

/* GIO knows DNS names and addresses, and a SIP domain may be named by a URI instead. */
static gboolean
on_bad_certificate (GTlsConnection *connection, GTlsCertificate *certificate,
                    GTlsCertificateFlags faults, gpointer data)
{
  Handshake *self = data;
  g_autoptr (GByteArray) der = NULL;
  g_autoptr (GTlsDatabase) anchors = NULL;

  g_object_get (certificate, "certificate", &der, NULL);
  g_object_get (connection, "database", &anchors, NULL);
  self->faults = faults;

  /* GIO may report only one of several faults, so the chain is checked again without the name. */
  if (faults == G_TLS_CERTIFICATE_BAD_IDENTITY
      && tc_sip_certificate_names_domain (der->data, der->len, self->host))
    self->faults = g_tls_database_verify_chain (anchors, certificate,
                                                G_TLS_DATABASE_PURPOSE_AUTHENTICATE_SERVER, NULL,
                                                NULL, G_TLS_DATABASE_VERIFY_NONE, NULL, NULL);

  return self->faults == 0;
}

static void
on_handshake (GObject *source, GAsyncResult *result, gpointer data)
{
  g_autoptr (GTask) task = data;
  g_autoptr (GError) error = NULL;

  g_signal_handlers_disconnect_by_data (source, g_task_get_task_data (task));
  if (g_task_return_error_if_cancelled (task))
    return;

  if (g_tls_connection_handshake_finish (G_TLS_CONNECTION (source), result, &error))
    g_task_return_pointer (task, g_object_ref (source), g_object_unref);
  else
    fail (task, error);
}

static gboolean
prepare (Handshake *self, GIOStream *socket, GError **error)
{
  g_autoptr (GSocketConnectable) identity = g_network_address_new (self->host, 0);
  g_autoptr (GTlsDatabase) anchors = g_tls_file_database_new (self->files->ca_file, error);
  g_autoptr (GTlsCertificate) own = NULL;

  self->stream = anchors != NULL ? g_tls_client_connection_new (socket, identity, error) : NULL;
  if (self->stream == NULL)
    return FALSE;

  g_tls_connection_set_database (G_TLS_CONNECTION (self->stream), anchors);
  g_signal_connect (self->stream, "accept-certificate", G_CALLBACK (on_bad_certificate), self);
  if (self->files->certificate_file == NULL)
    return TRUE;

  own = g_tls_certificate_new_from_file (self->files->certificate_file, error);
  if (own != NULL)
    g_tls_connection_set_certificate (G_TLS_CONNECTION (self->stream), own);
  return own != NULL;
}

static void
on_connected (GObject *client, GAsyncResult *result, gpointer data)
{
  g_autoptr (GTask) task = data;
  Handshake *self = g_task_get_task_data (task);
  g_autoptr (GError) error = NULL;
  g_autoptr (GSocketConnection) socket =
      g_socket_client_connect_finish (G_SOCKET_CLIENT (client), result, &error);

  if (g_task_return_error_if_cancelled (task))
    return;

  if (socket != NULL && prepare (self, G_IO_STREAM (socket), &error))
    g_tls_connection_handshake_async (G_TLS_CONNECTION (self->stream), G_PRIORITY_DEFAULT,
                                      g_task_get_cancellable (task), on_handshake,
                                      g_object_ref (task));
  else
    fail (task, error);
}

void
tc_sip_tls_connect_async (const TcSipAddress *peer, const char *host, const TcSipTlsFiles *files,
                          GCancellable *cancellable, GAsyncReadyCallback callback, gpointer data)
{
  GTask *task = g_task_new (NULL, cancellable, callback, data);
  g_autoptr (GSocketAddress) address =
      g_inet_socket_address_new_from_string (peer->host, peer->port);
  g_autoptr (GSocketClient) client = g_socket_client_new ();
  Handshake *self = g_new (Handshake, 1);

  *self = (Handshake){ g_strdup (host), tc_sip_address_to_string (peer), files };
  g_task_set_task_data (task, self, handshake_free);

  g_socket_client_set_enable_proxy (client, FALSE);
  g_socket_client_set_timeout (client, HANDSHAKE_TIMEOUT_S);
  g_socket_client_connect_async (client, G_SOCKET_CONNECTABLE (address), cancellable, on_connected,
                                 task);
}

GTlsConnection *
tc_sip_tls_connect_finish (GAsyncResult *result, GError **error)
{
  return g_task_propagate_pointer (G_TASK (result), error);
}
