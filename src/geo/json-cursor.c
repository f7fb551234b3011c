/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "geo/json-cursor.h"

#include <math.h>

#define NUMBER_CHARACTERS "+-.0123456789Ee"

static const char *
skip_space (const char *p)
{
  while (g_ascii_isspace (*p))
    p++;

  return p;
}

static const char *
skip_string (const char *p)
{
  for (p++; *p != '"'; p++)
    p += *p == '\\';

  return p + 1;
}

static const char *
skip_value (const char *p)
{
  int depth = 0;

  if (*p != '"' && *p != '[' && *p != '{')
    return p + strcspn (p, ",]}");

  do
    {
      depth += (*p == '[' || *p == '{') - (*p == ']' || *p == '}');
      p = *p == '"' ? skip_string (p) : p + 1;
    }
  while (depth > 0);

  return p;
}

const char *
tc_json_text_get_root (const char *text)
{
  return skip_space (text);
}

gboolean
tc_json_cursor_next (TcJsonCursor *self)
{
  const char *p = self->container;

  if (p == NULL || (*p != '[' && *p != '{'))
    return FALSE;

  if (self->value != NULL)
    p = skip_space (skip_value (self->value));
  if (*p != ']' && *p != '}')
    p = skip_space (p + 1);
  if (*p == ']' || *p == '}')
    return FALSE;

  self->key = *self->container == '{' ? p : NULL;
  self->value = self->key != NULL ? skip_space (skip_space (skip_string (p)) + 1) : p;
  return TRUE;
}

gboolean
tc_json_text_is_array (const char *value)
{
  return value != NULL && *value == '[';
}

const char *
tc_json_text_get_member (const char *object, const char *name)
{
  TcJsonCursor member = { .container = object };
  gsize length = strlen (name);

  while (tc_json_cursor_next (&member) && member.key != NULL)
    if (strncmp (member.key + 1, name, length) == 0 && member.key[length + 1] == '"')
      return member.value;

  return NULL;
}

/* @p is at the backslash of "\uXXXX". */
static gunichar
read_code_unit (const char *p)
{
  gunichar unit = 0;

  for (int i = 2; i < 6; i++)
    unit = unit * 16 + (gunichar) g_ascii_xdigit_value (p[i]);

  return unit;
}

/* Returns where the escape at @p ends. */
static const char *
append_escape (GString *text, const char *p)
{
  static const char letters[] = "bfnrt";
  const char *letter = strchr (letters, p[1]);
  gunichar c;

  if (p[1] != 'u')
    {
      g_string_append_len (text, letter != NULL ? &"\b\f\n\r\t"[letter - letters] : p + 1, 1);
      return p + 2;
    }

  c = read_code_unit (p);
  if (c >= 0xd800 && c < 0xdc00)
    {
      p += 6;
      c = 0x10000 + ((c - 0xd800) << 10) + (read_code_unit (p) - 0xdc00);
    }

  g_string_append_unichar (text, c != 0 ? c : ' ');
  return p + 6;
}

char *
tc_json_text_dup_scalar (const char *value)
{
  GString *text;

  if (value != NULL && (*value == '-' || g_ascii_isdigit (*value)))
    return g_strndup (value, strspn (value, NUMBER_CHARACTERS));
  if (value == NULL || *value != '"')
    return NULL;

  text = g_string_new (NULL);
  for (const char *p = value + 1; *p != '"';)
    if (*p == '\\')
      p = append_escape (text, p);
    else
      g_string_append_c (text, *p++);

  return g_string_free (text, FALSE);
}

gboolean
tc_json_text_get_number (const char *value, double *out_number)
{
  const char *start = value != NULL && *value == '"' ? skip_space (value + 1) : value;
  char digits[64];
  gsize length = 0;
  char *end = NULL;

  if (value == NULL)
    return FALSE;

  /* A copy, since strtod() may measure all of the text that follows. */
  for (; length + 1 < sizeof digits && start[length] != '\0'
         && strchr (NUMBER_CHARACTERS, start[length]) != NULL;
       length++)
    digits[length] = start[length];
  digits[length] = '\0';

  *out_number = g_ascii_strtod (digits, &end);
  return length > 0 && *end == '\0' && isfinite (*out_number)
         && (*value != '"' || *skip_space (start + length) == '"');
}
