/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "console/live/live-actions.h"

#include "base/text.h"

static void
on_select (GSimpleAction *action, GVariant *step, gpointer data)
{
  tc_alert_list_step (((TcLiveParts *) data)->alerts, g_variant_get_int32 (step));
}

/* The selection names an incident, and no arrival moves it. */
static void
on_selected (GSimpleAction *action, GVariant *name, gpointer data)
{
  const TcLiveParts *parts = data;
  gint64 id = tc_alert_list_reveal_selected (parts->alerts);

  if (id != 0)
    gtk_widget_activate_action (GTK_WIDGET (parts->alerts), g_variant_get_string (name, NULL), "x",
                                id);
}

static TcIncident *
find_incident (const TcLiveParts *parts, GVariant *id)
{
  return tc_board_find_incident (tc_desk_get_board (parts->desk), g_variant_get_int64 (id));
}

static void
on_locate (GSimpleAction *action, GVariant *id, gpointer data)
{
  TcIncident *incident = find_incident (data, id);

  if (incident != NULL && tc_incident_get_state (incident)->identified)
    tc_desk_locate (((TcLiveParts *) data)->desk, tc_incident_get_state (incident)->user, incident);
}

/* Those of a group or, with an empty string, all. */
static void
on_locate_units (GSimpleAction *action, GVariant *group, gpointer data)
{
  tc_desk_locate_units (((TcLiveParts *) data)->desk,
                        tc_text_or_null (g_variant_get_string (group, NULL)));
}

static void
on_show_unit (GSimpleAction *action, GVariant *user, gpointer data)
{
  const TcLiveParts *parts = data;
  TcUnit *unit =
      tc_roster_find (tc_desk_get_roster (parts->desk), g_variant_get_string (user, NULL));

  if (unit != NULL && tc_unit_get_state (unit)->position.fix == MCPTT_FIX_KNOWN)
    tc_map_view_show_position (parts->map, &tc_unit_get_state (unit)->position);
}

static void
on_call (GSimpleAction *action, GVariant *party, gpointer data)
{
  tc_call_bar_call (((TcLiveParts *) data)->calls, g_variant_get_string (party, NULL));
}

static void
on_talk (GSimpleAction *action, GVariant *is_talking, gpointer data)
{
  tc_call_bar_set_talking (((TcLiveParts *) data)->calls, g_variant_get_boolean (is_talking));
}

static void
on_replay (GSimpleAction *action, GVariant *parameter, gpointer data)
{
  tc_call_bar_replay (((TcLiveParts *) data)->calls);
}

static void
on_filter (GSimpleAction *action, GVariant *parameter, gpointer data)
{
  tc_alert_list_search (((TcLiveParts *) data)->alerts);
}

static void
on_focus (GSimpleAction *action, GVariant *name, gpointer data)
{
  static const char *const parts[] = {
    [TC_PANEL_CHECKLIST] = "checklist", [TC_PANEL_UNITS] = "units", [TC_PANEL_NOTE] = "note"
  };

  for (TcPanelPart part = 0; part < G_N_ELEMENTS (parts); part++)
    if (g_str_equal (parts[part], g_variant_get_string (name, NULL)))
      tc_incident_panel_focus (((TcLiveParts *) data)->panel, part);
}

/* Whatever it takes to get it off the board: a cancellation, an outcome, or closing it. */
static void
on_finish (GSimpleAction *action, GVariant *id, gpointer data)
{
  const TcLiveParts *parts = data;
  TcIncident *incident = find_incident (parts, id);
  const TcIncidentState *state = incident != NULL ? tc_incident_get_state (incident) : NULL;

  if (state == NULL)
    return;

  if (state->stage != TC_INCIDENT_ACTIVE)
    tc_incident_panel_focus (parts->panel, TC_PANEL_OUTCOME);
  else
    gtk_widget_activate_action_variant (GTK_WIDGET (parts->panel),
                                        state->identified && !state->lacks_alert
                                                && state->kind == MCPTT_ALERT_GROUP
                                            ? "win.cancel"
                                            : "win.close-alert",
                                        id);
}

static void
on_track (GSimpleAction *action, GVariant *id, gpointer data)
{
  TcIncident *incident = find_incident (data, id);

  if (incident != NULL)
    tc_desk_track (((TcLiveParts *) data)->desk, incident,
                   tc_incident_get_state (incident)->tracking != TC_TRACKING_ON);
}

static void
on_pause (GSimpleAction *action, GVariant *parameter, gpointer data)
{
  tc_alarm_toggle_pause (((TcLiveParts *) data)->alarm);
}

static void
on_pan (GSimpleAction *action, GVariant *direction, gpointer data)
{
  int east = 0;
  int south = 0;

  g_variant_get (direction, "(ii)", &east, &south);
  tc_map_view_pan (((TcLiveParts *) data)->map, east, south);
}

static void
on_zoom (GSimpleAction *action, GVariant *steps, gpointer data)
{
  tc_map_view_zoom (((TcLiveParts *) data)->map, g_variant_get_int32 (steps));
}

static void
on_show_all (GSimpleAction *action, GVariant *parameter, gpointer data)
{
  tc_map_view_show_all (((TcLiveParts *) data)->map);
}

static void
on_follow (GSimpleAction *action, GVariant *parameter, gpointer data)
{
  tc_map_view_toggle_follow (((TcLiveParts *) data)->map);
}

GActionGroup *
tc_live_actions_new (TcLiveParts *parts)
{
  static const GActionEntry entries[] = {
    { "call", on_call, "s" },
    { "replay", on_replay },
    { "talk", on_talk, "b" },
    { "filter", on_filter },
    { "focus", on_focus, "s" },
    { "follow", on_follow },
    { "locate-units", on_locate_units, "s" },
    { "show-unit", on_show_unit, "s" },
    { "finish", on_finish, "x" },
    { "locate", on_locate, "x" },
    { "pan", on_pan, "(ii)" },
    { "pause", on_pause },
    { "select", on_select, "i" },
    { "selected", on_selected, "s" },
    { "show-all", on_show_all },
    { "track", on_track, "x" },
    { "zoom", on_zoom, "i" },
  };
  GSimpleActionGroup *group = g_simple_action_group_new ();

  g_action_map_add_action_entries (G_ACTION_MAP (group), entries, G_N_ELEMENTS (entries), parts);
  return G_ACTION_GROUP (group);
}

void
tc_live_actions_attach (GActionGroup *actions, GtkWidget *widget)
{
  static const struct
  {
    const char *keys;
    const char *action;
  } shortcuts[] = {
    { "<Alt>Left", "live.pan((-1, 0))" },
    { "<Alt>Right", "live.pan((1, 0))" },
    { "<Alt>Up", "live.pan((0, -1))" },
    { "<Alt>Down", "live.pan((0, 1))" },
    { "<Control>plus|<Control>equal|<Control>KP_Add", "live.zoom(1)" },
    { "<Control>minus|<Control>KP_Subtract", "live.zoom(-1)" },
    { "<Control>0|<Control>KP_0", "live.show-all" },
    { "<Control>g", "live.follow" },
    { "<Control>m", "live.detach-map" },
  };

  GtkEventController *controller = gtk_shortcut_controller_new ();

  for (gsize i = 0; i < G_N_ELEMENTS (shortcuts); i++)
    {
      g_autoptr (GVariant) target = NULL;
      g_autofree char *name = NULL;
      GtkShortcut *shortcut;

      g_action_parse_detailed_name (shortcuts[i].action, &name, &target, NULL);
      shortcut = gtk_shortcut_new (gtk_shortcut_trigger_parse_string (shortcuts[i].keys),
                                   gtk_named_action_new (name));
      gtk_shortcut_set_arguments (shortcut, target);
      gtk_shortcut_controller_add_shortcut (GTK_SHORTCUT_CONTROLLER (controller), shortcut);
    }

  gtk_shortcut_controller_set_scope (GTK_SHORTCUT_CONTROLLER (controller),
                                     GTK_SHORTCUT_SCOPE_GLOBAL);
  gtk_event_controller_set_propagation_phase (controller, GTK_PHASE_CAPTURE);
  gtk_widget_add_controller (widget, controller);
  gtk_widget_insert_action_group (widget, "live", actions);
}
