/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "cli/export.h"

#include <gio/gunixoutputstream.h>
#include <glib/gi18n.h>

#include "record/export.h"

void
tc_export_options_clear (TcExportOptions *self)
{
  g_free (self->format);
  g_free (self->from);
  g_free (self->to);
}

TcExitStatus
tc_export_run (TcConfig *config, const TcExportOptions *options)
{
  g_autoptr (TcConfig) owned = config;
  g_autoptr (GOutputStream) stream = g_unix_output_stream_new (STDOUT_FILENO, FALSE);

  g_autoptr (GError) error = NULL;
  TcExportFormat format = TC_EXPORT_CSV;
  TcFilter filter = TC_FILTER_ALL;

  if (options->format == NULL)
    {
      tc_program_say ("%s", _ ("Name a format with --format: csv, geojson or json."));
      return TC_EXIT_USAGE;
    }

  if (!tc_export_parse_format (options->format, &format, &error)
      || !tc_filter_set_period (&filter, options->from, options->to, &error))
    return tc_program_fail (error);

  if (!tc_export_write (&(TcExportJob){ owned, &filter, format }, stream, &error))
    return tc_program_fail (error);

  return TC_EXIT_DONE;
}
