/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "base/database.h"
#include "record/index.h"

/* Private to the index's files: its connection and its prepared statements. */

typedef enum
{
  TC_SQL_ADD_LINE,
  TC_SQL_ADD_PARTY,
  TC_SQL_ADD_REMOVAL,
  TC_SQL_GET_REMOVAL,
  TC_SQL_PUT_INCIDENT,
  TC_SQL_PUT_RECORD,
  TC_SQL_PUT_BOARD,
  TC_SQL_GET_BOARD,
  TC_SQL_GET_LINES,
  TC_SQL_GET_PARTIES,
  TC_SQL_GET_RECORD,
  TC_SQL_GET_SEARCH,
  TC_SQL_CHANGE_WORDS, /* last, since a temporary index lacks it */
  TC_N_SQL
} TcIndexSql;

struct _TcIndex
{
  sqlite3 *db;
  sqlite3_stmt *statements[TC_N_SQL];
  GError *failure;
};

gboolean tc_index_add_functions (TcIndex *self, GError **error);
