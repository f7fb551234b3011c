/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "desk/forward/values.h"

#include <glib/gi18n.h>

#include "base/json-writer.h"
#include "base/json.h"
#include "base/text.h"
#include "desk/faults.h"
#include "desk/lines.h"

gboolean
tc_forward_values_is_true (JsonObject *values, const char *name)
{
  JsonNode *value = tc_json_get_value (values, name);

  return value != NULL && json_node_get_boolean (value);
}

static TcTopic
get_topic (JsonObject *values)
{
  return tc_topic_from_name (tc_json_get_text (values, "event"));
}

const char *
tc_forward_values_get_label (JsonObject *values)
{
  TcTopic topic = get_topic (values);

  if (topic == TC_TOPIC_GROUP_STATE && tc_forward_values_is_true (values, "emergency"))
    return _ ("The group is in an emergency");
  if (topic == TC_TOPIC_GROUP_STATE && tc_forward_values_is_true (values, "imminent_peril"))
    return _ ("The group is in imminent peril");
  if (topic == TC_TOPIC_OVERDUE && tc_forward_values_is_true (values, "has_ended"))
    return _ ("The alert has ended, and nobody is checking on the caller");
  if (topic == TC_TOPIC_OVERDUE && tc_json_get_text (values, "owner") != NULL)
    return _ ("The alert rings again, and nobody has answered");
  if (topic == TC_TOPIC_OWN_ALERT && !tc_forward_values_is_true (values, "emergency"))
    return _ ("The desk has no alert of its own");
  if (topic == TC_TOPIC_FAULT && !tc_forward_values_is_true (values, "present"))
    return _ ("A fault of the desk is over");

  return tc_topic_get_label (topic);
}

static const char *
get_either (JsonObject *values, const char *name, const char *otherwise)
{
  const char *text = tc_json_get_text (values, name);

  return text != NULL ? text : tc_json_get_text (values, otherwise);
}

/* NULL unless @values are a fault's. */
static const char *
describe_fault (JsonObject *values)
{
  static const char *const titles[TC_N_FAULTS] = {
    [TC_FAULT_LINK_LOST] = N_ ("not listening for alerts"),
    [TC_FAULT_LINK_DEGRADED] = N_ ("not listening on all groups"),
    [TC_FAULT_JOURNAL] = N_ ("journal not written"),
    [TC_FAULT_JOURNAL_SET_ASIDE] = N_ ("journal damaged"),
    [TC_FAULT_OVERLOAD] = N_ ("refusing alerts"),
    [TC_FAULT_SOUND] = N_ ("no alarm tone"),
    [TC_FAULT_SPEAKER] = N_ ("no speaker"),
    [TC_FAULT_MICROPHONE] = N_ ("no microphone"),
    [TC_FAULT_RECORDING] = N_ ("speech not recorded"),
    [TC_FAULT_DEAF] = N_ ("missing alerts"),
    [TC_FAULT_ROOM] = N_ ("cut off from the room"),
    [TC_FAULT_GROUP_UNHEARD] = N_ ("a group is heard by no desk"),
    [TC_FAULT_OFF_NETWORK] = N_ ("not listening off-network"),
    [TC_FAULT_FORWARD] = N_ ("not passing alerts on"),
    [TC_FAULT_SIGN_IN_NEEDED] = N_ ("not signed in"),
    [TC_FAULT_SIGN_IN_ENDING] = N_ ("sign-in ending"),
  };
  const char *name = tc_json_get_text (values, "fault");

  for (TcFault fault = 0; fault < TC_N_FAULTS; fault++)
    if (g_strcmp0 (name, tc_fault_names[fault]) == 0)
      return _ (titles[fault]);

  return name;
}

static char *
summarise (const TcForwardSetup *setup, JsonObject *values)
{
  const char *const details[] = {
    tc_topic_is_about_desk (get_topic (values)) ? setup->sender
                                                : get_either (values, "name", "user"),
    get_either (values, "group_name", "group"),
    tc_json_get_text (values, "street"),
    describe_fault (values),
    get_either (values, "target", "state"),
    get_either (values, "dispatcher", "by"),
    tc_json_get_text (values, "outcome"),
    get_either (values, "text", "reason"),
  };
  g_autoptr (GString) list = g_string_new (NULL);
  GString *summary = g_string_new (setup->is_exercise ? _ ("EXERCISE") : NULL);

  for (gsize i = 0; i < G_N_ELEMENTS (details); i++)
    tc_text_append_item (list, ", ", details[i]);

  tc_text_append_item (summary, " · ", tc_forward_values_get_label (values));
  tc_text_append_item (summary, ": ", list->str);
  return g_string_free (summary, FALSE);
}

static void
copy_member (JsonObject *from, const char *name, JsonNode *value, gpointer to)
{
  json_object_set_member (to, name, json_node_copy (value));
}

static void
add_line (JsonObject *values, const char *line)
{
  g_autofree char *valid = g_utf8_make_valid (line, -1);
  g_autoptr (JsonObject) members = tc_json_read (valid);

  json_object_foreach_member (members, copy_member, values);
}

JsonObject *
tc_forward_values_collect (const TcForwardSetup *setup, const char *message_id, const char *line,
                           TcIncident *incident)
{
  JsonObject *values = json_object_new ();
  const char *status = setup->is_exercise ? "Exercise" : "Actual";
  g_autofree char *summary = NULL;

  if (incident != NULL)
    {
      g_autofree char *alert = tc_json_end (tc_line_for_alert (incident, NULL));

      add_line (values, alert);
      tc_json_set_text (values, "group_name", tc_incident_get_state (incident)->group_name);
      json_object_set_boolean_member (
          values, "has_ended", tc_incident_get_state (incident)->stage != TC_INCIDENT_ACTIVE);
    }

  add_line (values, line);
  summary = summarise (setup, values);
  tc_json_set_text (values, "summary", summary);
  tc_json_set_text (values, "status", get_topic (values) == TC_TOPIC_TEST ? "Test" : status);
  /* A test must not look real in a template that has no field but the caller's name. */
  if (get_topic (values) == TC_TOPIC_TEST)
    tc_json_set_text (values, "name", _ ("TEST"));
  tc_json_set_text (values, "sender", setup->sender);
  tc_json_set_text (values, "message_id", message_id);
  return values;
}
