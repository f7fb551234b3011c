/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "record/filter.h"

/* docs/history.md gives the columns and members. */
typedef enum
{
  TC_EXPORT_CSV,
  TC_EXPORT_GEOJSON,
  TC_EXPORT_JSON
} TcExportFormat;

/* Fails with TC_ERROR_INPUT. A format's name is also its file extension. */
gboolean tc_export_parse_format (const char *name, TcExportFormat *out_format, GError **error);

/* Writes the records that match, oldest first. @work may be NULL. */
gboolean tc_export_write (TcArchive *archive, const TcFilter *filter, TcExportFormat format,
                          GOutputStream *stream, TcWork *work, GError **error);
