/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "desk/diagnostics/check-lines.h"

#include <glib/gi18n.h>

const char *
tc_verdict_get_word (TcVerdict verdict)
{
  static const char *const words[] = {
    [TC_VERDICT_OK] = N_ ("ok"),           [TC_VERDICT_NOTE] = N_ ("note"),
    [TC_VERDICT_SKIPPED] = N_ ("skipped"), [TC_VERDICT_FAILED] = N_ ("FAILED"),
    [TC_VERDICT_WAITING] = N_ ("waiting"), [TC_VERDICT_ALERT] = N_ ("note"),
  };

  return _ (words[verdict]);
}

static void
line_clear (gpointer line)
{
  g_free (((TcCheckLine *) line)->text);
}

GArray *
tc_check_lines_new (void)
{
  GArray *lines = g_array_new (FALSE, FALSE, sizeof (TcCheckLine));

  g_array_set_clear_func (lines, line_clear);
  return lines;
}

void
tc_check_lines_add (GArray *lines, TcVerdict verdict, const char *format, ...)
{
  TcCheckLine line = { verdict };
  va_list args;

  va_start (args, format);
  line.text = g_strdup_vprintf (format, args);
  va_end (args);

  g_array_append_val (lines, line);
}
