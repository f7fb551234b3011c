/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "desk/room/database.h"

#include <glib/gi18n.h>

#include "base/error.h"
#include "base/text.h"
#include "client/keyring.h"

#define CONNECT_TIMEOUT_S "4" /* for each host */
#define STATEMENT_TIMEOUT (8 * G_TIME_SPAN_SECOND)

G_DEFINE_AUTOPTR_CLEANUP_FUNC (PQconninfoOption, PQconninfoFree)

void
tc_room_access_init (TcRoomAccess *self, const TcConfig *config)
{
  *self = (TcRoomAccess){ g_strdup (config->room.database), g_strdup (config->room.password_file),
                          g_strdup (config->account.tls.ca_file) };
}

void
tc_room_access_clear (TcRoomAccess *self)
{
  g_free (self->uri);
  g_free (self->password_file);
  g_free (self->ca_file);
}

char *
tc_room_name_password (const char *uri)
{
  return g_strndup (uri, strcspn (uri, "?"));
}

/* libpq's own message, on one line, follows @cause. */
static void
fail (GError **error, const char *cause, const char *message)
{
  g_auto (GStrv) lines = tc_text_printable_lines (message != NULL ? message : "");

  if (tc_text_is_empty (lines[0]))
    g_set_error_literal (error, TC_ERROR, TC_ERROR_FAILED, cause);
  else
    g_set_error (error, TC_ERROR, TC_ERROR_FAILED, "%s (%s)", cause, lines[0]);
}

static const char *
get_option (const PQconninfoOption *options, const char *keyword)
{
  while (options->keyword != NULL && !g_str_equal (options->keyword, keyword))
    options++;

  return tc_text_or_null (options->val);
}

static gboolean
is_on_this_machine (const PQconninfoOption *options)
{
  const char *addresses = get_option (options, "hostaddr");
  const char *names = addresses != NULL ? addresses : get_option (options, "host");
  g_auto (GStrv) hosts = g_strsplit (names != NULL ? names : "", ",", -1);

  /* With no host, libpq takes one from the environment or a service file. */
  if (names == NULL)
    return g_getenv ("PGHOST") == NULL && get_option (options, "service") == NULL;

  for (guint i = 0; hosts[i] != NULL; i++)
    {
      g_autoptr (GInetAddress) address = g_inet_address_new_from_string (hosts[i]);

      if (*hosts[i] != '/' && !g_str_equal (hosts[i], "localhost")
          && (address == NULL || !g_inet_address_get_is_loopback (address)))
        return FALSE;
    }

  return TRUE;
}

static void
on_looked_up (GObject *source, GAsyncResult *result, gpointer out_result)
{
  *(GAsyncResult **) out_result = g_object_ref (result);
}

/* A keyring that cannot be used counts as an empty one: the database may want no password. */
static char *
ask_keyring (const char *uri)
{
  g_autofree char *name = tc_room_name_password (uri);
  g_autoptr (GMainContext) context = g_main_context_new ();
  g_autoptr (GAsyncResult) result = NULL;

  g_main_context_push_thread_default (context);
  tc_keyring_look_up_async (name, NULL, on_looked_up, &result);
  while (result == NULL)
    g_main_context_iteration (context, TRUE);
  g_main_context_pop_thread_default (context);

  return tc_keyring_look_up_finish (result, NULL);
}

static void
ignore_notice (void *data, const char *message)
{
}

/* Off this machine TLS is verified, unless the URI says otherwise: what it says comes last. */
static PGconn *
connect_with (const TcRoomAccess *access, const PQconninfoOption *options, const char *password)
{
  g_autofree char *own_roots =
      g_build_filename (g_get_home_dir (), ".postgresql", "root.crt", NULL);
  gboolean verifies = !is_on_this_machine (options) && get_option (options, "sslmode") == NULL;
  const char *mode = verifies ? "verify-full" : get_option (options, "sslmode");
  gboolean needs_roots = mode != NULL && g_str_has_prefix (mode, "verify")
                         && !g_file_test (own_roots, G_FILE_TEST_EXISTS);
  const char *const keywords[] = { "sslmode",
                                   "sslrootcert",
                                   "connect_timeout",
                                   "target_session_attrs",
                                   "application_name",
                                   "password",
                                   "dbname",
                                   "client_encoding",
                                   NULL };
  const char *const values[] = { mode,
                                 needs_roots ? access->ca_file : NULL,
                                 CONNECT_TIMEOUT_S,
                                 "read-write",
                                 "tocsin",
                                 password,
                                 access->uri,
                                 "UTF8",
                                 NULL };

  return PQconnectdbParams (keywords, values, TRUE);
}

/* libpq gives no code for a failure to connect, and translates its messages. */
static const char *
explain_failure (PGconn *connection)
{
  const char *message = PQerrorMessage (connection);

  if (PQconnectionNeedsPassword (connection))
    return _ ("The database wants a password. Set password-file in [room], or run “tocsin-cli "
              "room-password”.");
  if (strstr (message, "does not support SSL") != NULL)
    return _ ("The database does not offer TLS. Give it a certificate, and turn ssl on.");
  if (PQconnectionUsedPassword (connection) || strstr (message, "pg_hba.conf") != NULL)
    return _ ("The database refuses this desk. Check its user name and password, the database’s "
              "name, and pg_hba.conf.");
  if (strstr (message, "SSL") != NULL || strstr (message, "ertifi") != NULL)
    return _ ("The database has no certificate that this desk trusts for its name.");

  return _ ("There is no way to the database. Check its host and port, and that it is running.");
}

static gboolean
check_schema (PGconn *connection, GError **error)
{
  g_autoptr (PGresult) result =
      tc_room_database_run (connection, "SELECT max(version) FROM tocsin.version", NULL, 0, error);
  gint64 version = result != NULL ? tc_room_result_get_number (result, 0, 0) : 0;

  if (result != NULL && version != TC_ROOM_SCHEMA_VERSION)
    g_set_error (
        error, TC_ERROR, TC_ERROR_FAILED,
        version > TC_ROOM_SCHEMA_VERSION
            ? _ ("The room’s schema is version %d, and newer than this desk. Upgrade Tocsin.")
            : _ ("The room’s schema is version %d, which this desk does not know."),
        (int) version);

  return version == TC_ROOM_SCHEMA_VERSION;
}

PGconn *
tc_room_database_connect (const TcRoomAccess *access, GError **error)
{
  g_autoptr (PQconninfoOption) options = PQconninfoParse (access->uri, NULL);
  g_autofree char *password = NULL;
  g_autoptr (PGconn) connection = NULL;

  /* libpq's complaint would quote the URI, with any password in it. */
  if (options == NULL || get_option (options, "password") != NULL)
    {
      fail (error,
            _ ("Write database in [room] as “postgresql://USER@HOST/DATABASE”, with no password."),
            NULL);
      return NULL;
    }

  if (access->password_file != NULL
      && (password = tc_file_read_secret (access->password_file, error)) == NULL)
    return NULL;

  connection = connect_with (access, options, password);
  if (PQconnectionNeedsPassword (connection) && (password = ask_keyring (access->uri)) != NULL)
    {
      PQfinish (connection);
      connection = connect_with (access, options, password);
    }

  if (PQstatus (connection) != CONNECTION_OK)
    {
      fail (error, explain_failure (connection), PQerrorMessage (connection));
      return NULL;
    }

  PQsetNoticeProcessor (connection, ignore_notice, NULL);
  PQsetnonblocking (connection, TRUE);
  return check_schema (connection, error) ? g_steal_pointer (&connection) : NULL;
}

/* Until there is a result to take. libpq's own waiting has no limit. */
static gboolean
await_result (PGconn *connection, gint64 deadline, GError **error)
{
  int unsent;

  while ((unsent = PQflush (connection)) == 1 || (unsent == 0 && PQisBusy (connection)))
    {
      GPollFD socket = { PQsocket (connection), G_IO_IN | (unsent == 1 ? G_IO_OUT : 0) };
      gint64 left = deadline - g_get_monotonic_time ();

      if (left <= 0)
        {
          fail (error, _ ("The database does not answer."), NULL);
          return FALSE;
        }

      g_poll (&socket, 1, (int) (left / G_TIME_SPAN_MILLISECOND) + 1);
      if (!PQconsumeInput (connection))
        break;
    }

  if (PQstatus (connection) == CONNECTION_OK && unsent >= 0 && !PQisBusy (connection))
    return TRUE;

  fail (error, _ ("The connection to the database is lost."), NULL);
  return FALSE;
}

/* By the SQLSTATE. */
static const char *
explain_refusal (const PGresult *result)
{
  const char *state = PQresultErrorField (result, PG_DIAG_SQLSTATE);

  if (g_strcmp0 (state, "42P01") == 0 || g_strcmp0 (state, "3F000") == 0)
    return _ ("The database has no room in it. Load the schema from room.sql.");
  if (g_strcmp0 (state, "42501") == 0)
    return _ ("This desk’s user lacks the role tocsin_desk.");

  return _ ("The database has refused a request.");
}

PGresult *
tc_room_database_run (PGconn *connection, const char *sql, const char *const *parameters,
                      int n_parameters, GError **error)
{
  gint64 deadline = g_get_monotonic_time () + STATEMENT_TIMEOUT;
  g_autoptr (PGresult) last = NULL;

  if (!PQsendQueryParams (connection, sql, n_parameters, NULL, parameters, NULL, NULL, 0))
    {
      fail (error, _ ("The connection to the database is lost."), NULL);
      return NULL;
    }

  while (await_result (connection, deadline, error))
    {
      PGresult *result = PQgetResult (connection);

      if (result == NULL)
        return g_steal_pointer (&last);

      PQclear (last);
      last = result;
      if (PQresultStatus (last) != PGRES_TUPLES_OK && PQresultStatus (last) != PGRES_COMMAND_OK)
        {
          fail (error, explain_refusal (last), PQresultErrorField (last, PG_DIAG_MESSAGE_PRIMARY));
          break;
        }
    }

  return NULL;
}

gint64
tc_room_result_get_number (const PGresult *result, int row, int column)
{
  const char *text = PQgetvalue (result, row, column);

  return text != NULL ? g_ascii_strtoll (text, NULL, 10) : 0;
}
