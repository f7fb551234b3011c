/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "base/error.h"

#include "base/text.h"

G_DEFINE_QUARK (tc_error, tc_error)

gboolean
tc_error_set (GError **error, TcError code, const char *format, ...)
{
  g_autofree char *message = NULL;
  g_autofree char *printable = NULL;
  va_list args;

  va_start (args, format);
  message = g_strdup_vprintf (format, args);
  va_end (args);

  printable = tc_text_printable (message);
  g_set_error_literal (error, TC_ERROR, (int) code, printable);
  return FALSE;
}

gboolean
tc_error_at (GError **error, const char *origin, long line, const char *format, ...)
{
  g_autofree char *message = NULL;
  g_autofree char *place = line > 0 ? g_strdup_printf ("%s:%ld", origin, line) : g_strdup (origin);
  va_list args;

  va_start (args, format);
  message = g_strdup_vprintf (format, args);
  va_end (args);

  return tc_error_set (error, TC_ERROR_INPUT, "%s: %s", place, g_strstrip (message));
}
