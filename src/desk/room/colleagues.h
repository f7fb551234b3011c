/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "desk/room/database.h"

/* The desks of a room, this one included, as they last reported. */
typedef struct
{
  char *desk; /* as the database knows it */
  char *title;
  char *dispatcher;
  GStrv groups; /* keys, like the next */
  GStrv hearing;
  gboolean is_on_duty;
  gboolean is_this_desk;
  GTimeSpan silent_for;
} TcColleague;

/* A desk that has not reported for this long is no longer on duty. */
#define TC_ON_DUTY_LIMIT (12 * G_TIME_SPAN_SECOND)

/* TcColleagues by title, from room.sql's report(). @desks may be NULL, for none. */
GArray *tc_colleagues_read (const PGresult *desks, const char *own_desk);

/* The room's clock when it answered. */
gint64 tc_colleagues_read_clock (const PGresult *desks);

/* NULL if the room has never seen it. */
const TcColleague *tc_colleagues_find (const GArray *colleagues, const char *desk);
guint tc_colleagues_count_on_duty (const GArray *colleagues);

/* Whether the two show the same. */
gboolean tc_colleagues_equal (const GArray *a, const GArray *b);

/* The names of the groups that some desk is meant to hear, and none on duty does; NULL if none. */
char *tc_colleagues_list_unheard (const GArray *colleagues, const TcAccount *account);

/* "Desk 2 · Aino". */
char *tc_colleague_describe (const TcColleague *self);
