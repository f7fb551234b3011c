/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "record/filter.h"

#include <glib/gi18n.h>

#include "base/error.h"
#include "base/text.h"
#include "desk/board/activity.h"
#include "record/timestamp.h"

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
  if ((from != NULL && !tc_timestamp_parse (from, TC_BOUND_FROM, &self->from, error))
      || (to != NULL && !tc_timestamp_parse (to, TC_BOUND_TO, &self->to, error)))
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

char *
tc_filter_make_search_text (TcRecord *record)
{
  const TcIncidentState *state = record->state;
  const char *fields[] = { tc_incident_get_title (record->incident),
                           state->user,
                           state->group,
                           state->group_name,
                           state->org,
                           state->alias,
                           state->address.street,
                           state->address.locality,
                           record->acknowledged_by,
                           state->room.owner,
                           record->ended_by,
                           tc_finding_get_label (record->finding),
                           record->notes };
  g_autoptr (GString) text = g_string_new (NULL);

  g_string_printf (text, "#%" G_GINT64_FORMAT "\n", tc_incident_get_number (record->incident));
  for (gsize i = 0; i < G_N_ELEMENTS (fields); i++)
    if (fields[i] != NULL)
      g_string_append_printf (text, "%s\n", fields[i]);
  return fold_text (text->str);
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

guint
tc_filter_list_outcomes (TcRecord *record)
{
  guint outcomes = 0;

  for (TcWantedOutcome outcome = TC_WANT_ANY; outcome <= TC_WANT_CLOSED; outcome++)
    outcomes |= (guint) has_outcome (record, outcome) << outcome;

  return outcomes;
}

gboolean
tc_filter_has_words (const TcFilter *self, const char *search_text)
{
  for (guint i = 0; self->words != NULL && self->words[i] != NULL; i++)
    if (!has_word (search_text, self->words[i]))
      return FALSE;

  return TRUE;
}
