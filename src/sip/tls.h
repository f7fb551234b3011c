/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "sip/address.h"

#define TC_SYSTEM_CA_FILE "/etc/ssl/certs/ca-certificates.crt"

/* Paths of PEM files. */
typedef struct
{
  char *ca_file;
  char *certificate_file; /* with its key; may be NULL */
} TcSipTlsFiles;

/* Why the certificate of @peer, which should be for @host, was refused. */
char *tc_sip_tls_describe_faults (GTlsCertificateFlags faults, const char *peer, const char *host,
                                  const TcSipTlsFiles *files);

/* Connects to the numeric @peer, whose certificate must be good and for @host. GIO does this, since
 * sofia-sip sends neither the server's name nor the client's chain, and gives no reasons. */
void tc_sip_tls_connect_async (const TcSipAddress *peer, const char *host,
                               const TcSipTlsFiles *files, GCancellable *cancellable,
                               GAsyncReadyCallback callback, gpointer data);
GTlsConnection *tc_sip_tls_connect_finish (GAsyncResult *result, GError **error);
