/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "console/keys.h"

#include <glib/gi18n.h>

#include "base/program.h"

/* Longer than a keyboard waits before it repeats. */
#define REPEAT_DELAY G_TIME_SPAN_SECOND

/* How much of Live an action needs. */
typedef enum
{
  NEEDS_NOTHING,
  NEEDS_PAGE, /* it acts on the selection, which must be in view */
  NEEDS_FOCUS
} Needs;

typedef struct
{
  const char *trigger;
  const char *action;
  Needs needs;
} Key;

static const Key keys[] = {
  { "F2", "win.acknowledge-oldest" },
  { "F3", "live.select(1)", NEEDS_PAGE },
  { "<Shift>F3", "live.select(-1)", NEEDS_PAGE },
  { "F4", "live.selected::win.acknowledge", NEEDS_PAGE },
  { "F6", "live.focus::checklist", NEEDS_FOCUS },
  { "F7", "live.focus::units", NEEDS_FOCUS },
  { "F8", "live.selected::live.finish", NEEDS_FOCUS },
  { "F9", "live.pause" },
  { "F11", "live.replay" },
  { "<Control>d", "win.change-shift" },
  { "<Control>e", "live.filter", NEEDS_FOCUS },
  { "<Control>i", "live.selected::win.details", NEEDS_PAGE },
  { "<Control>l", "live.selected::live.locate", NEEDS_PAGE },
  { "<Control>n", "live.focus::note", NEEDS_FOCUS },
  { "<Control>r", "live.locate-units('')" },
  { "<Alt>1", "win.live" },
  { "<Alt>2", "win.history" },
  { "<Alt>3", "win.units" },
};

static GtkWidget *target; /* weak */
static guint talk_key;
static guint held_keycode;   /* of the talk key while it is down; else 0 */
static gint64 repeats_until; /* after the focus has moved under it; monotonic */

static gboolean
on_key (GtkWidget *widget, GVariant *arguments, gpointer data)
{
  const Key *key = data;
  g_autoptr (GVariant) parameter = NULL;
  g_autofree char *name = NULL;

  if (target == NULL)
    return FALSE;

  if (key->needs != NEEDS_NOTHING)
    gtk_widget_activate_action (target, key->needs == NEEDS_FOCUS ? "win.live" : "win.live-page",
                                NULL);

  g_action_parse_detailed_name (key->action, &name, &parameter, NULL);
  return gtk_widget_activate_action_variant (target, name, parameter);
}

static void
stop_talking (void)
{
  if (held_keycode != 0)
    repeats_until = g_get_monotonic_time () + REPEAT_DELAY;

  held_keycode = 0;
  if (target != NULL)
    gtk_widget_activate_action (target, "live.talk", "b", FALSE);
}

static gboolean
on_pressed (GtkEventController *controller, guint keyval, guint keycode)
{
  if (target == NULL || talk_key == 0 || gdk_keyval_to_lower (keyval) != talk_key)
    return GDK_EVENT_PROPAGATE;

  /* A key that is held repeats, and does so in whichever window has the focus by then. */
  if (g_get_monotonic_time () < repeats_until)
    repeats_until = g_get_monotonic_time () + REPEAT_DELAY;
  else if (held_keycode == 0)
    {
      held_keycode = keycode;
      gtk_widget_activate_action (target, "win.live-page", NULL);
      gtk_widget_activate_action (target, "live.talk", "b", TRUE);
    }

  return GDK_EVENT_STOP;
}

static void
on_released (GtkEventController *controller, guint keyval, guint keycode)
{
  if (keycode == held_keycode)
    stop_talking ();
  if (gdk_keyval_to_lower (keyval) == talk_key)
    repeats_until = 0;
}

/* The key's release would go to whatever has the focus then, and the microphone would stay open. */
static void
on_active_changed (GtkWindow *window)
{
  if (!gtk_window_is_active (window))
    stop_talking ();
}

static void
add_talk_key (GtkWidget *widget)
{
  GtkEventController *controller = gtk_event_controller_key_new ();

  gtk_event_controller_set_propagation_phase (controller, GTK_PHASE_CAPTURE);
  g_signal_connect (controller, "key-pressed", G_CALLBACK (on_pressed), NULL);
  g_signal_connect (controller, "key-released", G_CALLBACK (on_released), NULL);
  gtk_widget_add_controller (widget, controller);

  if (GTK_IS_WINDOW (widget))
    {
      g_signal_connect (widget, "notify::is-active", G_CALLBACK (on_active_changed), NULL);
      g_signal_connect (widget, "unmap", stop_talking, NULL);
    }
}

/* A dialog has no way to the window's actions, and an open popover keeps all keys to itself. So
 * each gets the keys as it appears. */
static gboolean
on_realize (GSignalInvocationHint *hint, guint n_values, const GValue *values, gpointer data)
{
  GtkWidget *widget = g_value_get_object (&values[0]);
  GtkEventController *controller;

  if (!GTK_IS_NATIVE (widget) || g_object_get_data (G_OBJECT (widget), "has-keys") != NULL)
    return TRUE;

  controller = gtk_shortcut_controller_new ();
  gtk_event_controller_set_propagation_phase (controller, GTK_PHASE_CAPTURE);
  for (gsize i = 0; i < G_N_ELEMENTS (keys); i++)
    gtk_shortcut_controller_add_shortcut (
        GTK_SHORTCUT_CONTROLLER (controller),
        gtk_shortcut_new (gtk_shortcut_trigger_parse_string (keys[i].trigger),
                          gtk_callback_action_new (on_key, (gpointer) &keys[i], NULL)));

  gtk_widget_add_controller (widget, controller);
  g_object_set_data (G_OBJECT (widget), "has-keys", controller);
  add_talk_key (widget);
  return TRUE;
}

void
tc_keys_install (GtkWindow *desk_window)
{
  static gulong hook;

  g_set_weak_pointer (&target, GTK_WIDGET (desk_window));
  if (hook == 0)
    hook = g_signal_add_emission_hook (g_signal_lookup ("realize", GTK_TYPE_WIDGET), 0, on_realize,
                                       NULL, NULL);
}

void
tc_keys_set_talk_key (const char *name)
{
  talk_key = name != NULL ? gdk_keyval_to_lower (gdk_keyval_from_name (name)) : 0;
  if (talk_key == GDK_KEY_VoidSymbol)
    tc_program_say (
        _ ("talk-key in [voice] cannot be “%s”. Write a key’s name, such as F12 or Pause."), name);
}
