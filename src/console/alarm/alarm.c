/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "console/alarm/alarm.h"

#include <gdk/gdk.h>
#include <glib/gi18n.h>

#include "base/clock.h"
#include "base/private-file.h"
#include "base/text.h"
#include "base/time-text.h"
#include "console/alarm/notifier.h"
#include "console/alarm/speaker.h"

#define BELL_INTERVAL_S 2
#define TEST_MS 1900
#define VOLUME_FILE "volume"
/* In a flood, each second's escalations must not crowd out the alerts themselves. */
#define MAX_ESCALATIONS 5

typedef enum
{
  FAULT_LINK = 1 << 0,
  FAULT_JOURNAL = 1 << 1,
  FAULT_SOUND = 1 << 2,
  FAULT_OFF_NETWORK = 1 << 3,
  FAULT_OLD_JOURNAL = 1 << 4,
  FAULT_NO_LINK = 1 << 5, /* so that silencing a missing group does not silence this */
  FAULT_OVERLOAD = 1 << 6,
  FAULT_SIGN_IN_NEEDED = 1 << 7,
  FAULT_SIGN_IN_ENDING = 1 << 8, /* only a warning: alerts still arrive */
} Faults;

struct _TcAlarm
{
  GObject parent_instance;

  TcDesk *desk;
  TcNotifier *notifier;
  TcSpeaker *speaker;
  TcWorker *worker;
  guint volume;
  guint bell_timer;
  guint test_timer;
  guint escalation_timer;
  guint pause_timer;
  guint pause_left;

  Faults faults;
  Faults silenced;
  char *fault_text;
  char *sign_in_warning;
  char *other_faults;
};

G_DEFINE_FINAL_TYPE (TcAlarm, tc_alarm, G_TYPE_OBJECT)

static guint changed_signal;

static const TcBoardState *
get_state (TcAlarm *self)
{
  return tc_board_get_state (tc_desk_get_board (self->desk));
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
  gboolean ringing = get_state (self)->unacknowledged > 0 && self->pause_left == 0;

  if (ringing || self->test_timer != 0)
    tc_speaker_set_tone (self->speaker, ringing && get_state (self)->overdue > 0 ? TC_TONE_OVERDUE
                                                                                 : TC_TONE_ALERT);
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

  tc_text_append_item (lines, "\n", summary);
  tc_text_append_item (lines, " ", cause);
  return fault;
}

static Faults
add_sign_in (TcAlarm *self, GString *lines)
{
  const TcLoginStatus *login = tc_client_get_login_status (tc_desk_get_client (self->desk));
  g_autofree char *until = tc_time_to_clock (login->until);
  g_autofree char *ending =
      g_strdup_printf (_ ("Sign in again before %s, or alerts may stop."), until);

  if (login->state < TC_LOGIN_EXPIRING)
    {
      tc_text_set (&self->sign_in_warning, "");
      return 0;
    }

  tc_text_set (&self->sign_in_warning,
               login->state == TC_LOGIN_NEEDED ? _ ("Sign in to receive alerts.") : ending);
  tc_text_append_item (lines, "\n", self->sign_in_warning);
  return login->state == TC_LOGIN_NEEDED ? FAULT_SIGN_IN_NEEDED : FAULT_SIGN_IN_ENDING;
}

static void
notify_of_faults (TcAlarm *self, Faults before)
{
  Faults now = self->faults & ~FAULT_SIGN_IN_ENDING;

  before &= ~FAULT_SIGN_IN_ENDING;
  if ((now & ~before) != 0 || (now == 0 && before != 0))
    tc_notifier_set_fault (self->notifier, now != 0);
  tc_notifier_set_sign_in_ending (self->notifier, (self->faults & FAULT_SIGN_IN_ENDING) != 0);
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

  self->faults =
      add_fault (lines, state->link == TC_LINK_LOST ? FAULT_LINK | FAULT_NO_LINK : FAULT_LINK, deaf,
                 is_deaf ? state->link_reason : NULL);
  self->faults |= add_fault (
      lines, FAULT_JOURNAL,
      _ ("The journal cannot be written. Alerts still show, and are kept in memory until it can."),
      tc_desk_get_journal_problem (self->desk));
  self->faults |=
      add_fault (lines, FAULT_OVERLOAD, _ ("New alerts are being refused."), state->overload);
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
  tc_text_set (&self->other_faults, lines->str);
  self->faults |= add_sign_in (self, lines);
  self->silenced &= self->faults;
  tc_text_set (&self->fault_text, lines->str);

  notify_of_faults (self, before);

  update_tone (self);
  g_signal_emit (self, changed_signal, 0);
}

static void
set_pause (TcAlarm *self, guint seconds)
{
  self->pause_left = seconds;
  if (seconds == 0)
    g_clear_handle_id (&self->pause_timer, g_source_remove);

  update_tone (self);
  g_signal_emit (self, changed_signal, 0);
}

static gboolean
on_pause_tick (gpointer data)
{
  TcAlarm *self = data;

  set_pause (self, self->pause_left - 1);
  return G_SOURCE_CONTINUE;
}

void
tc_alarm_toggle_pause (TcAlarm *self)
{
  guint seconds = tc_desk_get_config (self->desk)->tone_pause;

  if (self->pause_left > 0)
    set_pause (self, 0);
  else if (seconds > 0 && get_state (self)->unacknowledged > 0)
    {
      tc_desk_record_pause (self->desk, seconds);
      self->pause_timer = g_timeout_add (1000, on_pause_tick, self);
      set_pause (self, seconds);
    }
}

guint
tc_alarm_get_pause (TcAlarm *self)
{
  return self->pause_left;
}

static gboolean
on_escalation_tick (gpointer data)
{
  TcAlarm *self = data;
  GListModel *incidents = tc_board_get_incidents (tc_desk_get_board (self->desk));
  gint64 limit =
      tc_clock_now () - (gint64) tc_desk_get_config (self->desk)->escalate_after * G_USEC_PER_SEC;

  for (guint i = 0, count = 0; i < get_state (self)->unacknowledged && count < MAX_ESCALATIONS; i++)
    {
      g_autoptr (TcIncident) incident = g_list_model_get_item (incidents, i);
      const TcIncidentState *state = tc_incident_get_state (incident);

      if (!state->escalated && state->steady.ringing <= limit)
        {
          tc_desk_escalate (self->desk, incident);
          count++;
        }
    }

  return G_SOURCE_CONTINUE;
}

/* An idle desk has no reason to wake. */
static void
update_escalation (TcAlarm *self)
{
  if (get_state (self)->unacknowledged == 0 || tc_desk_get_config (self->desk)->escalate_after == 0)
    g_clear_handle_id (&self->escalation_timer, g_source_remove);
  else if (self->escalation_timer == 0)
    self->escalation_timer = g_timeout_add_seconds (1, on_escalation_tick, self);
}

static gboolean
on_test_over (gpointer data)
{
  TcAlarm *self = data;

  self->test_timer = 0;
  update_tone (self);
  return G_SOURCE_REMOVE;
}

void
tc_alarm_test (TcAlarm *self)
{
  g_clear_handle_id (&self->test_timer, g_source_remove);
  self->test_timer = g_timeout_add (TEST_MS, on_test_over, self);
  update_tone (self);
}

static char *
get_volume_path (TcAlarm *self)
{
  return g_build_filename (tc_desk_get_config (self->desk)->data_dir, VOLUME_FILE, NULL);
}

static void
use_volume (TcAlarm *self, guint64 volume)
{
  self->volume = (guint) CLAMP (volume, TC_LOWEST_VOLUME, 100);
  tc_speaker_set_level (self->speaker, self->volume / 100.0);
}

static void
restore_volume (TcAlarm *self)
{
  g_autofree char *path = get_volume_path (self);
  g_autofree char *text = tc_file_read_text (path, NULL);
  guint64 volume = 0;

  use_volume (self,
              text != NULL && tc_text_to_unsigned (g_strstrip (text), 100, &volume) ? volume : 100);
}

guint
tc_alarm_get_volume (TcAlarm *self)
{
  return self->volume;
}

/* If it cannot be saved, the next start is at full volume. */
void
tc_alarm_set_volume (TcAlarm *self, guint volume)
{
  g_autofree char *path = get_volume_path (self);
  g_autofree char *text = g_strdup_printf ("%u\n", volume);

  use_volume (self, volume);
  tc_private_file_write_text (self->worker, path, text, NULL, NULL);
}

static void
on_board_changed (TcAlarm *self, const TcChange *change)
{
  gboolean is_news = tc_change_rings (change)
                     || (change->event->kind == TC_EVENT_ESCALATED && change->kind != TC_CHANGE_NONE
                         && get_state (self)->overdue == 1);

  update_escalation (self);
  tc_notifier_update_alerts (self->notifier, is_news);
  if (self->pause_left > 0 && (is_news || get_state (self)->unacknowledged == 0))
    set_pause (self, 0);

  if (change->event->kind == TC_EVENT_LINK || change->event->kind == TC_EVENT_OFF_NETWORK
      || change->event->kind == TC_EVENT_OVERLOAD)
    update_faults (self);
  else
    update_tone (self);
}

TcAlarm *
tc_alarm_new (TcDesk *desk, GApplication *application, gboolean is_exercise)
{
  TcAlarm *self = g_object_new (TC_TYPE_ALARM, NULL);

  self->desk = g_object_ref (desk);
  self->notifier = tc_notifier_new (tc_desk_get_board (desk), application, is_exercise);
  self->speaker = tc_speaker_new ((TcSpeakerFunc) update_faults, self);
  self->worker = tc_worker_new ();
  restore_volume (self);
  update_escalation (self);

  g_signal_connect_object (tc_desk_get_board (desk), "changed", G_CALLBACK (on_board_changed), self,
                           G_CONNECT_SWAPPED);
  g_signal_connect_object (desk, "link-changed", G_CALLBACK (update_faults), self,
                           G_CONNECT_SWAPPED);
  g_signal_connect_object (desk, "journal-changed", G_CALLBACK (update_faults), self,
                           G_CONNECT_SWAPPED);
  update_faults (self);

  return self;
}

const char *
tc_alarm_get_faults (TcAlarm *self)
{
  return self->fault_text;
}

const char *
tc_alarm_get_sign_in_warning (TcAlarm *self)
{
  return self->sign_in_warning;
}

const char *
tc_alarm_get_other_faults (TcAlarm *self)
{
  return self->other_faults;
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
  g_clear_handle_id (&self->test_timer, g_source_remove);
  g_clear_handle_id (&self->escalation_timer, g_source_remove);
  tc_notifier_free (self->notifier);
  tc_speaker_free (self->speaker);
  g_object_unref (self->desk);
  tc_worker_free (self->worker);
  g_free (self->fault_text);
  g_free (self->sign_in_warning);
  g_free (self->other_faults);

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
