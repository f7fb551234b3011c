/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "desk/incident.h"

/* A line of a timeline. It never changes, and several records may share it. */
#define TC_TYPE_ENTRY (tc_entry_get_type ())
G_DECLARE_FINAL_TYPE (TcEntry, tc_entry, TC, ENTRY, GObject)

struct _TcEntry
{
  GObject parent_instance;

  TcEvent *event;
  char *text;
  gboolean has_raw; /* in the journal, if not in the event */
};

/* Takes @text. */
TcEntry *tc_entry_new (const TcEvent *event, char *text, gboolean has_raw);

/* What the dispatcher wrote with it, or NULL. */
const char *tc_entry_get_note (TcEntry *self);

/* A raw message as text: as it is if it is text, and otherwise as a hex dump. */
char *tc_raw_to_text (GBytes *raw);

/* An incident and all that happened to it. Only the archive writes to it. Emits "changed". */
#define TC_TYPE_RECORD (tc_record_get_type ())
G_DECLARE_FINAL_TYPE (TcRecord, tc_record, TC, RECORD, GObject)

struct _TcRecord
{
  GObject parent_instance;

  TcIncident *incident;
  const TcIncidentState *state;
  GPtrArray *timeline; /* TcEntries, oldest first */
  GArray *positions;   /* every known McpttPosition, each with a time */
  char *group_key;     /* these two are NULL if unknown */
  char *user_key;

  /* The first acknowledgement, which the board forgets when a repeat rings again. */
  gint64 acknowledged_time;
  char *acknowledged_by;

  /* Of the alert, or of a group's emergency that came without one. */
  gint64 ended_time;
  char *ended_by;

  TcFinding finding;
  char *search_text; /* the filter's cache */
};

TcRecord *tc_record_new (TcIncident *incident);
void tc_record_add (TcRecord *self, TcEntry *entry);

/* The group's name, else its ID, else NULL. */
const char *tc_record_get_group (TcRecord *self);

/* From the alert's arrival. Negative if it has not happened. */
GTimeSpan tc_record_get_time_to_acknowledge (TcRecord *self);
GTimeSpan tc_record_get_time_to_end (TcRecord *self);
