/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "sip/dump.h"

#include <sofia-sip/msg_header.h>

#include "base/mime.h"

#define REMOVED "[removed]"

/* In each branch, the group is what stays. Some servers pass a client's mcptt-info on whole, with
 * its access token. */
#define SECRETS                                                                                    \
  "(?|^([\\w-]*(?:Authorization|Authentication-Info)[ \\t]*:[ \\t]*).*(?:\\R[ \\t].*)*"            \
  "|^(a=(?:crypto|key-mgmt):).*"                                                                   \
  "|(<(?:[\\w.-]+:)?mcptt-access-token\\b[^<>]*(?<!/)>)"                                           \
  "(?s:.*?)(?=</(?:[\\w.-]+:)?mcptt-access-token|\\z))"

static char *
mask (const char *text)
{
  static GRegex *secrets;
  char *masked;

  if (secrets == NULL)
    secrets = g_regex_new (
        SECRETS, G_REGEX_CASELESS | G_REGEX_MULTILINE | G_REGEX_NEWLINE_ANYCRLF | G_REGEX_RAW, 0,
        NULL);

  masked = g_regex_replace (secrets, text, -1, 0, "\\1" REMOVED, 0, NULL);
  return masked != NULL ? masked : g_strdup (REMOVED);
}

/* Replaces @text with @readable, masked, if that has a secret in it. Returns whether it has. */
static gboolean
replace_if_secret (GString *text, const char *readable)
{
  g_autofree char *masked = mask (readable);

  if (g_str_equal (masked, readable))
    return FALSE;

  g_string_assign (text, masked);
  return TRUE;
}

static void
mask_plain (GString *text)
{
  g_autofree char *valid = g_utf8_make_valid (text->str, (gssize) text->len);

  replace_if_secret (text, valid);
}

/* Whether a hyphen in @text is followed by @word, which is in lower case, in any letter case. */
static gboolean
has_word (const GString *text, const char *word)
{
  const char initials[] = { *word, g_ascii_toupper (*word) };

  for (const char *p = strchr (text->str, '-'); p != NULL; p = strchr (p + 1, '-'))
    if ((p[1] == initials[0] || p[1] == initials[1])
        && g_ascii_strncasecmp (p + 1, word, strlen (word)) == 0)
      return TRUE;

  return FALSE;
}

static gboolean
is_encoded (const GString *body, gboolean has_encoding_header)
{
  return has_encoding_header || strlen (body->str) != body->len || has_word (body, "encoding");
}

/* The regular expression would cost more than all the parsing of an alert, so it is used only where
 * there is a sign of what it looks for. */
static void
mask_body (GString *body, msg_t *msg, gboolean has_encoding_header)
{
  if (is_encoded (body, has_encoding_header))
    {
      g_autoptr (GBytes) inflated = tc_sip_read_body (msg);
      g_autofree char *decoded =
          tc_mime_to_text (tc_sip_get_header (msg, "Content-Type"),
                           tc_sip_get_header (msg, "Content-Transfer-Encoding"), inflated);

      if (!replace_if_secret (body, decoded))
        mask_plain (body);
    }
  else if (has_word (body, "token") || strstr (body->str, "\na=") != NULL)
    mask_plain (body);
}

GBytes *
tc_sip_dump (msg_t *msg)
{
  GString *head = g_string_sized_new (msg_size (msg));
  g_autoptr (GString) body = g_string_new (NULL);
  gboolean has_credentials = FALSE;
  gboolean has_encoding = FALSE;

  /* This encodes the headers that the stack has changed, such as Via. */
  msg_prepare (msg);

  for (const msg_header_t *fragment = *msg_chain_head (msg); fragment != NULL;
       fragment = fragment->sh_succ)
    {
      const char *name = tc_sip_get_header_name (fragment);

      if (fragment->sh_data != NULL)
        g_string_append_len (fragment->sh_class == sip_payload_class ? body : head,
                             fragment->sh_data, (gssize) fragment->sh_len);

      /* The stack spells the names that it knows in one way. */
      if (name != NULL
          && (fragment->sh_class == sip_unknown_class || fragment->sh_class == sip_error_class))
        {
          has_credentials |= strcasestr (name, "Auth") != NULL;
          has_encoding |= strcasestr (name, "Encoding") != NULL;
        }
      else if (name != NULL)
        {
          has_credentials |= strstr (name, "Auth") != NULL;
          has_encoding |= fragment->sh_class == sip_content_encoding_class;
        }
    }

  if (has_credentials)
    mask_plain (head);
  mask_body (body, msg, has_encoding);

  return g_string_free_to_bytes (g_string_append_len (head, body->str, (gssize) body->len));
}
