/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "desk/board/board.h"
#include "desk/config/config.h"
#include "desk/journal/journal-reader.h"

/* A saved board, so that a start need not read the journal from its beginning. It is a cache: one
 * that is missing, damaged, or of another journal, release or language is passed over. */
typedef struct _TcCheckpoints TcCheckpoints;

/* The board as the journal has it, as far as that can be read: it comes with an @error too.
 * @config must outlive it. *@out_saved_seq, if wanted, is the last event that the checkpoint spared
 * us. */
TcBoard *tc_checkpoint_load_board (const TcConfig *config, gint64 *out_saved_seq, GError **error);

/* The saved board by itself, or NULL if it is not one of @reader's journal. */
TcBoard *tc_checkpoint_restore (const TcConfig *config, TcJournalReader *reader);

TcCheckpoints *tc_checkpoints_new (const TcConfig *config, gint64 saved_seq);

void tc_checkpoints_free (TcCheckpoints *self);

/* Saves @board off the main thread, if that would spare the next start much. */
void tc_checkpoints_offer (TcCheckpoints *self, TcBoard *board);

/* What a cache of the journal up to @seq must have been made from. NULL if there is no such record.
 */
char *tc_checkpoint_describe_source (const char *mcptt_id, TcJournalReader *reader, gint64 seq);
