/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "record/facts.h"

#include <glib/gi18n.h>

#include "base/text.h"
#include "base/time-text.h"
#include "desk/board/activity.h"
#include "record/timestamp.h"

char *
tc_facts_describe_span (GTimeSpan span)
{
  guint seconds;

  if (span == TC_SPAN_NEVER)
    return g_strdup (_ ("not acknowledged"));
  if (span < 0)
    return g_strdup ("–");

  seconds = (guint) MIN ((span + G_TIME_SPAN_SECOND / 2) / G_TIME_SPAN_SECOND, G_MAXINT);
  if (seconds < 60)
    return g_strdup_printf (_ ("%u s"), seconds);
  if (seconds < 3600)
    return g_strdup_printf (_ ("%u min %u s"), seconds / 60, seconds % 60);
  if (seconds < 86400)
    return g_strdup_printf (_ ("%u h %u min"), seconds / 3600, seconds / 60 % 60);

  return g_strdup_printf (_ ("%u d %u h"), seconds / 86400, seconds / 3600 % 24);
}

char *
tc_facts_describe_state (TcRecord *record)
{
  const TcIncidentState *state = record->state;

  if (state->stage == TC_INCIDENT_CLOSED)
    return g_strdup (_ ("Closed, not cancelled"));
  if (state->lacks_alert && state->call == MCPTT_PRIORITY_PERIL)
    return g_strdup (record->ended_time != 0 ? _ ("Imminent peril, ended")
                                             : _ ("Imminent peril, not ended"));
  if (state->lacks_alert)
    return g_strdup (record->ended_time != 0 ? _ ("Group emergency, ended")
                                             : _ ("Group emergency, not ended"));
  if (state->withdrawn && record->ended_time == 0)
    return g_strdup (_ ("Withdrawn, not closed"));
  if (record->ended_time == 0)
    return g_strdup (state->acknowledged_time != 0 ? _ ("Active") : _ ("Active, not acknowledged"));

  return record->ended_by != NULL ? g_strdup_printf (_ ("Cancelled by %s"), record->ended_by)
                                  : g_strdup (_ ("Cancelled"));
}

/* Takes @value. */
static void
add (GArray *facts, const char *label, char *value)
{
  if (value != NULL)
    g_array_append_vals (facts, &(TcFact){ label, value }, 1);
}

static char *
describe_party (const char *name, const char *id)
{
  return name != NULL && id != NULL ? g_strconcat (name, "\n", id, NULL) : g_strdup (id);
}

static char *
describe_step (gint64 time, GTimeSpan span, const char *by)
{
  g_autofree char *stamp = tc_timestamp_to_text (time);
  g_autofree char *after = tc_facts_describe_span (span);
  g_autofree char *how = by != NULL ? g_strdup_printf (_ ("By %s, after %s"), by, after)
                                    : g_strdup_printf (_ ("After %s"), after);

  return time != 0 ? g_strconcat (stamp, "\n", how, NULL) : g_strdup (_ ("Not yet"));
}

/* NULL if there are none. */
static char *
describe_steps (const GArray *steps)
{
  g_autoptr (GString) lines = g_string_new (NULL);

  for (guint i = 0; steps != NULL && i < steps->len; i++)
    {
      const TcStepTaken *step = &g_array_index (steps, TcStepTaken, i);
      g_autofree char *clock = tc_time_to_clock (step->time);

      if (!step->is_done)
        continue;

      tc_text_append_item (lines, "\n", step->label);
      tc_text_append_item (lines, " · ", step->dispatcher);
      tc_text_append_item (lines, " · ", clock);
    }

  return g_strdup (tc_text_or_null (lines->str));
}

static void
clear_fact (gpointer fact)
{
  g_free (((TcFact *) fact)->value);
}

GArray *
tc_facts_list (TcRecord *record, const TcConfig *config)
{
  static const char *const ways[] = { N_ ("A message from the server"), N_ ("An emergency call"),
                                      N_ ("Off-network, unauthenticated") };
  const TcIncidentState *state = record->state;
  const char *finding = tc_finding_get_label (record->finding);
  GArray *facts = g_array_new (FALSE, FALSE, sizeof (TcFact));

  g_array_set_clear_func (facts, clear_fact);
  add (facts, _ ("State"), tc_facts_describe_state (record));
  add (facts, _ ("Outcome"), g_strdup (finding != NULL ? finding : _ ("Not recorded")));
  add (facts, _ ("Owner"), g_strdup (state->room.owner));
  add (facts, _ ("Kind"), g_strdup (tc_alert_kind_get_label (state->kind)));
  add (facts, _ ("Message"), g_strdup (state->info));
  add (facts, _ ("User"), describe_party (state->name, state->user));
  add (facts, _ ("Group"), describe_party (state->group_name, state->group));
  add (facts, _ ("Alias"), g_strdup (state->alias));
  add (facts, _ ("Organisation"), g_strdup (state->org));
  add (facts, _ ("Problem"), g_strdup (state->problem));
  add (facts, _ ("Raised"), tc_timestamp_to_text (tc_record_get_raised (record)));
  if (state->received_time != state->raised_time)
    add (facts, _ ("Delivered late"), tc_timestamp_to_text (state->received_time));
  add (facts, _ ("Repeats"), state->repeats > 0 ? g_strdup_printf ("%u", state->repeats) : NULL);
  add (facts, _ ("Acknowledged"),
       describe_step (record->acknowledged_time, tc_record_get_time_to_acknowledge (record),
                      record->acknowledged_by));
  add (facts, _ ("Ended"),
       describe_step (record->ended_time, tc_record_get_time_to_end (record), record->ended_by));
  if (state->unconfirmed_since != 0)
    add (facts, _ ("Unconfirmed since"), tc_timestamp_to_text (state->unconfirmed_since));

  add (facts, _ ("Units sent"), describe_steps (state->units_sent));
  add (facts, _ ("Checklist"), describe_steps (state->ticks));
  add (facts, _ ("Last position"), mcptt_position_describe (&state->position));
  if (state->position.fix == MCPTT_FIX_KNOWN)
    {
      add (facts, _ ("Street"), tc_address_describe (&state->address));
      add (facts, _ ("Place"), tc_incident_describe_place (record->incident, config->map));
      add (facts, _ ("Time of fix"),
           tc_timestamp_to_text (tc_incident_get_fix_time (record->incident)));
    }

  add (facts, _ ("Last heard by"), g_strdup (_ (ways[state->via])));
  return facts;
}
