/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "record/summary.h"

#include <errno.h>
#include <glib/gi18n.h>
#include <glib/gstdio.h>

#include "base/error.h"
#include "base/text.h"
#include "desk/journal/journal-file.h"
#include "record/archive.h"
#include "record/timestamp.h"

#define REPEATED_FALSE_ALARMS 2

/* A summary in the making. */
typedef struct
{
  const TcSummaryJob *job;
  TcSummary *summary;
  TcAvailability *availability;

  gint64 earliest; /* of the journal's first record and the incidents */
  gint64 last_seq;
  gint64 missing_records;

  /* Key → TcTally. The incidents that have no key share the empty one. */
  GHashTable *groups;
  GHashTable *dispatchers;
  GHashTable *radios;
} Builder;

G_GNUC_PRINTF (2, 3)

static void
warn (TcSummary *self, const char *format, ...)
{
  va_list arguments;

  va_start (arguments, format);
  g_ptr_array_add (self->warnings, g_strdup_vprintf (format, arguments));
  va_end (arguments);
}

/* A reader takes a journal that it cannot find for an empty one: a quiet month, it would seem. */
static gboolean
check_journal (TcSummary *self, const TcConfig *config, GError **error)
{
  g_autofree char *path = tc_config_get_journal_path (config);
  g_autoptr (GError) damage = NULL;
  int cause = g_access (path, R_OK) == 0 ? 0 : errno;

  if (cause != 0 && cause != ENOENT)
    {
      g_set_error (error, TC_ERROR, TC_ERROR_FAILED, _ ("The journal %s cannot be read: %s."), path,
                   g_strerror (cause));
      return FALSE;
    }

  if (cause == ENOENT)
    warn (self, _ ("There is no journal at %s."), path);
  else if (!tc_journal_file_check_mark (path, &damage))
    warn (self, _ ("The desk has found damage in the journal (%s). Incidents may be missing."),
          damage->message);

  return TRUE;
}

static void
on_board_changed (Builder *self, const TcChange *change)
{
  const TcEvent *event = change->event;
  TcSummary *summary = self->summary;

  if (self->last_seq == 0)
    self->earliest = event->time;
  self->missing_records += event->seq - self->last_seq - 1;
  self->last_seq = event->seq;
  tc_availability_follow (self->availability, event);

  if (event->time < summary->from)
    return;

  if (event->kind == TC_EVENT_OVERLOAD && event->time < summary->to)
    summary->refused += CLAMP (event->count, 0, G_MAXINT);
  else if (event->kind == TC_EVENT_JOURNAL_SET_ASIDE)
    {
      g_autofree char *stamp = tc_timestamp_to_text (event->time);

      warn (summary, _ ("A damaged journal was set aside at %s. What it held is not counted."),
            stamp);
    }
}

/* Records come oldest first, so a tally ends up with the latest name. */
static void
add_to (Builder *self, GHashTable *tallies, const char *key, const char *id, const char *name,
        TcRecord *record)
{
  TcTally *tally = g_hash_table_lookup (tallies, key != NULL ? key : "");

  if (tally == NULL)
    {
      tally = tc_tally_new ();
      tally->id = g_strdup (id);
      g_hash_table_insert (tallies, g_strdup (key != NULL ? key : ""), tally);
    }

  if (!tc_text_is_empty (name))
    tc_text_set (&tally->name, name);
  tc_tally_add (tally, record, self->summary->target);
}

static gboolean
add_record (TcRecord *record, gpointer data, GError **error)
{
  Builder *self = data;
  TcSummary *summary = self->summary;
  const TcIncidentState *state = record->state;
  g_autoptr (GDateTime) raised = tc_time_to_local (tc_record_get_raised (record));

  self->earliest = MIN (self->earliest, tc_record_get_raised (record));
  summary->by_hour[g_date_time_get_hour (raised)]++;
  summary->late += state->received_time != state->raised_time;
  tc_tally_add (summary->all, record, summary->target);

  add_to (self, self->groups, record->group_key, state->group, state->group_name, record);
  add_to (self, self->dispatchers, record->acknowledged_by, NULL, record->acknowledged_by, record);
  if (record->user_key != NULL)
    add_to (self, self->radios, record->user_key, state->user, state->name, record);

  /* Reading was the long part, but the work can still be stopped here. */
  return tc_job_progress_update (self->job->progress, 1, 1, error);
}

/* "Unit 9" comes before "Unit 10", and what has no name comes last. */
static int
compare_names (const char *one, const char *other)
{
  return one != NULL && other != NULL ? strverscmp (one, other) : (one == NULL) - (other == NULL);
}

static int
compare_incidents (gconstpointer a, gconstpointer b)
{
  const TcTally *one = *(TcTally *const *) a;
  const TcTally *other = *(TcTally *const *) b;
  int by_title = compare_names (tc_tally_get_title (one), tc_tally_get_title (other));

  if (one->incidents != other->incidents)
    return one->incidents > other->incidents ? -1 : 1;

  return by_title != 0 ? by_title : compare_names (one->id, other->id);
}

static int
compare_false_alarms (gconstpointer a, gconstpointer b)
{
  guint one = (*(TcTally *const *) a)->outcomes[TC_FINDING_FALSE_ALARM];
  guint other = (*(TcTally *const *) b)->outcomes[TC_FINDING_FALSE_ALARM];

  if (one != other)
    return one > other ? -1 : 1;

  return compare_incidents (a, b);
}

static gboolean
has_few_false_alarms (gpointer key, gpointer tally, gpointer data)
{
  return ((TcTally *) tally)->outcomes[TC_FINDING_FALSE_ALARM] < REPEATED_FALSE_ALARMS;
}

/* Moves the tallies into @ranking. */
static void
rank (GHashTable *tallies, GCompareFunc compare, GPtrArray *ranking)
{
  GHashTableIter iter;
  gpointer key;
  gpointer tally;

  g_hash_table_iter_init (&iter, tallies);
  while (g_hash_table_iter_next (&iter, &key, &tally))
    {
      g_ptr_array_add (ranking, tally);
      g_hash_table_iter_steal (&iter);
      g_free (key);
    }

  g_ptr_array_sort (ranking, compare);
}

static void
finish (Builder *self)
{
  TcSummary *summary = self->summary;

  rank (self->groups, compare_incidents, summary->groups);
  rank (self->dispatchers, compare_incidents, summary->dispatchers);
  g_hash_table_foreach_remove (self->radios, has_few_false_alarms, NULL);
  rank (self->radios, compare_false_alarms, summary->false_alarm_radios);

  if (self->job->from == TC_FILTER_ALL.from)
    summary->from = CLAMP (self->earliest, 0, summary->to);
  tc_availability_finish (self->availability, self->job->desk_is_running);
  tc_availability_measure (self->availability, summary->from, summary->to, summary->service);

  if (self->missing_records > 0)
    warn (summary,
          ngettext ("%lu record is missing from the journal, so the figures may be wrong.",
                    "%lu records are missing from the journal, so the figures may be wrong.",
                    (gulong) self->missing_records),
          (gulong) self->missing_records);
}

static GHashTable *
create_tallies (void)
{
  return g_hash_table_new_full (g_str_hash, g_str_equal, g_free, (GDestroyNotify) tc_tally_free);
}

static gboolean
read_journal (TcSummary *summary, const TcSummaryJob *job, GError **error)
{
  g_autoptr (TcAvailability) availability = tc_availability_new ();
  g_autoptr (GHashTable) groups = create_tallies ();
  g_autoptr (GHashTable) dispatchers = create_tallies ();
  g_autoptr (GHashTable) radios = create_tallies ();
  const TcFilter period = { .from = summary->from, .to = summary->to };
  Builder builder = { .job = job,
                      .summary = summary,
                      .availability = availability,
                      .earliest = summary->to,
                      .groups = groups,
                      .dispatchers = dispatchers,
                      .radios = radios };
  g_autoptr (TcArchive) archive = tc_archive_open (job->config, TC_ARCHIVE_TEMPORARY, error);

  if (archive == NULL)
    return FALSE;

  g_signal_connect_swapped (tc_archive_get_board (archive), "changed",
                            G_CALLBACK (on_board_changed), &builder);
  if (!tc_archive_catch_up (archive, job->unwritten, job->progress, error)
      || !tc_index_each_match (tc_archive_get_index (archive), &period, add_record, &builder,
                               error))
    return FALSE;

  finish (&builder);
  return TRUE;
}

TcSummary *
tc_summary_new (const TcSummaryJob *job, GError **error)
{
  g_autoptr (TcSummary) self = NULL;
  gint64 now = g_get_real_time ();

  g_return_val_if_fail (job->from <= job->to, NULL);

  self = g_new0 (TcSummary, 1);
  self->from = CLAMP (job->from, 0, now);
  self->to = CLAMP (job->to, 0, now);
  self->target = job->config->escalate_after * G_TIME_SPAN_SECOND;
  self->all = tc_tally_new ();
  self->groups = g_ptr_array_new_with_free_func ((GDestroyNotify) tc_tally_free);
  self->dispatchers = g_ptr_array_new_with_free_func ((GDestroyNotify) tc_tally_free);
  self->false_alarm_radios = g_ptr_array_new_with_free_func ((GDestroyNotify) tc_tally_free);
  self->warnings = g_ptr_array_new_with_free_func (g_free);

  if (job->from > now)
    warn (self, "%s", _ ("The period has not begun yet."));

  return check_journal (self, job->config, error) && read_journal (self, job, error)
             ? g_steal_pointer (&self)
             : NULL;
}

void
tc_summary_free (TcSummary *self)
{
  tc_tally_free (self->all);
  g_ptr_array_unref (self->groups);
  g_ptr_array_unref (self->dispatchers);
  g_ptr_array_unref (self->false_alarm_radios);
  g_ptr_array_unref (self->warnings);
  g_free (self);
}
