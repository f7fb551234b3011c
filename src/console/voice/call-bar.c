/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "console/voice/call-bar.h"

#include <glib/gi18n.h>

#include "base/program.h"
#include "base/text.h"
#include "console/common/widgets.h"
#include "mcptt/uri.h"

struct _TcCallBar
{
  GtkBox parent_instance;

  TcTalkBar *talk;
  GtkButton *away;

  TcDesk *desk;
  TcTalkBar *panel_bar;
  char *picked;             /* by the dispatcher, or NULL */
  gboolean has_keys;        /* the picked one has, and not the panel's */
  GPtrArray *private_calls; /* the users, oldest first */
};

G_DEFINE_FINAL_TYPE (TcCallBar, tc_call_bar, GTK_TYPE_BOX)

static TcCallPhase
get_phase (TcCallBar *self, const char *party)
{
  return tc_voice_get_status (tc_desk_get_voice (self->desk), party).phase;
}

/* A private call has no other place on the screen, so it comes first, and a ringing one before all.
 */
static const char *
choose_party (TcCallBar *self)
{
  const char *panels = tc_talk_bar_get_party (self->panel_bar);
  const char *party = self->picked;

  for (guint i = 0; i < self->private_calls->len; i++)
    {
      const char *user = self->private_calls->pdata[i];

      if (get_phase (self, user) == TC_CALL_PHASE_RINGING)
        return user;
      if (!mcptt_uri_equal (user, panels))
        party = user;
    }

  return party;
}

static const char *
get_party_of_keys (TcCallBar *self)
{
  const char *panels = tc_talk_bar_get_party (self->panel_bar);
  const char *own = tc_talk_bar_get_party (self->talk);

  /* The key would answer a ringing call, and that is for the dispatcher to choose. */
  if (own != NULL && get_phase (self, own) == TC_CALL_PHASE_RINGING
      && !mcptt_uri_equal (own, panels))
    own = NULL;

  return own != NULL && (self->has_keys || panels == NULL) ? own : panels;
}

static void
update (TcCallBar *self)
{
  TcVoice *voice = tc_desk_get_voice (self->desk);
  g_autofree char *party = g_strdup (choose_party (self));
  gboolean is_private = party != NULL && tc_voice_is_private (voice, party);
  gboolean rings = party != NULL && get_phase (self, party) == TC_CALL_PHASE_RINGING;

  if (g_strcmp0 (party, tc_talk_bar_get_party (self->talk)) != 0)
    tc_widget_guard_against_slip (GTK_WIDGET (self));

  tc_talk_bar_set_parties (self->talk, is_private ? NULL : party, is_private ? party : NULL);
  gtk_widget_set_visible (GTK_WIDGET (self), party != NULL);
  gtk_button_set_label (self->away, rings ? _ ("Decline") : _ ("Hide"));
  gtk_widget_set_visible (GTK_WIDGET (self->away),
                          rings || !mcptt_uris_contain (self->private_calls, party));

  if (g_strcmp0 (tc_voice_get_selected (voice), get_party_of_keys (self)) != 0)
    tc_voice_select (voice, get_party_of_keys (self));
}

static void
on_board_changed (TcCallBar *self, const TcChange *change)
{
  const TcEvent *event = change->event;

  if (event->kind == TC_EVENT_CALL && event->user != NULL)
    {
      if (event->call == TC_CALL_RINGING || event->call == TC_CALL_JOINED)
        mcptt_uris_add (self->private_calls, event->user);
      else
        mcptt_uris_remove (self->private_calls, event->user);
      self->has_keys |= event->call == TC_CALL_JOINED
                        && !mcptt_uri_equal (event->user, tc_talk_bar_get_party (self->panel_bar));
      update (self);
    }
}

static void
on_put_away (TcCallBar *self)
{
  g_autofree char *party = g_strdup (tc_talk_bar_get_party (self->talk));

  if (party != NULL && get_phase (self, party) == TC_CALL_PHASE_RINGING)
    tc_desk_leave (self->desk, party);
  else
    g_clear_pointer (&self->picked, g_free);
  update (self);
}

void
tc_call_bar_call (TcCallBar *self, const char *party)
{
  tc_text_set (&self->picked, party);
  self->has_keys = TRUE;
  if (get_phase (self, party) == TC_CALL_PHASE_NONE)
    tc_desk_call (self->desk, party, MCPTT_PRIORITY_NORMAL, FALSE);
  update (self);
}

void
tc_call_bar_follow_panel (TcCallBar *self)
{
  self->has_keys = FALSE;
  update (self);
}

void
tc_call_bar_set_talking (TcCallBar *self, gboolean is_talking)
{
  g_autofree char *party = g_strdup (get_party_of_keys (self));

  if (!is_talking)
    tc_voice_release_all (tc_desk_get_voice (self->desk));
  else if (party != NULL)
    tc_voice_press (tc_desk_get_voice (self->desk), party);
}

void
tc_call_bar_replay (TcCallBar *self)
{
  if (get_party_of_keys (self) != NULL)
    tc_voice_replay (tc_desk_get_voice (self->desk), get_party_of_keys (self));
}

void
tc_call_bar_set_desk (TcCallBar *self, TcDesk *desk, TcTalkBar *panel_bar)
{
  self->desk = g_object_ref (desk);
  self->panel_bar = g_object_ref (panel_bar);
  tc_talk_bar_set_desk (self->talk, desk);
  g_signal_connect_object (tc_desk_get_board (desk), "changed", G_CALLBACK (on_board_changed), self,
                           G_CONNECT_SWAPPED);
  g_signal_connect_object (tc_desk_get_voice (desk), "changed", G_CALLBACK (update), self,
                           G_CONNECT_SWAPPED);
}

static void
tc_call_bar_dispose (GObject *object)
{
  TcCallBar *self = TC_CALL_BAR (object);

  g_clear_object (&self->panel_bar);
  g_clear_object (&self->desk);

  G_OBJECT_CLASS (tc_call_bar_parent_class)->dispose (object);
}

static void
tc_call_bar_finalize (GObject *object)
{
  TcCallBar *self = TC_CALL_BAR (object);

  g_free (self->picked);
  g_ptr_array_unref (self->private_calls);

  G_OBJECT_CLASS (tc_call_bar_parent_class)->finalize (object);
}

static void
tc_call_bar_class_init (TcCallBarClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->dispose = tc_call_bar_dispose;
  G_OBJECT_CLASS (klass)->finalize = tc_call_bar_finalize;

  g_type_ensure (TC_TYPE_TALK_BAR);

  gtk_widget_class_set_template_from_resource (widget_class, TC_RESOURCES "voice/call-bar.ui");
  gtk_widget_class_bind_template_child (widget_class, TcCallBar, talk);
  gtk_widget_class_bind_template_child (widget_class, TcCallBar, away);
  gtk_widget_class_bind_template_callback (widget_class, on_put_away);
}

static void
tc_call_bar_init (TcCallBar *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
  self->private_calls = g_ptr_array_new_with_free_func (g_free);
}
