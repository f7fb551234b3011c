/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "console/window.h"

#include <glib/gi18n.h>

#include "base/program.h"
#include "base/time-text.h"
#include "console/alarm/idle-inhibitor.h"
#include "console/common/dialogs.h"
#include "console/common/refresh-throttle.h"
#include "console/common/user-settings.h"
#include "console/common/widgets.h"
#include "console/history/details-window.h"
#include "console/history/history-view.h"
#include "console/keys.h"
#include "console/live/cancel-dialog.h"
#include "console/live/duty-dialogs.h"
#include "console/live/headline.h"
#include "console/live/live-view.h"
#include "console/live/shift-dialog.h"
#include "console/room-button.h"
#include "console/setup/diagnostics-view.h"
#include "console/setup/setup-view.h"
#include "console/side-window.h"
#include "console/units/units-view.h"
#include "console/voice/devices-dialog.h"

struct _TcWindow
{
  AdwApplicationWindow parent_instance;

  GtkLabel *desk_name;
  GtkLabel *clock;
  GtkWidget *switcher;
  AdwViewStack *pages;
  GtkWidget *exercise_controls;
  TcRoomButton *room;
  GtkWidget *link;
  GtkImage *link_icon;
  GtkLabel *link_label;
  AdwBin *body;
  AdwStatusPage *message;
  GtkWidget *message_buttons;
  GtkWidget *set_up;
  gboolean stays_awake;

  TcDesk *desk;
  TcAlarm *alarm;
  TcHistory *history;
  GtkWidget *live_view;
  GtkWidget *units_page; /* an AdwBin that is empty until it is first shown, like the next */
  GtkWidget *history_page;
  GtkWindow *preferences; /* weak, as is the next */
  GtkWindow *diagnostics;
};

G_DEFINE_FINAL_TYPE (TcWindow, tc_window, ADW_TYPE_APPLICATION_WINDOW)

/* Actions name an incident by its number, so they can never reach a later one of the same user. */
static TcIncident *
find_incident (TcWindow *self, GVariant *id)
{
  return tc_board_find_incident (tc_desk_get_board (self->desk), g_variant_get_int64 (id));
}

/* It stays in view, selected, to be worked on. */
static void
acknowledge (TcWindow *self, TcIncident *incident)
{
  tc_live_view_select (TC_LIVE_VIEW (self->live_view), incident);
  tc_desk_acknowledge (self->desk, incident);
}

static void
on_acknowledge (GSimpleAction *action, GVariant *id, gpointer data)
{
  TcWindow *self = data;
  TcIncident *incident = find_incident (self, id);

  if (incident != NULL)
    acknowledge (self, incident);
}

static void
on_acknowledge_oldest (GSimpleAction *action, GVariant *parameter, gpointer data)
{
  TcWindow *self = data;
  g_autoptr (TcIncident) first =
      g_list_model_get_item (tc_board_get_incidents (tc_desk_get_board (self->desk)), 0);

  if (first != NULL && tc_incident_get_state (first)->acknowledged_time == 0)
    acknowledge (self, first);
}

static void
on_cancel (GSimpleAction *action, GVariant *id, gpointer data)
{
  TcWindow *self = data;
  TcIncident *incident = find_incident (self, id);

  if (incident != NULL)
    tc_cancel_dialog_present (GTK_WINDOW (self), self->desk, incident);
}

static void
on_cancel_own (GSimpleAction *action, GVariant *group, gpointer data)
{
  tc_cancel_dialog_present_own (data, ((TcWindow *) data)->desk,
                                g_variant_get_string (group, NULL));
}

static void
on_close_own (GSimpleAction *action, GVariant *group, gpointer data)
{
  tc_dialog_close_own_alert (data, ((TcWindow *) data)->desk, g_variant_get_string (group, NULL));
}

static void
on_close_alert (GSimpleAction *action, GVariant *id, gpointer data)
{
  TcWindow *self = data;
  TcIncident *incident = find_incident (self, id);

  if (incident != NULL)
    tc_dialog_close_alert (GTK_WINDOW (self), self->desk, incident);
}

static void
on_end_emergency (GSimpleAction *action, GVariant *id, gpointer data)
{
  TcWindow *self = data;
  TcGroup *group =
      tc_board_find_group (tc_desk_get_board (self->desk), g_variant_get_string (id, NULL));

  if (group != NULL)
    tc_dialog_end_emergency (GTK_WINDOW (self), self->desk, group);
}

static void
on_raise (GSimpleAction *action, GVariant *parameter, gpointer data)
{
  tc_dialog_raise (data, ((TcWindow *) data)->desk);
}

static void
on_details (GSimpleAction *action, GVariant *id, gpointer data)
{
  TcWindow *self = data;

  tc_details_window_present (data, self->history, g_variant_get_int64 (id));
}

static void
on_change_shift (GSimpleAction *action, GVariant *parameter, gpointer data)
{
  tc_shift_dialog_present (data, ((TcWindow *) data)->history);
}

static void
on_sound (GSimpleAction *action, GVariant *parameter, gpointer data)
{
  tc_dialog_sound (data, ((TcWindow *) data)->alarm);
}

static void
on_devices (GSimpleAction *action, GVariant *parameter, gpointer data)
{
  tc_devices_dialog_present (data, ((TcWindow *) data)->desk);
}

static void
on_shortcuts (GSimpleAction *action, GVariant *parameter, gpointer data)
{
  g_autoptr (GtkBuilder) builder = gtk_builder_new_from_resource (TC_RESOURCES "shortcuts.ui");
  GtkWindow *window = GTK_WINDOW (gtk_builder_get_object (builder, "window"));

  gtk_window_set_transient_for (window, data);
  gtk_window_present (window);
}

static void
on_diagnostics (GSimpleAction *action, GVariant *parameter, gpointer data)
{
  TcWindow *self = data;

  if (self->diagnostics == NULL || !gtk_widget_get_visible (GTK_WIDGET (self->diagnostics)))
    g_set_weak_pointer (&self->diagnostics,
                        tc_side_window_open (data, self->desk, _ ("Diagnostics"),
                                             tc_diagnostics_view_new (self->desk)));

  gtk_window_present (self->diagnostics);
}

static void
on_apply_settings (GSimpleAction *action, GVariant *parameter, gpointer data)
{
  TcWindow *self = data;

  tc_dialog_apply_settings (self->preferences != NULL ? self->preferences : data, self->desk);
}

static void
on_live_page (GSimpleAction *action, GVariant *parameter, gpointer data)
{
  TcWindow *self = data;

  adw_view_stack_set_visible_child (self->pages, self->live_view);
}

static void
on_live (GSimpleAction *action, GVariant *parameter, gpointer data)
{
  on_live_page (action, parameter, data);
  gtk_window_present (data);
}

static GtkWidget *
ensure_units_view (TcWindow *self)
{
  AdwBin *page = ADW_BIN (self->units_page);

  if (adw_bin_get_child (page) == NULL)
    adw_bin_set_child (page, tc_units_view_new (self->desk));

  return adw_bin_get_child (page);
}

static void
on_units (GSimpleAction *action, GVariant *parameter, gpointer data)
{
  TcWindow *self = data;

  adw_view_stack_set_visible_child (self->pages, self->units_page);
  tc_units_view_search (TC_UNITS_VIEW (ensure_units_view (self)));
  gtk_window_present (data);
}

static TcHistoryView *
ensure_history_view (TcWindow *self)
{
  AdwBin *page = ADW_BIN (self->history_page);

  if (adw_bin_get_child (page) == NULL)
    adw_bin_set_child (page, tc_history_view_new (self->history));

  return TC_HISTORY_VIEW (adw_bin_get_child (page));
}

static void
on_history (GSimpleAction *action, GVariant *parameter, gpointer data)
{
  TcWindow *self = data;

  adw_view_stack_set_visible_child (self->pages, self->history_page);
  tc_history_view_search (ensure_history_view (self));
  gtk_window_present (data);
}

/* A new alert brings Live back. The keys and the click that were on their way to another page must
 * not acknowledge it. */
static void
return_to_live (TcWindow *self)
{
  if (adw_view_stack_get_visible_child (self->pages) == self->live_view)
    return;

  adw_view_stack_set_visible_child (self->pages, self->live_view);
  gtk_window_set_focus (GTK_WINDOW (self), NULL);
  tc_widget_guard_against_slip (self->live_view);
}

/* The count is the headline's. It is in the title, because a badge would cover the icon. */
static void
update_live_title (TcWindow *self)
{
  guint count = tc_headline_count (tc_board_get_state (tc_desk_get_board (self->desk)));
  AdwViewStackPage *page = adw_view_stack_get_page (self->pages, self->live_view);
  g_autofree char *title =
      count > 0 ? g_strdup_printf ("%s · %u", _ ("Live"), count) : g_strdup (_ ("Live"));

  if (g_strcmp0 (adw_view_stack_page_get_title (page), title) != 0)
    adw_view_stack_page_set_title (page, title);
  adw_view_stack_page_set_icon_name (page,
                                     count > 0 ? "tc-alert-symbolic" : "tc-listening-symbolic");
}

/* It also shows that the window has not frozen. */
static void
update_clock (GtkWidget *label)
{
  g_autofree char *time = tc_time_to_clock (g_get_real_time ());

  tc_label_set_text_or_hide (GTK_LABEL (label), time);
}

static gboolean
needs_sign_in (TcDesk *desk)
{
  return tc_client_get_login_status (tc_desk_get_client (desk))->state == TC_LOGIN_NEEDED;
}

static void
update_link (TcWindow *self)
{
  const TcBoardState *state = tc_board_get_state (tc_desk_get_board (self->desk));

  static const struct
  {
    const char *icon;
    const char *style;
    const char *label;
  } looks[] = {
    [TC_LINK_CONNECTING] = { "tc-waiting-symbolic", NULL, N_ ("Signing on…") },
    [TC_LINK_READY] = { "tc-listening-symbolic", "ready" },
    [TC_LINK_DEGRADED] = { "tc-fault-symbolic", "fault", N_ ("Groups missing") },
    [TC_LINK_LOST] = { "tc-fault-symbolic", "fault", N_ ("Not listening") },
  };

  gtk_image_set_from_icon_name (self->link_icon, looks[state->link].icon);
  gtk_label_set_text (self->link_label, state->link == TC_LINK_READY
                                            ? state->link_reason
                                            : _ (looks[state->link].label));
  if (state->link == TC_LINK_DEGRADED && needs_sign_in (self->desk))
    gtk_label_set_text (self->link_label, _ ("Sign-in expired"));
  gtk_widget_set_tooltip_text (self->link, state->link_reason);
  tc_widget_set_css_classes (self->link, "link", looks[state->link].style);
}

static void
update_title (TcWindow *self)
{
  const char *desk = tc_desk_get_name (self->desk);
  const char *name = tc_desk_get_dispatcher (self->desk);
  g_autofree char *title = g_strdup_printf (gtk_widget_get_visible (self->exercise_controls)
                                                ? _ ("Tocsin · %s · EXERCISE")
                                                : _ ("Tocsin · %s"),
                                            name);
  g_autofree char *both = g_strjoin (" · ", desk, name, NULL);

  gtk_window_set_title (GTK_WINDOW (self), title);
  tc_label_set_text_or_hide (self->desk_name, g_str_equal (desk, name) ? desk : both);
}

static void
on_board_changed (TcWindow *self, const TcChange *change)
{
  if (change->event->kind == TC_EVENT_SHIFT)
    update_title (self);
  if (change->event->kind == TC_EVENT_LINK)
    update_link (self);
  if (tc_change_rings (change) || change->event->kind == TC_EVENT_ESCALATED
      || (change->event->kind == TC_EVENT_CALL && change->event->call == TC_CALL_RINGING))
    return_to_live (self);
}

static void
on_leave_setup (GtkWidget *widget, const char *action, GVariant *parameter)
{
  TcWindow *self = TC_WINDOW (widget);

  adw_bin_set_child (self->body, GTK_WIDGET (self->message));
  gtk_widget_grab_focus (self->set_up);
}

static gboolean
on_preferences_closing (GtkWindow *window, TcSetupView *view)
{
  if (!tc_setup_view_has_unsaved (view))
    return GDK_EVENT_PROPAGATE;

  tc_dialog_discard_changes (window);
  return GDK_EVENT_STOP;
}

void
tc_window_show_settings (TcWindow *self, const char *path)
{
  TcSetupView *view;

  if (self->desk == NULL)
    {
      if (!TC_IS_SETUP_VIEW (adw_bin_get_child (self->body)))
        adw_bin_set_child (self->body, GTK_WIDGET (tc_setup_view_new (path, FALSE)));
      gtk_widget_grab_focus (adw_bin_get_child (self->body));
      return;
    }

  if (self->preferences == NULL || !gtk_widget_get_visible (GTK_WIDGET (self->preferences)))
    {
      view = tc_setup_view_new (path, TRUE);
      g_set_weak_pointer (&self->preferences,
                          tc_side_window_open (GTK_APPLICATION_WINDOW (self), self->desk,
                                               _ ("Preferences"), GTK_WIDGET (view)));
      g_signal_connect_object (self->preferences, "close-request",
                               G_CALLBACK (on_preferences_closing), view, 0);
    }

  gtk_window_present (self->preferences);
}

void
tc_window_show_message (TcWindow *self, const char *title, const char *text)
{
  g_autofree char *markup = text != NULL ? g_markup_escape_text (text, -1) : NULL;

  adw_status_page_set_title (self->message, title);
  adw_status_page_set_description (self->message, markup);
  gtk_widget_set_visible (self->message_buttons, text != NULL);
  adw_bin_set_child (self->body, GTK_WIDGET (self->message));
  if (text != NULL)
    gtk_widget_grab_focus (self->set_up);
}

static const GActionEntry desk_actions[] = {
  { "acknowledge", on_acknowledge, "x" },
  { "acknowledge-oldest", on_acknowledge_oldest },
  { "apply-settings", on_apply_settings },
  { "cancel", on_cancel, "x" },
  { "cancel-own", on_cancel_own, "s" },
  { "close-alert", on_close_alert, "x" },
  { "close-own", on_close_own, "s" },
  { "details", on_details, "x" },
  { "devices", on_devices },
  { "diagnostics", on_diagnostics },
  { "end-emergency", on_end_emergency, "s" },
  { "history", on_history },
  { "live", on_live },
  { "live-page", on_live_page },
  { "raise", on_raise },
  { "change-shift", on_change_shift },
  { "shortcuts", on_shortcuts },
  { "sound", on_sound },
  { "units", on_units },
};

void
tc_window_show_desk (TcWindow *self, TcDesk *desk, TcAlarm *alarm, gboolean is_exercise)
{
  /* A key that was meant for the form must not reach an alert. */
  gtk_window_set_focus (GTK_WINDOW (self), NULL);

  self->desk = g_object_ref (desk);
  self->alarm = g_object_ref (alarm);
  self->history = tc_history_new (desk, is_exercise);
  g_action_map_add_action_entries (G_ACTION_MAP (self), desk_actions, G_N_ELEMENTS (desk_actions),
                                   self);
  g_signal_connect_object (tc_desk_get_board (desk), "changed", G_CALLBACK (on_board_changed), self,
                           G_CONNECT_SWAPPED);

  g_signal_connect_object (tc_refresh_throttle_get_for_board (tc_desk_get_board (desk)),
                           "follow-up", G_CALLBACK (update_live_title), self, G_CONNECT_SWAPPED);

  gtk_widget_set_visible (self->exercise_controls, is_exercise);
  /* The desk's name may come with a profile that has yet to be fetched. */
  g_signal_connect_object (desk, "link-changed", G_CALLBACK (update_title), self,
                           G_CONNECT_SWAPPED);
  gtk_widget_set_visible (self->link, TRUE);
  tc_room_button_set_desk (self->room, desk);
  tc_keys_set_talk_key (tc_call_setup_has_audio (&tc_desk_get_config (desk)->account.calls)
                            ? tc_desk_get_config (desk)->voice.talk_key
                            : NULL);
  update_title (self);
  if (!self->stays_awake)
    tc_inhibit_idle (GTK_WINDOW (self));
  self->stays_awake = TRUE;

  self->live_view = tc_live_view_new (self->history, alarm);
  gtk_widget_insert_action_group (GTK_WIDGET (self), "live",
                                  tc_live_view_get_actions (TC_LIVE_VIEW (self->live_view)));
  self->units_page = adw_bin_new ();
  g_signal_connect_swapped (self->units_page, "map", G_CALLBACK (ensure_units_view), self);
  self->history_page = adw_bin_new ();
  g_signal_connect_swapped (self->history_page, "map", G_CALLBACK (ensure_history_view), self);
  adw_view_stack_add_titled_with_icon (self->pages, self->live_view, "live", _ ("Live"),
                                       "tc-listening-symbolic");
  adw_view_stack_add_titled_with_icon (self->pages, self->units_page, "units", _ ("Units"),
                                       "system-users-symbolic");
  adw_view_stack_add_titled_with_icon (self->pages, self->history_page, "history", _ ("History"),
                                       "document-open-recent-symbolic");
  gtk_widget_set_visible (self->switcher, TRUE);
  adw_bin_set_child (self->body, GTK_WIDGET (self->pages));
  update_live_title (self);
  update_link (self);
}

static void
release_desk (TcWindow *self)
{
  g_clear_weak_pointer (&self->preferences);
  g_clear_weak_pointer (&self->diagnostics);
  g_clear_object (&self->history);
  g_clear_object (&self->alarm);
  g_clear_object (&self->desk);
}

void
tc_window_drop_desk (TcWindow *self)
{
  tc_dialog_dismiss ();
  gtk_window_set_focus (GTK_WINDOW (self), NULL);
  g_signal_handlers_disconnect_by_data (tc_desk_get_board (self->desk), self);
  g_signal_handlers_disconnect_by_data (self->units_page, self);
  g_signal_handlers_disconnect_by_data (self->history_page, self);
  gtk_widget_insert_action_group (GTK_WIDGET (self), "live", NULL);

  gtk_widget_set_visible (self->switcher, FALSE);
  gtk_widget_set_visible (self->link, FALSE);
  tc_room_button_set_desk (self->room, NULL);
  adw_bin_set_child (self->body, GTK_WIDGET (self->message));
  adw_view_stack_remove (self->pages, g_steal_pointer (&self->history_page));
  adw_view_stack_remove (self->pages, g_steal_pointer (&self->units_page));
  adw_view_stack_remove (self->pages, g_steal_pointer (&self->live_view));

  for (gsize i = 0; i < G_N_ELEMENTS (desk_actions); i++)
    g_action_map_remove_action (G_ACTION_MAP (self), desk_actions[i].name);
  release_desk (self);
}

static gboolean
tc_window_close_request (GtkWindow *window)
{
  TcWindow *self = TC_WINDOW (window);

  if (self->desk == NULL)
    return GTK_WINDOW_CLASS (tc_window_parent_class)->close_request (window);

  tc_dialog_go_off_duty (window, self->desk);
  return GDK_EVENT_STOP;
}

static void
tc_window_dispose (GObject *object)
{
  release_desk (TC_WINDOW (object));

  G_OBJECT_CLASS (tc_window_parent_class)->dispose (object);
}

static void
tc_window_class_init (TcWindowClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->dispose = tc_window_dispose;
  GTK_WINDOW_CLASS (klass)->close_request = tc_window_close_request;

  gtk_widget_class_install_action (widget_class, "window.leave-setup", NULL, on_leave_setup);

  g_type_ensure (TC_TYPE_ROOM_BUTTON);
  gtk_widget_class_set_template_from_resource (widget_class, TC_RESOURCES "window.ui");
  gtk_widget_class_bind_template_child (widget_class, TcWindow, desk_name);
  gtk_widget_class_bind_template_child (widget_class, TcWindow, clock);
  gtk_widget_class_bind_template_child (widget_class, TcWindow, switcher);
  gtk_widget_class_bind_template_child (widget_class, TcWindow, pages);
  gtk_widget_class_bind_template_child (widget_class, TcWindow, exercise_controls);
  gtk_widget_class_bind_template_child (widget_class, TcWindow, room);
  gtk_widget_class_bind_template_child (widget_class, TcWindow, link);
  gtk_widget_class_bind_template_child (widget_class, TcWindow, link_icon);
  gtk_widget_class_bind_template_child (widget_class, TcWindow, link_label);
  gtk_widget_class_bind_template_child (widget_class, TcWindow, body);
  gtk_widget_class_bind_template_child (widget_class, TcWindow, message);
  gtk_widget_class_bind_template_child (widget_class, TcWindow, message_buttons);
  gtk_widget_class_bind_template_child (widget_class, TcWindow, set_up);
}

static void
tc_window_init (TcWindow *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));

  tc_keys_install (GTK_WINDOW (self));
  tc_widget_call_each_second (GTK_WIDGET (self->clock), update_clock);

  tc_user_settings_bind ("window-width", self, "default-width");
  tc_user_settings_bind ("window-height", self, "default-height");
  tc_user_settings_bind ("window-maximized", self, "maximized");
}
