/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "server/import/csv.h"

/* TcRosterTable finds the roster's columns in a CSV text, and gives their cells as people mean
 * them. */

typedef enum
{
  TC_COLUMN_ID,
  TC_COLUMN_NAME,
  TC_COLUMN_GROUPS,
  TC_COLUMN_ROLE, /* this and those after it are optional */
  TC_COLUMN_ORGANISATION,
  TC_COLUMN_PHONE,
  TC_N_COLUMNS
} TcColumn;

typedef struct
{
  TcCsv csv;
  guint places[TC_N_COLUMNS]; /* counted from 1; 0 for a column that is missing */
  guint width;                /* of the header */
} TcRosterTable;

/* Reads as far as the header, and adds to @warnings a sentence for each column that is ignored. */
gboolean tc_roster_table_open (TcRosterTable *self, const char *text, const char *origin,
                               GPtrArray *warnings, GError **error);
void tc_roster_table_clear (TcRosterTable *self);

/* Goes to the next row that describes somebody. FALSE at the end, and on an error. */
gboolean tc_roster_table_read_row (TcRosterTable *self, GError **error);

/* One printable line, which may be empty. */
char *tc_roster_table_dup_text (TcRosterTable *self, TcColumn column);

/* Likewise the cell's items, of which none is empty. At most @max + 1 are read. */
GStrv tc_roster_table_dup_list (TcRosterTable *self, TcColumn column, guint max);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (TcRosterTable, tc_roster_table_clear)
