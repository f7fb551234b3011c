/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "desk/forward/signature.h"

#include <glib/gi18n.h>

#include "base/error.h"
#include "base/text.h"

#define SHORTEST_KEY 24
#define LONGEST_KEY 64
#define SHA256_SIZE 32

/* GLib's decoder skips what it cannot read, which would turn a slip into another key. */
static char *
find_base64 (const char *text)
{
  g_autofree char *line = tc_text_printable (text);
  g_autoptr (GRegex) form = g_regex_new ("^(?:whsec_)?([A-Za-z0-9+/]+)={0,2}$", 0, 0, NULL);
  g_autoptr (GMatchInfo) match = NULL;
  g_autofree char *digits =
      g_regex_match (form, line, 0, &match) ? g_match_info_fetch (match, 1) : NULL;
  static const char *const padding[] = { "", NULL, "==", "=" };

  return digits != NULL && padding[strlen (digits) % 4] != NULL
             ? g_strconcat (digits, padding[strlen (digits) % 4], NULL)
             : NULL;
}

GBytes *
tc_signature_parse_secret (const char *text, GError **error)
{
  g_autofree char *base64 = find_base64 (text);
  gsize size = 0;
  g_autofree guchar *key = base64 != NULL ? g_base64_decode (base64, &size) : NULL;

  if (size < SHORTEST_KEY || size > LONGEST_KEY)
    {
      tc_error_set (error, TC_ERROR_INPUT,
                    _ ("Write “whsec_” and the base64 of %d to %d bytes, and nothing else."),
                    SHORTEST_KEY, LONGEST_KEY);
      return NULL;
    }

  return g_bytes_new (key, size);
}

char *
tc_signature_compute (GBytes *key, const char *id, gint64 timestamp, const char *body)
{
  g_autoptr (GHmac) hmac =
      g_hmac_new (G_CHECKSUM_SHA256, g_bytes_get_data (key, NULL), g_bytes_get_size (key));
  g_autofree char *content = g_strdup_printf ("%s.%" G_GINT64_FORMAT ".%s", id, timestamp, body);
  g_autofree char *base64 = NULL;
  guint8 digest[SHA256_SIZE];
  gsize size = sizeof digest;

  g_hmac_update (hmac, (const guchar *) content, -1);
  g_hmac_get_digest (hmac, digest, &size);
  base64 = g_base64_encode (digest, size);
  return g_strconcat ("v1,", base64, NULL);
}
