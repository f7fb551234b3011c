/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "base/key-file.h"

/* Changes the values in a key file, and leaves the rest as it was saved: comments, order, spelling,
 * line ends and encoding. A line that cannot be read becomes a comment. */
typedef struct _TcKeyFileEditor TcKeyFileEditor;

/* A file that does not exist is empty. */
TcKeyFileEditor *tc_key_file_editor_open (const char *path, GError **error);
void tc_key_file_editor_free (TcKeyFileEditor *self);

/* The keys as they stand, until the next change. */
TcKeyFile *tc_key_file_editor_get_keys (TcKeyFileEditor *self);

/* The numbers (long) of the lines that could not be read. */
const GArray *tc_key_file_editor_get_bad_lines (TcKeyFileEditor *self);

/* An empty @value takes the key's line out. */
void tc_key_file_editor_set (TcKeyFileEditor *self, const char *key, const char *value);

/* In UTF-8 only if the file's own encoding cannot hold the text. */
GBytes *tc_key_file_editor_to_bytes (TcKeyFileEditor *self);

/* Afterwards the file is all new or all old. Its mode, its owner and a link to it stay. */
gboolean tc_key_file_editor_save (TcKeyFileEditor *self, GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (TcKeyFileEditor, tc_key_file_editor_free)
