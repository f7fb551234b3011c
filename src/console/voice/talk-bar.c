/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "console/voice/talk-bar.h"

#include <glib/gi18n.h>

#include "base/program.h"
#include "base/text.h"
#include "console/common/widgets.h"
#include "console/voice/hold-button.h"
#include "console/voice/level-meter.h"
#include "mcptt/uri.h"

struct _TcTalkBar
{
  GtkBox parent_instance;

  GtkButton *talk;
  GtkWidget *replay;
  GtkButton *call;
  TcLevelMeter *meter;
  GtkLabel *status;

  TcDesk *desk;
  char *group;
  char *user;
  char *party; /* one of the two, as last shown */
};

G_DEFINE_FINAL_TYPE (TcTalkBar, tc_talk_bar, GTK_TYPE_BOX)

static TcVoice *
get_voice (TcTalkBar *self)
{
  return tc_desk_get_voice (self->desk);
}

static const char *
name_user (TcDesk *desk, const char *user)
{
  const char *name = tc_account_get_user_name (&tc_desk_get_config (desk)->account, user, NULL);

  return name != NULL ? name : user;
}

/* Only a grant shows as talking. */
static char *
describe_floor (TcDesk *desk, const McpttFloorStatus *floor)
{
  switch (floor->state)
    {
    case MCPTT_FLOOR_STATE_TALKING:
      return g_strdup (_ ("You are heard"));
    case MCPTT_FLOOR_STATE_REQUESTING:
      return g_strdup (_ ("Wait: you are not heard yet"));
    case MCPTT_FLOOR_STATE_QUEUED:
      return g_strdup (_ ("Queued: you are not heard yet"));
    case MCPTT_FLOOR_STATE_DENIED:
    case MCPTT_FLOOR_STATE_REVOKED:
      return g_strjoin (" ", _ ("You are NOT heard."), floor->reason, NULL);
    case MCPTT_FLOOR_STATE_TAKEN:
      return g_strdup_printf (_ ("%s is talking"), *floor->talker != '\0'
                                                       ? name_user (desk, floor->talker)
                                                       : _ ("Somebody"));
    default:
      return NULL;
    }
}

char *
tc_talk_describe (TcDesk *desk, const char *party)
{
  TcVoiceStatus status = tc_voice_get_status (tc_desk_get_voice (desk), party);
  char *floor = describe_floor (desk, &status.floor);

  if (status.phase == TC_CALL_PHASE_RINGING || status.silence != NULL)
    g_clear_pointer (&floor, g_free);
  if (floor != NULL || status.phase == TC_CALL_PHASE_NONE)
    return floor;

  if (status.phase == TC_CALL_PHASE_RINGING)
    return g_strdup (_ ("Calling this desk"));
  if (status.phase == TC_CALL_PHASE_CALLING)
    return g_strdup (_ ("Calling…"));

  return status.silence != NULL || status.phase == TC_CALL_PHASE_SILENT
             ? g_strjoin (" ", _ ("Following the call. There is no audio."), status.silence, NULL)
             : g_strdup (_ ("In the call. Nobody is talking"));
}

const char *
tc_talk_bar_get_party (TcTalkBar *self)
{
  gboolean is_private =
      self->user != NULL
      && (self->group == NULL
          || tc_voice_get_status (get_voice (self), self->user).phase != TC_CALL_PHASE_NONE);

  return is_private ? self->user : self->group;
}

/* The third button is about the user if there is one. */
static const char *
get_callee (TcTalkBar *self)
{
  return self->user != NULL ? self->user : self->group;
}

static void
update_call_button (TcTalkBar *self)
{
  TcCallPhase phase = tc_voice_get_status (get_voice (self), get_callee (self)).phase;
  const char *denial = phase == TC_CALL_PHASE_NONE
                           ? tc_voice_check_call (get_voice (self), get_callee (self))
                           : NULL;
  const char *label = self->user != NULL ? _ ("Hang Up") : _ ("Leave");

  if (phase == TC_CALL_PHASE_NONE)
    label = self->user != NULL ? _ ("Call Back") : _ ("Join");
  else if (phase == TC_CALL_PHASE_RINGING)
    label = _ ("Answer");

  if (g_strcmp0 (gtk_button_get_label (self->call), label) != 0)
    gtk_button_set_label (self->call, label);
  gtk_widget_set_sensitive (GTK_WIDGET (self->call), denial == NULL);
  gtk_widget_set_tooltip_text (GTK_WIDGET (self->call), denial);
}

static void
update_status (TcTalkBar *self, const TcVoiceStatus *status, const char *denial)
{
  const TcAccount *account = &tc_desk_get_config (self->desk)->account;
  gboolean is_talking = status->floor.state == MCPTT_FLOOR_STATE_TALKING;
  /* The speaker's level is that of all calls, and must not pass for a sign of life from this one.
   */
  gboolean is_hearing =
      status->floor.state == MCPTT_FLOOR_STATE_TAKEN && tc_voice_is_playing (get_voice (self));
  g_autofree char *state = tc_talk_describe (self->desk, self->party);
  g_autofree char *title =
      g_strcmp0 (self->party, self->user) == 0
          ? g_strdup_printf (_ ("%s, privately"), name_user (self->desk, self->party))
          : g_strdup (tc_account_get_group_title (account, self->party));
  g_autoptr (GString) text = g_string_new (title);
  const char *key = tc_desk_get_config (self->desk)->voice.talk_key;
  g_autofree char *label = g_strdup_printf ("%s (%s)", _ ("Hold to Talk"), key);

  gtk_button_set_label (self->talk,
                        mcptt_uri_equal (tc_voice_get_selected (get_voice (self)), self->party)
                            ? label
                            : _ ("Hold to Talk"));
  tc_accessible_set_label (self->talk, _ ("Hold to Talk"));
  tc_text_append_item (text, " · ", state != NULL ? state : _ ("No call"));
  if (g_strcmp0 (denial, status->silence) != 0)
    tc_text_append_item (text, "\n", denial);

  tc_label_set_text_or_hide (self->status, text->str);
  tc_widget_set_css_classes (GTK_WIDGET (self->talk), "text-button", is_talking ? "talking" : NULL);
  tc_level_meter_follow (self->meter, is_talking || is_hearing ? get_voice (self) : NULL,
                         is_talking ? TC_SOUND_MICROPHONE : TC_SOUND_SPEAKER);
}

static void
update (TcTalkBar *self)
{
  gboolean has_audio = tc_call_setup_has_audio (&tc_desk_get_config (self->desk)->account.calls);
  g_autofree char *before = g_steal_pointer (&self->party);
  TcVoiceStatus status;
  const char *denial;

  /* Nobody must go on being heard in a call that the screen has stopped showing. */
  self->party = has_audio ? g_strdup (tc_talk_bar_get_party (self)) : NULL;
  if (before != NULL && g_strcmp0 (before, self->party) != 0)
    tc_voice_release (get_voice (self), before);

  gtk_widget_set_visible (GTK_WIDGET (self), self->party != NULL);
  if (self->party == NULL)
    {
      tc_level_meter_follow (self->meter, NULL, TC_SOUND_SPEAKER);
      return;
    }

  status = tc_voice_get_status (get_voice (self), self->party);
  denial = tc_voice_check_talk (get_voice (self), self->party);
  gtk_widget_set_sensitive (GTK_WIDGET (self->talk), denial == NULL);
  gtk_widget_set_sensitive (self->replay, status.can_replay);
  update_call_button (self);
  update_status (self, &status, denial);
}

static void
on_held (gpointer data, gboolean is_held)
{
  TcTalkBar *self = data;

  if (self->desk == NULL || self->party == NULL)
    return;

  if (is_held)
    tc_voice_press (get_voice (self), self->party);
  else
    tc_voice_release (get_voice (self), self->party);
}

static void
on_replay (TcTalkBar *self)
{
  if (self->party != NULL)
    tc_voice_replay (get_voice (self), self->party);
}

static void
on_call (TcTalkBar *self)
{
  g_autofree char *callee = g_strdup (get_callee (self));
  TcCallPhase phase;

  if (callee == NULL)
    return;

  phase = tc_voice_get_status (get_voice (self), callee).phase;
  if (phase == TC_CALL_PHASE_NONE || phase == TC_CALL_PHASE_RINGING)
    tc_desk_call (self->desk, callee, MCPTT_PRIORITY_NORMAL, FALSE);
  else
    tc_desk_leave (self->desk, callee);
}

void
tc_talk_bar_set_parties (TcTalkBar *self, const char *group, const char *user)
{
  if (g_strcmp0 (group, self->group) == 0 && g_strcmp0 (user, self->user) == 0)
    return;

  tc_text_set (&self->group, group);
  tc_text_set (&self->user, user);
  update (self);
}

void
tc_talk_bar_set_desk (TcTalkBar *self, TcDesk *desk)
{
  self->desk = g_object_ref (desk);
  g_signal_connect_object (get_voice (self), "changed", G_CALLBACK (update), self,
                           G_CONNECT_SWAPPED);
  g_signal_connect_object (desk, "link-changed", G_CALLBACK (update), self, G_CONNECT_SWAPPED);
}

static void
tc_talk_bar_dispose (GObject *object)
{
  TcTalkBar *self = TC_TALK_BAR (object);

  g_clear_object (&self->desk);

  G_OBJECT_CLASS (tc_talk_bar_parent_class)->dispose (object);
}

static void
tc_talk_bar_finalize (GObject *object)
{
  TcTalkBar *self = TC_TALK_BAR (object);

  g_free (self->group);
  g_free (self->user);
  g_free (self->party);

  G_OBJECT_CLASS (tc_talk_bar_parent_class)->finalize (object);
}

static void
tc_talk_bar_class_init (TcTalkBarClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->dispose = tc_talk_bar_dispose;
  G_OBJECT_CLASS (klass)->finalize = tc_talk_bar_finalize;

  g_type_ensure (TC_TYPE_LEVEL_METER);

  gtk_widget_class_set_template_from_resource (widget_class, TC_RESOURCES "voice/talk-bar.ui");
  gtk_widget_class_bind_template_child (widget_class, TcTalkBar, talk);
  gtk_widget_class_bind_template_child (widget_class, TcTalkBar, replay);
  gtk_widget_class_bind_template_child (widget_class, TcTalkBar, call);
  gtk_widget_class_bind_template_child (widget_class, TcTalkBar, meter);
  gtk_widget_class_bind_template_child (widget_class, TcTalkBar, status);
  gtk_widget_class_bind_template_callback (widget_class, on_replay);
  gtk_widget_class_bind_template_callback (widget_class, on_call);
}

static void
tc_talk_bar_init (TcTalkBar *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
  tc_button_call_while_held (self->talk, on_held, self);
}
