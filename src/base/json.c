/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "base/json.h"

JsonNode *
tc_json_get_member (JsonObject *object, const char *name)
{
  return object != NULL ? json_object_get_member (object, name) : NULL;
}

JsonNode *
tc_json_get_value (JsonObject *object, const char *name)
{
  JsonNode *node = tc_json_get_member (object, name);

  return node != NULL && JSON_NODE_HOLDS_VALUE (node) ? node : NULL;
}

const char *
tc_json_get_text (JsonObject *object, const char *name)
{
  JsonNode *node = tc_json_get_value (object, name);

  return node != NULL ? json_node_get_string (node) : NULL;
}

gint64
tc_json_get_number (JsonObject *object, const char *name)
{
  JsonNode *node = tc_json_get_value (object, name);

  return node != NULL ? json_node_get_int (node) : 0;
}

JsonObject *
tc_json_as_object (JsonNode *node)
{
  return node != NULL && JSON_NODE_HOLDS_OBJECT (node) ? json_node_get_object (node) : NULL;
}

guint
tc_json_count (JsonNode *array)
{
  return array != NULL && JSON_NODE_HOLDS_ARRAY (array)
             ? json_array_get_length (json_node_get_array (array))
             : 0;
}

JsonNode *
tc_json_at (JsonNode *array, guint index)
{
  return index < tc_json_count (array) ? json_array_get_element (json_node_get_array (array), index)
                                       : NULL;
}

void
tc_json_set_text (JsonObject *object, const char *name, const char *value)
{
  if (value != NULL)
    json_object_set_string_member (object, name, value);
}

void
tc_json_set_number (JsonObject *object, const char *name, gint64 value)
{
  if (value != 0)
    json_object_set_int_member (object, name, value);
}

JsonObject *
tc_json_read (const char *text)
{
  g_autoptr (JsonNode) root = text != NULL ? json_from_string (text, NULL) : NULL;

  return tc_json_as_object (root) != NULL ? json_node_dup_object (root) : NULL;
}

char *
tc_json_write (JsonObject *object)
{
  g_autoptr (JsonNode) root = json_node_init_object (json_node_alloc (), object);

  return json_to_string (root, FALSE);
}
