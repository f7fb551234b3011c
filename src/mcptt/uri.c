/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "mcptt/uri.h"

#include <stdlib.h>

/* An escaped character equals the plain one unless it is reserved. */
static void
append_unescaped (GString *key, const char *text, gsize length)
{
  for (gsize i = 0; i < length; i++)
    if (text[i] == '%' && i + 2 < length && g_ascii_isxdigit (text[i + 1])
        && g_ascii_isxdigit (text[i + 2]))
      {
        int byte = g_ascii_xdigit_value (text[i + 1]) * 16 + g_ascii_xdigit_value (text[i + 2]);

        if (g_ascii_isgraph (byte) && strchr (";/?:@&=+$,%", byte) == NULL)
          g_string_append_c (key, (char) byte);
        else
          g_string_append_printf (key, "%%%02X", byte);
        i += 2;
      }
    else if (g_ascii_isgraph (text[i]))
      g_string_append_c (key, text[i]);
    else
      g_string_append_printf (key, "%%%02X", (guchar) text[i]);
}

static int
compare_strings (const void *a, const void *b)
{
  return strcmp (*(char *const *) a, *(char *const *) b);
}

static gboolean
sip_parameter_counts (const char *parameter)
{
  static const char *const names[] = { "user=", "ttl=", "method=", "maddr=", "transport=" };

  for (gsize i = 0; i < G_N_ELEMENTS (names); i++)
    if (g_str_has_prefix (parameter, names[i]))
      return TRUE;

  return FALSE;
}

static void
append_parameters (GString *key, const char *text, gsize length, gboolean all_count)
{
  g_autofree char *lower = g_ascii_strdown (text, (gssize) length);
  g_auto (GStrv) parameters = g_strsplit (lower, ";", -1);

  qsort (parameters, g_strv_length (parameters), sizeof (char *), compare_strings);
  for (guint i = 0; parameters[i] != NULL; i++)
    if (*parameters[i] != '\0' && (all_count || sip_parameter_counts (parameters[i])))
      {
        g_string_append_c (key, ';');
        append_unescaped (key, parameters[i], strlen (parameters[i]));
      }
}

static void
append_sip (GString *key, const char *rest)
{
  const char *at = strchr (rest, '@');
  const char *host = at != NULL ? at + 1 : rest;
  const char *parameters = host + strcspn (host, ";?");
  const char *headers = parameters + strcspn (parameters, "?");

  append_unescaped (key, rest, (gsize) (host - rest));
  for (const char *p = host; p < parameters; p++)
    g_string_append_c (key, g_ascii_tolower (*p));
  append_parameters (key, parameters, (gsize) (headers - parameters), FALSE);
  append_unescaped (key, headers, strlen (headers));
}

static void
append_tel (GString *key, const char *rest)
{
  gsize length = strcspn (rest, ";");
  /* Some servers use names such as "tel:g-5", in which a dash is no mere separator. */
  gboolean is_number = strspn (rest, "+0123456789*#-.()") == length;

  for (gsize i = 0; i < length; i++)
    if (!is_number || strchr ("-.()", rest[i]) == NULL)
      g_string_append_c (key, g_ascii_tolower (rest[i]));
  append_parameters (key, rest + length, strlen (rest + length), TRUE);
}

/* Whether @uri needs no normalising, as is true of nearly all. */
static gboolean
is_own_key (const char *uri)
{
  if (strncmp (uri, "sip:", strlen ("sip:")) != 0)
    return FALSE;

  while (g_ascii_islower (*uri) || g_ascii_isdigit (*uri) || *uri == '@' || *uri == '.'
         || *uri == '-' || *uri == '_' || *uri == '+' || *uri == ':')
    uri++;

  return *uri == '\0';
}

static char *
make_key (const char *uri)
{
  g_autofree char *text = g_strstrip (g_strdup (uri));
  GString *key = g_string_new (NULL);
  char *start = text;
  gsize scheme_length;

  if (*start == '<' && g_str_has_suffix (start, ">"))
    {
      start[strlen (start) - 1] = '\0';
      start++;
    }

  scheme_length = strcspn (start, ":@");
  if (start[scheme_length] == ':')
    {
      g_string_ascii_down (g_string_append_len (key, start, (gssize) scheme_length + 1));
      start += scheme_length + 1;
    }
  else if (start[scheme_length] == '@')
    g_string_append (key, "sip:");

  if (g_str_equal (key->str, "sip:") || g_str_equal (key->str, "sips:"))
    append_sip (key, start);
  else if (g_str_equal (key->str, "tel:"))
    append_tel (key, start);
  else
    g_string_append (key, start);

  return g_string_free (key, FALSE);
}

char *
mcptt_uri_key (const char *uri)
{
  return is_own_key (uri) ? g_strdup (uri) : make_key (uri);
}

gboolean
mcptt_uri_equal (const char *a, const char *b)
{
  g_autofree char *key_a = NULL;
  g_autofree char *key_b = NULL;

  if (a == NULL || b == NULL)
    return FALSE;
  if (g_str_equal (a, b))
    return TRUE;
  if (is_own_key (a) && is_own_key (b))
    return FALSE;

  key_a = mcptt_uri_key (a);
  key_b = mcptt_uri_key (b);
  return g_str_equal (key_a, key_b);
}

gpointer
mcptt_uri_lookup (GHashTable *table, const char *uri)
{
  g_autofree char *key = uri != NULL && !is_own_key (uri) ? make_key (uri) : NULL;

  return uri != NULL ? g_hash_table_lookup (table, key != NULL ? key : uri) : NULL;
}

static gboolean
find_uri (const GPtrArray *uris, const char *uri, guint *out_index)
{
  return g_ptr_array_find_with_equal_func ((GPtrArray *) uris, uri, (GEqualFunc) mcptt_uri_equal,
                                           out_index);
}

gboolean
mcptt_uris_contain (const GPtrArray *uris, const char *uri)
{
  return find_uri (uris, uri, NULL);
}

gboolean
mcptt_uris_add (GPtrArray *uris, const char *uri)
{
  if (mcptt_uris_contain (uris, uri))
    return FALSE;

  g_ptr_array_add (uris, g_strdup (uri));
  return TRUE;
}

gboolean
mcptt_uris_remove (GPtrArray *uris, const char *uri)
{
  guint index = 0;

  if (!find_uri (uris, uri, &index))
    return FALSE;

  g_ptr_array_remove_index (uris, index);
  return TRUE;
}

static const char *
skip_scheme (const char *uri)
{
  gsize length = strcspn (uri, ":@");

  return uri[length] == ':' ? uri + length + 1 : uri;
}

char *
mcptt_uri_get_user (const char *uri)
{
  const char *user = skip_scheme (uri);

  return g_strndup (user, strcspn (user, "@;"));
}

char *
mcptt_uri_get_host (const char *uri)
{
  const char *at = strchr (uri, '@');
  const char *host = at != NULL ? at + 1 : skip_scheme (uri);

  return g_strndup (host, strcspn (host, ";?"));
}
