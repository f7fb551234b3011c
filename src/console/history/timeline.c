/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "console/history/timeline.h"

#include <glib/gi18n.h>

#include "base/program.h"
#include "base/time-text.h"
#include "base/worker.h"
#include "console/common/file-chooser.h"
#include "console/common/widgets.h"
#include "desk/desk-calls.h"
#include "desk/journal/journal-reader.h"
#include "desk/voice/recording.h"
#include "record/timestamp.h"

struct _TcTimeline
{
  GtkBox parent_instance;

  GtkStack *stack;
  GtkListView *list;
  GtkWidget *back;
  GtkLabel *message_title;
  GtkTextView *message;
  GtkLabel *verdict;

  TcDesk *desk;
  TcEntry *to_save;
  GListStore *entries;
  char *journal_path;
  gint64 wanted_seq;
};

G_DEFINE_FINAL_TYPE (TcTimeline, tc_timeline, GTK_TYPE_BOX)

typedef struct
{
  TcTimeline *timeline;
  gint64 seq;
  GBytes *raw;
} Fetch;

static void
show_raw (TcTimeline *self, GBytes *raw, const char *otherwise)
{
  g_autofree char *text = raw != NULL ? tc_raw_to_text (raw) : g_strdup (otherwise);
  GtkTextBuffer *buffer = gtk_text_view_get_buffer (self->message);
  GtkTextIter start;

  gtk_text_buffer_set_text (buffer, "", 0);
  gtk_text_buffer_get_start_iter (buffer, &start);
  gtk_text_buffer_insert_with_tags_by_name (buffer, &start, text, -1, "verbatim", NULL);
  gtk_text_buffer_get_start_iter (buffer, &start);
  gtk_text_buffer_place_cursor (buffer, &start);
}

static gboolean
fetch_raw (gpointer data, GError **error)
{
  Fetch *fetch = data;
  g_autoptr (TcJournalReader) reader =
      tc_journal_reader_open (fetch->timeline->journal_path, error);

  fetch->raw = reader != NULL ? tc_journal_reader_get_raw (reader, fetch->seq, error) : NULL;
  return fetch->raw != NULL;
}

static void
on_fetched (gpointer data, const GError *error)
{
  g_autofree Fetch *fetch = data;
  g_autoptr (TcTimeline) self = fetch->timeline;
  g_autoptr (GBytes) raw = fetch->raw;

  if (fetch->seq == self->wanted_seq)
    show_raw (self, raw, error != NULL ? error->message : NULL);
}

static void
on_show_message (GtkWidget *widget, const char *action, GVariant *position)
{
  TcTimeline *self = TC_TIMELINE (widget);
  g_autoptr (TcEntry) entry =
      g_list_model_get_item (G_LIST_MODEL (self->entries), g_variant_get_uint32 (position));

  if (entry == NULL || !entry->has_raw)
    return;

  self->wanted_seq = entry->event->seq;
  show_raw (self, entry->event->raw, "");
  if (entry->event->raw == NULL)
    {
      Fetch *fetch = g_new (Fetch, 1);

      *fetch = (Fetch){ g_object_ref (self), entry->event->seq };
      tc_worker_run_alone (fetch_raw, on_fetched, fetch);
    }

  tc_label_set_text_or_hide (self->message_title, entry->text);
  gtk_stack_set_visible_child_name (self->stack, "message");
  gtk_widget_grab_focus (self->back);
}

/* NULL unless it has a recording. */
static TcEntry *
get_speech (TcTimeline *self, GVariant *position)
{
  g_autoptr (TcEntry) entry =
      g_list_model_get_item (G_LIST_MODEL (self->entries), g_variant_get_uint32 (position));

  return entry != NULL && entry->has_recording ? g_steal_pointer (&entry) : NULL;
}

static void
on_playing (GObject *voice, GAsyncResult *result, gpointer data)
{
  g_autoptr (TcTimeline) self = data;
  g_autoptr (GError) error = NULL;

  if (!tc_voice_play_finish (TC_VOICE (voice), result, &error)
      && gtk_widget_get_root (GTK_WIDGET (self)) != NULL)
    tc_label_set_verdict (self->verdict, "fault", error->message);
}

static void
on_play (GtkWidget *widget, const char *action, GVariant *position)
{
  TcTimeline *self = TC_TIMELINE (widget);
  g_autoptr (TcEntry) entry = get_speech (self, position);

  if (entry == NULL)
    return;

  tc_label_set_verdict (self->verdict, NULL, NULL);
  tc_voice_play_async (tc_desk_get_voice (self->desk), entry->event, on_playing,
                       g_object_ref (self));
}

static void
on_saved (GObject *source, GAsyncResult *result, gpointer data)
{
  g_autoptr (TcTimeline) self = data;
  g_autoptr (GError) error = NULL;
  gboolean ok = tc_recording_save_finish (result, &error);

  if (gtk_widget_get_root (GTK_WIDGET (self)) != NULL)
    tc_label_set_verdict (self->verdict, ok ? "passed" : "fault",
                          ok ? _ ("The recording is saved.") : error->message);
}

static void
on_destination_chosen (GtkWidget *widget, GStrv paths)
{
  TcTimeline *self = TC_TIMELINE (widget);
  g_autoptr (GFile) file =
      paths != NULL && paths[0] != NULL ? g_file_new_for_path (paths[0]) : NULL;

  if (file != NULL)
    tc_recording_save_async (tc_desk_get_config (self->desk), self->to_save->event, file, on_saved,
                             g_object_ref (self));
}

static void
on_save (GtkWidget *widget, const char *action, GVariant *position)
{
  TcTimeline *self = TC_TIMELINE (widget);
  g_autoptr (TcEntry) entry = get_speech (self, position);
  g_autoptr (GDateTime) time = entry != NULL ? tc_time_to_local (entry->time) : NULL;
  g_autofree char *name = time != NULL ? g_date_time_format (time, "%Y-%m-%d-%H%M%S.wav") : NULL;
  GtkFileChooserNative *chooser =
      name != NULL ? tc_file_chooser_new (widget, _ ("Save Recording"),
                                          GTK_FILE_CHOOSER_ACTION_SAVE, on_destination_chosen)
                   : NULL;

  if (chooser == NULL)
    return;

  g_set_object (&self->to_save, entry);
  gtk_file_chooser_set_current_name (GTK_FILE_CHOOSER (chooser), name);
  gtk_native_dialog_show (GTK_NATIVE_DIALOG (chooser));
}

static void
on_activated (TcTimeline *self, guint position)
{
  gtk_widget_activate_action (GTK_WIDGET (self), "timeline.message", "u", position);
  gtk_widget_activate_action (GTK_WIDGET (self), "timeline.play", "u", position);
}

gboolean
tc_timeline_go_back (TcTimeline *self)
{
  gboolean was_away = g_str_equal (gtk_stack_get_visible_child_name (self->stack), "message");

  gtk_stack_set_visible_child_name (self->stack, "events");
  return was_away;
}

static void
on_setup (TcTimeline *self, GtkListItem *item)
{
  g_autoptr (GtkBuilder) builder =
      gtk_builder_new_from_resource (TC_RESOURCES "history/timeline-row.ui");

  gtk_list_item_set_child (item, GTK_WIDGET (gtk_builder_get_object (builder, "row")));
}

static void
on_bind (TcTimeline *self, GtkListItem *item)
{
  TcEntry *entry = gtk_list_item_get_item (item);
  GtkWidget *row = gtk_list_item_get_child (item);
  GtkWidget *time = gtk_widget_get_first_child (row);
  GtkWidget *button = gtk_widget_get_last_child (row);
  GtkWidget *recording = gtk_widget_get_prev_sibling (button);
  GtkWidget *buttons[] = { button, gtk_widget_get_first_child (recording),
                           gtk_widget_get_last_child (recording) };
  g_autofree char *clock = tc_time_to_clock (entry->time);
  g_autofree char *stamp = tc_timestamp_to_text (entry->time);
  g_autofree char *name = g_strdup_printf ("%s, %s", entry->text, clock);

  gtk_label_set_text (GTK_LABEL (time), clock);
  gtk_widget_set_tooltip_text (time, stamp);
  tc_label_set_text_or_hide (GTK_LABEL (gtk_widget_get_next_sibling (time)), entry->text);
  gtk_widget_set_visible (button, entry->has_raw);
  gtk_widget_set_visible (recording, entry->has_recording);
  for (gsize i = 0; i < G_N_ELEMENTS (buttons); i++)
    gtk_actionable_set_action_target (GTK_ACTIONABLE (buttons[i]), "u",
                                      gtk_list_item_get_position (item));
  gtk_list_item_set_activatable (item, entry->has_raw || entry->has_recording);
  tc_accessible_set_label (gtk_widget_get_parent (row), name);
}

void
tc_timeline_catch_up (TcTimeline *self, TcRecord *record, TcDesk *desk)
{
  GtkAdjustment *scroll = gtk_scrollable_get_vadjustment (GTK_SCROLLABLE (self->list));
  guint shown = g_list_model_get_n_items (G_LIST_MODEL (self->entries));
  guint kept = 0;
  gboolean at_end = gtk_adjustment_get_value (scroll) + gtk_adjustment_get_page_size (scroll)
                    >= gtk_adjustment_get_upper (scroll) - 1;

  g_set_object (&self->desk, desk);
  if (self->journal_path == NULL)
    self->journal_path = tc_config_get_journal_path (tc_desk_get_config (desk));

  /* A colleague's event can belong before those that are shown. */
  for (; kept < MIN (shown, record->timeline->len); kept++)
    {
      g_autoptr (TcEntry) entry = g_list_model_get_item (G_LIST_MODEL (self->entries), kept);

      if (entry->event->seq != TC_ENTRY (record->timeline->pdata[kept])->event->seq)
        break;
    }

  g_list_store_splice (self->entries, kept, shown - kept, record->timeline->pdata + kept,
                       record->timeline->len - kept);
  if (shown > 0 && at_end)
    gtk_widget_activate_action (GTK_WIDGET (self->list), "list.scroll-to-item", "u",
                                record->timeline->len - 1);
}

static void
tc_timeline_finalize (GObject *object)
{
  g_object_unref (TC_TIMELINE (object)->entries);
  g_clear_object (&TC_TIMELINE (object)->desk);
  g_clear_object (&TC_TIMELINE (object)->to_save);
  g_free (TC_TIMELINE (object)->journal_path);

  G_OBJECT_CLASS (tc_timeline_parent_class)->finalize (object);
}

static void
tc_timeline_class_init (TcTimelineClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->finalize = tc_timeline_finalize;

  gtk_widget_class_install_action (widget_class, "timeline.message", "u", on_show_message);
  gtk_widget_class_install_action (widget_class, "timeline.play", "u", on_play);
  gtk_widget_class_install_action (widget_class, "timeline.save", "u", on_save);
  gtk_widget_class_set_template_from_resource (widget_class, TC_RESOURCES "history/timeline.ui");
  gtk_widget_class_bind_template_child (widget_class, TcTimeline, stack);
  gtk_widget_class_bind_template_child (widget_class, TcTimeline, list);
  gtk_widget_class_bind_template_child (widget_class, TcTimeline, verdict);
  gtk_widget_class_bind_template_child (widget_class, TcTimeline, back);
  gtk_widget_class_bind_template_child (widget_class, TcTimeline, message_title);
  gtk_widget_class_bind_template_child (widget_class, TcTimeline, message);
  gtk_widget_class_bind_template_callback (widget_class, on_setup);
  gtk_widget_class_bind_template_callback (widget_class, on_bind);
  gtk_widget_class_bind_template_callback (widget_class, on_activated);
  gtk_widget_class_bind_template_callback (widget_class, tc_timeline_go_back);
}

static void
tc_timeline_init (TcTimeline *self)
{
  g_autoptr (GtkNoSelection) selection = NULL;

  gtk_widget_init_template (GTK_WIDGET (self));

  self->entries = g_list_store_new (TC_TYPE_ENTRY);
  selection = gtk_no_selection_new (G_LIST_MODEL (g_object_ref (self->entries)));
  gtk_list_view_set_model (self->list, GTK_SELECTION_MODEL (selection));
  gtk_text_buffer_create_tag (gtk_text_view_get_buffer (self->message), "verbatim",
                              "insert-hyphens", FALSE, NULL);
  gtk_widget_set_direction (GTK_WIDGET (self->message), GTK_TEXT_DIR_LTR);
}
