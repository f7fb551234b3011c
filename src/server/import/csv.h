/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <glib.h>

/* TcCsv reads a table row by row: RFC 4180, with any separator and any line ends. */
typedef struct
{
  const char *origin; /* names the text in errors */
  const char *next;
  char separator;
  guint row;        /* of the cells, as a spreadsheet counts: a cell may have several lines */
  GPtrArray *cells; /* without their quotes; those that are empty at the row's end are left out */
} TcCsv;

/* The text of a file, in UTF-8. A workbook is refused with the way to save it. */
char *tc_csv_decode (GBytes *bytes, const char *origin, GError **error);

/* @text and @origin must outlive @self. */
void tc_csv_init (TcCsv *self, const char *text, char separator, const char *origin);
void tc_csv_clear (TcCsv *self);

/* FALSE at the end, and on an error. */
gboolean tc_csv_read_row (TcCsv *self, GError **error);

/* Sets an error about a row. Always returns FALSE. */
gboolean tc_csv_reject (GError **error, const char *origin, guint row, const char *format, ...)
    G_GNUC_PRINTF (4, 5);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (TcCsv, tc_csv_clear)
