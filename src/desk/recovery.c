/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "desk/recovery.h"

#include <glib/gi18n.h>

#include "base/error.h"
#include "base/program.h"
#include "desk/board/checkpoint.h"
#include "desk/config/client-id.h"

static void
set_journal_aside (TcRecovery *self, const TcConfig *config, const char *path)
{
  g_autoptr (GError) damage = g_steal_pointer (&self->obstacle);
  g_autofree char *aside = tc_journal_file_set_aside (path, &self->obstacle);

  self->saved_seq = 0;
  self->salvaged = g_steal_pointer (&self->board);
  self->board = tc_board_new (&config->account);
  if (aside != NULL)
    self->notice = g_strdup_printf (
        _ ("The journal was damaged (%s). It has been set aside as %s, and a new one begun."),
        damage->message, aside);
}

gboolean
tc_recovery_begin (TcRecovery *self, const TcConfig *config, GError **error)
{
  g_autofree char *path = tc_config_get_journal_path (config);

  self->data_dir = tc_data_dir_claim (config->data_dir, &self->obstacle);
  self->board = self->data_dir != NULL
                    ? tc_checkpoint_load_board (config, &self->saved_seq, &self->obstacle)
                    : tc_board_new (&config->account);
  if (self->obstacle == NULL)
    tc_journal_file_check_mark (path, &self->obstacle);

  if (g_error_matches (self->obstacle, TC_ERROR, TC_ERROR_IN_USE)
      || g_error_matches (self->obstacle, TC_ERROR, TC_ERROR_NOT_OURS))
    {
      g_propagate_error (error, g_steal_pointer (&self->obstacle));
      return FALSE;
    }

  if (g_error_matches (self->obstacle, TC_ERROR, TC_ERROR_DAMAGED))
    set_journal_aside (self, config, path);
  if (config->account.client_id == NULL)
    self->client_id = tc_client_id_load (config->data_dir);
  return TRUE;
}

/* What could be read of a damaged journal goes into the new one, and rings again. */
static void
carry_over (TcBoard *salvaged, TcJournal *journal)
{
  GListModel *incidents = tc_board_get_incidents (salvaged);

  for (guint i = 0; i < g_list_model_get_n_items (incidents); i++)
    {
      g_autoptr (TcIncident) incident = g_list_model_get_item (incidents, i);
      const TcIncidentState *state = tc_incident_get_state (incident);
      TcEvent event = { .kind = state->identified ? TC_EVENT_ALERT : TC_EVENT_UNIDENTIFIED_ALERT,
                        .group = state->group,
                        .user = state->user,
                        .text = state->problem,
                        .org = state->org,
                        .alias = state->alias,
                        .alert_id = state->alert_id,
                        .alert_kind = state->kind,
                        .info = state->info,
                        .in_call = state->call,
                        .via = state->on_network ? TC_VIA_MESSAGE : TC_VIA_OFF_NETWORK,
                        .position = state->position };

      if (state->lacks_alert)
        event =
            (TcEvent){ .kind = TC_EVENT_GROUP_STATE,
                       .group = state->group,
                       .by = state->user,
                       .in_call = state->call,
                       .position = state->position,
                       .emergency = state->call == MCPTT_PRIORITY_EMERGENCY ? MCPTT_FLAG_TRUE
                                                                            : MCPTT_FLAG_ABSENT,
                       .imminent_peril = state->call == MCPTT_PRIORITY_PERIL ? MCPTT_FLAG_TRUE
                                                                             : MCPTT_FLAG_ABSENT };

      event.position.time = tc_incident_get_fix_time (incident);
      if (state->stage == TC_INCIDENT_ACTIVE)
        tc_journal_append (journal, &event);
    }
}

void
tc_recovery_finish (TcRecovery *self, TcJournal *journal)
{
  if (self->salvaged != NULL)
    carry_over (self->salvaged, journal);

  /* The start is applied at once, so that nobody sees the last run's link state as this one's. */
  tc_journal_append_now (journal,
                         &(TcEvent){ .kind = TC_EVENT_STARTED, .rules = TC_RULES_CURRENT });
  if (self->notice != NULL)
    {
      tc_journal_append_now (journal, &(TcEvent){ .kind = TC_EVENT_JOURNAL_SET_ASIDE,
                                                  .reason = TC_REASON_JOURNAL_DAMAGED,
                                                  .text = self->notice });
      tc_program_say ("%s", self->notice);
    }
}

void
tc_recovery_clear (TcRecovery *self)
{
  g_clear_pointer (&self->data_dir, tc_data_dir_release);
  g_clear_object (&self->board);
  g_clear_pointer (&self->client_id, g_free);
  g_clear_error (&self->obstacle);
  g_clear_object (&self->salvaged);
  g_clear_pointer (&self->notice, g_free);
}
