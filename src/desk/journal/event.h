/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "client/calls/calls.h"
#include "client/link/link.h"
#include "mcptt/notice.h"
#include "mcptt/position.h"
#include "mcptt/request.h"

/* An event is one thing that the desk heard or did, as the journal keeps it. */

typedef enum
{
  TC_EVENT_UNKNOWN, /* written by a later release */
  TC_EVENT_STARTED,
  TC_EVENT_STOPPED,
  TC_EVENT_LINK,
  TC_EVENT_ALERT,
  TC_EVENT_UNIDENTIFIED_ALERT,
  TC_EVENT_ALERT_ENDED,
  TC_EVENT_ACKNOWLEDGED,
  TC_EVENT_CLOSED,
  TC_EVENT_GROUP_STATE,
  TC_EVENT_REQUEST,
  TC_EVENT_REQUEST_FINISHED,
  TC_EVENT_OWN_ALERT,
  TC_EVENT_ALERT_AREA,
  TC_EVENT_GROUP_AREA,
  TC_EVENT_BAD_MESSAGE,
  TC_EVENT_STRANGERS,
  TC_EVENT_CALL,
  TC_EVENT_POSITION,
  TC_EVENT_CONTACT_LOST,
  TC_EVENT_OFF_NETWORK,
  TC_EVENT_JOURNAL_SET_ASIDE,
  TC_EVENT_NOTE,
  TC_EVENT_SHIFT,
  TC_EVENT_ESCALATED,
  TC_EVENT_TONE_PAUSED,
  TC_EVENT_OVERLOAD,
  TC_EVENT_ACCOUNT,
  TC_EVENT_ALERT_WITHDRAWN,
  TC_EVENT_RESTARTING,
  TC_EVENT_STREET,
  TC_EVENT_SPEECH,
  TC_EVENT_SPEECH_REMOVED,
  TC_EVENT_OUTCOME,
  TC_EVENT_TICKED,
  TC_EVENT_UNIT_SENT,
  TC_EVENT_REMINDED,
  TC_EVENT_GAPS_DISMISSED,
  TC_EVENT_ROOM,
  TC_EVENT_NUMBERED,
  TC_EVENT_TAKEN,
  TC_EVENT_OWNER_GONE,
  TC_EVENT_FAULT,
} TcEventKind;

typedef enum
{
  TC_VIA_MESSAGE,
  TC_VIA_CALL,
  TC_VIA_OFF_NETWORK
} TcVia;

extern const char *const tc_via_names[];

/* What the dispatcher found an alert to be. */
typedef enum
{
  TC_FINDING_NONE,
  TC_FINDING_GENUINE,
  TC_FINDING_FALSE_ALARM,
  TC_FINDING_TEST
} TcFinding;

extern const char *const tc_finding_names[];
extern const char *const tc_event_kind_names[];

/* One record of the journal. docs/journal.md says which kind uses which field; the others are
 * zero. Build one on the stack, and keep it with tc_event_dup(). */
typedef struct
{
  gint64 seq;
  gint64 time; /* Unix microseconds */
  const char *group;
  const char *user;
  GBytes *raw; /* the SIP message behind it */
  TcEventKind kind;

  TcVia via;

  gint64 incident;        /* the seq of the alert that it is about */
  const char *by;         /* the MCPTT ID of who did it */
  const char *dispatcher; /* the name of who did it at this desk */
  TcReason reason;        /* of a link, an account or a fault, whose text says the same in words */
  const char *text;       /* a reason, a problem or a note */
  const char *name; /* these three are the documents' names, at the time, of user, group and by */
  const char *group_name;
  const char *by_name;
  const char *org;
  const char *alias;
  const char *alert_id;
  const char *info; /* an ad hoc alert's free text */
  McpttAlertKind alert_kind;
  McpttPriority in_call; /* the user's; for a group's state, @by's */
  const char *file;      /* a recording, within the data folder */
  const char *hash;      /* its SHA-256, in hexadecimal */
  const char *fault;     /* its name; with no text, it has ended */
  const char *target;    /* of forwarding, whose fault that is */
  const char *groups;    /* URIs, one a line */
  const char *off_network_groups;
  const char *raising_groups;
  McpttFlag retrying;
  McpttFlag received;

  McpttPosition position;
  const char *street; /* these four are a TcAddress */
  gint64 street_m;
  const char *number;
  const char *locality;
  McpttFlag emergency;
  McpttFlag imminent_peril;
  McpttFlag inside;
  McpttFlag done; /* whether a step of a checklist is */
  gint64 since;   /* when a lost link last worked, or when what was delivered late happened */
  TcLinkState link;

  TcCallState call;
  McpttFlag audio;
  McpttCommand command;
  McpttOutcome outcome;
  TcFinding finding;
  gint64 status;
  gint64 mea;
  gint64 count;
  gint64 rules; /* of a start: the TcBoardRules of the release that made it */

  /* These are for a desk in a room. */
  const char *desk;  /* the colleague's from which it came, as the database knows that; else NULL */
  const char *owner; /* likewise, the desk to which an incident is handed; empty for this one */
  const char *origin; /* the journal that it came from, and its number there */
  gint64 origin_seq;
  gint64 row;       /* in the room */
  gint64 room_time; /* its true time on the room's clock */
  gint64 room_incident;
  gint64 shown;      /* the seq of this desk's last press that whoever acted knew of */
  gint64 generation; /* of a claim to an incident: one more than the highest that its desk knew */
} TcEvent;

/* When an alert was raised or ended, which for one that was delivered late is before its record. */
static inline gint64
tc_event_get_true_time (const TcEvent *event)
{
  return event->since > 0 ? MIN (event->since, event->time) : event->time;
}

/* The time for the record, which is the same on all the desks of a room. */
static inline gint64
tc_event_get_record_time (const TcEvent *event)
{
  return event->room_time != 0 ? event->room_time : tc_event_get_true_time (event);
}

/* Gives @event the names that its parties have in @account's documents. */
void tc_event_name_parties (TcEvent *event, const TcAccount *account);

/* Those names. For a party that had none, and for an earlier release's event, they are today's. */
const char *tc_event_get_user_name (const TcEvent *event, const TcAccount *account);
const char *tc_event_get_group_name (const TcEvent *event, const TcAccount *account);
const char *tc_event_get_actor_name (const TcEvent *event, const TcAccount *account);

/* A copy that owns its strings, and that any thread may read. */
TcEvent *tc_event_dup (const TcEvent *event);
TcEvent *tc_event_ref (TcEvent *self);
void tc_event_unref (TcEvent *self);

/* The fields from @via on, as JSON. */
char *tc_event_write_details (const TcEvent *self);

/* @head gives the other fields. NULL if @details is not a JSON object. */
TcEvent *tc_event_read (const TcEvent *head, const char *details);

TcEventKind tc_event_kind_from_name (const char *name);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (TcEvent, tc_event_unref)
