/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <json-glib/json-glib.h>

/* A request's body with {{fields}} in it. Whatever the values hold, they stay text: a template is
 * refused if a value could change its structure. */
typedef struct _TcTemplate TcTemplate;

typedef enum
{
  TC_TEMPLATE_JSON,
  TC_TEMPLATE_XML,
  TC_TEMPLATE_FORM,
  TC_TEMPLATE_TEXT,
  TC_N_TEMPLATE_TYPES
} TcTemplateType;

extern const char *const tc_template_type_names[];

/* Fails with TC_ERROR_INPUT, naming the line of @path. */
TcTemplate *tc_template_parse (GBytes *bytes, TcTemplateType type, const char *path,
                               GError **error);
void tc_template_free (TcTemplate *self);

const char *tc_template_get_content_type (const TcTemplate *self);
gboolean tc_template_uses (const TcTemplate *self, const char *field);

/* A field that @values lacks is empty or, outside a JSON string, null. */
char *tc_template_fill (const TcTemplate *self, JsonObject *values);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (TcTemplate, tc_template_free)
