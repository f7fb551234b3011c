/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "desk/board/group.h"

struct _TcGroup
{
  GObject parent_instance;
  TcGroupState state;
};

G_DEFINE_FINAL_TYPE (TcGroup, tc_group, G_TYPE_OBJECT)

static guint changed_signal;

static void
tc_group_finalize (GObject *object)
{
  TcGroupState *state = &TC_GROUP (object)->state;

  g_free (state->id);
  g_free (state->name);
  g_free (state->end_reason);
  g_free (state->starter);

  G_OBJECT_CLASS (tc_group_parent_class)->finalize (object);
}

static void
tc_group_class_init (TcGroupClass *klass)
{
  G_OBJECT_CLASS (klass)->finalize = tc_group_finalize;

  changed_signal = g_signal_new ("changed", TC_TYPE_GROUP, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                                 G_TYPE_NONE, 0);
}

static void
tc_group_init (TcGroup *self)
{
  mcptt_group_state_init (&self->state.protocol);
}

TcGroup *
tc_group_new (const char *id, const char *name)
{
  TcGroup *self = g_object_new (TC_TYPE_GROUP, NULL);

  self->state.id = g_strdup (id);
  self->state.name = g_strdup (name != NULL ? name : id);
  return self;
}

const TcGroupState *
tc_group_get_state (TcGroup *self)
{
  return &self->state;
}

void
tc_group_pack (TcGroup *self, TcPack *pack)
{
  TcGroupState *state = &self->state;

  tc_pack_unsigned (pack, &state->protocol.meg, MCPTT_MEG_CONFIRM_PENDING);
  tc_pack_unsigned (pack, &state->protocol.megc, MCPTT_MEGC_GRANTED);
  tc_pack_unsigned (pack, &state->protocol.mig, MCPTT_MIG_CONFIRM_PENDING);
  tc_pack_unsigned (pack, &state->protocol.migc, MCPTT_MIGC_GRANTED);
  tc_pack_string (pack, &state->starter);
  tc_pack_boolean (pack, &state->in_call);
  tc_pack_int64 (pack, &state->unconfirmed_since);
  tc_pack_unsigned (pack, &state->end_outcome, MCPTT_OUTCOME_FAILED);
  tc_pack_string (pack, &state->end_reason);
}

TcGroupState *
tc_group_edit (TcGroup *self)
{
  return &self->state;
}

void
tc_group_changed (TcGroup *self)
{
  g_signal_emit (self, changed_signal, 0);
}
