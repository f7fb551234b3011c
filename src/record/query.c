/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "record/index-private.h"

#include <glib/gi18n.h>

#include "base/error.h"

#define FILTER_TYPE "TcFilter"
/* This many words are enough to narrow any search, and well within FTS5's limits. */
#define MAX_TRIGRAMS 32

static void
has_words (sqlite3_context *context, int count, sqlite3_value **arguments)
{
  const TcFilter *filter = sqlite3_value_pointer (arguments[0], FILTER_TYPE);
  const char *text = (const char *) sqlite3_value_text (arguments[1]);

  sqlite3_result_int (context,
                      filter != NULL && text != NULL && tc_filter_has_words (filter, text));
}

gboolean
tc_index_add_functions (TcIndex *self, GError **error)
{
  return sqlite3_create_function (self->db, "has_words", 2, SQLITE_UTF8 | SQLITE_DIRECTONLY, NULL,
                                  has_words, NULL, NULL)
             == SQLITE_OK
         || tc_database_fail (self->db, error);
}

/* Each run of three characters in the words, as an FTS5 query. That finds the candidates, and
 * has_words() decides. Empty if all the words are shorter. */
static char *
list_trigrams (const TcFilter *filter)
{
  GString *query = g_string_new (NULL);
  guint count = 0;

  for (guint i = 0; filter->words != NULL && filter->words[i] != NULL; i++)
    for (const char *start = filter->words[i];
         g_utf8_strlen (start, -1) >= 3 && count < MAX_TRIGRAMS;
         start = g_utf8_next_char (start), count++)
      {
        g_autoptr (GString) trigram =
            g_string_new_len (start, g_utf8_offset_to_pointer (start, 3) - start);

        g_string_replace (trigram, "\"", "\"\"", 0);
        g_string_append_printf (query, "\"%s\" ", trigram->str);
      }

  return g_string_free (query, FALSE);
}

/* @filter must outlive the statement. @ending follows "ORDER BY id". */
static sqlite3_stmt *
prepare_matches (TcIndex *self, const char *columns, const TcFilter *filter, const char *ending,
                 GError **error)
{
  g_autofree char *trigrams = list_trigrams (filter);
  gboolean by_words = *trigrams != '\0' && self->statements[TC_SQL_CHANGE_WORDS] != NULL;
  g_autoptr (GString) sql = g_string_new (NULL);
  sqlite3_stmt *rows;

  g_string_printf (sql, "SELECT %s FROM %s raised >= ?1 AND raised < ?2", columns,
                   by_words
                       ? "words CROSS JOIN incidents ON id = words.rowid WHERE words MATCH ?7 AND"
                       : "incidents WHERE");
  if (filter->group_key != NULL)
    g_string_append (sql, " AND group_key = ?3");
  if (filter->user_key != NULL)
    g_string_append (sql, " AND user_key = ?4");
  if (filter->outcome == TC_WANT_ACTIVE)
    g_string_append (sql, " AND to_end < 0");
  g_string_append_printf (sql,
                          " AND outcomes & ?5 AND has_words (?6, incidents.search) ORDER BY %s %s",
                          by_words ? "words.rowid" : "id", ending);

  rows = tc_database_prepare (self->db, sql->str, error);
  if (rows == NULL)
    return NULL;

  sqlite3_bind_int64 (rows, 1, filter->from);
  sqlite3_bind_int64 (rows, 2, filter->to);
  tc_database_bind_text (rows, 3, filter->group_key);
  tc_database_bind_text (rows, 4, filter->user_key);
  sqlite3_bind_int (rows, 5, 1 << filter->outcome);
  sqlite3_bind_pointer (rows, 6, (gpointer) filter, FILTER_TYPE, NULL);
  if (by_words)
    sqlite3_bind_text (rows, 7, trigrams, -1, SQLITE_TRANSIENT);
  return rows;
}

/* @status is that of the last step. */
static gboolean
finish (sqlite3_stmt *rows, int status, GError **error)
{
  gboolean ok = status == SQLITE_DONE || status == SQLITE_ROW
                || tc_database_fail (sqlite3_db_handle (rows), error);

  sqlite3_reset (rows);
  return ok;
}

static gboolean
fail_at (gint64 id, GError **error)
{
  g_set_error (error, TC_ERROR, TC_ERROR_DAMAGED,
               _ ("Incident %lld cannot be read from the index."), (long long) id);
  return FALSE;
}

TcRecord *
tc_index_find (TcIndex *self, gint64 id, GError **error)
{
  sqlite3_stmt *row = self->statements[TC_SQL_GET_RECORD];
  g_autoptr (GBytes) packed = NULL;
  TcRecord *record;
  int status;

  sqlite3_bind_int64 (row, 1, id);
  status = sqlite3_step (row);
  if (status == SQLITE_ROW)
    packed = tc_database_column_bytes (row, 0);
  if (!finish (row, status, error) || status == SQLITE_DONE)
    return NULL;

  record = tc_record_restore (packed);
  if (record == NULL)
    fail_at (id, error);

  return record;
}

gboolean
tc_index_each_line (TcIndex *self, TcRecord *record, TcIndexLineFunc func, gpointer data,
                    GError **error)
{
  sqlite3_stmt *rows = self->statements[TC_SQL_GET_LINES];
  gboolean ok = TRUE;
  int status = SQLITE_DONE;

  sqlite3_bind_int64 (rows, 1, record->state->id);
  sqlite3_bind_int64 (rows, 2, record->ended_seq != 0 ? record->ended_seq : G_MAXINT64);
  tc_database_bind_text (rows, 3, record->group_key);
  tc_database_bind_text (rows, 4, record->user_key);
  while (ok && (status = sqlite3_step (rows)) == SQLITE_ROW)
    ok = func (&(TcIndexLine){ .seq = sqlite3_column_int64 (rows, 0),
                               .text = tc_database_column_text (rows, 1),
                               .has_fix = sqlite3_column_int (rows, 2) },
               data, error);

  return finish (rows, status, error) && ok;
}

static gboolean
each_record (TcIndex *self, sqlite3_stmt *ids, TcRecordFunc func, gpointer data, GError **error)
{
  int status;

  while ((status = sqlite3_step (ids)) == SQLITE_ROW)
    {
      g_autoptr (TcRecord) record = tc_index_find (self, sqlite3_column_int64 (ids, 0), NULL);

      if (record != NULL ? !func (record, data, error)
                         : !fail_at (sqlite3_column_int64 (ids, 0), error))
        return FALSE;
    }

  return finish (ids, status, error);
}

gboolean
tc_index_each_match (TcIndex *self, const TcFilter *filter, TcRecordFunc func, gpointer data,
                     GError **error)
{
  g_autoptr (sqlite3_stmt) ids = prepare_matches (self, "id", filter, "", error);

  return ids != NULL && each_record (self, ids, func, data, error);
}

static gboolean
collect (TcRecord *record, gpointer records, GError **error)
{
  g_ptr_array_add (records, g_object_ref (record));
  return TRUE;
}

GPtrArray *
tc_index_list_newest (TcIndex *self, const TcFilter *filter, guint limit, GError **error)
{
  g_autofree char *ending = g_strdup_printf ("DESC LIMIT %u", limit);
  g_autoptr (sqlite3_stmt) ids = prepare_matches (self, "id", filter, ending, error);
  g_autoptr (GPtrArray) records = g_ptr_array_new_with_free_func (g_object_unref);

  return ids != NULL && each_record (self, ids, collect, records, error)
             ? g_steal_pointer (&records)
             : NULL;
}

GArray *
tc_index_list_samples (TcIndex *self, const TcFilter *filter, GCancellable *cancellable,
                       GError **error)
{
  g_autoptr (sqlite3_stmt) rows =
      prepare_matches (self, "raised, to_acknowledge, to_end", filter, "", error);
  g_autoptr (GArray) samples = g_array_new (FALSE, FALSE, sizeof (TcSample));
  int status;

  if (rows == NULL)
    return NULL;

  while ((status = sqlite3_step (rows)) == SQLITE_ROW)
    {
      TcSample sample = { sqlite3_column_int64 (rows, 0), sqlite3_column_int64 (rows, 1),
                          sqlite3_column_int64 (rows, 2) };

      if (g_cancellable_set_error_if_cancelled (cancellable, error))
        return NULL;
      g_array_append_val (samples, sample);
    }

  return finish (rows, status, error) ? g_steal_pointer (&samples) : NULL;
}

static void
clear_party (gpointer data)
{
  TcParty *party = data;

  g_free (party->key);
  g_free (party->label);
}

GArray *
tc_index_list_parties (TcIndex *self, gint64 after, guint limit, GError **error)
{
  sqlite3_stmt *rows = self->statements[TC_SQL_GET_PARTIES];
  g_autoptr (GArray) parties = g_array_new (FALSE, FALSE, sizeof (TcParty));
  int status;

  g_array_set_clear_func (parties, clear_party);
  sqlite3_bind_int64 (rows, 1, after);
  sqlite3_bind_int64 (rows, 2, limit);
  while ((status = sqlite3_step (rows)) == SQLITE_ROW)
    {
      TcParty party = { sqlite3_column_int64 (rows, 0), sqlite3_column_int (rows, 1),
                        g_strdup (tc_database_column_text (rows, 2)),
                        g_strdup (tc_database_column_text (rows, 3)) };

      g_array_append_val (parties, party);
    }

  return finish (rows, status, error) ? g_steal_pointer (&parties) : NULL;
}
