/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "desk/board/group.h"
#include "desk/board/incident.h"

/* What one event did to the board. */

typedef enum
{
  TC_CHANGE_NONE,  /* it said nothing new */
  TC_CHANGE_PLAIN, /* its kind says it all */
  TC_CHANGE_NEW_ALERT,
  TC_CHANGE_REPEAT,
  TC_CHANGE_CONFIRMED,   /* the server still holds an alert that we were unsure of */
  TC_CHANGE_UPDATED,     /* the same press of the button, heard another way or from another place */
  TC_CHANGE_STILL_HELD,  /* it has ended off-network, but not at the server */
  TC_CHANGE_GROUP_RINGS, /* a user has begun an emergency or imminent peril call */
  TC_CHANGE_OLDER_POSITION, /* than the one that the incident has and keeps */
  TC_CHANGE_UNSEEN_END,     /* of an alert that was not on the board */
  TC_CHANGE_NEEDS_OWNER,    /* it rings because its owner has gone, or has handed it to this desk */
  TC_CHANGE_ECHO,           /* a colleague has heard an end that this desk has heard too */
  TC_CHANGE_NOT_COUNTED, /* a colleague has heard an end, or closed it, and it stays active here */
  TC_CHANGE_AFTER_CRASH, /* a start with no stop before it */
} TcChangeKind;

typedef struct
{
  TcChangeKind kind;
  const TcEvent *event;
  TcIncident *incident; /* may be NULL */
  TcGroup *group;       /* may be NULL */
  GPtrArray *others; /* the TcIncidents that the end of a group's state has changed; may be NULL */
  gint64 deaf_since; /* the start of the deaf interval that this event ends, or 0 */
  gboolean is_same_fix; /* a position is the very one that the incident had */
  gboolean chimes;      /* it calls for a look, once: an end by somebody else, or a reminder */
  const char *text;     /* its line in the activity list; may be NULL */
} TcChange;

/* Whether its incident has just begun to ring. */
static inline gboolean
tc_change_rings (const TcChange *change)
{
  return change->kind == TC_CHANGE_NEW_ALERT || change->kind == TC_CHANGE_REPEAT
         || change->kind == TC_CHANGE_GROUP_RINGS || change->kind == TC_CHANGE_NEEDS_OWNER;
}
