/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "console/history/summary-report.h"

#include <glib/gi18n.h>

#include "console/history/pdf.h"
#include "desk/board/activity.h"
#include "record/facts.h"
#include "record/timestamp.h"

#define CHART_HEIGHT 90.0

typedef struct
{
  const TcSummary *summary;
  TcJobProgress *progress;
  guint rows_done; /* of the tables, in both runs */
} Report;

/* Rounded down, so that only all of it is 100%. */
static char *
describe_share (gint64 part, gint64 whole)
{
  guint thousandths;

  if (whole == 0)
    return g_strdup ("–");

  thousandths = (guint) (1000.0 * (double) part / (double) whole);
  /* Translators: a percentage. */
  return g_strdup_printf (_ ("%.1f%%"), thousandths / 10.0);
}

static char *
describe_within_target (const TcSummary *summary, const TcTally *tally)
{
  return describe_share (tally->within_target, summary->target > 0 ? tally->incidents : 0);
}

/* Takes @value. */
static void
add_figure (TcPdf *pdf, const char *label, char *value)
{
  tc_pdf_add_row (pdf, label, value);
  g_free (value);
}

static void
add_count (TcPdf *pdf, const char *label, gint64 count)
{
  add_figure (pdf, label, g_strdup_printf ("%" G_GINT64_FORMAT, count));
}

static void
add_incidents (TcPdf *pdf, const TcSummary *summary)
{
  const guint *outcomes = summary->all->outcomes;

  tc_pdf_add_heading (pdf, _ ("Incidents"), 0);
  add_count (pdf, _ ("In all"), summary->all->incidents);
  for (TcFinding finding = TC_FINDING_GENUINE; finding <= TC_FINDING_TEST; finding++)
    add_count (pdf, tc_finding_get_label (finding), outcomes[finding]);
  add_count (pdf, _ ("No outcome recorded"), outcomes[TC_FINDING_NONE]);
  if (summary->late > 0)
    add_count (pdf, _ ("Delivered late"), summary->late);
  if (summary->refused > 0)
    add_count (pdf, _ ("Alerts refused in an overload"), summary->refused);
}

static char *
describe_target_met (const TcSummary *summary)
{
  g_autofree char *share = describe_within_target (summary, summary->all);

  if (summary->target == 0 || summary->all->incidents == 0)
    return g_steal_pointer (&share);

  /* Translators: "80.0% (4 of 5)" */
  return g_strdup_printf (_ ("%s (%u of %u)"), share, summary->all->within_target,
                          summary->all->incidents);
}

static void
add_acknowledging (TcPdf *pdf, const TcSummary *summary)
{
  TcSpread spread = tc_tally_measure (summary->all);

  tc_pdf_add_heading (pdf, _ ("Time to Acknowledge"), 0);
  add_figure (pdf, _ ("Target"),
              summary->target > 0 ? tc_facts_describe_span (summary->target)
                                  : g_strdup (_ ("This desk has none")));
  add_figure (pdf, _ ("Within target"), describe_target_met (summary));
  add_figure (pdf, _ ("Median"), tc_facts_describe_span (spread.median));
  add_figure (pdf, _ ("95th percentile"), tc_facts_describe_span (spread.p95));
  add_count (pdf, _ ("Not acknowledged"), summary->all->unacknowledged);
  tc_pdf_add_text (pdf,
                   _ ("From an incident’s arrival to its first acknowledgement. One that nobody "
                      "has acknowledged misses the target, and ranks as the slowest."),
                   TC_PDF_SMALL);
}

static void
add_listening (TcPdf *pdf, const TcSummary *summary)
{
  static const char *const labels[TC_N_SERVICES] = {
    [TC_SERVICE_LISTENING] = N_ ("Listening to all groups"),
    [TC_SERVICE_DEGRADED] = N_ ("Listening only in part"),
    [TC_SERVICE_DEAF] = N_ ("Running, but not listening"),
    [TC_SERVICE_CLOSED] = N_ ("Desk closed"),
    [TC_SERVICE_UNKNOWN] = N_ ("Not on record"),
  };

  tc_pdf_add_heading (pdf, _ ("Listening"), 0);
  add_figure (pdf, _ ("Share of the period"),
              describe_share (summary->service[TC_SERVICE_LISTENING], summary->to - summary->from));
  for (TcService service = 0; service < TC_N_SERVICES; service++)
    add_figure (pdf, _ (labels[service]), tc_facts_describe_span (summary->service[service]));
  tc_pdf_add_text (pdf,
                   _ ("Only time spent listening to all groups counts. Not on record is the time "
                      "before the journal began, and from the last record before a crash until "
                      "the next start."),
                   TC_PDF_SMALL);
}

/* The ID tells two of the same name apart. */
static char *
describe_subject (const TcTally *tally, const char *otherwise)
{
  if (tally->name != NULL)
    return g_strjoin ("\n", tally->name, tally->id, NULL);

  return g_strdup (tally->id != NULL ? tally->id : otherwise);
}

/* A column has no room for "not acknowledged". */
static char *
describe_wait (GTimeSpan wait)
{
  /* Translators: in a narrow column of times to acknowledge. */
  return wait == TC_SPAN_NEVER ? g_strdup (_ ("never")) : tc_facts_describe_span (wait);
}

static void
add_tally (TcPdf *pdf, const TcSummary *summary, const TcTally *tally, const char *nameless)
{
  TcSpread spread = tc_tally_measure (tally);
  g_autofree char *subject = describe_subject (tally, nameless);
  g_autofree char *incidents = g_strdup_printf ("%u", tally->incidents);
  g_autofree char *false_alarms = g_strdup_printf ("%u", tally->outcomes[TC_FINDING_FALSE_ALARM]);
  g_autofree char *share = describe_within_target (summary, tally);
  g_autofree char *median = describe_wait (spread.median);
  g_autofree char *p95 = describe_wait (spread.p95);

  tc_pdf_add_table_row (
      pdf, (const char *const[]){ subject, incidents, false_alarms, share, median, p95, NULL });
}

typedef struct
{
  const char *heading;
  const char *subject;  /* the first column's heading */
  const char *nameless; /* for the row of the incidents that have no such subject */
  const GPtrArray *tallies;
} Table;

static gboolean
add_table (Report *self, TcPdf *pdf, const Table *table, GError **error)
{
  const TcSummary *summary = self->summary;
  const char *const headings[] = { table->subject,
                                   _ ("Incidents"),
                                   _ ("False alarms"),
                                   _ ("Within target"),
                                   _ ("Median"),
                                   _ ("95th percentile"),
                                   NULL };
  guint rows = summary->groups->len + summary->dispatchers->len + summary->false_alarm_radios->len;

  tc_pdf_add_heading (pdf, table->heading, 0);
  if (table->tallies->len == 0)
    {
      tc_pdf_add_text (pdf, _ ("There are none."), TC_PDF_DIM);
      return TRUE;
    }

  tc_pdf_begin_table (pdf, headings);
  for (guint i = 0; i < table->tallies->len; i++)
    {
      add_tally (pdf, summary, table->tallies->pdata[i], table->nameless);
      if (!tc_job_progress_update (self->progress, ++self->rows_done, 2 * (gint64) rows, error))
        return FALSE;
    }

  return TRUE;
}

static gboolean
add_everything (TcPdf *pdf, gpointer data, GError **error)
{
  Report *self = data;
  const TcSummary *summary = self->summary;
  const Table tables[] = {
    { _ ("By Group"), _ ("Group"), _ ("No group"), summary->groups },
    { _ ("By Dispatcher"), _ ("First acknowledged by"), _ ("Nobody"), summary->dispatchers },
    { _ ("Radios with Repeated False Alarms"), _ ("User"), NULL, summary->false_alarm_radios },
  };

  for (guint i = 0; i < summary->warnings->len; i++)
    tc_pdf_add_text (pdf, summary->warnings->pdata[i], TC_PDF_STRONG);

  tc_pdf_add_heading (pdf, _ ("Period"), 0);
  add_figure (pdf, _ ("From"), tc_timestamp_to_text (summary->from));
  add_figure (pdf, _ ("Until"), tc_timestamp_to_text (summary->to));

  add_incidents (pdf, summary);
  add_acknowledging (pdf, summary);
  add_listening (pdf, summary);
  if (summary->all->incidents == 0)
    return TRUE;

  tc_pdf_add_heading (pdf, _ ("By Hour of the Day"), CHART_HEIGHT);
  tc_pdf_add_bars (pdf, summary->by_hour, TC_HOURS_PER_DAY, CHART_HEIGHT);
  for (gsize i = 0; i < G_N_ELEMENTS (tables); i++)
    if (!add_table (self, pdf, &tables[i], error))
      return FALSE;

  return TRUE;
}

static char *
describe_date (gint64 time)
{
  g_autoptr (GDateTime) local = tc_time_to_local (time);

  return g_date_time_format (local, "%Y-%m-%d");
}

gboolean
tc_summary_report_write (const TcSummary *summary, const TcConfig *config, const char *author,
                         gboolean is_exercise, GOutputStream *stream, TcJobProgress *progress,
                         GError **error)
{
  g_autofree char *first = describe_date (summary->from);
  g_autofree char *last = describe_date (MAX (summary->to - 1, summary->from));
  g_autofree char *title = g_strdup_printf (
      is_exercise ? _ ("EXERCISE · Summary · %s to %s") : _ ("Summary · %s to %s"), first, last);

  return tc_pdf_write (title, author, config->account.mcptt_id, add_everything,
                       &(Report){ summary, progress }, stream, error);
}
