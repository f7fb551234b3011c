/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "console/keys.h"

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
