/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "server/record.h"

JsonArray *
tc_record_add_array (JsonObject *record, const char *name)
{
  JsonArray *array = json_array_new ();

  json_object_set_array_member (record, name, array);
  return array;
}

JsonObject *
tc_record_add_object (JsonArray *array)
{
  JsonObject *object = json_object_new ();

  json_array_add_object_element (array, object);
  return object;
}

void
tc_record_set_texts (JsonObject *record, const char *name, const GPtrArray *texts)
{
  JsonArray *array = texts != NULL ? tc_record_add_array (record, name) : NULL;

  for (guint i = 0; texts != NULL && i < texts->len; i++)
    json_array_add_string_element (array, texts->pdata[i]);
}

void
tc_record_get_texts (JsonObject *record, const char *name, GPtrArray *texts)
{
  JsonNode *array = tc_json_get_member (record, name);

  for (guint i = 0; i < tc_json_count (array); i++)
    if (JSON_NODE_HOLDS_VALUE (tc_json_at (array, i))
        && json_node_get_string (tc_json_at (array, i)) != NULL)
      g_ptr_array_add (texts, g_strdup (json_node_get_string (tc_json_at (array, i))));
}
