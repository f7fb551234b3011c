/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <glib.h>

/* The findings of a check, each a verdict and a sentence. */

typedef enum
{
  TC_VERDICT_OK,
  TC_VERDICT_NOTE,
  TC_VERDICT_SKIPPED,
  TC_VERDICT_FAILED,
  TC_VERDICT_WAITING, /* never in a check that has run its course */
  TC_VERDICT_ALERT,   /* a note that somebody needs help */
} TcVerdict;

/* "ok", "note", "FAILED" and so on. */
const char *tc_verdict_get_word (TcVerdict verdict);

typedef struct
{
  TcVerdict verdict;
  char *text;
} TcCheckLine;

/* An empty array of TcCheckLines, for the functions below to add to. */
GArray *tc_check_lines_new (void);
void tc_check_lines_add (GArray *lines, TcVerdict verdict, const char *format, ...)
    G_GNUC_PRINTF (3, 4);
