/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "mcptt/claim.h"

/* The bytes in lower case, without the NULs of UTF-16 or of damage. */
static char *
flatten (GBytes *body)
{
  gsize length = 0;
  const char *data = body != NULL ? g_bytes_get_data (body, &length) : NULL;
  GString *text = g_string_sized_new (length);

  for (gsize i = 0; i < length; i++)
    if (data[i] != '\0')
      g_string_append_c (text, g_ascii_tolower (data[i]));

  return g_string_free (text, FALSE);
}

/* Whether @text, which starts inside a tag, goes on to a false value. */
static gboolean
value_is_false (const char *text)
{
  for (guint tags = 0; tags < 2; tags++)
    {
      text += strcspn (text, ">");
      text += strspn (text, "> \t\r\n");
      if (*text != '<')
        break;
    }

  return g_str_has_prefix (text, "false") || *text == '0';
}

/* Whether @text opens an element @name, with any prefix, that is not plainly false. */
static gboolean
claims (const char *text, const char *name)
{
  for (const char *open = strchr (text, '<'); open != NULL; open = strchr (open + 1, '<'))
    {
      const char *local = open + 1;
      gsize length = strcspn (local, ":<>/ \t\r\n");

      if (local[length] == ':')
        {
          local += length + 1;
          length = strcspn (local, "<>/ \t\r\n");
        }

      if (length == strlen (name) && strncmp (local, name, length) == 0 && !value_is_false (local))
        return TRUE;
    }

  return FALSE;
}

gboolean
mcptt_body_claims_emergency (GBytes *body)
{
  g_autofree char *text = flatten (body);

  /* Receipts have indicators too, and so do the alerts of the other mission-critical services. */
  if (claims (text, "alert-ind-rcvd") || claims (text, "emergency-ind-rcvd")
      || claims (text, "adhoc-alert-ind-rcvd"))
    return FALSE;
  if (strstr (text, "mcpttinfo") == NULL
      && (strstr (text, "mcdatainfo") != NULL || strstr (text, "mcvideoinfo") != NULL))
    return FALSE;

  return claims (text, "alert-ind") || claims (text, "emergency-ind")
         || claims (text, "imminentperil-ind") || claims (text, "adhoc-alert-ind")
         || claims (text, "adhoc-emergency-ind");
}
