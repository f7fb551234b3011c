/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "console/alarm/alarm.h"

#include <gdk/gdk.h>

#include "base/private-file.h"
#include "base/text.h"
#include "console/alarm/notifier.h"
#include "console/alarm/speaker.h"
#include "desk/desk-calls.h"

#define BELL_INTERVAL_S 2
#define TEST_MS 1900
#define CHIME_MS 1500
#define VOLUME_FILE "volume"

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
  guint chime_timer;
  guint pause_timer;
  guint pause_left;
  gboolean notified[TC_N_FAULTS];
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
  else if (self->chime_timer != 0)
    tc_speaker_set_tone (self->speaker, TC_TONE_CHIME);
  else
    tc_speaker_set_tone (self->speaker, tc_faults_need_tone (tc_desk_get_faults (self->desk))
                                            ? TC_TONE_FAULT
                                            : TC_TONE_NONE);

  /* The system bell may work where nothing else does. */
  if (!ringing || tc_speaker_get_problem (self->speaker) == NULL)
    g_clear_handle_id (&self->bell_timer, g_source_remove);
  else if (self->bell_timer == 0)
    self->bell_timer = g_timeout_add_seconds (BELL_INTERVAL_S, on_bell, NULL);
}

/* Each new fault shows the notification anew, and the end of the last withdraws it. */
static void
on_faults_changed (TcAlarm *self, TcFaults *faults)
{
  gboolean had_any = FALSE;
  gboolean has_any = FALSE;
  gboolean has_new = FALSE;

  /* A link that gets better is no news. */
  self->notified[TC_FAULT_LINK_DEGRADED] |= self->notified[TC_FAULT_LINK_LOST];
  for (TcFault fault = 0; fault < TC_N_FAULTS; fault++)
    {
      gboolean is_there =
          fault != TC_FAULT_SIGN_IN_ENDING && tc_faults_get_cause (faults, fault) != NULL;

      had_any |= self->notified[fault];
      has_any |= is_there;
      has_new |= is_there && !self->notified[fault];
      self->notified[fault] = is_there;
    }

  if (has_new || had_any != has_any)
    tc_notifier_set_fault (self->notifier, has_any);
  tc_notifier_set_sign_in_ending (self->notifier,
                                  tc_faults_get_cause (faults, TC_FAULT_SIGN_IN_ENDING) != NULL);
  update_tone (self);
}

static void
on_speaker_changed (gpointer data)
{
  TcAlarm *self = data;

  tc_faults_set (tc_desk_get_faults (self->desk), TC_FAULT_SOUND,
                 tc_speaker_get_problem (self->speaker));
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

/* If the volume cannot be saved, the next start is at full volume. */
void
tc_alarm_set_volume (TcAlarm *self, guint volume)
{
  g_autofree char *path = get_volume_path (self);
  g_autofree char *text = g_strdup_printf ("%u\n", volume);

  use_volume (self, volume);
  tc_private_file_write_text (self->worker, path, text, NULL, NULL);
}

static void
on_voice_changed (TcAlarm *self, TcVoice *voice)
{
  tc_speaker_set_lowered (self->speaker, tc_voice_is_playing (voice));
}

static gboolean
on_chime_over (gpointer data)
{
  TcAlarm *self = data;

  self->chime_timer = 0;
  update_tone (self);
  return G_SOURCE_REMOVE;
}

static void
on_board_changed (TcAlarm *self, const TcChange *change)
{
  gboolean is_news = tc_change_rings (change)
                     || (change->event->kind == TC_EVENT_ESCALATED && change->kind != TC_CHANGE_NONE
                         && get_state (self)->overdue == 1);

  if (change->chimes && self->chime_timer == 0)
    self->chime_timer = g_timeout_add (CHIME_MS, on_chime_over, self);

  tc_notifier_update_alerts (self->notifier, is_news);
  if (self->pause_left > 0 && (is_news || get_state (self)->unacknowledged == 0))
    set_pause (self, 0);
  update_tone (self);
}

TcAlarm *
tc_alarm_new (TcDesk *desk, GApplication *application, gboolean is_exercise)
{
  TcAlarm *self = g_object_new (TC_TYPE_ALARM, NULL);

  self->desk = g_object_ref (desk);
  self->notifier = tc_notifier_new (tc_desk_get_board (desk), application, is_exercise);
  self->speaker = tc_speaker_new (on_speaker_changed, self);
  self->worker = tc_worker_new ();
  restore_volume (self);

  g_signal_connect_object (tc_desk_get_board (desk), "changed", G_CALLBACK (on_board_changed), self,
                           G_CONNECT_SWAPPED);
  g_signal_connect_object (tc_desk_get_faults (desk), "changed", G_CALLBACK (on_faults_changed),
                           self, G_CONNECT_SWAPPED);
  g_signal_connect_object (tc_desk_get_voice (desk), "changed", G_CALLBACK (on_voice_changed), self,
                           G_CONNECT_SWAPPED);
  on_speaker_changed (self);

  return self;
}

static void
tc_alarm_finalize (GObject *object)
{
  TcAlarm *self = TC_ALARM (object);

  g_clear_handle_id (&self->bell_timer, g_source_remove);
  g_clear_handle_id (&self->pause_timer, g_source_remove);
  g_clear_handle_id (&self->chime_timer, g_source_remove);
  g_clear_handle_id (&self->test_timer, g_source_remove);
  tc_notifier_free (self->notifier);
  tc_speaker_free (self->speaker);
  g_object_unref (self->desk);
  tc_worker_free (self->worker);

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
