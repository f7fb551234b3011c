/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <glib.h>

/* A key file that, unlike GKeyFile, remembers the line of each key and forgives how it was saved:
 * encoding, line ends, letter case, spaces, quotes and comments after a value. Keys are named
 * "section/key". */
typedef struct _TcKeyFile TcKeyFile;

TcKeyFile *tc_key_file_parse (GBytes *bytes, const char *path, GError **error);
TcKeyFile *tc_key_file_load (const char *path, GError **error);
/* Reads what it can, and adds the numbers (long) of the other lines to @bad_lines. */
TcKeyFile *tc_key_file_salvage (const char *text, const char *path, GArray *bad_lines);
void tc_key_file_free (TcKeyFile *self);

/* How much of @text, which follows a key's "=", is the value and no comment. */
gsize tc_key_file_measure_value (const char *text);

/* The key as its reader sees it: "[section] key". */
char *tc_key_spell (const char *key);

/* The path that its errors name. */
const char *tc_key_file_get_origin (TcKeyFile *self);

/* In the file's order. */
GStrv tc_key_file_list_keys (TcKeyFile *self);
GStrv tc_key_file_list_sections (TcKeyFile *self);

/* Lines count from 1, and 0 means none. A section ends with its last key, or else its heading. */
long tc_key_file_get_line (TcKeyFile *self, const char *key);
long tc_key_file_get_section_end (TcKeyFile *self, const char *section);

/* NULL if the key is missing or empty. */
const char *tc_key_file_get (TcKeyFile *self, const char *key);
const char *tc_key_file_require (TcKeyFile *self, const char *key, const char *example,
                                 GError **error);

/* Relative paths start at the file's folder. */
char *tc_key_file_get_path (TcKeyFile *self, const char *key);
/* Several, with semicolons or spaces between them, unless the whole value names one file. */
GStrv tc_key_file_get_paths (TcKeyFile *self, const char *key);
GStrv tc_key_file_get_words (TcKeyFile *self, const char *key);

/* These three leave *@value alone when the key is missing. */
gboolean tc_key_file_get_choice (TcKeyFile *self, const char *key, const char *const *choices,
                                 guint *value, GError **error);
gboolean tc_key_file_get_boolean (TcKeyFile *self, const char *key, gboolean *value,
                                  GError **error);
gboolean tc_key_file_get_number (TcKeyFile *self, const char *key, guint min, guint max,
                                 guint *value, GError **error);

/* Rejects the key's value, naming its line. Always returns FALSE. */
gboolean tc_key_file_reject (TcKeyFile *self, const char *key, const char *fix, GError **error);

/* A warning for each key that nobody has asked for, with the nearest one that somebody has. */
GStrv tc_key_file_list_unknown (TcKeyFile *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (TcKeyFile, tc_key_file_free)
