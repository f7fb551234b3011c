/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <gio/gio.h>

#include "desk/board/pack.h"
#include "desk/board/steps.h"
#include "desk/journal/event.h"
#include "geo/address.h"

/* An incident is one person in danger, from the first message about them to the end. */

typedef enum
{
  TC_INCIDENT_ACTIVE,
  TC_INCIDENT_CANCELLED,
  TC_INCIDENT_CLOSED,
} TcIncidentStage;

typedef enum
{
  TC_OFF_NETWORK_NOT_HEARD,
  TC_OFF_NETWORK_HEARD,
  TC_OFF_NETWORK_LOST
} TcOffNetworkContact;

typedef enum
{
  TC_TRACKING_UNSET,
  TC_TRACKING_ON,
  TC_TRACKING_OFF /* by a dispatcher's choice */
} TcTracking;

/* An incident as its room knows it. All is zero on a desk that works alone. */
typedef struct
{
  gint64 number;
  gint64 numbered_press; /* the seq of the press by which it got that */
  gint64 raised;         /* on the room's clock, like the next */
  gint64 claim_time;
  gint64 generation; /* of the claim that stands: the highest wins, and of those the earliest */
  gint64 unowned_generation; /* it rings for want of an owner, until a later claim */
  gboolean is_handed;        /* and the owner has yet to accept it */
  char *owner;               /* a name for people */
  char *owner_desk;          /* NULL if it is this one */
  char *heard_by;            /* the desk that heard the last press, if this one did not */
  char *note;                /* the latest, and who wrote it when */
  char *note_by;
  gint64 note_time;
} TcIncidentRoom;

/* Strings are NULL where nothing is known. Times are Unix microseconds, and 0 for never. */
typedef struct
{
  gint64 id; /* the seq of its first event */
  char *key; /* of group and user; NULL unless identified */
  gboolean identified;
  McpttAlertKind kind;
  gboolean lacks_alert; /* the user is in a call, and has raised no alert: it ends with the group's
                           state */
  McpttPriority
      call;   /* the emergency or imminent peril call that the user is in, or was in to the end */
  char *info; /* an ad hoc alert's free text */
  gboolean withdrawn; /* an ad hoc alert is cancelled, or no longer addressed to this desk */
  char *group;
  char *user;
  char *name; /* from the documents */
  char *group_name;
  gboolean name_is_recorded; /* with its first event, so that no later document changes it */
  gboolean group_name_is_recorded;
  char *org;
  char *alias;
  char *alert_id;
  char *problem; /* why it is unidentified */

  guint repeats;
  TcVia via;           /* how it was last heard */
  gboolean on_network; /* the server holds it */
  gboolean late;       /* the last press was delivered late */
  TcOffNetworkContact off_network;

  gint64 press_seq; /* of the last event that told of a press or a call */
  gint64 rung_seq;  /* of the last of those that was a new one */
  TcIncidentRoom room;

  gint64 raised_time;
  gint64 received_time; /* later than that, if it was delivered late */
  gint64 ringing_time;  /* when it last began to ring */
  gint64 last_time;     /* of the last press */

  McpttPosition position; /* the last that was known */
  TcAddress address;      /* at that position; empty until the map has answered */
  gint64 position_received;
  TcVia position_via;
  gint64 older_fix_time; /* of a position that came since, and is older */
  GArray *trail;         /* the McpttPositions before it, oldest first; may be NULL */

  TcIncidentStage stage;
  gboolean escalated; /* it has gone unacknowledged for too long */
  gint64 ended_time;
  char *ended_by_id;
  char *ended_by;           /* a name for people */
  gint64 unconfirmed_since; /* we were deaf from then, and may have missed its end */

  gint64 acknowledged_time;
  char *acknowledged_by;
  gint64 touched_time;     /* when a dispatcher last did anything about it, or was reminded to */
  gboolean untouched;      /* it has been left alone for too long */
  gboolean awaits_outcome; /* somebody else has ended it */
  GArray *ticks;           /* TcStepTakens, like the next; either may be NULL */
  GArray *units_sent;

  /* For ages that a step of the wall clock must not disturb: on the clock of tc_clock_now(). */
  struct
  {
    gint64 raised;
    gint64 ringing;
    gint64 fix;
    gint64 ended;
    gint64 touched;
  } steady;

  /* The last request to cancel it, by this desk or a colleague, that has not been refused. */
  struct
  {
    char *by; /* an MCPTT ID */
    char *dispatcher;
    gint64 time;
    gint64 shown;
  } cancel;

  McpttOutcome cancel_outcome; /* of this desk's last attempt */
  McpttOutcome locate_outcome; /* likewise */
  char *cancel_reason;
  char *locate_reason;
  gboolean locate_forbidden;
  TcTracking tracking; /* not history: a restart ends it */
} TcIncidentState;

/* One alert, from its first message to its end. Emits "changed". */
#define TC_TYPE_INCIDENT (tc_incident_get_type ())
G_DECLARE_FINAL_TYPE (TcIncident, tc_incident, TC, INCIDENT, GObject)

TcIncident *tc_incident_new (void);

const TcIncidentState *tc_incident_get_state (TcIncident *self);

/* The name, else the ID, else "Unidentified alert". */
const char *tc_incident_get_title (TcIncident *self);

/* The board's order: those that ring, then the active ones, then those that wait for an outcome,
 * and within each the oldest first. */
gboolean tc_incident_comes_before (TcIncident *self, TcIncident *other);

/* Where @incident is, or would be, in a list of TcIncidents that is in that order. */
guint tc_incidents_find_position (GListModel *incidents, TcIncident *incident);

/* A receiver that has lost count of the weeks dates its fix twenty years back, and one that has
 * never been set, longer still. Such a date is as good as none, and so is one far ahead. */
static inline gint64
tc_fix_date_if_possible (const McpttPosition *position, gint64 received)
{
  const GTimeSpan decade = 3650 * G_TIME_SPAN_DAY;

  return position->time > MAX (received - decade, 0) && position->time < received + G_TIME_SPAN_DAY
             ? position->time
             : 0;
}

/* When a position was true, as far as we can tell: never later than it arrived. */
static inline gint64
tc_fix_time (const McpttPosition *position, gint64 received)
{
  return tc_fix_date_if_possible (position, received) != 0 ? MIN (position->time, received)
                                                           : received;
}

/* The district from the site's layers in @map, or else the street map's. NULL if there is none. */
char *tc_incident_describe_place (TcIncident *self, const TcSiteMap *map);

/* Of the last position. */
gint64 tc_incident_get_fix_time (TcIncident *self);

/* After this long, somebody may be well away from where they were. */
#define TC_STALE_FIX_AGE (2 * G_TIME_SPAN_MINUTE)

/* Whether the caller may be well away from that position by now. */
gboolean tc_incident_is_fix_stale (TcIncident *self);

/* What one more alert of the same user on the same group is. */
typedef enum
{
  TC_RECURRENCE_COPY, /* the server has sent the same alert again */
  TC_RECURRENCE_TWIN, /* the same press, heard the other way */
  TC_RECURRENCE_REPEAT,
} TcRecurrence;

TcRecurrence tc_incident_classify (TcIncident *self, const TcEvent *alert);

/* Whether @event, of a group's state, is news of its user that must ring. */
gboolean tc_incident_is_new_call (TcIncident *self, const TcEvent *event);

/* The room's number, or else this desk's. */
gint64 tc_incident_get_number (TcIncident *self);

/* Takes in what holds whether or not the incident is still on the board: its number, a claim, a
 * note, a tick or a unit sent. */
void tc_incident_take_note (TcIncident *self, const TcEvent *event);

void tc_incident_pack (TcIncident *self, TcPack *pack);

/* For the board and the tracker alone: change the state that the first returns, then call the
 * second. */
TcIncidentState *tc_incident_edit (TcIncident *self);
void tc_incident_changed (TcIncident *self);
