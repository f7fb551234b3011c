/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <json-glib/json-glib.h>

/* json-glib warns when a member is missing or of another type. These take it in their stride, and
 * accept a NULL object. */

JsonNode *tc_json_get_value (JsonObject *object, const char *name);
const char *tc_json_get_text (JsonObject *object, const char *name);
gint64 tc_json_get_number (JsonObject *object, const char *name);
JsonNode *tc_json_get_member (JsonObject *object, const char *name);

/* @node may be NULL, or anything else than what is asked for. */
JsonObject *tc_json_as_object (JsonNode *node);
guint tc_json_count (JsonNode *array);
JsonNode *tc_json_at (JsonNode *array, guint index);

/* NULL and 0 are left out. */
void tc_json_set_text (JsonObject *object, const char *name, const char *value);
void tc_json_set_number (JsonObject *object, const char *name, gint64 value);

#define TC_JSON_MAX_DEPTH 64

typedef enum
{
  TC_JSON_SOUND,
  TC_JSON_BROKEN,
  TC_JSON_TOO_DEEP
} TcJsonFault;

/* Holds @text to RFC 8259, and says where it departs. json-glib must be given nothing else: it
 * recurses without a limit, takes JavaScript for JSON, and leaks on errors. */
TcJsonFault tc_json_check (const char *text, const char **out_place);

/* NULL unless @text is a JSON object. */
JsonObject *tc_json_read (const char *text);
char *tc_json_write (JsonObject *object);
