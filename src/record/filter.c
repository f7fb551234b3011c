/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "record/filter.h"

#include <glib/gi18n.h>

#include "base/error.h"
#include "base/text.h"
#include "desk/activity.h"
#include "record/stamp.h"

static char *
fold_text (const char *text)
{
  g_autofree char *valid = NULL;
  g_autofree char *folded = NULL;
  g_autofree char *split = NULL;
  GString *plain;

  if (g_str_is_ascii (text))
    return g_ascii_strdown (text, -1);

  valid = g_utf8_make_valid (text, -1);
  folded = g_utf8_casefold (valid, -1);
  split = g_utf8_normalize (folded, -1, G_NORMALIZE_ALL);
  plain = g_string_new (NULL);
  for (const char *at = split; *at != '\0'; at = g_utf8_next_char (at))
    if (!g_unichar_ismark (g_utf8_get_char (at)))
      g_string_append_unichar (plain, g_utf8_get_char (at));

  return g_string_free (plain, FALSE);
}

void
tc_filter_set_search (TcFilter *self, const char *text)
{
  g_autofree char *folded = fold_text (text);

  g_strfreev (self->words);
  self->words = g_strsplit (folded, " ", -1);
}

gboolean
tc_filter_set_period (TcFilter *self, const char *from, const char *to, GError **error)
{
  if ((from != NULL && !tc_stamp_parse (from, TC_BOUND_FROM, &self->from, error))
      || (to != NULL && !tc_stamp_parse (to, TC_BOUND_TO, &self->to, error)))
    return FALSE;

  if (self->from > self->to)
    g_set_error_literal (error, TC_ERROR, TC_ERROR_INPUT, _ ("The period ends before it begins."));

  return self->from <= self->to;
}

TcFilter
tc_filter_copy (const TcFilter *self)
{
  TcFilter copy = *self;

  copy.group_key = g_strdup (self->group_key);
  copy.user_key = g_strdup (self->user_key);
  copy.words = g_strdupv (self->words);
  return copy;
}

void
tc_filter_clear (TcFilter *self)
{
  g_free (self->group_key);
  g_free (self->user_key);
  g_strfreev (self->words);
  *self = TC_FILTER_ALL;
}

void
tc_filter_index (TcRecord *record)
{
  const TcIncidentState *state = record->state;
  const char *fields[] = { tc_incident_get_title (record->incident),
                           state->user,
                           state->group,
                           state->group_name,
                           state->org,
                           state->alias,
                           record->acknowledged_by,
                           record->ended_by,
                           tc_finding_get_label (record->finding) };
  g_autoptr (GString) text = NULL;

  if (record->search_text != NULL)
    return;

  text = g_string_new (NULL);
  g_string_printf (text, "#%" G_GINT64_FORMAT "\n", state->id);
  for (gsize i = 0; i < G_N_ELEMENTS (fields); i++)
    if (fields[i] != NULL)
      g_string_append_printf (text, "%s\n", fields[i]);
  for (guint i = 0; i < record->timeline->len; i++)
    if (tc_entry_get_note (record->timeline->pdata[i]) != NULL)
      g_string_append_printf (text, "%s\n", tc_entry_get_note (record->timeline->pdata[i]));

  record->search_text = fold_text (text->str);
}

/* A number must match whole, or "unit 7" would find Unit 17 and incident 70. */
static gboolean
has_word (const char *text, const char *word)
{
  gsize length = strlen (word);

  if (length == 0)
    return TRUE;

  for (const char *at = strstr (text, word); at != NULL; at = strstr (at + 1, word))
    {
      gboolean cut_before =
          g_ascii_isdigit (word[0]) && at > text && (g_ascii_isdigit (at[-1]) || at[-1] == '#');
      gboolean cut_after = g_ascii_isdigit (word[length - 1]) && g_ascii_isdigit (at[length]);

      if (!cut_before && !cut_after)
        return TRUE;
    }

  return FALSE;
}

static gboolean
has_outcome (TcRecord *record, TcWantedOutcome outcome)
{
  switch (outcome)
    {
    case TC_WANT_GENUINE:
      return record->finding == TC_FINDING_GENUINE;
    case TC_WANT_FALSE_ALARM:
      return record->finding == TC_FINDING_FALSE_ALARM;
    case TC_WANT_TEST:
      return record->finding == TC_FINDING_TEST;
    case TC_WANT_NO_FINDING:
      return record->finding == TC_FINDING_NONE;
    case TC_WANT_ACTIVE:
      return record->ended_time == 0;
    case TC_WANT_CLOSED:
      return record->state->stage == TC_INCIDENT_CLOSED;
    case TC_WANT_ANY:
      break;
    }

  return TRUE;
}

gboolean
tc_filter_matches (const TcFilter *self, TcRecord *record)
{
  if (record->state->raised_time < self->from || record->state->raised_time >= self->to
      || (self->group_key != NULL && g_strcmp0 (self->group_key, record->group_key) != 0)
      || (self->user_key != NULL && g_strcmp0 (self->user_key, record->user_key) != 0)
      || !has_outcome (record, self->outcome))
    return FALSE;

  for (guint i = 0; self->words != NULL && self->words[i] != NULL; i++)
    {
      tc_filter_index (record);
      if (!has_word (record->search_text, self->words[i]))
        return FALSE;
    }

  return TRUE;
}

GPtrArray *
tc_filter_select (const TcFilter *self, TcArchive *archive)
{
  GListModel *records = tc_archive_get_records (archive);
  GPtrArray *selected = g_ptr_array_new ();

  for (guint i = g_list_model_get_n_items (records); i > 0; i--)
    {
      g_autoptr (TcRecord) record = g_list_model_get_item (records, i - 1);

      if (tc_filter_matches (self, record))
        g_ptr_array_add (selected, record);
    }

  return selected;
}
