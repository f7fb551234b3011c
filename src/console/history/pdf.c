/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "console/history/pdf.h"

#include <cairo-pdf.h>
#include <glib/gi18n.h>
#include <gtk/gtk.h>

#include "base/error.h"
#include "config.h"
#include "record/timestamp.h"

/* A4, with margins that leave it whole on US Letter too. */
#define PAGE_WIDTH 595.0
#define PAGE_HEIGHT 842.0
#define MARGIN ((PAGE_WIDTH - TC_PDF_TEXT_WIDTH) / 2)
#define TEXT_BOTTOM (PAGE_HEIGHT - 90)
#define LABEL_WIDTH 150.0
#define COLUMN_WIDTH 64.0
#define GAP 10.0
#define ROW_SPACING 4.0
#define HEADING_HEIGHT 90.0 /* with room for a table's head and first row under it */
#define KEPT_HEIGHT 60.0    /* so much of a long row stays on the page where the row begins */
#define BAR_LABEL_HEIGHT 12.0
#define PALE 0.8

static const struct
{
  const char *font;
  double grey;
} styles[] = {
  [TC_PDF_TITLE] = { "Sans Bold 18", 0 }, [TC_PDF_HEADING] = { "Sans Bold 12", 0 },
  [TC_PDF_BODY] = { "Sans 9", 0 },        [TC_PDF_STRONG] = { "Sans Bold 9", 0 },
  [TC_PDF_DIM] = { "Sans 9", 0.35 },      [TC_PDF_SMALL] = { "Sans 7.5", 0.35 },
};

struct _TcPdf
{
  const char *title;
  const char *origin;
  TcPdfFunc func;
  gpointer data;
  gboolean right_to_left;

  cairo_t *cr;
  PangoContext *context;
  double y;
  guint page;
  guint pages; /* 0 on the dry run that counts them */

  const char *const *table_headings;
  guint table_page; /* the last that has them */
};

static PangoLayout *
lay_out (const TcPdf *self, const char *text, TcPdfStyle style, double width)
{
  g_autoptr (PangoFontDescription) font = pango_font_description_from_string (styles[style].font);
  g_autoptr (PangoAttrList) attributes = pango_attr_list_new ();
  PangoLayout *layout = pango_layout_new (self->context);
  g_autofree char *valid = g_utf8_make_valid (text, -1);
  /* An isolate, so that a time or a URI keeps its order, and the text its side of the page. */
  g_autofree char *isolated =
      self->right_to_left ? g_strdup_printf ("\u2068%s\u2069", valid) : NULL;

  /* A hyphen at the end of a line would be read as part of an ID. */
  pango_attr_list_insert (attributes, pango_attr_insert_hyphens_new (FALSE));
  pango_layout_set_attributes (layout, attributes);
  pango_layout_set_font_description (layout, font);
  pango_layout_set_width (layout, pango_units_from_double (width));
  pango_layout_set_wrap (layout, PANGO_WRAP_WORD_CHAR);
  pango_layout_set_auto_dir (layout, FALSE);
  pango_layout_set_text (layout, isolated != NULL ? isolated : valid, -1);
  return layout;
}

/* The left edge of something that is @indent from the side where lines begin. */
static double
place (const TcPdf *self, double indent, double width)
{
  return self->right_to_left ? PAGE_WIDTH - MARGIN - indent - width : MARGIN + indent;
}

static void
fill (const TcPdf *self, double indent, double top, double width, double height, double grey)
{
  cairo_set_source_rgb (self->cr, grey, grey, grey);
  cairo_rectangle (self->cr, place (self, indent, width), top, width, height);
  cairo_fill (self->cr);
}

static void
add_rule (const TcPdf *self, double grey)
{
  fill (self, 0, self->y - ROW_SPACING / 2, TC_PDF_TEXT_WIDTH, 0.5, grey);
}

static void
show_line (const TcPdf *self, PangoLayoutLine *line, TcPdfStyle style, double indent, double top)
{
  double grey = styles[style].grey;
  PangoRectangle box;

  pango_layout_line_get_extents (line, NULL, &box);
  cairo_set_source_rgb (self->cr, grey, grey, grey);
  cairo_move_to (self->cr, place (self, indent, pango_units_to_double (box.width)),
                 top - pango_units_to_double (box.y));
  pango_cairo_show_layout_line (self->cr, line);
}

static void
finish_page (TcPdf *self)
{
  g_autofree char *number = g_strdup_printf (_ ("Page %u of %u"), self->page, self->pages);
  g_autofree char *text = g_strjoin (" · ", number, self->title, NULL);
  g_autoptr (PangoLayout) layout = lay_out (self, text, TC_PDF_SMALL, TC_PDF_TEXT_WIDTH);

  show_line (self, pango_layout_get_line_readonly (layout, 0), TC_PDF_SMALL, 0, TEXT_BOTTOM + 16);
  cairo_show_page (self->cr);
}

static void
make_room (TcPdf *self, double height)
{
  if (self->y + height <= TEXT_BOTTOM || self->y <= MARGIN)
    return;

  finish_page (self);
  self->page++;
  self->y = MARGIN;
}

/* Line by line, so that text of any length goes on over the page. */
static void
flow (TcPdf *self, PangoLayout *layout, TcPdfStyle style, double indent)
{
  for (GSList *lines = pango_layout_get_lines_readonly (layout); lines != NULL; lines = lines->next)
    {
      PangoRectangle box;

      pango_layout_line_get_extents (lines->data, NULL, &box);
      make_room (self, pango_units_to_double (box.height));
      show_line (self, lines->data, style, indent, self->y);
      self->y += pango_units_to_double (box.height);
    }
}

void
tc_pdf_add_text (TcPdf *self, const char *text, TcPdfStyle style)
{
  g_autoptr (PangoLayout) layout = lay_out (self, text, style, TC_PDF_TEXT_WIDTH);

  flow (self, layout, style, 0);
  self->y += ROW_SPACING;
}

void
tc_pdf_add_heading (TcPdf *self, const char *text, double picture_height)
{
  self->y += GAP;
  make_room (self, HEADING_HEIGHT + picture_height);
  tc_pdf_add_text (self, text, TC_PDF_HEADING);
  add_rule (self, 0);
  self->y += ROW_SPACING;
}

static double
get_height (PangoLayout *layout)
{
  int height = 0;

  pango_layout_get_size (layout, NULL, &height);
  return pango_units_to_double (height);
}

void
tc_pdf_add_row (TcPdf *self, const char *label, const char *value)
{
  g_autoptr (PangoLayout) start = lay_out (self, label, TC_PDF_DIM, LABEL_WIDTH - GAP);
  g_autoptr (PangoLayout) end = lay_out (self, value, TC_PDF_BODY, TC_PDF_TEXT_WIDTH - LABEL_WIDTH);
  double label_bottom;
  double top;
  guint page;

  make_room (self, MAX (get_height (start), MIN (get_height (end), KEPT_HEIGHT)));
  top = self->y;
  flow (self, start, TC_PDF_DIM, 0);
  label_bottom = self->y;
  page = self->page;

  self->y = MIN (top, label_bottom);
  flow (self, end, TC_PDF_BODY, LABEL_WIDTH);
  self->y = (page == self->page ? MAX (self->y, label_bottom) : self->y) + ROW_SPACING;
}

/* One column of a table's row. */
static PangoLayout *
lay_out_cell (const TcPdf *self, const char *const *cells, guint column, TcPdfStyle style)
{
  guint figures = g_strv_length ((GStrv) cells) - 1;

  return lay_out (self, cells[column], style,
                  column == 0 ? TC_PDF_TEXT_WIDTH - figures * COLUMN_WIDTH : COLUMN_WIDTH - GAP);
}

static double
measure_cells (const TcPdf *self, const char *const *cells, TcPdfStyle style)
{
  double height = 0;

  for (guint i = 0; cells[i] != NULL; i++)
    {
      g_autoptr (PangoLayout) layout = lay_out_cell (self, cells, i, style);

      height = MAX (height, get_height (layout));
    }

  return height;
}

/* Each line ends at @end, so that digits stand under each other. */
static void
show_figure (const TcPdf *self, PangoLayout *layout, TcPdfStyle style, double end)
{
  double top = self->y;

  for (GSList *lines = pango_layout_get_lines_readonly (layout); lines != NULL; lines = lines->next)
    {
      PangoRectangle box;

      pango_layout_line_get_extents (lines->data, NULL, &box);
      show_line (self, lines->data, style, end - pango_units_to_double (box.width), top);
      top += pango_units_to_double (box.height);
    }
}

/* The name comes last, since only that can be long enough to go on over the page. */
static void
show_cells (TcPdf *self, const char *const *cells, TcPdfStyle style, double height)
{
  g_autoptr (PangoLayout) name = lay_out_cell (self, cells, 0, style);
  guint count = g_strv_length ((GStrv) cells);
  double bottom = self->y + height;
  guint page = self->page;

  for (guint i = 1; i < count; i++)
    {
      g_autoptr (PangoLayout) figure = lay_out_cell (self, cells, i, style);

      show_figure (self, figure, style, TC_PDF_TEXT_WIDTH - (count - 1 - i) * COLUMN_WIDTH);
    }

  flow (self, name, style, 0);
  self->y = (page == self->page ? bottom : self->y) + ROW_SPACING;
  add_rule (self, PALE);
}

void
tc_pdf_begin_table (TcPdf *self, const char *const *headings)
{
  self->table_headings = headings;
  self->table_page = 0;
}

void
tc_pdf_add_table_row (TcPdf *self, const char *const *cells)
{
  double height = measure_cells (self, cells, TC_PDF_BODY);
  double head =
      self->table_page != self->page ? measure_cells (self, self->table_headings, TC_PDF_DIM) : 0;

  make_room (self, head + 2 * ROW_SPACING + MIN (height, KEPT_HEIGHT));
  if (self->table_page != self->page)
    show_cells (self, self->table_headings, TC_PDF_DIM,
                measure_cells (self, self->table_headings, TC_PDF_DIM));

  self->table_page = self->page;
  show_cells (self, cells, TC_PDF_BODY, height);
}

static void
show_number (const TcPdf *self, guint number, double centre, double top)
{
  g_autofree char *text = g_strdup_printf ("%u", number);
  g_autoptr (PangoLayout) layout = lay_out (self, text, TC_PDF_SMALL, TC_PDF_TEXT_WIDTH);
  int width = 0;

  pango_layout_get_size (layout, &width, NULL);
  show_line (self, pango_layout_get_line_readonly (layout, 0), TC_PDF_SMALL,
             centre - pango_units_to_double (width) / 2, top);
}

void
tc_pdf_add_bars (TcPdf *self, const guint *values, guint count, double height)
{
  double pitch = TC_PDF_TEXT_WIDTH / count;
  guint highest = 1;
  double base;

  for (guint i = 0; i < count; i++)
    highest = MAX (highest, values[i]);

  make_room (self, height);
  base = self->y + height - BAR_LABEL_HEIGHT;
  for (guint i = 0; i < count; i++)
    {
      double length = (height - 2 * BAR_LABEL_HEIGHT) * values[i] / highest;

      fill (self, (i + 0.1) * pitch, base - length, 0.8 * pitch, length, styles[TC_PDF_DIM].grey);
      if (values[i] > 0)
        show_number (self, values[i], (i + 0.5) * pitch, base - length - BAR_LABEL_HEIGHT);
      show_number (self, i, (i + 0.5) * pitch, base + 2);
    }

  fill (self, 0, base, TC_PDF_TEXT_WIDTH, 0.5, PALE);
  self->y += height + ROW_SPACING;
}

cairo_t *
tc_pdf_begin_picture (TcPdf *self, double height)
{
  make_room (self, height);
  cairo_save (self->cr);
  cairo_translate (self->cr, MARGIN, self->y);
  self->y += height + ROW_SPACING;
  return self->cr;
}

void
tc_pdf_end_picture (TcPdf *self)
{
  cairo_restore (self->cr);
}

gboolean
tc_pdf_is_dry_run (TcPdf *self)
{
  return self->pages == 0;
}

static cairo_status_t
collect (void *pdf, const unsigned char *data, unsigned int length)
{
  if (pdf != NULL)
    g_byte_array_append (pdf, data, length);

  return CAIRO_STATUS_SUCCESS;
}

/* @pdf is NULL for the dry run. */
static gboolean
render (TcPdf *self, GByteArray *pdf, GError **error)
{
  cairo_surface_t *surface =
      cairo_pdf_surface_create_for_stream (collect, pdf, PAGE_WIDTH, PAGE_HEIGHT);
  cairo_status_t status;
  gboolean whole;

  cairo_pdf_surface_set_metadata (surface, CAIRO_PDF_METADATA_TITLE, self->title);
  cairo_pdf_surface_set_metadata (surface, CAIRO_PDF_METADATA_CREATOR, "Tocsin " PACKAGE_VERSION);
  self->cr = cairo_create (surface);
  self->context = pango_cairo_create_context (self->cr);
  pango_cairo_context_set_resolution (self->context, 72);
  pango_context_set_round_glyph_positions (self->context, FALSE);
  pango_context_set_base_dir (self->context,
                              self->right_to_left ? PANGO_DIRECTION_RTL : PANGO_DIRECTION_LTR);
  self->page = 1;
  self->y = MARGIN;

  tc_pdf_add_text (self, self->title, TC_PDF_TITLE);
  tc_pdf_add_text (self, self->origin, TC_PDF_DIM);
  whole = self->func (self, self->data, error);
  finish_page (self);
  self->pages = self->page;

  g_clear_object (&self->context);
  status = cairo_status (self->cr);
  cairo_destroy (self->cr);
  cairo_surface_finish (surface);
  if (status == CAIRO_STATUS_SUCCESS)
    status = cairo_surface_status (surface);
  cairo_surface_destroy (surface);

  if (whole && status != CAIRO_STATUS_SUCCESS)
    g_set_error_literal (error, TC_ERROR, TC_ERROR_FAILED, cairo_status_to_string (status));

  return whole && status == CAIRO_STATUS_SUCCESS;
}

gboolean
tc_pdf_write (const char *title, const char *author, const char *desk, TcPdfFunc func,
              gpointer data, GOutputStream *stream, GError **error)
{
  g_autofree char *now = tc_timestamp_to_text (g_get_real_time ());
  g_autofree char *origin =
      g_strdup_printf (_ ("Made by %s at the desk %s, %s"), author, desk, now);
  g_autoptr (GByteArray) pdf = g_byte_array_new ();
  TcPdf self = { title, origin, func, data,
                 gtk_widget_get_default_direction () == GTK_TEXT_DIR_RTL };

  return render (&self, NULL, error) && render (&self, pdf, error)
         && g_output_stream_write_all (stream, pdf->data, pdf->len, NULL, NULL, error);
}
