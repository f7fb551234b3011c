/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "record/filter.h"
#include "record/statistics.h"

/* The archive's tables. All of it can be made again from the journal. docs/journal.md. */
typedef struct _TcIndex TcIndex;

/* With no @path it is a temporary one, in which a search reads every record. */
TcIndex *tc_index_open (const char *path, GError **error);
void tc_index_close (TcIndex *self);

/* The board after the last event, and what it was all made from. NULL if the index is new. */
GBytes *tc_index_get_board (TcIndex *self, char **out_source);

/* A line of a timeline, whose event is in the journal. */
typedef struct
{
  gint64 seq;
  gint64 incident;       /* 0 if it bears on all that have not ended */
  const char *group_key; /* or, if not NULL, on those of this group or user */
  const char *text;
  gboolean has_fix; /* its position is on the trail */
} TcIndexLine;

/* Writing. After a failure nothing more is written, and the commit says why. */
void tc_index_add_line (TcIndex *self, const TcIndexLine *line);

void tc_index_add_removal (TcIndex *self, const char *file, gint64 time);

gboolean tc_index_commit (TcIndex *self, const GPtrArray *records, GBytes *board,
                          const char *source, GError **error);

/* Reading. Records come without their timelines. A function that returns FALSE sets the error. */
typedef gboolean (*TcRecordFunc) (TcRecord *record, gpointer data, GError **error);
typedef gboolean (*TcIndexLineFunc) (const TcIndexLine *line, gpointer data, GError **error);

/* NULL without an error if there is none. */
TcRecord *tc_index_find (TcIndex *self, gint64 id, GError **error);
gboolean tc_index_each_line (TcIndex *self, TcRecord *record, TcIndexLineFunc func, gpointer data,
                             GError **error);
gboolean tc_index_each_match (TcIndex *self, const TcFilter *filter, TcRecordFunc func,
                              gpointer data, GError **error);

/* When a recording was removed, or 0. */
gint64 tc_index_find_removal (TcIndex *self, const char *file);

/* At most @limit TcRecords, newest first. */
GPtrArray *tc_index_list_newest (TcIndex *self, const TcFilter *filter, guint limit,
                                 GError **error);

/* A TcSample of each match. */
GArray *tc_index_list_samples (TcIndex *self, const TcFilter *filter, GCancellable *cancellable,
                               GError **error);

/* A group or a user that has had an incident. */
typedef struct
{
  gint64 number;
  gboolean is_user;
  char *key;
  char *label;
} TcParty;

/* At most @limit TcParties, from those whose number is over @after. */
GArray *tc_index_list_parties (TcIndex *self, gint64 after, guint limit, GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (TcIndex, tc_index_close)
