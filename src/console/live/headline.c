/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "console/live/headline.h"

#include <glib/gi18n.h>

#include "base/program.h"
#include "base/text.h"
#include "console/common/refresh-throttle.h"
#include "console/common/widgets.h"

struct _TcHeadline
{
  GtkBox parent_instance;

  GtkImage *icon;
  GtkLabel *lead;
  GtkLabel *rest;
  GtkButton *pause;
  GtkWidget *acknowledge_oldest;

  TcDesk *desk;
  TcAlarm *alarm;
};

G_DEFINE_FINAL_TYPE (TcHeadline, tc_headline, GTK_TYPE_BOX)

/* The first thing to be said leads, and gives the line its icon and its colour. */
typedef struct
{
  char *lead;
  GString *rest;
  const char *icon;
  const char *style;
} Line;

G_GNUC_PRINTF (4, 5)

static void
say (Line *line, const char *icon, const char *style, const char *format, ...)
{
  g_autofree char *text = NULL;
  va_list arguments;

  va_start (arguments, format);
  text = g_strdup_vprintf (format, arguments);
  va_end (arguments);

  if (line->lead == NULL)
    *line = (Line){ g_steal_pointer (&text), line->rest, icon, style };
  else
    tc_text_append_item (line->rest, " · ", text);
}

static void
say_groups (Line *line, GListModel *groups)
{
  for (guint i = 0; i < g_list_model_get_n_items (groups); i++)
    {
      g_autoptr (TcGroup) group = g_list_model_get_item (groups, i);
      const TcGroupState *state = tc_group_get_state (group);

      if (mcptt_group_state_in_emergency (&state->protocol))
        say (line, "tc-alert-symbolic", "active", _ ("%s is in an emergency"), state->name);
      else if (mcptt_group_state_in_peril (&state->protocol))
        say (line, "tc-alert-symbolic", "active", _ ("%s is in imminent peril"), state->name);
    }
}

static void
say_all (Line *line, TcBoard *board)
{
  const TcBoardState *state = tc_board_get_state (board);
  guint active = state->active + state->calling;

  if (state->unacknowledged > 0)
    say (line, "tc-alert-symbolic", "ringing",
         ngettext ("%u alert needs acknowledging", "%u alerts need acknowledging",
                   state->unacknowledged),
         state->unacknowledged);
  if (state->overdue > 0)
    say (line, NULL, NULL, "%s", _ ("OVERDUE"));
  if (state->link == TC_LINK_DEGRADED || state->link == TC_LINK_LOST)
    say (line, "tc-fault-symbolic", "deaf", "%s", _ ("Alerts may be missed"));

  if (state->active > 0)
    say (line, "tc-alert-symbolic", "active",
         ngettext ("%u alert is active", "%u alerts are active", active), active);
  else if (active > 0)
    say (line, "tc-alert-symbolic", "active",
         ngettext ("%u user is in an emergency", "%u users are in an emergency", active), active);
  if (state->untouched > 0)
    say (line, NULL, NULL, ngettext ("%u is left alone", "%u are left alone", state->untouched),
         state->untouched);

  if (state->mea != MCPTT_MEA_NO_ALERT)
    say (line, "tc-alert-symbolic", "active", "%s", _ ("This desk has raised an alert"));
  say_groups (line, tc_board_get_groups (board));

  if (state->link == TC_LINK_CONNECTING)
    say (line, "tc-waiting-symbolic", NULL, "%s", _ ("Not listening yet"));
  if (line->lead == NULL)
    say (line, state->ended > 0 ? "tc-ended-symbolic" : "tc-listening-symbolic", NULL, "%s",
         _ ("No active alerts"));
  if (state->ended > 0)
    say (line, NULL, NULL,
         ngettext ("%u has ended, and waits for its outcome",
                   "%u have ended, and wait for their outcomes", state->ended),
         state->ended);
}

static void
update_pause (TcHeadline *self)
{
  guint left = tc_alarm_get_pause (self->alarm);
  g_autofree char *label =
      left > 0 ? g_strdup_printf (_ ("Tone Returns in %u s"), left) : g_strdup (_ ("Pause Tone"));

  if (g_strcmp0 (gtk_button_get_label (self->pause), label) != 0)
    gtk_button_set_label (self->pause, label);
  gtk_widget_set_visible (GTK_WIDGET (self->pause),
                          tc_board_get_state (tc_desk_get_board (self->desk))->unacknowledged > 0
                              && tc_desk_get_config (self->desk)->tone_pause > 0);
}

static void
update (TcHeadline *self)
{
  TcBoard *board = tc_desk_get_board (self->desk);
  g_autoptr (GString) rest = g_string_new (NULL);
  Line line = { .rest = rest };

  say_all (&line, board);
  tc_label_set_text_or_hide (self->lead, line.lead);
  tc_label_set_text_or_hide (self->rest, rest->len > 0 ? rest->str : " ");
  tc_image_set_icon_name (self->icon, line.icon);
  tc_widget_set_css_classes (GTK_WIDGET (self), "banner", line.style);
  gtk_widget_set_visible (self->acknowledge_oldest, tc_board_get_state (board)->unacknowledged > 0);
  update_pause (self);
  g_free (line.lead);
}

guint
tc_headline_count (const TcBoardState *state)
{
  return state->unacknowledged > 0 ? state->unacknowledged : state->active + state->calling;
}

void
tc_headline_set_desk (TcHeadline *self, TcDesk *desk, TcAlarm *alarm)
{
  self->desk = g_object_ref (desk);
  self->alarm = g_object_ref (alarm);

  g_signal_connect_object (alarm, "changed", G_CALLBACK (update_pause), self, G_CONNECT_SWAPPED);
  g_signal_connect_object (tc_refresh_throttle_get_for_board (tc_desk_get_board (desk)), "refresh",
                           G_CALLBACK (update), self, G_CONNECT_SWAPPED);
  update (self);
}

static void
tc_headline_dispose (GObject *object)
{
  TcHeadline *self = TC_HEADLINE (object);

  g_clear_object (&self->alarm);
  g_clear_object (&self->desk);

  G_OBJECT_CLASS (tc_headline_parent_class)->dispose (object);
}

static void
tc_headline_class_init (TcHeadlineClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->dispose = tc_headline_dispose;

  gtk_widget_class_set_template_from_resource (widget_class, TC_RESOURCES "live/headline.ui");
  gtk_widget_class_bind_template_child (widget_class, TcHeadline, icon);
  gtk_widget_class_bind_template_child (widget_class, TcHeadline, lead);
  gtk_widget_class_bind_template_child (widget_class, TcHeadline, rest);
  gtk_widget_class_bind_template_child (widget_class, TcHeadline, pause);
  gtk_widget_class_bind_template_child (widget_class, TcHeadline, acknowledge_oldest);
}

static void
tc_headline_init (TcHeadline *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
}
