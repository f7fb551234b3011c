/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <cairo.h>
#include <gio/gio.h>

/* Sets plain text, tables and pictures on numbered A4 pages. Any thread may write a document.
 * Lengths are in points. */
typedef struct _TcPdf TcPdf;

#define TC_PDF_TEXT_WIDTH 495.0

typedef enum
{
  TC_PDF_TITLE,
  TC_PDF_HEADING,
  TC_PDF_BODY,
  TC_PDF_STRONG,
  TC_PDF_DIM,
  TC_PDF_SMALL
} TcPdfStyle;

/* Adds the contents. It is called twice, the first time only to count the pages. */
typedef gboolean (*TcPdfFunc) (TcPdf *pdf, gpointer data, GError **error);

/* The document opens with @title, and a line on who made it at which @desk, and when. */
gboolean tc_pdf_write (const char *title, const char *author, const char *desk, TcPdfFunc func,
                       gpointer data, GOutputStream *stream, GError **error);

gboolean tc_pdf_is_dry_run (TcPdf *self);

void tc_pdf_add_text (TcPdf *self, const char *text, TcPdfStyle style);

/* It stays on one page with the first lines under it, and with a picture of @picture_height. */
void tc_pdf_add_heading (TcPdf *self, const char *text, double picture_height);

/* A label, and a value of any length beside it. */
void tc_pdf_add_row (TcPdf *self, const char *label, const char *value);

/* A table has a column of names, and then narrow ones of figures. Its @headings are repeated on
 * each page, and must last until its last row. Both lists end in NULL, and are equally long. */
void tc_pdf_begin_table (TcPdf *self, const char *const *headings);
void tc_pdf_add_table_row (TcPdf *self, const char *const *cells);

/* A bar for each of the @values, which has its value above it and its index below. */
void tc_pdf_add_bars (TcPdf *self, const guint *values, guint count, double height);

/* Returns where to draw, with the origin at the picture's top left, until the picture is ended. */
cairo_t *tc_pdf_begin_picture (TcPdf *self, double height);
void tc_pdf_end_picture (TcPdf *self);
