/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "console/history/save-bar.h"

#include <glib/gi18n.h>

#include "base/error.h"
#include "base/program.h"
#include "base/time-text.h"
#include "base/worker.h"
#include "console/common/file-chooser.h"
#include "console/common/widgets.h"
#include "console/history/report.h"
#include "console/history/summary-report.h"
#include "record/atomic-file.h"

#define TICK_MS 100

typedef struct
{
  TcWriteFunc write; /* gets the job */
  TcSaveBar *bar;
  TcHistory *history;
  gint64 incident_id; /* of a report; else 0 */
  TcRecord *record;
  TcExportFormat format;
  TcFilter filter;
  char *author;

  char *path;
  GPtrArray *unwritten;
  TcJobProgress reading;
  TcJobProgress writing;
} Job;

struct _TcSaveBar
{
  GtkBox parent_instance;

  GtkLabel *label;
  GtkProgressBar *progress;
  GtkWidget *cancel;
  GtkWidget *dismiss;

  Job *job; /* ours while the chooser is open, and then the thread's */
  guint ticker;
};

G_DEFINE_FINAL_TYPE (TcSaveBar, tc_save_bar, GTK_TYPE_BOX)

static Job *
job_new (TcHistory *history, TcWriteFunc write)
{
  Job *job = g_new0 (Job, 1);

  job->write = write;
  job->history = g_object_ref (history);
  job->author = g_strdup (tc_desk_get_dispatcher (tc_history_get_desk (history)));
  job->reading.cancellable = job->writing.cancellable = g_cancellable_new ();
  return job;
}

static void
job_free (Job *job)
{
  g_clear_pointer (&job->unwritten, g_ptr_array_unref);
  g_object_unref (job->reading.cancellable);
  g_object_unref (job->history);
  g_clear_object (&job->record);
  tc_filter_clear (&job->filter);
  g_free (job->author);
  g_free (job->path);
  g_free (job);
}

static const TcConfig *
get_config (const Job *job)
{
  return tc_desk_get_config (tc_history_get_desk (job->history));
}

static gboolean
write_report (GOutputStream *stream, gpointer data, GError **error)
{
  Job *job = data;

  return tc_report_write (job->record, get_config (job), job->author,
                          tc_history_is_exercise (job->history), stream, &job->writing, error);
}

static gboolean
write_summary (GOutputStream *stream, gpointer data, GError **error)
{
  Job *job = data;
  g_autoptr (TcSummary) summary = tc_summary_new (&(TcSummaryJob){ .config = get_config (job),
                                                                   .from = job->filter.from,
                                                                   .to = job->filter.to,
                                                                   .desk_is_running = TRUE,
                                                                   .unwritten = job->unwritten,
                                                                   .progress = &job->reading },
                                                  error);

  return summary != NULL
         && tc_summary_report_write (summary, get_config (job), job->author,
                                     tc_history_is_exercise (job->history), stream, &job->writing,
                                     error);
}

static gboolean
write_export (GOutputStream *stream, gpointer data, GError **error)
{
  static const char byte_order_mark[] = "\xef\xbb\xbf";
  Job *job = data;

  /* Without the mark, spreadsheets guess at the encoding. */
  return (job->format != TC_EXPORT_CSV
          || g_output_stream_write_all (stream, byte_order_mark, strlen (byte_order_mark), NULL,
                                        NULL, error))
         && tc_export_write (&(TcExportJob){ get_config (job), &job->filter, job->format,
                                             job->unwritten, &job->reading, &job->writing },
                             stream, error);
}

static gboolean
run_job (gpointer data, GError **error)
{
  Job *job = data;

  return tc_atomic_file_write (job->path, job->write, job, job->writing.cancellable, error);
}

/* Takes @text. */
static void
show (TcSaveBar *self, char *text, const char *style)
{
  gtk_label_set_text (self->label, text);
  gtk_widget_set_visible (GTK_WIDGET (self->progress), self->job != NULL);
  gtk_widget_set_visible (self->cancel, self->job != NULL);
  gtk_widget_set_visible (self->dismiss, self->job == NULL);
  tc_widget_set_css_classes (GTK_WIDGET (self), "bar", style);
  gtk_widget_show (GTK_WIDGET (self));
  g_free (text);
}

static void
on_job_done (gpointer data, const GError *error)
{
  Job *job = data;
  g_autoptr (TcSaveBar) self = job->bar;
  g_autofree char *name = g_filename_display_basename (job->path);

  g_clear_handle_id (&self->ticker, g_source_remove);
  g_clear_pointer (&self->job, job_free);

  if (error == NULL)
    show (self, g_strdup_printf (_ ("Saved %s"), name), NULL);
  else if (g_error_matches (error, G_IO_ERROR, G_IO_ERROR_CANCELLED))
    show (self, g_strdup_printf (_ ("Stopped. %s was not saved."), name), NULL);
  else
    show (self, g_strdup_printf (_ ("%s could not be saved. %s"), name, error->message), "fault");
}

static void
on_found (TcRecord *record, const GError *error, gpointer data)
{
  g_autoptr (GError) absence =
      g_error_new_literal (TC_ERROR, TC_ERROR_FAILED, _ ("No Such Incident"));
  Job *job = data;

  if (g_set_object (&job->record, record))
    tc_worker_run_alone (run_job, on_job_done, job);
  else
    on_job_done (job, error != NULL ? error : absence);
}

static gboolean
on_tick (gpointer data)
{
  TcSaveBar *self = data;

  gtk_progress_bar_set_fraction (self->progress,
                                 (g_atomic_int_get (&self->job->reading.thousandths)
                                  + g_atomic_int_get (&self->job->writing.thousandths))
                                     / 2000.0);
  return G_SOURCE_CONTINUE;
}

static void
on_chosen (GtkWidget *widget, GStrv paths)
{
  TcSaveBar *self = TC_SAVE_BAR (widget);
  g_autofree char *name = NULL;
  Job *job = self->job;

  job->path = paths != NULL ? g_strdup (paths[0]) : NULL;
  if (job->path == NULL)
    {
      g_clear_pointer (&self->job, job_free);
      if (paths != NULL)
        show (self, g_strdup (_ ("Nothing was saved. Choose a folder of this computer.")), "fault");
      return;
    }

  name = g_filename_display_basename (job->path);
  job->bar = g_object_ref (self);
  job->unwritten = tc_desk_copy_unwritten (tc_history_get_desk (job->history));
  self->ticker = g_timeout_add (TICK_MS, on_tick, self);
  gtk_progress_bar_set_fraction (self->progress, 0);
  show (self, g_strdup_printf (_ ("Saving %s…"), name), NULL);
  if (job->incident_id != 0)
    tc_history_find (job->history, job->incident_id, on_found, job);
  else
    tc_worker_run_alone (run_job, on_job_done, job);
}

/* Takes @job. */
static void
choose (TcSaveBar *self, Job *job, const char *title, const char *name)
{
  GtkFileChooserNative *chooser =
      self->job == NULL
          ? tc_file_chooser_new (GTK_WIDGET (self), title, GTK_FILE_CHOOSER_ACTION_SAVE, on_chosen)
          : NULL;

  if (chooser == NULL)
    {
      job_free (job);
      gtk_widget_error_bell (GTK_WIDGET (self));
      return;
    }

  self->job = job;
  g_signal_connect_object (tc_history_get_desk (job->history), "stopped",
                           G_CALLBACK (g_cancellable_cancel), job->reading.cancellable,
                           G_CONNECT_SWAPPED);

  gtk_file_chooser_set_current_name (GTK_FILE_CHOOSER (chooser), name);
  gtk_native_dialog_show (GTK_NATIVE_DIALOG (chooser));
}

void
tc_save_bar_export (TcSaveBar *self, TcHistory *history, const TcFilter *filter, const char *format)
{
  g_autoptr (GDateTime) now = g_date_time_new_now_local ();
  g_autofree char *date = g_date_time_format (now, "%Y-%m-%d");
  /* Translators: a file's name, with the date and the extension. */
  g_autofree char *name = g_strdup_printf (tc_history_is_exercise (history) ? _ ("exercise-%s.%s")
                                                                            : _ ("incidents-%s.%s"),
                                           date, format);
  Job *job = job_new (history, write_export);

  tc_export_parse_format (format, &job->format, NULL);
  job->filter = tc_filter_copy (filter);
  choose (self, job, _ ("Export Incidents"), name);
}

void
tc_save_bar_report (TcSaveBar *self, TcHistory *history, TcIncident *incident)
{
  /* Translators: a file's name. */
  g_autofree char *name =
      g_strdup_printf (_ ("incident-%lld.pdf"), (long long) tc_incident_get_number (incident));
  Job *job = job_new (history, write_report);

  job->incident_id = tc_incident_get_state (incident)->id;
  choose (self, job, _ ("Save Report"), name);
}

void
tc_save_bar_summary (TcSaveBar *self, TcHistory *history, gint64 from, gint64 to)
{
  gint64 now = g_get_real_time ();
  g_autoptr (GDateTime) last = tc_time_to_local (CLAMP (to, 1, now) - 1);
  g_autofree char *date = g_date_time_format (last, "%Y-%m-%d");
  /* Translators: a file's name, with the period's last date. */
  g_autofree char *name = g_strdup_printf (
      tc_history_is_exercise (history) ? _ ("exercise-summary-%s.pdf") : _ ("summary-%s.pdf"),
      date);
  Job *job = job_new (history, write_summary);

  job->filter = (TcFilter){ .from = from, .to = to };
  choose (self, job, _ ("Save Summary"), name);
}

static void
on_cancel (TcSaveBar *self)
{
  if (self->job != NULL)
    g_cancellable_cancel (self->job->reading.cancellable);
}

/* A job that waits for the chooser goes with it. A file that is being written is finished. */
static void
tc_save_bar_unroot (GtkWidget *widget)
{
  TcSaveBar *self = TC_SAVE_BAR (widget);

  if (self->job != NULL && self->job->path == NULL)
    g_clear_pointer (&self->job, job_free);

  GTK_WIDGET_CLASS (tc_save_bar_parent_class)->unroot (widget);
}

static void
tc_save_bar_class_init (TcSaveBarClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  widget_class->unroot = tc_save_bar_unroot;

  gtk_widget_class_set_template_from_resource (widget_class, TC_RESOURCES "history/save-bar.ui");
  gtk_widget_class_bind_template_child (widget_class, TcSaveBar, label);
  gtk_widget_class_bind_template_child (widget_class, TcSaveBar, progress);
  gtk_widget_class_bind_template_child (widget_class, TcSaveBar, cancel);
  gtk_widget_class_bind_template_child (widget_class, TcSaveBar, dismiss);
  gtk_widget_class_bind_template_callback (widget_class, on_cancel);
  gtk_widget_class_bind_template_callback (widget_class, gtk_widget_hide);
}

static void
tc_save_bar_init (TcSaveBar *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
}
