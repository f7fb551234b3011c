/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "desk/board/incident.h"

/* A line of a timeline. It never changes. */
#define TC_TYPE_ENTRY (tc_entry_get_type ())
G_DECLARE_FINAL_TYPE (TcEntry, tc_entry, TC, ENTRY, GObject)

struct _TcEntry
{
  GObject parent_instance;

  TcEvent *event;
  gint64 time; /* in a room, on its clock */
  char *text;
  gboolean has_recording;
  gboolean has_raw; /* in the journal, if not in the event */
};

/* What the dispatcher wrote with it, or NULL. */
const char *tc_entry_get_note (TcEntry *self);

/* A raw message as text: as it is if it is text, and otherwise as a hex dump. */
char *tc_raw_to_text (GBytes *raw);

/* An incident and all that happened to it. Any one thread at a time may write to it. Emits
 * "changed". */
#define TC_TYPE_RECORD (tc_record_get_type ())
G_DECLARE_FINAL_TYPE (TcRecord, tc_record, TC, RECORD, GObject)

struct _TcRecord
{
  GObject parent_instance;

  TcIncident *incident;
  const TcIncidentState *state;
  GPtrArray *timeline; /* TcEntries, oldest first. This and the next are empty until completed. */
  GArray *positions;   /* every known McpttPosition, each with a time */
  char *group_key;     /* these two are NULL if unknown */
  char *user_key;

  /* The first acknowledgement, which the board forgets when a repeat rings again. */
  gint64 acknowledged_time;
  char *acknowledged_by;

  gint64 ended_seq;
  gint64 first_end;  /* that any desk of the room heard */
  gint64 last_press; /* by the room's clock */
  gint64 ended_time;
  char *ended_by;

  gint64 finding_time;
  TcFinding finding;
  char *notes; /* the dispatchers' words, one a line; may be NULL */
};

TcRecord *tc_record_new (TcIncident *incident);
void tc_record_set_incident (TcRecord *self, TcIncident *incident);

/* Takes note of an event that the board has just applied to the incident. Returns whether the
 * event's position belongs on the trail. */
gboolean tc_record_follow (TcRecord *self, const TcEvent *event);

/* Without the timeline. NULL if @saved is not sound. */
GBytes *tc_record_save (TcRecord *self);
TcRecord *tc_record_restore (GBytes *saved);

/* Takes on a later state of the same incident, but for the timeline. */
void tc_record_become (TcRecord *self, TcRecord *later);

/* Returns the entry, which the record owns. */
TcEntry *tc_record_add_entry (TcRecord *self, TcEvent *event, const char *text, gboolean has_raw,
                              gboolean has_fix);

/* The group's name, else its ID, else NULL. */
const char *tc_record_get_group (TcRecord *self);

/* In a room, on its clock, like the record's other times. */
gint64 tc_record_get_raised (TcRecord *self);

/* Who has it in hand: in a room its owner, and otherwise who first acknowledged it. May be NULL. */
const char *tc_record_get_owner (TcRecord *self);

/* From the alert's arrival. Negative if it has not happened. */
GTimeSpan tc_record_get_time_to_acknowledge (TcRecord *self);
GTimeSpan tc_record_get_time_to_end (TcRecord *self);
