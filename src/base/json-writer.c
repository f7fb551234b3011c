/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "base/json-writer.h"

#include <math.h>

#define USUAL_SIZE 400

GString *
tc_json_begin (void)
{
  return g_string_append_c (g_string_sized_new (USUAL_SIZE), '{');
}

char *
tc_json_end (GString *object)
{
  return g_string_free (g_string_append_c (object, '}'), FALSE);
}

static GString *
begin_member (GString *object, const char *name)
{
  g_string_append (object, object->len > 1 ? ",\"" : "\"");
  g_string_append (object, name);
  return g_string_append (object, "\":");
}

void
tc_json_append_escaped (GString *object, const char *value)
{
  for (const char *p = value; *p != '\0'; p++)
    if (*p == '"' || *p == '\\')
      g_string_append_c (g_string_append_c (object, '\\'), *p);
    else if (*p == '\n')
      g_string_append (object, "\\n");
    else if (g_ascii_iscntrl (*p))
      g_string_append_printf (object, "\\u%04x", (guint) *p);
    else
      g_string_append_c (object, *p);
}

void
tc_json_append_string (GString *object, const char *value)
{
  tc_json_append_escaped (g_string_append_c (object, '"'), value);
  g_string_append_c (object, '"');
}

void
tc_json_add_text (GString *object, const char *name, const char *value)
{
  if (value != NULL)
    tc_json_append_string (begin_member (object, name), value);
}

void
tc_json_add_texts (GString *object, const char *name, const GPtrArray *values)
{
  g_string_append_c (begin_member (object, name), '[');
  for (guint i = 0; i < values->len; i++)
    tc_json_append_string (g_string_append (object, i > 0 ? "," : ""), values->pdata[i]);
  g_string_append_c (object, ']');
}

void
tc_json_add_integer (GString *object, const char *name, gint64 value)
{
  char digits[sizeof "-9223372036854775808"];

  g_snprintf (digits, sizeof digits, "%" G_GINT64_FORMAT, value);
  g_string_append (begin_member (object, name), digits);
}

void
tc_json_add_nonzero (GString *object, const char *name, gint64 value)
{
  if (value != 0)
    tc_json_add_integer (object, name, value);
}

void
tc_json_add_double (GString *object, const char *name, double value)
{
  char digits[G_ASCII_DTOSTR_BUF_SIZE];

  /* JSON has no infinity. */
  if (!isfinite (value))
    return;

  g_string_append (begin_member (object, name), g_ascii_dtostr (digits, sizeof digits, value));
  /* A reader that tells integers from other numbers must always see the same kind. */
  if (strpbrk (digits, ".e") == NULL)
    g_string_append (object, ".0");
}

void
tc_json_add_boolean (GString *object, const char *name, gboolean value)
{
  g_string_append (begin_member (object, name), value ? "true" : "false");
}
