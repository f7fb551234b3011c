/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "console/history/details-window.h"

#include <glib/gi18n.h>

#include "base/program.h"
#include "base/time-text.h"
#include "console/alarm/attention-bar.h"
#include "console/common/outcome-buttons.h"
#include "console/common/widgets.h"
#include "console/history/save-bar.h"
#include "console/history/timeline.h"
#include "record/facts.h"

struct _TcDetailsWindow
{
  AdwWindow parent_instance;

  GtkWidget *exercise;
  TcAttentionBar *attention;
  TcSaveBar *saver;
  GtkStack *stack;
  AdwStatusPage *status;
  GtkGrid *facts;
  TcTimeline *timeline;
  TcOutcomeButtons *outcome;
  GtkWidget *notes_scroller;
  GtkBox *notes;
  GtkEditable *note;

  TcHistory *history;
  gint64 id;
  TcIncident *incident; /* NULL until it has been found */
  gboolean asking;
  gboolean asks_again;
  guint entries_shown;
  int fact_rows;
};

G_DEFINE_FINAL_TYPE (TcDetailsWindow, tc_details_window, ADW_TYPE_WINDOW)

static GtkWidget *
create_label (const char *text, const char *style)
{
  GtkWidget *label = g_object_new (GTK_TYPE_LABEL, "label", text, "xalign", 0.0, "yalign", 0.0,
                                   "wrap", TRUE, "wrap-mode", PANGO_WRAP_WORD_CHAR, NULL);

  tc_widget_set_css_classes (label, style, NULL);
  return label;
}

static void
add_fact_row (TcDetailsWindow *self)
{
  GtkWidget *name = create_label (NULL, "dim-label");
  GtkWidget *value = create_label (NULL, NULL);

  gtk_label_set_wrap (GTK_LABEL (name), FALSE);
  gtk_label_set_selectable (GTK_LABEL (value), TRUE);
  gtk_widget_set_hexpand (value, TRUE);
  gtk_accessible_update_relation (GTK_ACCESSIBLE (value), GTK_ACCESSIBLE_RELATION_DESCRIBED_BY,
                                  name, NULL, -1);
  gtk_grid_attach (self->facts, name, 0, self->fact_rows, 1, 1);
  gtk_grid_attach (self->facts, value, 1, self->fact_rows++, 1, 1);
}

/* The labels stay, so that a change takes neither the focus nor a selection away. */
static void
show_facts (TcDetailsWindow *self, TcRecord *record, const TcConfig *config)
{
  g_autoptr (GArray) facts = tc_facts_list (record, config);
  gboolean is_rtl = gtk_widget_get_direction (GTK_WIDGET (self)) == GTK_TEXT_DIR_RTL;

  while (self->fact_rows < (int) facts->len)
    add_fact_row (self);

  for (int row = 0; row < self->fact_rows; row++)
    {
      TcFact fact =
          row < (int) facts->len ? g_array_index (facts, TcFact, row) : (TcFact){ "", NULL };
      /* Right to left, only an isolate keeps a time and its offset in order. */
      g_autofree char *value = is_rtl && fact.value != NULL
                                   ? g_strdup_printf ("\u2068%s\u2069", fact.value)
                                   : g_strdup (fact.value);

      tc_label_set_text_or_hide (GTK_LABEL (gtk_grid_get_child_at (self->facts, 0, row)),
                                 fact.label);
      tc_label_set_text_or_hide (GTK_LABEL (gtk_grid_get_child_at (self->facts, 1, row)), value);
    }
}

static void
show_note (TcDetailsWindow *self, TcEntry *entry)
{
  g_autofree char *clock = tc_time_to_clock (entry->time);
  g_autofree char *byline = g_strjoin (" · ", clock, entry->event->dispatcher, NULL);

  gtk_box_prepend (self->notes, create_label (tc_entry_get_note (entry), "note"));
  gtk_box_prepend (self->notes, create_label (byline, "dim-label"));
  gtk_widget_show (self->notes_scroller);
}

static void
show_absence (TcDetailsWindow *self, const char *title, const char *problem)
{
  g_autofree char *markup = problem != NULL ? g_markup_escape_text (problem, -1) : NULL;

  adw_status_page_set_title (self->status, title);
  adw_status_page_set_description (self->status, markup);
  gtk_stack_set_visible_child (self->stack, GTK_WIDGET (self->status));
  gtk_widget_action_set_enabled (GTK_WIDGET (self), "details.report", FALSE);
}

static void
show_record (TcDetailsWindow *self, TcRecord *record)
{
  const TcConfig *config = tc_desk_get_config (tc_history_get_desk (self->history));
  gboolean is_first = self->entries_shown == 0;
  g_autofree char *title = g_strdup_printf (_ ("Incident %lld · %s"),
                                            (long long) tc_incident_get_number (record->incident),
                                            tc_incident_get_title (record->incident));

  gtk_window_set_title (GTK_WINDOW (self), title);
  gtk_widget_action_set_enabled (GTK_WIDGET (self), "details.report", TRUE);
  gtk_stack_set_visible_child_name (self->stack, "incident");
  g_set_object (&self->incident, record->incident);
  show_facts (self, record, config);
  tc_outcome_buttons_show (self->outcome, tc_history_get_desk (self->history), record->incident,
                           record->finding);
  if (record->timeline->len <= self->entries_shown)
    return;

  tc_timeline_catch_up (self->timeline, record, tc_history_get_desk (self->history));
  self->entries_shown = record->timeline->len;
  while (gtk_widget_get_first_child (GTK_WIDGET (self->notes)) != NULL)
    gtk_box_remove (self->notes, gtk_widget_get_first_child (GTK_WIDGET (self->notes)));
  for (guint i = 0; i < record->timeline->len; i++)
    if (tc_entry_get_note (record->timeline->pdata[i]) != NULL)
      show_note (self, record->timeline->pdata[i]);

  if (is_first)
    gtk_widget_grab_focus (GTK_WIDGET (self->note));
}

static void update (TcDetailsWindow *self);

static void
on_found (TcRecord *record, const GError *error, gpointer data)
{
  g_autoptr (TcDetailsWindow) self = data;

  self->asking = FALSE;
  if (self->history == NULL || !gtk_widget_get_visible (GTK_WIDGET (self)))
    return;

  if (record != NULL)
    show_record (self, record);
  else if (error != NULL)
    show_absence (self, _ ("The Journal Cannot Be Read"), error->message);
  else
    show_absence (self, _ ("No Such Incident"), NULL);

  if (self->asks_again)
    update (self);
}

static void
update (TcDetailsWindow *self)
{
  self->asks_again = self->asking;
  if (self->asking || self->history == NULL)
    return;

  self->asking = TRUE;
  tc_history_find (self->history, self->id, on_found, g_object_ref (self));
}

static void
on_add_note (TcDetailsWindow *self)
{
  g_autofree char *text = g_strstrip (g_strdup (gtk_editable_get_text (self->note)));

  if (*text != '\0')
    tc_desk_add_note (tc_history_get_desk (self->history), self->incident, text);

  gtk_editable_set_text (self->note, "");
  gtk_widget_grab_focus (GTK_WIDGET (self->note));
}

static void
on_report (GtkWidget *widget, const char *action, GVariant *parameter)
{
  TcDetailsWindow *self = TC_DETAILS_WINDOW (widget);

  if (self->incident != NULL)
    tc_save_bar_report (self->saver, self->history, self->incident);
}

/* A slip of the finger must not throw away a note that is half written. */
static gboolean
on_escape (GtkWidget *widget, GVariant *arguments, gpointer data)
{
  TcDetailsWindow *self = TC_DETAILS_WINDOW (widget);

  if (!tc_timeline_go_back (self->timeline) && *gtk_editable_get_text (self->note) == '\0')
    gtk_window_close (GTK_WINDOW (self));

  return TRUE;
}

static TcDetailsWindow *
find_open (gint64 id)
{
  GListModel *windows = gtk_window_get_toplevels ();

  for (guint i = 0; i < g_list_model_get_n_items (windows); i++)
    {
      g_autoptr (GtkWindow) window = g_list_model_get_item (windows, i);

      if (TC_IS_DETAILS_WINDOW (window) && TC_DETAILS_WINDOW (window)->id == id)
        return TC_DETAILS_WINDOW (window);
    }

  return NULL;
}

void
tc_details_window_present (GtkApplicationWindow *desk_window, TcHistory *history,
                           gint64 incident_id)
{
  TcDetailsWindow *self = find_open (incident_id);

  /* The window is not transient, or it would stay on top of the alerts. */
  if (self == NULL)
    {
      self = g_object_new (TC_TYPE_DETAILS_WINDOW, NULL);
      self->history = g_object_ref (history);
      self->id = incident_id;

      gtk_widget_set_visible (self->exercise, tc_history_is_exercise (history));
      gtk_widget_insert_action_group (GTK_WIDGET (self), "win", G_ACTION_GROUP (desk_window));
      tc_attention_bar_set_desk (self->attention, tc_history_get_desk (history));
      g_signal_connect_object (history, "changed", G_CALLBACK (update), self, G_CONNECT_SWAPPED);
      g_signal_connect_object (tc_history_get_desk (history), "stopped",
                               G_CALLBACK (gtk_window_destroy), self, G_CONNECT_SWAPPED);
      show_absence (self, _ ("Reading the Journal…"), NULL);
      update (self);
    }

  gtk_window_present (GTK_WINDOW (self));
}

static void
tc_details_window_dispose (GObject *object)
{
  g_clear_object (&TC_DETAILS_WINDOW (object)->history);
  g_clear_object (&TC_DETAILS_WINDOW (object)->incident);

  G_OBJECT_CLASS (tc_details_window_parent_class)->dispose (object);
}

static void
tc_details_window_class_init (TcDetailsWindowClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->dispose = tc_details_window_dispose;

  g_type_ensure (TC_TYPE_ATTENTION_BAR);
  g_type_ensure (TC_TYPE_OUTCOME_BUTTONS);
  g_type_ensure (TC_TYPE_SAVE_BAR);
  g_type_ensure (TC_TYPE_TIMELINE);

  gtk_widget_class_install_action (widget_class, "details.report", NULL, on_report);
  gtk_widget_class_add_binding_action (widget_class, GDK_KEY_s, GDK_CONTROL_MASK, "details.report",
                                       NULL);
  gtk_widget_class_add_binding_action (widget_class, GDK_KEY_w, GDK_CONTROL_MASK, "window.close",
                                       NULL);
  gtk_widget_class_add_binding (widget_class, GDK_KEY_Escape, 0, on_escape, NULL);

  gtk_widget_class_set_template_from_resource (widget_class,
                                               TC_RESOURCES "history/details-window.ui");
  gtk_widget_class_bind_template_child (widget_class, TcDetailsWindow, exercise);
  gtk_widget_class_bind_template_child (widget_class, TcDetailsWindow, attention);
  gtk_widget_class_bind_template_child (widget_class, TcDetailsWindow, saver);
  gtk_widget_class_bind_template_child (widget_class, TcDetailsWindow, stack);
  gtk_widget_class_bind_template_child (widget_class, TcDetailsWindow, status);
  gtk_widget_class_bind_template_child (widget_class, TcDetailsWindow, facts);
  gtk_widget_class_bind_template_child (widget_class, TcDetailsWindow, timeline);
  gtk_widget_class_bind_template_child (widget_class, TcDetailsWindow, outcome);
  gtk_widget_class_bind_template_child (widget_class, TcDetailsWindow, notes_scroller);
  gtk_widget_class_bind_template_child (widget_class, TcDetailsWindow, notes);
  gtk_widget_class_bind_template_child (widget_class, TcDetailsWindow, note);
  gtk_widget_class_bind_template_callback (widget_class, on_add_note);
}

static void
tc_details_window_init (TcDetailsWindow *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
}
