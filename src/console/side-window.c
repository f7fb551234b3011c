/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "console/side-window.h"

#include "base/program.h"
#include "console/alarm/attention-bar.h"

struct _TcSideWindow
{
  AdwWindow parent_instance;

  TcAttentionBar *attention;
  AdwBin *body;
};

G_DEFINE_FINAL_TYPE (TcSideWindow, tc_side_window, ADW_TYPE_WINDOW)

GtkWindow *
tc_side_window_open (GtkApplicationWindow *desk_window, TcDesk *desk, const char *title,
                     GtkWidget *content)
{
  TcSideWindow *self = g_object_new (TC_TYPE_SIDE_WINDOW, "title", title, NULL);

  gtk_widget_insert_action_group (GTK_WIDGET (self), "win", G_ACTION_GROUP (desk_window));
  tc_attention_bar_set_desk (self->attention, desk);
  adw_bin_set_child (self->body, content);
  g_signal_connect_object (desk, "stopped", G_CALLBACK (gtk_window_destroy), self,
                           G_CONNECT_SWAPPED);

  /* The window is presented first, or GTK 4.8 does not tell screen readers that it is one. */
  gtk_window_present (GTK_WINDOW (self));
  gtk_widget_grab_focus (content);
  return GTK_WINDOW (self);
}

static void
tc_side_window_class_init (TcSideWindowClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  g_type_ensure (TC_TYPE_ATTENTION_BAR);

  gtk_widget_class_add_binding_action (widget_class, GDK_KEY_Escape, 0, "window.close", NULL);
  gtk_widget_class_add_binding_action (widget_class, GDK_KEY_w, GDK_CONTROL_MASK, "window.close",
                                       NULL);

  gtk_widget_class_set_template_from_resource (widget_class, TC_RESOURCES "side-window.ui");
  gtk_widget_class_bind_template_child (widget_class, TcSideWindow, attention);
  gtk_widget_class_bind_template_child (widget_class, TcSideWindow, body);
}

static void
tc_side_window_init (TcSideWindow *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
}
