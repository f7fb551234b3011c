/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <gio/gio.h>

#include "desk/board/activity.h"
#include "mcptt/alerting.h"

/* The board is what the desk knows: its incidents, its groups, its activity and its own state. */

/* Each start says by which rules the events after it are folded, so that a new rule does not
 * rewrite what an earlier release showed. */
typedef enum
{
  TC_RULES_FIRST,
  TC_RULES_AWAIT_OUTCOMES, /* an incident that somebody else ends stays until it has an outcome */
  TC_RULES_CURRENT = TC_RULES_AWAIT_OUTCOMES
} TcBoardRules;

/* A past interval in which the desk could not hear all of its groups. */
typedef struct
{
  gint64 from;
  gint64 until;
  gboolean dismissed;
} TcGap;

/* How far the desk has got with its room. It is journalled with what it leads to, so a crash cannot
 * set the two apart. */
typedef struct
{
  char *journal;       /* the UUID by which the room knows this journal; NULL until it has joined */
  gint64 first_seq;    /* events after this are passed on */
  gint64 joined_row;   /* the room's last when the desk joined */
  gint64 last_row;     /* that has been journalled */
  gint64 numbered_seq; /* the last press that has its number */
  gint64 highest_number;
  GTimeSpan first_clock; /* how far the room's clock was ahead at joining, and when last seen */
  GTimeSpan clock;
  GHashTable *origins; /* a colleague's journal → the seq of the last event taken from it */
} TcRoomProgress;

typedef struct
{
  TcLinkState link;
  char *link_reason;
  gint64 deaf_since; /* 0 while listening, and before the first time */
  guint unacknowledged;
  guint overdue;     /* of those, the escalated ones */
  guint active;      /* alerts */
  guint calling;     /* users in an emergency or imminent peril call, with no alert */
  guint ended;       /* acknowledged, and waiting for an outcome */
  guint untouched;   /* acknowledged, and then left alone for too long */
  GArray *gaps;      /* TcGaps of this shift, and earlier ones that are not dismissed */
  gint64 shift_time; /* when it began, or 0 */
  gint64 strangers;  /* requests refused since the start */

  char *dispatcher; /* who is on shift, or NULL */
  char *off_network_problem;
  char *overload;       /* why alerts are being refused, or NULL */
  char *journal_notice; /* that a damaged journal was set aside at this start, or NULL */

  TcRoomProgress room;

  /* The desk's own alert. */
  McpttMea mea;
  gboolean in_emergency;
  GPtrArray *own_groups;
  GPtrArray *own_off_network_groups;
  GPtrArray *own_raising_groups; /* on which the server has yet to accept it */
  gint64 own_pressed;            /* when the oldest of those was raised */
  char *own_failure;             /* why it is being tried again, or NULL */
  McpttFlag own_received;        /* whether the server's receipt came, once that is known */
  McpttOutcome own_outcome;      /* of the last attempt to raise or cancel it */
  char *own_reason;
} TcBoardState;

/* What the desk knows: a fold over its events, the same live and from the journal. After each
 * event it emits "changed" with the TcChange. */
#define TC_TYPE_BOARD (tc_board_get_type ())
G_DECLARE_FINAL_TYPE (TcBoard, tc_board, TC, BOARD, GObject)

/* @account gives the names, and must outlive the board. */
TcBoard *tc_board_new (const TcAccount *account);

/* The whole of a board, and a board that goes on from there. NULL if @saved is not sound. */
GBytes *tc_board_save (TcBoard *self);
TcBoard *tc_board_restore (const TcAccount *account, GBytes *saved);

/* The number of the last event applied. */
gint64 tc_board_get_last_seq (TcBoard *self);

void tc_board_apply (TcBoard *self, const TcEvent *event);

/* Follows the link's affiliations, which are not history and so not events. */
void tc_board_follow_link (TcBoard *self, TcLink *link);

const TcBoardState *tc_board_get_state (TcBoard *self);

/* TcIncidents that are active, unacknowledged or waiting for an outcome, in the order of
 * tc_incident_comes_before(). */
GListModel *tc_board_get_incidents (TcBoard *self);
GListModel *tc_board_get_groups (TcBoard *self);

/* TcActivities, newest first. */
GListModel *tc_board_get_activity (TcBoard *self);

/* These return NULL if it is not on the board. A private alert's @group is NULL. */
TcIncident *tc_board_find_active (TcBoard *self, const char *group, const char *user);
TcIncident *tc_board_find_incident (TcBoard *self, gint64 id);
TcGroup *tc_board_find_group (TcBoard *self, const char *id);

/* Whether the desk knows that it could not hear all of its groups at @time. */
gboolean tc_board_was_deaf (TcBoard *self, gint64 time);

/* The group's active incidents. */
guint tc_board_count_in_group (TcBoard *self, const char *group);
