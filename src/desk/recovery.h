/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "base/data-dir.h"
#include "desk/board/board.h"
#include "desk/config/config.h"
#include "desk/journal/journal.h"

/* What a desk finds in its data folder when it starts. Start it as { NULL }, and steal what you
 * keep. */
typedef struct
{
  TcDataDir *data_dir; /* NULL if it could not be claimed */
  TcBoard *board;
  char *client_id;  /* NULL if the configuration has one */
  gint64 saved_seq; /* the last event that the checkpoint spared us, or 0 */
  GError *obstacle; /* what keeps the journal from being written, or NULL */

  /* For a journal that was damaged. */
  TcBoard *salvaged;
  char *notice;
} TcRecovery;

/* Only another desk, or a journal that is not ours to write, keeps this one from its duty. Any
 * thread may call it. */
gboolean tc_recovery_begin (TcRecovery *self, const TcConfig *config, GError **error);

/* Records the start in @journal, and carries over what was salvaged. */
void tc_recovery_finish (TcRecovery *self, TcJournal *journal);

void tc_recovery_clear (TcRecovery *self);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (TcRecovery, tc_recovery_clear)
