/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "base/error.h"

#include "base/text.h"

G_DEFINE_QUARK (tc_error, tc_error)

gboolean
tc_error_at (GError **error, const char *origin, long line, const char *format, ...)
{
  g_autofree char *message = NULL;
  g_autofree char *place = line > 0 ? g_strdup_printf ("%s:%ld", origin, line) : g_strdup (origin);
  g_autofree char *printable_place = tc_text_printable (place);
  g_autofree char *printable_message = NULL;
  va_list args;

  va_start (args, format);
  message = g_strdup_vprintf (format, args);
  va_end (args);

  printable_message = tc_text_printable (message);
  g_set_error (error, TC_ERROR, TC_ERROR_INPUT, "%s: %s", printable_place, printable_message);
  return FALSE;
}
