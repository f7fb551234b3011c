/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "base/job-progress.h"
#include "desk/board/board.h"
#include "desk/config/config.h"
#include "record/index.h"

/* Every incident of a journal, kept in an index and not in memory. It runs a board of its own, so
 * it cannot tell another story than the screen did. Any one thread at a time may use it. */
typedef struct _TcArchive TcArchive;

typedef enum
{
  TC_ARCHIVE_KEPT, /* in the data folder, for the desk that holds that */
  TC_ARCHIVE_TEMPORARY
} TcArchiveKind;

/* @config must outlive the archive. */
TcArchive *tc_archive_open (const TcConfig *config, TcArchiveKind kind, GError **error);
void tc_archive_free (TcArchive *self);

/* So that the next kept one is made anew. None may be open. */
void tc_archive_delete_kept (const TcConfig *config);

/* Takes in what is new in the journal, then the TcEvents in @unwritten that the journal lacks.
 * @unwritten and @progress may be NULL. After a failure, the archive can only be freed. */
gboolean tc_archive_catch_up (TcArchive *self, const GPtrArray *unwritten, TcJobProgress *progress,
                              GError **error);

/* It emits "changed" for each event that the archive takes in. */
TcBoard *tc_archive_get_board (TcArchive *self);

TcIndex *tc_archive_get_index (TcArchive *self);
gint64 tc_archive_get_last_seq (TcArchive *self);

/* Fills in the timeline and the positions of a record from the index. */
gboolean tc_archive_complete (TcArchive *self, TcRecord *record, GError **error);

GBytes *tc_archive_get_raw (TcArchive *self, TcEntry *entry, GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (TcArchive, tc_archive_free)
