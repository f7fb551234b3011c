/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "console/alarm.h"

#include <glib/gi18n.h>

#include "base/text.h"
#include "console/look.h"
#include "console/speaker.h"
#include "desk/time-text.h"

/* A flood makes one notification a second, each replacing the last. */
#define NOTIFICATION_PAUSE_MS 1000
#define BELL_INTERVAL_S 2

typedef enum
{
  FAULT_LINK = 1 << 0,
  FAULT_JOURNAL = 1 << 1,
  FAULT_SOUND = 1 << 2,
  FAULT_OFF_NETWORK = 1 << 3,
  FAULT_OLD_JOURNAL = 1 << 4
} Faults;

struct _TcAlarm
{
  GObject parent_instance;

  TcDesk *desk;
  GApplication *application;
  gboolean is_exercise;
  TcSpeaker *speaker;
  guint bell_timer;

  Faults faults;
  Faults silenced;
  char *fault_text;

  guint desktop_watch;
  gboolean has_desktop;
  gboolean has_news;
  gboolean is_notifying;
  guint pause_timer;
};

G_DEFINE_FINAL_TYPE (TcAlarm, tc_alarm, G_TYPE_OBJECT)

static guint changed_signal;

static const TcBoardState *
get_state (TcAlarm *self)
{
  return tc_board_get_state (tc_desk_get_board (self->desk));
}

/* Some desktops take a notification's body as markup, so the network's text goes in the title. */
static void
notify (TcAlarm *self, const char *id, const char *title, const char *body)
{
  g_autofree char *marked =
      self->is_exercise ? g_strdup_printf (_ ("EXERCISE: %s"), title) : g_strdup (title);
  g_autoptr (GNotification) notification = g_notification_new (marked);

  if (!self->has_desktop)
    return;

  g_notification_set_body (notification, body);
  g_notification_set_priority (notification, G_NOTIFICATION_PRIORITY_URGENT);
  g_application_send_notification (self->application, id, notification);
}

static gboolean on_pause_over (gpointer data);

static void
update_notification (TcAlarm *self)
{
  guint count = get_state (self)->unacknowledged;
  g_autoptr (TcIncident) first = NULL;
  g_autofree char *title = NULL;

  if (count == 0 && self->is_notifying)
    g_application_withdraw_notification (self->application, "alert");
  self->is_notifying &= count > 0;
  if (count == 0 || !self->has_desktop || !self->has_news || self->pause_timer != 0)
    return;

  first = g_list_model_get_item (tc_board_get_incidents (tc_desk_get_board (self->desk)), 0);
  if (count == 1 && first != NULL)
    title = g_strdup_printf (_ ("Emergency alert: %s"), tc_incident_get_title (first));
  else
    title = g_strdup_printf (
        ngettext ("%u alert needs acknowledging", "%u alerts need acknowledging", count), count);

  notify (self, "alert", title, _ ("Open Tocsin to see who and where."));
  self->has_news = FALSE;
  self->is_notifying = TRUE;
  self->pause_timer = g_timeout_add (NOTIFICATION_PAUSE_MS, on_pause_over, self);
}

static gboolean
on_pause_over (gpointer data)
{
  TcAlarm *self = data;

  self->pause_timer = 0;
  update_notification (self);
  return G_SOURCE_REMOVE;
}

static gboolean
on_bell (gpointer data)
{
  gdk_display_beep (gdk_display_get_default ());
  return G_SOURCE_CONTINUE;
}

static void
update_tone (TcAlarm *self)
{
  gboolean ringing = get_state (self)->unacknowledged > 0;

  if (ringing)
    tc_speaker_set_tone (self->speaker, TC_TONE_ALERT);
  else
    tc_speaker_set_tone (self->speaker, tc_alarm_can_silence (self) ? TC_TONE_FAULT : TC_TONE_NONE);

  /* The system bell may work where nothing else does. */
  if (!ringing || (self->faults & FAULT_SOUND) == 0)
    g_clear_handle_id (&self->bell_timer, g_source_remove);
  else if (self->bell_timer == 0)
    self->bell_timer = g_timeout_add_seconds (BELL_INTERVAL_S, on_bell, NULL);
}

static Faults
add_fault (GString *lines, Faults fault, const char *summary, const char *cause)
{
  if (cause == NULL)
    return 0;

  tc_look_join (lines, "\n", summary);
  tc_look_join (lines, " ", cause);
  return fault;
}

static void
update_faults (TcAlarm *self)
{
  const TcBoardState *state = get_state (self);
  gboolean is_deaf = state->link == TC_LINK_DEGRADED || state->link == TC_LINK_LOST;
  g_autofree char *since = tc_time_to_clock (state->deaf_since);
  g_autofree char *deaf = g_strdup_printf (_ ("Alerts may have been missed since %s."), since);
  g_autoptr (GString) lines = g_string_new (NULL);
  Faults before = self->faults;

  self->faults = add_fault (lines, FAULT_LINK, deaf, is_deaf ? state->link_reason : NULL);
  self->faults |= add_fault (
      lines, FAULT_JOURNAL,
      _ ("The journal cannot be written. Alerts still show, and are kept in memory until it can."),
      tc_desk_get_journal_problem (self->desk));
  self->faults |= add_fault (lines, FAULT_SOUND, _ ("Alerts cannot be heard."),
                             tc_speaker_get_problem (self->speaker));
  if (tc_desk_get_config (self->desk)->account.proxies->len > 0)
    self->faults |= add_fault (lines, FAULT_OFF_NETWORK, _ ("Not listening off-network."),
                               state->off_network_problem);
  /* This one is past, so it goes once it has been seen. */
  self->faults |= (self->silenced & FAULT_OLD_JOURNAL) != 0
                      ? FAULT_OLD_JOURNAL
                      : add_fault (lines, FAULT_OLD_JOURNAL, _ ("Alerts may be missing."),
                                   state->journal_notice);
  self->silenced &= self->faults;
  tc_text_set (&self->fault_text, lines->str);

  if ((self->faults & ~before) != 0)
    notify (self, "fault", _ ("The desk has a fault"),
            _ ("Alerts may be missed. Open Tocsin to see why."));
  else if (self->faults == 0 && before != 0 && self->has_desktop)
    g_application_withdraw_notification (self->application, "fault");

  update_tone (self);
  g_signal_emit (self, changed_signal, 0);
}

static void
on_board_changed (TcAlarm *self, const TcChange *change)
{
  self->has_news |= tc_change_rings (change);
  update_notification (self);

  if (change->event->kind == TC_EVENT_LINK || change->event->kind == TC_EVENT_OFF_NETWORK)
    update_faults (self);
  else
    update_tone (self);
}

static void
on_desktop_appeared (GDBusConnection *bus, const char *name, const char *owner, gpointer data)
{
  TcAlarm *self = data;

  self->has_desktop = TRUE;
  update_notification (self);
}

/* A bare window manager shows no notifications, and GLib would complain of each. */
static void
watch_desktop (TcAlarm *self)
{
  GDBusConnection *bus = g_application_get_dbus_connection (self->application);
  const char *service = g_file_test ("/.flatpak-info", G_FILE_TEST_EXISTS)
                            ? "org.freedesktop.portal.Desktop"
                            : "org.freedesktop.Notifications";

  if (bus != NULL)
    self->desktop_watch = g_bus_watch_name_on_connection (
        bus, service, G_BUS_NAME_WATCHER_FLAGS_AUTO_START, on_desktop_appeared, NULL, self, NULL);
}

TcAlarm *
tc_alarm_new (TcDesk *desk, GApplication *application, gboolean is_exercise)
{
  TcAlarm *self = g_object_new (TC_TYPE_ALARM, NULL);

  self->desk = g_object_ref (desk);
  self->application = application;
  self->is_exercise = is_exercise;
  self->speaker = tc_speaker_new ((TcSpeakerFunc) update_faults, self);
  self->has_news = TRUE;

  g_signal_connect_object (tc_desk_get_board (desk), "changed", G_CALLBACK (on_board_changed), self,
                           G_CONNECT_SWAPPED);
  g_signal_connect_object (desk, "journal-changed", G_CALLBACK (update_faults), self,
                           G_CONNECT_SWAPPED);
  update_faults (self);
  watch_desktop (self);
  return self;
}

const char *
tc_alarm_get_faults (TcAlarm *self)
{
  return self->fault_text;
}

void
tc_alarm_silence_faults (TcAlarm *self)
{
  self->silenced = self->faults;
  update_faults (self);
}

gboolean
tc_alarm_can_silence (TcAlarm *self)
{
  return (self->faults & ~self->silenced & ~FAULT_SOUND) != 0;
}

static void
tc_alarm_finalize (GObject *object)
{
  TcAlarm *self = TC_ALARM (object);

  g_clear_handle_id (&self->bell_timer, g_source_remove);
  g_clear_handle_id (&self->pause_timer, g_source_remove);
  g_clear_handle_id (&self->desktop_watch, g_bus_unwatch_name);
  tc_speaker_free (self->speaker);
  g_object_unref (self->desk);
  g_free (self->fault_text);

  G_OBJECT_CLASS (tc_alarm_parent_class)->finalize (object);
}

static void
tc_alarm_class_init (TcAlarmClass *klass)
{
  G_OBJECT_CLASS (klass)->finalize = tc_alarm_finalize;

  changed_signal = g_signal_new ("changed", TC_TYPE_ALARM, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                                 G_TYPE_NONE, 0);
}

static void
tc_alarm_init (TcAlarm *self)
{
}
