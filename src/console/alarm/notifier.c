/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "console/alarm/notifier.h"

#include <glib/gi18n.h>

#include "base/program.h"

/* A flood makes one notification a second, each replacing the last. */
#define INTERVAL_MS 1000

struct _TcNotifier
{
  TcBoard *board;
  GApplication *application;
  gboolean is_exercise;

  guint desktop_watch;
  gboolean has_desktop;
  gboolean has_news;
  gboolean is_notifying;
  gboolean has_fault;
  gboolean is_sign_in_ending;
  guint interval_timer;
};

/* Some desktops take a notification's body as markup, so the network's text goes in the title. */
static void
notify (TcNotifier *self, const char *id, const char *title, const char *body)
{
  g_autofree char *marked =
      self->is_exercise ? g_strdup_printf (_ ("EXERCISE: %s"), title) : g_strdup (title);
  g_autoptr (GNotification) notification = g_notification_new (marked);

  g_notification_set_body (notification, body);
  g_notification_set_priority (notification, G_NOTIFICATION_PRIORITY_URGENT);
  g_application_send_notification (self->application, id, notification);
}

static gboolean
on_interval_over (gpointer data)
{
  TcNotifier *self = data;

  self->interval_timer = 0;
  tc_notifier_update_alerts (self, FALSE);
  return G_SOURCE_REMOVE;
}

void
tc_notifier_update_alerts (TcNotifier *self, gboolean is_news)
{
  guint count = tc_board_get_state (self->board)->unacknowledged;
  g_autoptr (TcIncident) first = NULL;
  g_autofree char *title = NULL;

  if (count == 0 && self->is_notifying)
    g_application_withdraw_notification (self->application, "alert");
  self->is_notifying &= count > 0;
  self->has_news |= is_news;
  if (count == 0 || !self->has_desktop || !self->has_news || self->interval_timer != 0)
    return;

  first = g_list_model_get_item (tc_board_get_incidents (self->board), 0);
  if (count == 1 && first != NULL)
    title =
        g_strdup_printf (tc_incident_get_state (first)->escalated ? _ ("Still not acknowledged: %s")
                                                                  : _ ("Emergency alert: %s"),
                         tc_incident_get_title (first));
  else
    title = g_strdup_printf (
        ngettext ("%u alert needs acknowledging", "%u alerts need acknowledging", count), count);

  notify (self, "alert", title, _ ("Open Tocsin to see who and where."));
  self->has_news = FALSE;
  self->is_notifying = TRUE;
  self->interval_timer = g_timeout_add (INTERVAL_MS, on_interval_over, self);
}

void
tc_notifier_set_fault (TcNotifier *self, gboolean has_fault)
{
  self->has_fault = has_fault;
  if (self->has_desktop && has_fault)
    notify (self, "fault", _ ("The desk has a fault"),
            _ ("Alerts may be missed. Open Tocsin to see why."));
  else if (self->has_desktop)
    g_application_withdraw_notification (self->application, "fault");
}

void
tc_notifier_set_sign_in_ending (TcNotifier *self, gboolean is_ending)
{
  if (self->is_sign_in_ending == is_ending)
    return;

  self->is_sign_in_ending = is_ending;
  if (self->has_desktop && is_ending)
    notify (self, "sign-in", _ ("The sign-in is ending"),
            _ ("Open Tocsin and sign in again, or alerts may stop."));
  else if (self->has_desktop)
    g_application_withdraw_notification (self->application, "sign-in");
}

static void
on_desktop_appeared (GDBusConnection *bus, const char *name, const char *owner, gpointer data)
{
  TcNotifier *self = data;
  gboolean is_sign_in_ending = self->is_sign_in_ending;

  self->has_desktop = TRUE;
  tc_notifier_update_alerts (self, TRUE);
  if (self->has_fault)
    tc_notifier_set_fault (self, TRUE);
  self->is_sign_in_ending = FALSE;
  tc_notifier_set_sign_in_ending (self, is_sign_in_ending);
}

TcNotifier *
tc_notifier_new (TcBoard *board, GApplication *application, gboolean is_exercise)
{
  GDBusConnection *bus = g_application_get_dbus_connection (application);
  const char *service = tc_program_is_in_flatpak () ? "org.freedesktop.portal.Desktop"
                                                    : "org.freedesktop.Notifications";
  TcNotifier *self = g_new (TcNotifier, 1);

  *self = (TcNotifier){ board, application, is_exercise };

  /* A bare window manager shows no notifications, and GLib would complain of each. */
  if (bus != NULL)
    self->desktop_watch = g_bus_watch_name_on_connection (
        bus, service, G_BUS_NAME_WATCHER_FLAGS_AUTO_START, on_desktop_appeared, NULL, self, NULL);

  return self;
}

void
tc_notifier_free (TcNotifier *self)
{
  g_clear_handle_id (&self->interval_timer, g_source_remove);
  g_clear_handle_id (&self->desktop_watch, g_bus_unwatch_name);
  g_free (self);
}
