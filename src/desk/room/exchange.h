/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "desk/board/board.h"
#include "desk/room/database.h"
#include "desk/room/outbox.h"

/* One exchange with the room, on a worker's thread: connect if need be, pass on what the journal
 * has, say how the desk stands, and fetch what is new. */

/* At most so many events go each way in one exchange. */
#define TC_EXCHANGE_LIMIT 200

/* What lasts from one exchange to the next. It is counted, since a stalled exchange may outlive the
 * room. */
typedef struct
{
  TcRoomAccess access;
  char *journal_path;
  char *own_id;
  PGconn *connection; /* NULL while there is none, as is the next */
  TcOutbox *outbox;
} TcRoomSession;

TcRoomSession *tc_room_session_new (const TcConfig *config);
void tc_room_session_unref (TcRoomSession *self);
void tc_room_session_close (TcRoomSession *self);

/* Takes in what the database has sent unasked, without waiting. Returns whether that says that a
 * desk's standing has changed. */
gboolean tc_room_session_take_notifications (TcRoomSession *self, gboolean *out_has_news);

/* The columns of room.sql's functions. */
typedef enum
{
  TC_SIGN_ON_DESK,
  TC_SIGN_ON_HEAD,
  TC_SIGN_ON_SEQ,
  TC_SIGN_ON_HAPPENED,
  TC_SIGN_ON_READ_ID,
  TC_SIGN_ON_LAST_SEQ
} TcSignOnColumn;

typedef enum
{
  TC_NUMBERS_SEQ,
  TC_NUMBERS_GROUP,
  TC_NUMBERS_USER,
  TC_NUMBERS_NUMBER,
  TC_NUMBERS_RAISED
} TcNumbersColumn;

typedef struct
{
  TcRoomSession *session;
  gpointer owner;

  /* The desk's side, as it was when the exchange was begun. */
  TcRoomProgress progress; /* without its origins */
  gint64 last_seq;
  gint64 cursor;
  char *groups; /* keys, one a line, like the next */
  char *hearing;
  char *title; /* NULL unless the desk is to report, as is the next */
  char *dispatcher;
  gboolean is_signing_on;
  gboolean is_leaving;
  gboolean wants_numbers;

  /* The answers. Each is NULL if it was not asked for. */
  PGresult *sign_on;
  PGresult *desks;
  PGresult *numbers;
  PGresult *news;
  gint64 asked_time; /* on the clock of tc_clock_now(), around the report */
  gint64 answered_time;
  gint64 numbered_seq;        /* on signing on: the last press whose number still holds */
  gboolean needs_new_journal; /* the room does not know this one as it is */
  gboolean is_restored;       /* the room has lost events that this desk knew of */
  gboolean has_more;          /* to pass on */
} TcExchange;

/* A TcWorkFunc. */
gboolean tc_exchange_run (gpointer exchange, GError **error);
void tc_exchange_free (TcExchange *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (TcExchange, tc_exchange_free)
