/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "mcptt/position.h"

/* Makes sense of what somebody types to find a place. All texts must be valid UTF-8. */

/* Words in small letters without accents, with one space between them. */
char *tc_search_text_fold (const char *text);

/* A folded text without the words that begin with a digit. */
char *tc_search_text_drop_numbers (const char *folded);

typedef enum
{
  TC_FIT_NONE,
  TC_FIT_INSIDE, /* each word of the query is somewhere in the name */
  TC_FIT_WORDS,  /* each begins a word of it */
  TC_FIT_START,
  TC_FIT_EXACT
} TcTextFit;

/* Both are folded. */
TcTextFit tc_search_text_match (const char *name, const char *query);

/* Decimal degrees, degrees with minutes or seconds and a hemisphere, or a geo: URI. */
gboolean tc_search_text_parse_position (const char *text, McpttPosition *out_position);
