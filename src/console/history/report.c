/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "console/history/report.h"

#include <cairo-pdf.h>
#include <glib/gi18n.h>
#include <gtk/gtk.h>

#include "base/error.h"
#include "config.h"
#include "console/history/report-map.h"
#include "record/facts.h"
#include "record/timestamp.h"

/* A4, in points, with margins that leave it whole on US Letter too. */
#define PAGE_WIDTH 595.0
#define PAGE_HEIGHT 842.0
#define MARGIN 50.0
#define TEXT_WIDTH (PAGE_WIDTH - 2 * MARGIN)
#define TEXT_BOTTOM (PAGE_HEIGHT - 90)
#define LABEL_WIDTH 150.0
#define GAP 10.0
#define ROW_SPACING 4.0
#define MAP_HEIGHT 260.0
#define HEADING_HEIGHT 60.0 /* with room for a row under it */

typedef struct
{
  const char *font;
  double grey;
} Style;

static const Style title_style = { "Sans Bold 18", 0 };
static const Style heading_style = { "Sans Bold 12", 0 };
static const Style body_style = { "Sans 9", 0 };
static const Style label_style = { "Sans 9", 0.35 };
static const Style small_style = { "Sans 7.5", 0.35 };

typedef struct
{
  TcRecord *record;
  const TcConfig *config;
  const char *title;
  const char *origin;
  gboolean right_to_left;

  cairo_t *cr;
  PangoContext *context;
  double y;
  guint page;
  guint pages; /* 0 on the dry run that counts them */
} Report;

static PangoLayout *
lay_out (const Report *self, const char *text, const Style *style, double width)
{
  g_autoptr (PangoFontDescription) font = pango_font_description_from_string (style->font);
  PangoLayout *layout = pango_layout_new (self->context);
  /* An isolate, so that a time or a URI keeps its order, and the text its side of the page. */
  g_autofree char *isolated = self->right_to_left ? g_strdup_printf ("\u2068%s\u2069", text) : NULL;

  pango_layout_set_font_description (layout, font);
  pango_layout_set_width (layout, pango_units_from_double (width));
  pango_layout_set_wrap (layout, PANGO_WRAP_WORD_CHAR);
  pango_layout_set_auto_dir (layout, FALSE);
  pango_layout_set_text (layout, isolated != NULL ? isolated : text, -1);
  return layout;
}

static void
show_line (const Report *self, PangoLayoutLine *line, const Style *style, double indent, double top)
{
  PangoRectangle box;

  pango_layout_line_get_extents (line, NULL, &box);
  cairo_set_source_rgb (self->cr, style->grey, style->grey, style->grey);
  cairo_move_to (self->cr,
                 self->right_to_left
                     ? PAGE_WIDTH - MARGIN - indent - pango_units_to_double (box.width)
                     : MARGIN + indent,
                 top - pango_units_to_double (box.y));
  pango_cairo_show_layout_line (self->cr, line);
}

static void
finish_page (Report *self)
{
  g_autofree char *number = g_strdup_printf (_ ("Page %u of %u"), self->page, self->pages);
  g_autofree char *text = g_strjoin (" · ", number, self->title, NULL);
  g_autoptr (PangoLayout) layout = lay_out (self, text, &small_style, TEXT_WIDTH);

  show_line (self, pango_layout_get_line_readonly (layout, 0), &small_style, 0, TEXT_BOTTOM + 16);
  cairo_show_page (self->cr);
}

static void
make_room (Report *self, double height)
{
  if (self->y + height <= TEXT_BOTTOM || self->y <= MARGIN)
    return;

  finish_page (self);
  self->page++;
  self->y = MARGIN;
}

/* Line by line, so that text of any length goes on over the page. */
static void
flow (Report *self, PangoLayout *layout, const Style *style, double indent)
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

static void
add_text (Report *self, const char *text, const Style *style)
{
  g_autoptr (PangoLayout) layout = lay_out (self, text, style, TEXT_WIDTH);

  flow (self, layout, style, 0);
  self->y += ROW_SPACING;
}

static void
add_heading (Report *self, const char *text, double room)
{
  self->y += GAP;
  make_room (self, room);
  add_text (self, text, &heading_style);
  cairo_rectangle (self->cr, MARGIN, self->y - 2, TEXT_WIDTH, 0.5);
  cairo_fill (self->cr);
  self->y += ROW_SPACING;
}

static double
get_height (PangoLayout *layout)
{
  int height = 0;

  pango_layout_get_size (layout, NULL, &height);
  return pango_units_to_double (height);
}

static void
add_row (Report *self, const char *label, const char *value)
{
  g_autoptr (PangoLayout) start = lay_out (self, label, &label_style, LABEL_WIDTH - GAP);
  g_autoptr (PangoLayout) end = lay_out (self, value, &body_style, TEXT_WIDTH - LABEL_WIDTH);
  double label_bottom;
  double top;
  guint page;

  make_room (self, MAX (get_height (start), MIN (get_height (end), HEADING_HEIGHT)));
  top = self->y;
  flow (self, start, &label_style, 0);
  label_bottom = self->y;
  page = self->page;

  self->y = MIN (top, label_bottom);
  flow (self, end, &body_style, LABEL_WIDTH);
  self->y = (page == self->page ? MAX (self->y, label_bottom) : self->y) + ROW_SPACING;
}

static void
add_map (Report *self)
{
  add_heading (self, _ ("Map"), MAP_HEIGHT + HEADING_HEIGHT);
  if (self->pages > 0)
    {
      cairo_save (self->cr);
      cairo_translate (self->cr, MARGIN, self->y);
      tc_report_map_paint (self->cr, TEXT_WIDTH, MAP_HEIGHT, self->record, self->config);
      cairo_restore (self->cr);
    }

  self->y += MAP_HEIGHT + ROW_SPACING;
  add_text (self,
            _ ("The triangle is the last position, and a circle around it shows its accuracy. A "
               "trail starts at the white dot. North is up. Coasts made with Natural Earth."),
            &small_style);
}

static void
add_notes (Report *self)
{
  gboolean any = FALSE;

  add_heading (self, _ ("Notes"), HEADING_HEIGHT);
  for (guint i = 0; i < self->record->timeline->len; i++)
    {
      TcEntry *entry = self->record->timeline->pdata[i];
      g_autofree char *stamp = NULL;
      g_autofree char *byline = NULL;

      if (tc_entry_get_note (entry) == NULL)
        continue;

      stamp = tc_timestamp_to_text (entry->time);
      byline = g_strjoin ("\n", stamp, entry->event->dispatcher, NULL);
      add_row (self, byline, tc_entry_get_note (entry));
      any = TRUE;
    }

  if (!any)
    add_text (self, _ ("There are no notes."), &label_style);
}

static gboolean
add_timeline (Report *self, TcJobProgress *progress, GError **error)
{
  const GPtrArray *timeline = self->record->timeline;
  g_autofree char *source = g_strdup_printf (
      _ ("From records %lld to %lld of the desk’s journal, which also holds the messages."),
      (long long) tc_incident_get_number (self->record->incident),
      (long long) ((TcEntry *) timeline->pdata[timeline->len - 1])->event->seq);

  add_heading (self, _ ("Timeline"), HEADING_HEIGHT);
  for (guint i = 0; i < timeline->len; i++)
    {
      TcEntry *entry = timeline->pdata[i];
      g_autofree char *stamp = tc_timestamp_to_text (entry->time);

      add_row (self, stamp, entry->text);
      if (!tc_job_progress_update (progress, i + (self->pages > 0 ? timeline->len : 0),
                                   2 * (gint64) timeline->len, error))
        return FALSE;
    }

  self->y += ROW_SPACING;
  add_text (self, source, &small_style);
  return TRUE;
}

static gboolean
add_everything (Report *self, TcJobProgress *progress, GError **error)
{
  g_autoptr (GArray) facts = tc_facts_list (self->record, self->config);

  add_text (self, self->title, &title_style);
  add_text (self, self->origin, &label_style);

  add_heading (self, _ ("Facts"), HEADING_HEIGHT);
  for (guint i = 0; i < facts->len; i++)
    add_row (self, g_array_index (facts, TcFact, i).label, g_array_index (facts, TcFact, i).value);

  if (self->record->positions->len > 0)
    add_map (self);
  add_notes (self);
  return add_timeline (self, progress, error);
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
render (Report *self, GByteArray *pdf, TcJobProgress *progress, GError **error)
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

  whole = add_everything (self, progress, error);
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
tc_report_write (TcRecord *record, const TcConfig *config, const char *author, gboolean is_exercise,
                 GOutputStream *stream, TcJobProgress *progress, GError **error)
{
  g_autofree char *now = tc_timestamp_to_text (g_get_real_time ());
  g_autofree char *title =
      g_strdup_printf (is_exercise ? _ ("EXERCISE · Report of Incident %lld · %s")
                                   : _ ("Report of Incident %lld · %s"),
                       (long long) tc_incident_get_number (record->incident),
                       tc_incident_get_title (record->incident));
  g_autofree char *origin =
      g_strdup_printf (_ ("Made by %s at the desk %s, %s"), author, config->account.mcptt_id, now);
  g_autoptr (GByteArray) pdf = g_byte_array_new ();
  Report self = { record, config, title, origin,
                  gtk_widget_get_default_direction () == GTK_TEXT_DIR_RTL };

  return render (&self, NULL, progress, error) && render (&self, pdf, progress, error)
         && g_output_stream_write_all (stream, pdf->data, pdf->len, NULL, NULL, error);
}
