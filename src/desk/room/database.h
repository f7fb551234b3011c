/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <libpq-fe.h>

#include "desk/config/config.h"

/* The connection to a room's PostgreSQL database. Every call may block for some seconds, so none is
 * for the main thread. Errors name the cause in plain words. */

#define TC_ROOM_SCHEMA_VERSION 1

/* What it takes to connect, apart from the configuration that it came from. */
typedef struct
{
  char *uri;
  char *password_file; /* may be NULL, and then the keyring is asked */
  char *ca_file;       /* for a URI that names none */
} TcRoomAccess;

void tc_room_access_init (TcRoomAccess *self, const TcConfig *config);
void tc_room_access_clear (TcRoomAccess *self);

/* The name under which the keyring has the password for @uri. */
char *tc_room_name_password (const char *uri);

/* Connects, and makes sure of the schema. */
PGconn *tc_room_database_connect (const TcRoomAccess *access, GError **error);

/* Runs one statement with text parameters, any of which may be NULL. After a failure, the
 * connection can only be closed. */
PGresult *tc_room_database_run (PGconn *connection, const char *sql, const char *const *parameters,
                                int n_parameters, GError **error);

/* 0 for NULL. */
gint64 tc_room_result_get_number (const PGresult *result, int row, int column);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (PGconn, PQfinish)
G_DEFINE_AUTOPTR_CLEANUP_FUNC (PGresult, PQclear)
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (TcRoomAccess, tc_room_access_clear)
