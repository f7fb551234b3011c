/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <glib.h>

/* Writes one flat JSON object straight into a string. A JsonObject and its generator cost five
 * times as much, which counts for what is written with every alert. */

/* Returns the object so far. Each member's @name must need no escaping. */
GString *tc_json_begin (void);
/* Takes @object, and returns its text. */
char *tc_json_end (GString *object);

/* NULL is left out, and so is 0 by the second. */
void tc_json_add_text (GString *object, const char *name, const char *value);
void tc_json_add_nonzero (GString *object, const char *name, gint64 value);

/* An array of strings. */
void tc_json_add_texts (GString *object, const char *name, const GPtrArray *values);

void tc_json_add_integer (GString *object, const char *name, gint64 value);
void tc_json_add_double (GString *object, const char *name, double value);
void tc_json_add_boolean (GString *object, const char *name, gboolean value);

/* For JSON of another shape: @value between quotes, and the same without them. */
void tc_json_append_string (GString *object, const char *value);
void tc_json_append_escaped (GString *object, const char *value);
