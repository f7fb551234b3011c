/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <glib.h>

/* Signatures as Standard Webhooks 1.0 has them. */

/* The key in @text, which is "whsec_" and the base64 of 24 to 64 bytes. The error never quotes
 * @text. */
GBytes *tc_signature_parse_secret (const char *text, GError **error);

/* The value of the webhook-signature header. @timestamp is in Unix seconds. */
char *tc_signature_compute (GBytes *key, const char *id, gint64 timestamp, const char *body);
