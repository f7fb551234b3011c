/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "record/record.h"

/* A filter says which past incidents a search or an export is to find. */

typedef enum
{
  TC_WANT_ANY,
  TC_WANT_GENUINE,
  TC_WANT_FALSE_ALARM,
  TC_WANT_TEST,
  TC_WANT_NO_FINDING,
  TC_WANT_ACTIVE,
  TC_WANT_CLOSED,
} TcWantedOutcome;

/* Which records are wanted. It owns its strings. */
typedef struct
{
  gint64 from;     /* raised at or after this */
  gint64 to;       /* and before this */
  char *group_key; /* this and the next two are NULL for any */
  char *user_key;
  GStrv words;
  TcWantedOutcome outcome;
} TcFilter;

#define TC_FILTER_ALL ((TcFilter){ .from = G_MININT64, .to = G_MAXINT64 })

/* Each word of @text must then occur in a record, whatever its case and accents. */
void tc_filter_set_search (TcFilter *self, const char *text);

/* Either time may be NULL, to leave that end as it is. Fails with TC_ERROR_INPUT. */
gboolean tc_filter_set_period (TcFilter *self, const char *from, const char *to, GError **error);

TcFilter tc_filter_copy (const TcFilter *self);
void tc_filter_clear (TcFilter *self);

/* What the index keeps of a record: the text that is searched, and a bit for each TcWantedOutcome
 * that it has. */
char *tc_filter_make_search_text (TcRecord *record);
guint tc_filter_list_outcomes (TcRecord *record);

gboolean tc_filter_has_words (const TcFilter *self, const char *search_text);
