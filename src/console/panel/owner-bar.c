/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "console/panel/owner-bar.h"

#include <glib/gi18n.h>

#include "base/program.h"
#include "console/common/incident-text.h"
#include "console/common/widgets.h"

struct _TcOwnerBar
{
  GtkBox parent_instance;

  GtkLabel *owner;
  GtkWidget *take;
  GtkMenuButton *hand;
  GtkLabel *note;

  TcDesk *desk;
  TcIncident *incident;
};

G_DEFINE_FINAL_TYPE (TcOwnerBar, tc_owner_bar, GTK_TYPE_BOX)

static const GArray *
get_colleagues (TcOwnerBar *self)
{
  return tc_room_get_state (tc_desk_get_room (self->desk))->colleagues;
}

static void
on_take (TcOwnerBar *self)
{
  tc_desk_take (self->desk, self->incident);
}

static void
on_colleague_chosen (TcOwnerBar *self, GObject *button)
{
  const TcColleague *colleague =
      tc_colleagues_find (get_colleagues (self), g_object_get_data (button, "desk"));

  if (colleague != NULL && colleague->is_on_duty)
    tc_desk_hand_over (self->desk, self->incident, colleague);
  gtk_menu_button_popdown (self->hand);
}

static void
list_colleagues (GtkMenuButton *menu, gpointer data)
{
  TcOwnerBar *self = data;
  const GArray *colleagues = get_colleagues (self);
  GtkWidget *list = gtk_box_new (GTK_ORIENTATION_VERTICAL, 3);

  for (guint i = 0; i < colleagues->len; i++)
    {
      const TcColleague *colleague = &g_array_index (colleagues, TcColleague, i);
      g_autofree char *name = tc_colleague_describe (colleague);
      GtkWidget *button;

      if (!colleague->is_on_duty || colleague->is_this_desk)
        continue;

      button = g_object_new (GTK_TYPE_BUTTON, "label", name, "has-frame", FALSE, NULL);
      g_object_set_data_full (G_OBJECT (button), "desk", g_strdup (colleague->desk), g_free);
      g_signal_connect_swapped (button, "clicked", G_CALLBACK (on_colleague_chosen), self);
      gtk_box_append (GTK_BOX (list), button);
    }

  if (gtk_widget_get_first_child (list) == NULL)
    gtk_box_append (GTK_BOX (list), gtk_label_new (_ ("No other desk is on duty.")));
  gtk_menu_button_set_popover (menu, g_object_new (GTK_TYPE_POPOVER, "child", list, NULL));
}

void
tc_owner_bar_show (TcOwnerBar *self, TcDesk *desk, TcIncident *incident)
{
  const TcIncidentState *state = tc_incident_get_state (incident);
  gboolean is_theirs = state->room.owner_desk != NULL;
  gboolean can_hand = !is_theirs && state->acknowledged_time != 0;
  g_autofree char *owner = g_strdup_printf (
      state->room.is_handed ? _ ("Handed to %s, not yet accepted") : _ ("Owner: %s"),
      state->room.owner != NULL ? state->room.owner : _ ("nobody yet"));
  g_autofree char *note = tc_incident_text_last_note (incident);

  if (incident != self->incident || !can_hand)
    gtk_menu_button_popdown (self->hand);

  self->desk = desk;
  g_set_object (&self->incident, incident);
  gtk_widget_set_visible (GTK_WIDGET (self), tc_desk_get_room (desk) != NULL);
  tc_label_set_text_or_hide (self->owner, owner);
  tc_label_set_text_or_hide (self->note, note);
  gtk_widget_set_visible (self->take, is_theirs);
  gtk_widget_set_visible (GTK_WIDGET (self->hand), !is_theirs);
  gtk_widget_set_sensitive (GTK_WIDGET (self->hand), can_hand);
}

static void
tc_owner_bar_dispose (GObject *object)
{
  TcOwnerBar *self = TC_OWNER_BAR (object);

  g_clear_object (&self->incident);

  G_OBJECT_CLASS (tc_owner_bar_parent_class)->dispose (object);
}

static void
tc_owner_bar_class_init (TcOwnerBarClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->dispose = tc_owner_bar_dispose;

  gtk_widget_class_set_template_from_resource (widget_class, TC_RESOURCES "panel/owner-bar.ui");
  gtk_widget_class_bind_template_child (widget_class, TcOwnerBar, owner);
  gtk_widget_class_bind_template_child (widget_class, TcOwnerBar, take);
  gtk_widget_class_bind_template_child (widget_class, TcOwnerBar, hand);
  gtk_widget_class_bind_template_child (widget_class, TcOwnerBar, note);
  gtk_widget_class_bind_template_callback (widget_class, on_take);
}

static void
tc_owner_bar_init (TcOwnerBar *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
  gtk_menu_button_set_create_popup_func (self->hand, list_colleagues, self, NULL);
}
