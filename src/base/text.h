/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <glib.h>

/* Text as people save it and as peers send it: encodings, lines, and what is safe to show. */

#define TC_MAX_FILE_SIZE ((gsize) 16 * 1024 * 1024)

/* UTF-8 from text as people save it: UTF-8, UTF-16 or UTF-32, with or without a byte-order mark,
 * and otherwise Windows-1252. NULL if it is no text at all. */
char *tc_text_decode (GBytes *bytes);

/* Likewise, for text that is labelled @charset (may be NULL). The label is believed only if the
 * bytes are not Unicode, because editors and gateways change the encoding and leave the label. */
char *tc_text_decode_as (GBytes *bytes, const char *charset);

/* Lines end in CRLF, CR or LF. */
GStrv tc_text_split_lines (const char *text);

/* The words between spaces. Unlike a regular expression, this takes linear time. */
GStrv tc_text_split_words (const char *text);

/* One trimmed line of valid UTF-8, in which nothing is invisible or reorders its neighbours. */
char *tc_text_printable (const char *text);

/* A copy of at most @length characters, with an ellipsis if more are left out. */
char *tc_text_shorten (const char *text, gsize length);

/* The lines of @text, each made printable. */
GStrv tc_text_printable_lines (const char *text);

/* A whole number from 0 to @max, with white space around it at most. @text may be NULL. */
gboolean tc_text_to_unsigned (const char *text, guint64 max, guint64 *out_value);

/* Replaces *@field with a copy of @value, which may be NULL. */
void tc_text_set (char **field, const char *value);

/* Adds @item to a list in words, after @separator, unless it is NULL or empty. */
void tc_text_append_item (GString *text, const char *separator, const char *item);

/* Appends XML, escaping every argument. */
void tc_text_append_markup (GString *text, const char *format, ...) G_GNUC_PRINTF (2, 3);

/* Whether the two are the same but for the case of ASCII letters. Looking a name up in a list
 * compares it with many. Nearly all differ from the first letter on, and the one that matches is
 * nearly always spelled the same. */
static inline gboolean
tc_text_equal_caseless (const char *a, const char *b)
{
  const char case_bit = 'a' - 'A';

  return (*a | case_bit) == (*b | case_bit)
         && (strcmp (a, b) == 0 || g_ascii_strcasecmp (a, b) == 0);
}

static inline gboolean
tc_text_is_empty (const char *text)
{
  return text == NULL || *text == '\0';
}

static inline const char *
tc_text_or_null (const char *text)
{
  return tc_text_is_empty (text) ? NULL : text;
}

GBytes *tc_file_read (const char *path, GError **error);
char *tc_file_read_text (const char *path, GError **error);

/* The file's first line, which must not be empty. */
char *tc_file_read_secret (const char *path, GError **error);

/* The sorted paths of the folder's visible files that end in @suffix, in any letter case. */
GStrv tc_folder_list (const char *folder, const char *suffix, GError **error);
