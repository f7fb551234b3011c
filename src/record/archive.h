/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "desk/config.h"
#include "record/reader.h"
#include "record/record.h"

/* Every incident of a journal. It runs a board of its own, so it cannot tell another story than the
 * screen did. Any one thread at a time may use it. */
typedef struct _TcArchive TcArchive;

/* @config must outlive the archive. */
TcArchive *tc_archive_load (const TcConfig *config, TcWork *work, GError **error);
void tc_archive_free (TcArchive *self);

/* Goes on from where the journal ended. An event that it has had already is ignored. */
void tc_archive_apply (TcArchive *self, const TcEvent *event);

const TcConfig *tc_archive_get_config (TcArchive *self);

/* TcRecords, newest first. */
GListModel *tc_archive_get_records (TcArchive *self);

/* NULL if there is none. */
TcRecord *tc_archive_find (TcArchive *self, gint64 id);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (TcArchive, tc_archive_free)
