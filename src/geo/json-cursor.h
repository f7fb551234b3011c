/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <glib.h>

/* Reads JSON where it lies, for texts so large that json-glib's tree would take eighty times their
 * size. A value is a pointer to its first character, in a text that tc_json_check() has found
 * sound. Every function accepts NULL, or a value of another type than it wants. */
typedef struct
{
  const char *container;
  const char *key; /* NULL in an array */
  const char *value;
} TcJsonCursor;

const char *tc_json_text_get_root (const char *text);

/* Moves on to the container's first or next value. FALSE at its end. */
gboolean tc_json_cursor_next (TcJsonCursor *self);

gboolean tc_json_text_is_array (const char *value);
const char *tc_json_text_get_member (const char *object, const char *name);

/* A string's text, or a number as it is written. NULL for anything else. */
char *tc_json_text_dup_scalar (const char *value);

/* A number, with or without quotes. */
gboolean tc_json_text_get_number (const char *value, double *out_number);
