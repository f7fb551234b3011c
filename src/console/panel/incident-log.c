/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "console/panel/incident-log.h"

#include "base/text.h"
#include "base/time-text.h"
#include "console/common/refresh-throttle.h"
#include "console/common/widgets.h"

#define MAX_LINES 12
#define LONGEST_LINE 600

struct _TcIncidentLog
{
  GtkBox parent_instance;

  TcHistory *history;
  gint64 id;
  gboolean is_stale;
  gboolean is_asking;
};

G_DEFINE_FINAL_TYPE (TcIncidentLog, tc_incident_log, GTK_TYPE_BOX)

/* The panel shows the latest position already, and tracking would crowd out all else. */
static gboolean
is_worth_showing (const TcEvent *event)
{
  return event->kind != TC_EVENT_POSITION && event->kind != TC_EVENT_STREET
         && event->kind != TC_EVENT_NUMBERED
         && !(event->kind == TC_EVENT_REQUEST_FINISHED && event->command == MCPTT_COMMAND_LOCATE);
}

/* Shows @text in @label, or in a new one if that is NULL. Returns the label after it. */
static GtkWidget *
show_line (TcIncidentLog *self, GtkWidget *label, const char *text, const char *style)
{
  g_autofree char *shown = tc_text_shorten (text, LONGEST_LINE);

  if (label == NULL)
    {
      label = g_object_new (GTK_TYPE_LABEL, "xalign", 0.0, "wrap", TRUE, "wrap-mode",
                            PANGO_WRAP_WORD_CHAR, NULL);
      gtk_box_append (GTK_BOX (self), label);
    }

  tc_label_set_text_or_hide (GTK_LABEL (label), shown);
  tc_widget_set_css_classes (label, style, NULL);
  return gtk_widget_get_next_sibling (label);
}

/* Notes are never crowded out: "Do not cancel" must be read however much has happened since. */
static void
show_timeline (TcIncidentLog *self, const GPtrArray *timeline, const char *problem)
{
  GtkWidget *label = gtk_widget_get_first_child (GTK_WIDGET (self));
  guint counts[2] = { 0 };

  if (problem != NULL)
    label = show_line (self, label, problem, "caveat");

  for (guint i = timeline != NULL ? timeline->len : 0; i-- > 0;)
    {
      TcEntry *entry = timeline->pdata[i];
      gboolean is_note = tc_entry_get_note (entry) != NULL;

      if (is_worth_showing (entry->event) && counts[is_note]++ < MAX_LINES)
        {
          g_autofree char *clock = tc_time_to_clock (entry->time);
          g_autofree char *text = g_strjoin ("  ", clock, entry->text, NULL);

          label = show_line (self, label, text, is_note ? "note" : "caption");
        }
    }

  for (; label != NULL; label = gtk_widget_get_next_sibling (label))
    gtk_widget_set_visible (label, FALSE);
}

static void ask (TcIncidentLog *self);

static void
on_found (TcRecord *record, const GError *error, gpointer data)
{
  g_autoptr (TcIncidentLog) self = data;

  self->is_asking = FALSE;
  if (self->history == NULL)
    return;

  if (record == NULL || record->state->id == self->id)
    show_timeline (self, record != NULL ? record->timeline : NULL,
                   error != NULL ? error->message : NULL);
  ask (self);
}

/* In a flood, indexing the journal would take the processor from the alerts. */
static void
ask (TcIncidentLog *self)
{
  TcBoard *board = tc_desk_get_board (tc_history_get_desk (self->history));

  if (!self->is_stale || self->is_asking || self->id == 0
      || tc_refresh_throttle_is_flooded (tc_refresh_throttle_get_for_board (board)))
    return;

  self->is_stale = FALSE;
  self->is_asking = TRUE;
  tc_history_find (self->history, self->id, on_found, g_object_ref (self));
}

static void
on_board_changed (TcIncidentLog *self, const TcChange *change)
{
  gint64 id = change->incident != NULL ? tc_incident_get_state (change->incident)->id
                                       : change->event->incident;

  self->is_stale |= (id == self->id || id == 0) && is_worth_showing (change->event);
}

void
tc_incident_log_set_history (TcIncidentLog *self, TcHistory *history)
{
  TcBoard *board = tc_desk_get_board (tc_history_get_desk (history));

  self->history = g_object_ref (history);
  g_signal_connect_object (board, "changed", G_CALLBACK (on_board_changed), self,
                           G_CONNECT_SWAPPED);
  g_signal_connect_object (tc_refresh_throttle_get_for_board (board), "refresh", G_CALLBACK (ask),
                           self, G_CONNECT_SWAPPED);
}

void
tc_incident_log_set_incident (TcIncidentLog *self, gint64 id)
{
  self->id = id;
  self->is_stale = TRUE;
  show_timeline (self, NULL, NULL);
  ask (self);
}

static void
tc_incident_log_dispose (GObject *object)
{
  g_clear_object (&TC_INCIDENT_LOG (object)->history);

  G_OBJECT_CLASS (tc_incident_log_parent_class)->dispose (object);
}

static void
tc_incident_log_class_init (TcIncidentLogClass *klass)
{
  G_OBJECT_CLASS (klass)->dispose = tc_incident_log_dispose;
}

static void
tc_incident_log_init (TcIncidentLog *self)
{
  gtk_orientable_set_orientation (GTK_ORIENTABLE (self), GTK_ORIENTATION_VERTICAL);
  gtk_box_set_spacing (GTK_BOX (self), 3);
}
