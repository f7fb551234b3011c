/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "record/tally.h"

TcTally *
tc_tally_new (void)
{
  TcTally *self = g_new0 (TcTally, 1);

  self->waits = g_array_new (FALSE, FALSE, sizeof (GTimeSpan));
  return self;
}

void
tc_tally_free (TcTally *self)
{
  g_array_unref (self->waits);
  g_free (self->id);
  g_free (self->name);
  g_free (self);
}

void
tc_tally_add (TcTally *self, TcRecord *record, GTimeSpan target)
{
  GTimeSpan wait = tc_span_or_never (tc_record_get_time_to_acknowledge (record));

  self->incidents++;
  self->unacknowledged += wait == TC_SPAN_NEVER;
  self->within_target += wait <= target;
  self->outcomes[record->finding]++;
  g_array_append_val (self->waits, wait);
}

TcSpread
tc_tally_measure (const TcTally *self)
{
  return tc_spans_measure (self->waits);
}

const char *
tc_tally_get_title (const TcTally *self)
{
  return self->name != NULL ? self->name : self->id;
}
