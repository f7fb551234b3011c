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

/* sofia-sip refuses a bad certificate without a word of why, and cannot match an IP address. So GIO
 * shakes hands with @peer first, and checks chain, date and that the certificate is for @host. The
 * result is a name in that certificate, which sofia-sip then demands of its own connection. */
void tc_sip_tls_verify_async (const TcSipAddress *peer, const char *host,
                              const TcSipTlsFiles *files, GCancellable *cancellable,
                              GAsyncReadyCallback callback, gpointer data);
char *tc_sip_tls_verify_finish (GAsyncResult *result, GError **error);
