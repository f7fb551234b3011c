/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <glib.h>

/* What GIO does not read in an X.509 certificate. */

/* Whether the subjectAltName of the certificate @der has the URI "sip:@domain" (RFC 5922 7.1). */
gboolean tc_sip_certificate_names_domain (const guint8 *der, gsize size, const char *domain);
