/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "desk/room/exchange.h"

#include "base/clock.h"

/* A number as a statement's parameter, for the length of the enclosing block. */
#define NUMBER(value) format_number ((char[24]){ 0 }, (value))

static const char *
format_number (char *buffer, gint64 value)
{
  g_snprintf (buffer, 24, "%" G_GINT64_FORMAT, value);
  return buffer;
}

TcRoomSession *
tc_room_session_new (const TcConfig *config)
{
  TcRoomSession *self = g_atomic_rc_box_new0 (TcRoomSession);

  tc_room_access_init (&self->access, config);
  self->journal_path = tc_config_get_journal_path (config);
  self->own_id = g_strdup (config->account.mcptt_id);
  return self;
}

void
tc_room_session_close (TcRoomSession *self)
{
  g_clear_pointer (&self->connection, PQfinish);
  g_clear_pointer (&self->outbox, tc_outbox_free);
}

static void
clear_session (gpointer data)
{
  TcRoomSession *self = data;

  tc_room_session_close (self);
  tc_room_access_clear (&self->access);
  g_free (self->journal_path);
  g_free (self->own_id);
}

void
tc_room_session_unref (TcRoomSession *self)
{
  g_atomic_rc_box_release_full (self, clear_session);
}

gboolean
tc_room_session_take_notifications (TcRoomSession *self, gboolean *out_has_news)
{
  gboolean desks_changed = FALSE;
  PGnotify *notification;

  /* The next exchange finds out what is wrong. */
  *out_has_news = !PQconsumeInput (self->connection);
  while ((notification = PQnotifies (self->connection)) != NULL)
    {
      if (notification->be_pid != PQbackendPID (self->connection))
        *(*notification->extra != '\0' ? &desks_changed : out_has_news) = TRUE;
      PQfreemem (notification);
    }

  return desks_changed;
}

static gboolean
run (TcExchange *self, const char *sql, const char *const *parameters, int n_parameters,
     PGresult **out_result, GError **error)
{
  g_autoptr (PGresult) result =
      tc_room_database_run (self->session->connection, sql, parameters, n_parameters, error);

  if (result == NULL)
    return FALSE;

  if (out_result != NULL)
    *out_result = g_steal_pointer (&result);
  return TRUE;
}

/* The room says how far it has this journal. Going on from there fills a restored database again.
 */
static gboolean
sign_on (TcExchange *self, GError **error)
{
  TcRoomSession *session = self->session;
  gint64 passed;

  if (session->connection == NULL)
    {
      session->connection = tc_room_database_connect (&session->access, error);
      if (session->connection == NULL || !run (self, "LISTEN tocsin", NULL, 0, NULL, error))
        return FALSE;
    }

  if (!run (self, "SELECT * FROM tocsin.sign_on($1, $2)",
            (const char *[]){ self->progress.journal, NUMBER (self->cursor) }, 2, &self->sign_on,
            error))
    return FALSE;

  passed = tc_room_result_get_number (self->sign_on, 0, TC_SIGN_ON_SEQ);
  self->is_restored |=
      passed < self->progress.numbered_seq
      || tc_room_result_get_number (self->sign_on, 0, TC_SIGN_ON_HEAD) < self->cursor;
  self->needs_new_journal = self->progress.journal == NULL;
  if (self->needs_new_journal)
    return TRUE;

  session->outbox = tc_outbox_new (session->journal_path, session->own_id, passed,
                                   self->progress.first_seq, self->progress.first_clock, error);
  if (session->outbox == NULL)
    return FALSE;

  self->needs_new_journal =
      passed != 0
      && !tc_outbox_follows_on (session->outbox,
                                tc_room_result_get_number (self->sign_on, 0, TC_SIGN_ON_HAPPENED));
  if (self->needs_new_journal)
    {
      g_clear_pointer (&session->outbox, tc_outbox_free);
      return TRUE;
    }

  return tc_outbox_find_numbered_seq (
      session->outbox, tc_room_result_get_number (self->sign_on, 0, TC_SIGN_ON_LAST_SEQ),
      &self->numbered_seq, error);
}

static gboolean
report (TcExchange *self, GError **error)
{
  const char *const parameters[] = { self->title,
                                     self->dispatcher,
                                     self->is_signing_on ? NULL : self->groups,
                                     self->hearing,
                                     self->is_leaving ? "false" : "true",
                                     NUMBER (self->cursor),
                                     NUMBER (self->last_seq) };
  gboolean ok;

  self->asked_time = tc_clock_now ();
  ok = run (self,
            "SELECT * FROM tocsin.report($1, $2, string_to_array($3, E'\\n'),"
            " string_to_array($4, E'\\n'), $5, $6, $7)",
            parameters, G_N_ELEMENTS (parameters), &self->desks, error);
  self->answered_time = tc_clock_now ();
  return ok;
}

/* A database can be restored under a connection that stays up. It then has less of this journal
 * than it was given, and must get nothing that would hide the gap. */
static gboolean
pass_on (TcExchange *self, GError **error)
{
  TcOutbox *outbox = self->session->outbox;
  gint64 passed = tc_outbox_get_passed_seq (outbox);
  g_autoptr (PGresult) result = NULL;
  g_autofree char *batch = NULL;

  if (!tc_outbox_fill (outbox, self->last_seq, error))
    return FALSE;
  if (tc_outbox_is_empty (outbox) && self->title == NULL)
    return TRUE;

  batch = tc_outbox_take_batch (outbox, TC_EXCHANGE_LIMIT);
  self->has_more = !tc_outbox_is_empty (outbox);
  if (!run (self, "SELECT tocsin.add($1, $2, $3, $4)",
            (const char *[]){ self->progress.journal, batch, NUMBER (self->progress.highest_number),
                              NUMBER (passed) },
            4, &result, error))
    return FALSE;

  self->is_restored = *PQgetvalue (result, 0, 0) == 'f';
  return TRUE;
}

static gboolean
fetch_numbers (TcExchange *self, GError **error)
{
  return run (self, "SELECT * FROM tocsin.numbers($1, $2, $3)",
              (const char *[]){ self->progress.journal, NUMBER (self->progress.numbered_seq),
                                G_STRINGIFY (TC_EXCHANGE_LIMIT) },
              3, &self->numbers, error);
}

static gboolean
fetch_news (TcExchange *self, GError **error)
{
  if (!run (self, "SELECT * FROM tocsin.news($1, string_to_array($2, E'\\n'), $3, $4, $5)",
            (const char *[]){ self->progress.journal, self->groups,
                              NUMBER (self->progress.joined_row), NUMBER (self->cursor),
                              G_STRINGIFY (TC_EXCHANGE_LIMIT) },
            5, &self->news, error))
    return FALSE;

  /* A row without an ID says that the one at the cursor is gone. */
  self->is_restored = PQntuples (self->news) == 1 && PQgetisnull (self->news, 0, 0);
  return TRUE;
}

/* Stops as soon as the room proves to have been restored. */
static gboolean
give_and_take (TcExchange *self, GError **error)
{
  if (!pass_on (self, error))
    return FALSE;
  if (self->is_restored)
    return TRUE;
  if (self->title != NULL && !report (self, error))
    return FALSE;

  /* Whether this desk has heard a colleague's press is known only once the room has all of ours. */
  return self->is_leaving
         || ((!self->wants_numbers || fetch_numbers (self, error))
             && (self->has_more || fetch_news (self, error)));
}

static void
clear_answers (TcExchange *self)
{
  g_clear_pointer (&self->sign_on, PQclear);
  g_clear_pointer (&self->desks, PQclear);
  g_clear_pointer (&self->numbers, PQclear);
  g_clear_pointer (&self->news, PQclear);
}

gboolean
tc_exchange_run (gpointer exchange, GError **error)
{
  TcExchange *self = exchange;

  if (self->session->outbox != NULL)
    {
      if (!give_and_take (self, error))
        return FALSE;
      if (!self->is_restored)
        return TRUE;

      clear_answers (self);
      g_clear_pointer (&self->session->outbox, tc_outbox_free);
    }

  /* The desk journals its signing on before anything follows from it. */
  return self->is_leaving
         || (sign_on (self, error) && (self->title == NULL || report (self, error)));
}

void
tc_exchange_free (TcExchange *self)
{
  clear_answers (self);
  tc_room_session_unref (self->session);
  g_free (self->progress.journal);
  g_free (self->groups);
  g_free (self->hearing);
  g_free (self->title);
  g_free (self->dispatcher);
  g_free (self);
}
