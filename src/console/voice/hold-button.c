/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "console/voice/hold-button.h"

typedef struct
{
  TcHeldFunc func;
  gpointer data;
  gboolean is_held;
} Hold;

static void
set_held (Hold *hold, gboolean is_held)
{
  if (hold->is_held == is_held)
    return;

  hold->is_held = is_held;
  hold->func (hold->data, is_held);
}

static void
let_go (Hold *hold)
{
  set_held (hold, FALSE);
}

/* GtkButton tells only of a click, and gives the press up when the pointer slips off it. */
static gboolean
on_event (Hold *hold, GdkEvent *event)
{
  GdkEventType type = gdk_event_get_event_type (event);
  gboolean is_space = (type == GDK_KEY_PRESS || type == GDK_KEY_RELEASE)
                      && gdk_key_event_get_keyval (event) == GDK_KEY_space;

  if (is_space)
    set_held (hold, type == GDK_KEY_PRESS);
  else if (type == GDK_TOUCH_BEGIN
           || (type == GDK_BUTTON_PRESS
               && gdk_button_event_get_button (event) == GDK_BUTTON_PRIMARY))
    set_held (hold, TRUE);
  else if (type == GDK_BUTTON_RELEASE || type == GDK_TOUCH_END || type == GDK_TOUCH_CANCEL
           || type == GDK_GRAB_BROKEN)
    let_go (hold);

  return is_space;
}

static void
on_state_changed (GtkWidget *button, GtkStateFlags before, Hold *hold)
{
  GtkStateFlags now = gtk_widget_get_state_flags (button);

  if ((now & ~before & (GTK_STATE_FLAG_INSENSITIVE | GTK_STATE_FLAG_BACKDROP)) != 0
      || (before & ~now & GTK_STATE_FLAG_FOCUSED) != 0)
    let_go (hold);
}

void
tc_button_call_while_held (GtkButton *button, TcHeldFunc func, gpointer data)
{
  GtkEventController *events = gtk_event_controller_legacy_new ();
  Hold *hold = g_new (Hold, 1);

  *hold = (Hold){ func, data };
  g_object_set_data_full (G_OBJECT (button), "hold", hold, g_free);

  gtk_event_controller_set_propagation_phase (events, GTK_PHASE_CAPTURE);
  g_signal_connect_swapped (events, "event", G_CALLBACK (on_event), hold);
  gtk_widget_add_controller (GTK_WIDGET (button), events);
  g_signal_connect_swapped (button, "unmap", G_CALLBACK (let_go), hold);
  g_signal_connect (button, "state-flags-changed", G_CALLBACK (on_state_changed), hold);
}
