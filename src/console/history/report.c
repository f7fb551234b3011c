/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "console/history/report.h"

#include <glib/gi18n.h>

#include "console/history/pdf.h"
#include "console/history/report-map.h"
#include "record/facts.h"
#include "record/timestamp.h"

#define MAP_HEIGHT 260.0

typedef struct
{
  TcRecord *record;
  const TcConfig *config;
  TcJobProgress *progress;
} Report;

static void
add_map (const Report *self, TcPdf *pdf)
{
  cairo_t *cr;

  tc_pdf_add_heading (pdf, _ ("Map"), MAP_HEIGHT);
  cr = tc_pdf_begin_picture (pdf, MAP_HEIGHT);
  if (!tc_pdf_is_dry_run (pdf))
    tc_report_map_paint (cr, TC_PDF_TEXT_WIDTH, MAP_HEIGHT, self->record, self->config);
  tc_pdf_end_picture (pdf);

  tc_pdf_add_text (
      pdf,
      _ ("The triangle is the last position, and a circle around it shows its accuracy. A "
         "trail starts at the white dot. North is up. Coasts made with Natural Earth."),
      TC_PDF_SMALL);
}

static void
add_notes (const Report *self, TcPdf *pdf)
{
  gboolean any = FALSE;

  tc_pdf_add_heading (pdf, _ ("Notes"), 0);
  for (guint i = 0; i < self->record->timeline->len; i++)
    {
      TcEntry *entry = self->record->timeline->pdata[i];
      g_autofree char *stamp = NULL;
      g_autofree char *byline = NULL;

      if (tc_entry_get_note (entry) == NULL)
        continue;

      stamp = tc_timestamp_to_text (entry->time);
      byline = g_strjoin ("\n", stamp, entry->event->dispatcher, NULL);
      tc_pdf_add_row (pdf, byline, tc_entry_get_note (entry));
      any = TRUE;
    }

  if (!any)
    tc_pdf_add_text (pdf, _ ("There are no notes."), TC_PDF_DIM);
}

static gboolean
add_timeline (const Report *self, TcPdf *pdf, GError **error)
{
  const GPtrArray *timeline = self->record->timeline;
  g_autofree char *source = g_strdup_printf (
      _ ("From records %lld to %lld of the desk’s journal, which also holds the messages."),
      (long long) self->record->state->id,
      (long long) ((TcEntry *) timeline->pdata[timeline->len - 1])->event->seq);

  tc_pdf_add_heading (pdf, _ ("Timeline"), 0);
  for (guint i = 0; i < timeline->len; i++)
    {
      TcEntry *entry = timeline->pdata[i];
      g_autofree char *stamp = tc_timestamp_to_text (entry->time);

      tc_pdf_add_row (pdf, stamp, entry->text);
      if (!tc_job_progress_update (self->progress,
                                   i + (tc_pdf_is_dry_run (pdf) ? 0 : timeline->len),
                                   2 * (gint64) timeline->len, error))
        return FALSE;
    }

  tc_pdf_add_text (pdf, source, TC_PDF_SMALL);
  return TRUE;
}

static gboolean
add_everything (TcPdf *pdf, gpointer data, GError **error)
{
  const Report *self = data;
  g_autoptr (GArray) facts = tc_facts_list (self->record, self->config);

  tc_pdf_add_heading (pdf, _ ("Facts"), 0);
  for (guint i = 0; i < facts->len; i++)
    tc_pdf_add_row (pdf, g_array_index (facts, TcFact, i).label,
                    g_array_index (facts, TcFact, i).value);

  if (self->record->positions->len > 0)
    add_map (self, pdf);
  add_notes (self, pdf);
  return add_timeline (self, pdf, error);
}

gboolean
tc_report_write (TcRecord *record, const TcConfig *config, const char *author, gboolean is_exercise,
                 GOutputStream *stream, TcJobProgress *progress, GError **error)
{
  g_autofree char *title =
      g_strdup_printf (is_exercise ? _ ("EXERCISE · Report of Incident %lld · %s")
                                   : _ ("Report of Incident %lld · %s"),
                       (long long) tc_incident_get_number (record->incident),
                       tc_incident_get_title (record->incident));

  return tc_pdf_write (title, author, config->account.mcptt_id, add_everything,
                       &(Report){ record, config, progress }, stream, error);
}
