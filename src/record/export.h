/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "record/archive.h"

/* Writes the journal's incidents as CSV, GeoJSON or JSON. */

/* docs/history.md gives the columns and members. */
typedef enum
{
  TC_EXPORT_CSV,
  TC_EXPORT_GEOJSON,
  TC_EXPORT_JSON
} TcExportFormat;

/* Fails with TC_ERROR_INPUT. A format's name is also its file extension. */
gboolean tc_export_parse_format (const char *name, TcExportFormat *out_format, GError **error);

typedef struct
{
  const TcConfig *config;
  const TcFilter *filter;
  TcExportFormat format;
  const GPtrArray
      *unwritten; /* TcEvents that the journal lacks. This and the next two may be NULL. */
  TcJobProgress *reading;
  TcJobProgress *writing;
} TcExportJob;

/* Writes the incidents that match, oldest first, from the journal itself. */
gboolean tc_export_write (const TcExportJob *job, GOutputStream *stream, GError **error);
