/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "desk/forward/forwarding.h"

#include "base/text.h"
#include "desk/forward/fault-log.h"
#include "desk/forward/target.h"

struct _TcForwarding
{
  const TcConfig *config;
  TcBoard *board;
  TcJournal *journal;
  TcFaults *faults;
  GPtrArray *targets;
  TcFaultLog *fault_log; /* NULL until started, and without targets */
};

static void
on_problem_changed (TcForwardTarget *changed, gpointer data)
{
  TcForwarding *self = data;
  g_autoptr (GString) causes = g_string_new (NULL);

  for (guint i = 0; i < self->targets->len; i++)
    if (tc_forwarding_get_problem (self, i) != NULL)
      {
        tc_text_append_item (causes, " ",
                             tc_forward_target_get_setup (self->targets->pdata[i])->name);
        tc_text_append_item (causes, ": ", tc_forwarding_get_problem (self, i));
      }

  tc_fault_log_set_target (self->fault_log, tc_forward_target_get_setup (changed)->name,
                           tc_forward_target_get_problem (changed));
  tc_faults_set (self->faults, TC_FAULT_FORWARD, tc_text_or_null (causes->str));
}

static void
on_board_changed (TcForwarding *self, const TcChange *change)
{
  gboolean is_written = tc_faults_get_cause (self->faults, TC_FAULT_JOURNAL) == NULL;

  for (guint i = 0; i < self->targets->len; i++)
    tc_forward_target_follow (self->targets->pdata[i], change, is_written);
}

TcForwarding *
tc_forwarding_new (const TcConfig *config, TcBoard *board, TcJournal *journal, TcFaults *faults)
{
  TcForwarding *self = g_new (TcForwarding, 1);

  *self =
      (TcForwarding){ config, board, journal, faults,
                      g_ptr_array_new_with_free_func ((GDestroyNotify) tc_forward_target_free) };
  for (guint i = 0; i < config->forwards->len; i++)
    g_ptr_array_add (self->targets, tc_forward_target_new (config, config->forwards->pdata[i],
                                                           tc_board_get_last_seq (board),
                                                           on_problem_changed, self));

  if (self->targets->len > 0)
    g_signal_connect_swapped (board, "changed", G_CALLBACK (on_board_changed), self);
  return self;
}

void
tc_forwarding_start (TcForwarding *self)
{
  tc_forward_cursors_prune (self->config);
  if (self->targets->len > 0)
    self->fault_log = tc_fault_log_new (self->config, self->board, self->journal, self->faults);

  for (guint i = 0; i < self->targets->len; i++)
    tc_forward_target_start (self->targets->pdata[i]);
}

void
tc_forwarding_free (TcForwarding *self)
{
  g_signal_handlers_disconnect_by_data (self->board, self);
  g_ptr_array_unref (self->targets);
  g_clear_pointer (&self->fault_log, tc_fault_log_free);
  g_free (self);
}

void
tc_forwarding_save (TcForwarding *self)
{
  for (guint i = 0; i < self->targets->len; i++)
    tc_forward_target_save (self->targets->pdata[i]);
}

const char *
tc_forwarding_get_problem (TcForwarding *self, guint index)
{
  g_return_val_if_fail (index < self->targets->len, NULL);

  return tc_forward_target_get_problem (self->targets->pdata[index]);
}
