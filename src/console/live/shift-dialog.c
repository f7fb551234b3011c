/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "console/live/shift-dialog.h"

#include <glib/gi18n.h>

#include "base/program.h"
#include "base/text.h"
#include "base/time-text.h"
#include "console/common/dialogs.h"
#include "console/common/incident-text.h"
#include "console/common/refresh-throttle.h"
#include "console/common/status-text.h"
#include "console/common/widgets.h"
#include "record/facts.h"

#define MAX_LINES 20
/* How far it looks back if nobody has ever taken over. */
#define USUAL_SHIFT (12 * G_TIME_SPAN_HOUR)

typedef struct
{
  GtkLabel *label;
  TcFilter filter;
  GString *lines;
} Review;

static void
add_more (GString *lines, guint count)
{
  g_autofree char *more = g_strdup_printf (
      ngettext ("… and %u more", "… and %u more", count - MAX_LINES), count - MAX_LINES);

  if (count > MAX_LINES)
    tc_text_append_item (lines, "\n", more);
}

static void
show_open (GtkLabel *label)
{
  TcDesk *desk = g_object_get_data (G_OBJECT (label), "desk");
  GListModel *incidents = tc_board_get_incidents (tc_desk_get_board (desk));
  GListModel *groups = tc_board_get_groups (tc_desk_get_board (desk));
  g_autoptr (GString) lines = g_string_new (NULL);

  for (guint i = 0; i < g_list_model_get_n_items (groups); i++)
    {
      g_autoptr (TcGroup) group = g_list_model_get_item (groups, i);
      const TcGroupState *state = tc_group_get_state (group);
      g_autofree char *line = g_strdup_printf (mcptt_group_state_in_emergency (&state->protocol)
                                                   ? _ ("%s is in an emergency")
                                                   : _ ("%s is in imminent peril"),
                                               state->name);

      if (mcptt_group_state_is_raised (&state->protocol))
        tc_text_append_item (lines, "\n", line);
    }

  for (guint i = 0; i < MIN (g_list_model_get_n_items (incidents), MAX_LINES); i++)
    {
      g_autoptr (TcIncident) incident = g_list_model_get_item (incidents, i);
      g_autofree char *clock = tc_time_to_clock (tc_incident_get_state (incident)->raised_time);
      g_autofree char *stage = tc_incident_text_stage (incident, desk);
      g_autofree char *line =
          g_strdup_printf ("%s  %s · %s", clock, tc_incident_get_title (incident), stage);

      tc_text_append_item (lines, "\n", line);
    }

  add_more (lines, g_list_model_get_n_items (incidents));
  tc_label_set_text_or_hide (label, lines->len > 0 ? lines->str : _ ("Nothing is open."));
}

static gboolean
review_shift (TcArchive *archive, gpointer data, GError **error)
{
  Review *review = data;
  TcIndex *index = tc_archive_get_index (archive);
  g_autoptr (GArray) all = tc_index_list_samples (index, &review->filter, NULL, error);
  g_autoptr (GPtrArray) newest =
      all != NULL ? tc_index_list_newest (index, &review->filter, MAX_LINES, error) : NULL;

  if (newest == NULL)
    return FALSE;

  g_string_printf (review->lines, ngettext ("%u incident", "%u incidents", all->len), all->len);
  for (guint i = 0; i < newest->len; i++)
    {
      TcRecord *record = newest->pdata[i];
      g_autofree char *clock = tc_time_to_clock (tc_record_get_raised (record));
      g_autofree char *state = tc_facts_describe_state (record);

      g_string_append_printf (review->lines, "\n%s  %s · %s", clock,
                              tc_incident_get_title (record->incident), state);
      tc_text_append_item (review->lines, " · ", tc_finding_get_label (record->finding));
    }

  add_more (review->lines, all->len);
  return TRUE;
}

static void
on_reviewed (gpointer data, const GError *error)
{
  g_autofree Review *review = data;
  g_autoptr (GtkLabel) label = review->label;
  g_autoptr (GString) lines = review->lines;

  tc_label_set_text_or_hide (label, error != NULL ? error->message : lines->str);
}

static void
show_past (GtkBuilder *builder, TcHistory *history, gint64 shift_time)
{
  Review *review = g_new (Review, 1);
  g_autofree char *since = NULL;
  g_autofree char *title = NULL;

  *review = (Review){ g_object_ref (GTK_LABEL (gtk_builder_get_object (builder, "past"))),
                      TC_FILTER_ALL, g_string_new (NULL) };
  review->filter.from = shift_time != 0 ? shift_time : g_get_real_time () - USUAL_SHIFT;
  since = tc_time_to_clock (review->filter.from);
  title = g_strdup_printf (_ ("Since %s"), since);

  gtk_label_set_text (GTK_LABEL (gtk_builder_get_object (builder, "past_title")), title);
  tc_history_query (history, review_shift, on_reviewed, review);
}

static void
show_gaps (GtkLabel *label, const TcBoardState *state)
{
  g_autoptr (GString) lines = g_string_new (NULL);
  g_autofree char *since = tc_time_to_clock (state->deaf_since);

  if (state->deaf_since != 0)
    g_string_printf (lines, _ ("Alerts may have been missed since %s."), since);

  for (guint i = state->gaps->len; i-- > 0;)
    {
      g_autofree char *gap = tc_status_text_describe_gap (&g_array_index (state->gaps, TcGap, i));
      g_autofree char *line = g_strdup_printf (_ ("This desk could not hear %s."), gap);

      tc_text_append_item (lines, "\n", line);
    }

  tc_label_set_text_or_hide (label, lines->str);
  tc_widget_set_css_classes (GTK_WIDGET (label), "verdict", "fault");
}

static void
on_confirmed (AdwMessageDialog *dialog, const char *response, TcDesk *desk)
{
  GtkWidget *name = gtk_widget_get_first_child (adw_message_dialog_get_extra_child (dialog));

  tc_desk_change_shift (desk, gtk_editable_get_text (GTK_EDITABLE (name)));
}

void
tc_shift_dialog_present (GtkWindow *parent, TcHistory *history)
{
  g_autoptr (GtkBuilder) builder =
      gtk_builder_new_from_resource (TC_RESOURCES "live/shift-dialog.ui");
  AdwMessageDialog *dialog = ADW_MESSAGE_DIALOG (gtk_builder_get_object (builder, "dialog"));
  GObject *open = gtk_builder_get_object (builder, "open");
  TcDesk *desk = tc_history_get_desk (history);
  TcBoard *board = tc_desk_get_board (desk);

  g_object_set_data (open, "desk", desk);
  g_signal_connect_object (tc_refresh_throttle_get_for_board (board), "refresh",
                           G_CALLBACK (show_open), open, G_CONNECT_SWAPPED);
  show_open (GTK_LABEL (open));
  show_past (builder, history, tc_board_get_state (board)->shift_time);
  show_gaps (GTK_LABEL (gtk_builder_get_object (builder, "gaps")), tc_board_get_state (board));

  g_signal_connect_object (dialog, "response::change", G_CALLBACK (on_confirmed), desk, 0);
  tc_dialog_present (dialog, parent);
  gtk_widget_grab_focus (GTK_WIDGET (gtk_builder_get_object (builder, "name")));
}
