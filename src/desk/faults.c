/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "desk/faults.h"

#include "base/text.h"

struct _TcFaults
{
  GObject parent_instance;

  char *causes[TC_N_FAULTS];
  gboolean silenced[TC_N_FAULTS];
};

G_DEFINE_FINAL_TYPE (TcFaults, tc_faults, G_TYPE_OBJECT)

const char *const tc_fault_names[TC_N_FAULTS] = {
  [TC_FAULT_LINK_LOST] = "link-lost",
  [TC_FAULT_LINK_DEGRADED] = "link-degraded",
  [TC_FAULT_JOURNAL] = "journal",
  [TC_FAULT_OVERLOAD] = "overload",
  [TC_FAULT_SOUND] = "sound",
  [TC_FAULT_SPEAKER] = "speaker",
  [TC_FAULT_MICROPHONE] = "microphone",
  [TC_FAULT_RECORDING] = "recording",
  [TC_FAULT_DEAF] = "deaf",
  [TC_FAULT_ROOM] = "room",
  [TC_FAULT_GROUP_UNHEARD] = "group-unheard",
  [TC_FAULT_OFF_NETWORK] = "off-network",
  [TC_FAULT_FORWARD] = "forward",
  [TC_FAULT_JOURNAL_SET_ASIDE] = "journal-set-aside",
  [TC_FAULT_SIGN_IN_NEEDED] = "sign-in-needed",
  [TC_FAULT_SIGN_IN_ENDING] = "sign-in-ending",
};

static guint changed_signal;

static void
update (TcFaults *self, TcFault fault, const char *cause)
{
  tc_text_set (&self->causes[fault], cause);
  self->silenced[fault] &= cause != NULL;
}

void
tc_faults_set (TcFaults *self, TcFault fault, const char *cause)
{
  g_return_if_fail (TC_IS_FAULTS (self) && fault < TC_N_FAULTS);

  update (self, fault, cause);
  g_signal_emit (self, changed_signal, 0);
}

void
tc_faults_follow_board (TcFaults *self, const TcBoardState *board, const TcAccount *account)
{
  /* A link that gets better is no new fault, but one that gets worse is. */
  self->silenced[TC_FAULT_LINK_DEGRADED] |= self->silenced[TC_FAULT_LINK_LOST];
  update (self, TC_FAULT_LINK_LOST, board->link == TC_LINK_LOST ? board->link_reason : NULL);
  update (self, TC_FAULT_LINK_DEGRADED,
          board->link == TC_LINK_DEGRADED ? board->link_reason : NULL);
  update (self, TC_FAULT_OVERLOAD, board->overload);
  /* Without a proxy, the link's own state says this. */
  update (self, TC_FAULT_OFF_NETWORK,
          account->proxies->len > 0 ? board->off_network_problem : NULL);
  update (self, TC_FAULT_JOURNAL_SET_ASIDE, board->journal_notice);
  g_signal_emit (self, changed_signal, 0);
}

void
tc_faults_follow_login (TcFaults *self, const TcLoginStatus *login)
{
  const char *cause = login->reason != NULL ? login->reason : "";

  update (self, TC_FAULT_SIGN_IN_NEEDED, login->state == TC_LOGIN_NEEDED ? cause : NULL);
  update (self, TC_FAULT_SIGN_IN_ENDING, login->state == TC_LOGIN_EXPIRING ? cause : NULL);
  g_signal_emit (self, changed_signal, 0);
}

const char *
tc_faults_get_cause (TcFaults *self, TcFault fault)
{
  g_return_val_if_fail (TC_IS_FAULTS (self) && fault < TC_N_FAULTS, NULL);

  /* The damage is past, so this fault goes once it has been seen. */
  return fault == TC_FAULT_JOURNAL_SET_ASIDE && self->silenced[fault] ? NULL : self->causes[fault];
}

gboolean
tc_faults_need_tone (TcFaults *self)
{
  for (TcFault fault = 0; fault < TC_N_FAULTS; fault++)
    if (fault != TC_FAULT_SOUND && self->causes[fault] != NULL && !self->silenced[fault])
      return TRUE;

  return FALSE;
}

void
tc_faults_silence (TcFaults *self)
{
  g_return_if_fail (TC_IS_FAULTS (self));

  for (TcFault fault = 0; fault < TC_N_FAULTS; fault++)
    self->silenced[fault] = self->causes[fault] != NULL;
  g_signal_emit (self, changed_signal, 0);
}

TcFaults *
tc_faults_new (void)
{
  return g_object_new (TC_TYPE_FAULTS, NULL);
}

static void
tc_faults_finalize (GObject *object)
{
  for (TcFault fault = 0; fault < TC_N_FAULTS; fault++)
    g_free (TC_FAULTS (object)->causes[fault]);

  G_OBJECT_CLASS (tc_faults_parent_class)->finalize (object);
}

static void
tc_faults_class_init (TcFaultsClass *klass)
{
  G_OBJECT_CLASS (klass)->finalize = tc_faults_finalize;

  changed_signal = g_signal_new ("changed", TC_TYPE_FAULTS, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                                 G_TYPE_NONE, 0);
}

static void
tc_faults_init (TcFaults *self)
{
}
