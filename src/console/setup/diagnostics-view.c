/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "console/setup/diagnostics-view.h"
#include "client/sent-tokens.h"

#include <adwaita.h>
#include <glib/gi18n.h>

#include "base/program.h"
#include "base/time-text.h"
#include "base/worker.h"
#include "config.h"
#include "console/alarm/fault-text.h"
#include "console/common/file-chooser.h"
#include "console/common/row-factory.h"
#include "console/common/widgets.h"
#include "console/setup/check-list.h"
#include "desk/diagnostics/check-forward.h"
#include "desk/diagnostics/check-room.h"
#include "desk/diagnostics/support-bundle.h"
#include "record/atomic-file.h"

struct _TcDiagnosticsView
{
  GtkBox parent_instance;

  GtkListBox *steps;
  GtkListBox *groups;
  GtkLabel *status;
  GtkLabel *newer;
  GtkListView *messages;
  GtkSingleSelection *selection;
  GtkStringList *headings;
  GtkTextBuffer *message;

  TcDesk *desk;
  /* A still of the trace: one that moved could not be read, and would cost time in a flood. */
  GPtrArray *trace;
  guint64 trace_count;
  guint ticker;
};

G_DEFINE_FINAL_TYPE (TcDiagnosticsView, tc_diagnostics_view, GTK_TYPE_BOX)

typedef struct
{
  TcDiagnosticsView *view;
  TcDesk *desk;
  char *path;
  char *versions;
  char *states;
} Bundle;

static void
update_link (TcDiagnosticsView *self)
{
  g_autoptr (GArray) steps = tc_check_lines_new ();
  g_autoptr (GArray) groups = tc_check_lines_new ();

  tc_check_steps (self->desk, steps);
  tc_check_room_state (self->desk, steps);
  tc_check_forwarding_state (self->desk, steps);
  tc_check_groups (self->desk, groups);
  tc_check_list_show (self->steps, steps);
  tc_check_list_show (self->groups, groups);
}

static gboolean
update_newer (gpointer data)
{
  TcDiagnosticsView *self = data;
  gulong count = (gulong) (tc_sip_trace_get_count () - self->trace_count);
  g_autofree char *text =
      g_strdup_printf (ngettext ("%lu newer message", "%lu newer messages", count), count);

  tc_label_set_text_or_hide (self->newer, count > 0 ? text : NULL);
  return G_SOURCE_CONTINUE;
}

static void
show_selected (TcDiagnosticsView *self)
{
  guint selected = gtk_single_selection_get_selected (self->selection);
  const TcSipTraceEntry *entry =
      selected < self->trace->len ? self->trace->pdata[self->trace->len - 1 - selected] : NULL;
  g_autofree char *text = tc_sent_tokens_hide (entry != NULL ? entry->text : "");

  gtk_text_buffer_set_text (self->message, text, -1);
}

static void
on_refresh (GtkWidget *widget, const char *action, GVariant *parameter)
{
  TcDiagnosticsView *self = TC_DIAGNOSTICS_VIEW (widget);
  g_autoptr (GStrvBuilder) builder = g_strv_builder_new ();
  g_auto (GStrv) headings = NULL;

  g_clear_pointer (&self->trace, g_ptr_array_unref);
  self->trace = tc_sip_trace_read ();
  self->trace_count = tc_sip_trace_get_count ();

  for (guint i = self->trace->len; i > 0; i--)
    {
      const TcSipTraceEntry *entry = self->trace->pdata[i - 1];
      g_autofree char *clock = tc_time_to_clock (entry->time);
      g_autofree char *heading = tc_support_describe_message (entry, clock);

      g_strv_builder_add (builder, heading);
    }

  headings = g_strv_builder_end (builder);
  gtk_string_list_splice (self->headings, 0,
                          g_list_model_get_n_items (G_LIST_MODEL (self->headings)),
                          (const char *const *) headings);
  gtk_single_selection_set_selected (self->selection, 0);
  gtk_adjustment_set_value (gtk_scrollable_get_vadjustment (GTK_SCROLLABLE (self->messages)), 0);
  show_selected (self);
  update_newer (self);
}

static gboolean
write_bundle (GOutputStream *stream, gpointer data, GError **error)
{
  const Bundle *bundle = data;
  g_autofree char *text =
      tc_support_make_bundle (tc_desk_get_config (bundle->desk), bundle->versions, bundle->states);

  return g_output_stream_write_all (stream, text, strlen (text), NULL, NULL, error);
}

static gboolean
save_bundle (gpointer data, GError **error)
{
  return tc_atomic_file_write (((Bundle *) data)->path, write_bundle, data, NULL, error);
}

static void
on_bundle_saved (gpointer data, const GError *error)
{
  g_autofree Bundle *bundle = data;
  g_autofree char *name = g_filename_display_basename (bundle->path);
  g_autofree char *text =
      error != NULL ? g_strdup_printf (_ ("%s could not be saved. %s"), name, error->message)
                    : g_strdup_printf (_ ("Saved %s"), name);

  tc_label_set_verdict (bundle->view->status, error != NULL ? "fault" : "passed", text);
  g_object_unref (bundle->view);
  g_object_unref (bundle->desk);
  g_free (bundle->path);
  g_free (bundle->versions);
  g_free (bundle->states);
}

static void
on_chosen (GtkWidget *owner, GStrv paths)
{
  TcDiagnosticsView *self = TC_DIAGNOSTICS_VIEW (owner);
  g_autofree char *faults = tc_fault_text_describe_all (self->desk);
  Bundle *bundle;

  if (paths != NULL && paths[0] == NULL)
    tc_label_set_verdict (self->status, "fault",
                          _ ("Nothing was saved. Choose a folder of this computer."));
  if (paths == NULL || paths[0] == NULL)
    return;

  bundle = g_new (Bundle, 1);
  *bundle = (Bundle){
    g_object_ref (self),
    g_object_ref (self->desk),
    g_strdup (paths[0]),
    g_strdup_printf ("Tocsin " PACKAGE_VERSION "\nGTK %u.%u.%u on %s\nlibadwaita %u.%u.%u",
                     gtk_get_major_version (), gtk_get_minor_version (), gtk_get_micro_version (),
                     G_OBJECT_TYPE_NAME (gtk_widget_get_display (owner)), adw_get_major_version (),
                     adw_get_minor_version (), adw_get_micro_version ()),
    tc_support_describe_desk (self->desk, faults),
  };
  tc_worker_run_alone (save_bundle, on_bundle_saved, bundle);
}

static void
on_save (GtkWidget *widget, const char *action, GVariant *parameter)
{
  GtkFileChooserNative *chooser = tc_file_chooser_new (widget, _ ("Save Support Bundle"),
                                                       GTK_FILE_CHOOSER_ACTION_SAVE, on_chosen);
  g_autoptr (GDateTime) now = g_date_time_new_now_local ();
  g_autofree char *name = g_date_time_format (now, "tocsin-support-%Y-%m-%d-%H%M.txt");

  if (chooser == NULL)
    return;

  gtk_file_chooser_set_current_name (GTK_FILE_CHOOSER (chooser), name);
  gtk_native_dialog_show (GTK_NATIVE_DIALOG (chooser));
}

static GtkWidget *
create_row (gpointer data)
{
  return g_object_new (GTK_TYPE_LABEL, "xalign", 0.0, "ellipsize", PANGO_ELLIPSIZE_END, NULL);
}

static void
bind_row (GtkWidget *row, gpointer heading)
{
  gtk_label_set_text (GTK_LABEL (row),
                      heading != NULL ? gtk_string_object_get_string (heading) : "");
}

static void
on_board_changed (TcDiagnosticsView *self, const TcChange *change)
{
  if (change->event->kind == TC_EVENT_OFF_NETWORK)
    update_link (self);
}

GtkWidget *
tc_diagnostics_view_new (TcDesk *desk)
{
  TcDiagnosticsView *self = g_object_new (TC_TYPE_DIAGNOSTICS_VIEW, NULL);

  self->desk = g_object_ref (desk);
  self->ticker = g_timeout_add_seconds (1, update_newer, self);

  tc_list_view_set_row_factory (self->messages, create_row, bind_row, NULL);
  on_refresh (GTK_WIDGET (self), NULL, NULL);
  update_link (self);
  g_signal_connect_object (self->selection, "notify::selected", G_CALLBACK (show_selected), self,
                           G_CONNECT_SWAPPED);
  g_signal_connect_object (tc_desk_get_board (desk), "changed", G_CALLBACK (on_board_changed), self,
                           G_CONNECT_SWAPPED);
  if (tc_desk_get_room (desk) != NULL)
    g_signal_connect_object (tc_desk_get_room (desk), "changed", G_CALLBACK (update_link), self,
                             G_CONNECT_SWAPPED);
  g_signal_connect_object (tc_desk_get_faults (desk), "changed", G_CALLBACK (update_link), self,
                           G_CONNECT_SWAPPED);
  g_signal_connect_object (desk, "link-changed", G_CALLBACK (update_link), self, G_CONNECT_SWAPPED);
  return GTK_WIDGET (self);
}

static gboolean
tc_diagnostics_view_grab_focus (GtkWidget *widget)
{
  return gtk_widget_child_focus (widget, GTK_DIR_TAB_FORWARD);
}

static void
tc_diagnostics_view_dispose (GObject *object)
{
  TcDiagnosticsView *self = TC_DIAGNOSTICS_VIEW (object);

  g_clear_handle_id (&self->ticker, g_source_remove);
  g_clear_pointer (&self->trace, g_ptr_array_unref);
  g_clear_object (&self->desk);

  G_OBJECT_CLASS (tc_diagnostics_view_parent_class)->dispose (object);
}

static void
tc_diagnostics_view_class_init (TcDiagnosticsViewClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->dispose = tc_diagnostics_view_dispose;
  widget_class->grab_focus = tc_diagnostics_view_grab_focus;

  gtk_widget_class_install_action (widget_class, "diagnostics.refresh", NULL, on_refresh);
  gtk_widget_class_install_action (widget_class, "diagnostics.save", NULL, on_save);
  gtk_widget_class_add_binding_action (widget_class, GDK_KEY_F5, 0, "diagnostics.refresh", NULL);
  gtk_widget_class_add_binding_action (widget_class, GDK_KEY_s, GDK_CONTROL_MASK,
                                       "diagnostics.save", NULL);

  gtk_widget_class_set_template_from_resource (widget_class,
                                               TC_RESOURCES "setup/diagnostics-view.ui");
  gtk_widget_class_bind_template_child (widget_class, TcDiagnosticsView, steps);
  gtk_widget_class_bind_template_child (widget_class, TcDiagnosticsView, groups);
  gtk_widget_class_bind_template_child (widget_class, TcDiagnosticsView, status);
  gtk_widget_class_bind_template_child (widget_class, TcDiagnosticsView, newer);
  gtk_widget_class_bind_template_child (widget_class, TcDiagnosticsView, messages);
  gtk_widget_class_bind_template_child (widget_class, TcDiagnosticsView, selection);
  gtk_widget_class_bind_template_child (widget_class, TcDiagnosticsView, headings);
  gtk_widget_class_bind_template_child (widget_class, TcDiagnosticsView, message);
}

static void
tc_diagnostics_view_init (TcDiagnosticsView *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
}
