/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "base/json.h"

#include <math.h>

JsonNode *
tc_json_get_member (JsonObject *object, const char *name)
{
  return object != NULL ? json_object_get_member (object, name) : NULL;
}

JsonNode *
tc_json_get_value (JsonObject *object, const char *name)
{
  JsonNode *node = tc_json_get_member (object, name);

  return node != NULL && JSON_NODE_HOLDS_VALUE (node) ? node : NULL;
}

const char *
tc_json_get_text (JsonObject *object, const char *name)
{
  JsonNode *node = tc_json_get_value (object, name);

  return node != NULL ? json_node_get_string (node) : NULL;
}

gint64
tc_json_get_number (JsonObject *object, const char *name)
{
  JsonNode *node = tc_json_get_value (object, name);

  return node != NULL ? json_node_get_int (node) : 0;
}

JsonObject *
tc_json_as_object (JsonNode *node)
{
  return node != NULL && JSON_NODE_HOLDS_OBJECT (node) ? json_node_get_object (node) : NULL;
}

guint
tc_json_count (JsonNode *array)
{
  return array != NULL && JSON_NODE_HOLDS_ARRAY (array)
             ? json_array_get_length (json_node_get_array (array))
             : 0;
}

JsonNode *
tc_json_at (JsonNode *array, guint index)
{
  return index < tc_json_count (array) ? json_array_get_element (json_node_get_array (array), index)
                                       : NULL;
}

void
tc_json_set_text (JsonObject *object, const char *name, const char *value)
{
  if (value != NULL)
    json_object_set_string_member (object, name, value);
}

void
tc_json_set_number (JsonObject *object, const char *name, gint64 value)
{
  if (value != 0)
    json_object_set_int_member (object, name, value);
}

/* Each of these moves *@p past what it accepts, so that it ends up at the first fault. */

static gboolean
skip_word (const char **p, const char *word)
{
  gsize length = strlen (word);

  *p += strspn (*p, " \t\r\n");
  if (strncmp (*p, word, length) != 0)
    return FALSE;

  *p += length;
  return TRUE;
}

static gboolean
skip_digits (const char **p)
{
  gsize length = strspn (*p, "0123456789");

  *p += length;
  return length > 0;
}

static gboolean
skip_number (const char **p)
{
  const char *start = *p;

  *p += **p == '-';
  if (**p == '0')
    ++*p;
  else if (!skip_digits (p))
    return FALSE;

  if (**p == '.')
    {
      ++*p;
      if (!skip_digits (p))
        return FALSE;
    }
  if (**p == 'e' || **p == 'E')
    {
      *p += (*p)[1] == '+' || (*p)[1] == '-' ? 2 : 1;
      if (!skip_digits (p))
        return FALSE;
    }

  return isfinite (g_ascii_strtod (start, NULL));
}

/* The number of "\uXXXX", or -1. */
static int
skip_code_unit (const char **p)
{
  int unit = 0;

  if (strncmp (*p, "\\u", 2) != 0)
    return -1;

  *p += 2;
  for (int i = 0; i < 4; i++, ++*p)
    {
      if (!g_ascii_isxdigit (**p))
        return -1;
      unit = unit * 16 + g_ascii_xdigit_value (**p);
    }

  return unit;
}

static gboolean
skip_escape (const char **p)
{
  int unit;

  if ((*p)[1] != '\0' && strchr ("\"\\/bfnrt", (*p)[1]) != NULL)
    {
      *p += 2;
      return TRUE;
    }

  /* Surrogates come in pairs, the high one first. */
  unit = skip_code_unit (p);
  if (unit < 0xd800 || unit > 0xdfff)
    return unit >= 0;

  return unit < 0xdc00 && (skip_code_unit (p) & ~0x3ff) == 0xdc00;
}

/* Control characters may stay: json-glib itself writes one unescaped. */
static gboolean
skip_string (const char **p)
{
  if (!skip_word (p, "\""))
    return FALSE;

  for (*p += strcspn (*p, "\"\\"); **p == '\\'; *p += strcspn (*p, "\"\\"))
    if (!skip_escape (p))
      return FALSE;

  return skip_word (p, "\"");
}

static TcJsonFault
skip_value (const char **p, int depth)
{
  gboolean is_object = skip_word (p, "{");
  const char *end = is_object ? "}" : "]";

  if (!is_object && !skip_word (p, "["))
    return skip_word (p, "true") || skip_word (p, "false") || skip_word (p, "null")
                   || (**p == '"' ? skip_string (p) : skip_number (p))
               ? TC_JSON_SOUND
               : TC_JSON_BROKEN;
  if (depth >= TC_JSON_MAX_DEPTH)
    return TC_JSON_TOO_DEEP;
  if (skip_word (p, end))
    return TC_JSON_SOUND;

  do
    {
      TcJsonFault fault = !is_object || (skip_string (p) && skip_word (p, ":"))
                              ? skip_value (p, depth + 1)
                              : TC_JSON_BROKEN;

      if (fault != TC_JSON_SOUND)
        return fault;
    }
  while (skip_word (p, ","));

  return skip_word (p, end) ? TC_JSON_SOUND : TC_JSON_BROKEN;
}

TcJsonFault
tc_json_check (const char *text, const char **out_place)
{
  TcJsonFault fault;

  *out_place = text;
  fault = skip_value (out_place, 0);
  if (fault != TC_JSON_SOUND)
    return fault;

  *out_place += strspn (*out_place, " \t\r\n");
  return **out_place == '\0' ? TC_JSON_SOUND : TC_JSON_BROKEN;
}

JsonObject *
tc_json_read (const char *text)
{
  const char *place = NULL;
  g_autoptr (JsonNode) root = text != NULL && tc_json_check (text, &place) == TC_JSON_SOUND
                                  ? json_from_string (text, NULL)
                                  : NULL;

  return tc_json_as_object (root) != NULL ? json_node_dup_object (root) : NULL;
}

/* json-glib 1.6 puts ".0" after any double without a point, and so writes 3e-09.0. */
static char *
mend_exponents (const char *json)
{
  GString *mended = g_string_new (NULL);

  for (const char *p = json; *p != '\0';)
    {
      const char *start = p;

      if (!(*p == '"' ? skip_string (&p) : skip_number (&p)) && p == start)
        p++;
      g_string_append_len (mended, start, p - start);
      if (g_ascii_isdigit (p[-1]) && p[0] == '.' && p[1] == '0')
        p += 2;
    }

  return g_string_free (mended, FALSE);
}

char *
tc_json_write (JsonObject *object)
{
  g_autoptr (JsonNode) root = json_node_init_object (json_node_alloc (), object);
  g_autofree char *json = json_to_string (root, FALSE);

  return mend_exponents (json);
}
