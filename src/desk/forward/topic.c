/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "desk/forward/topic.h"

#include <glib/gi18n.h>

#include "base/text.h"
#include "desk/lines.h"

static const struct
{
  const char *name;
  const char *label;
} topics[TC_N_TOPICS] = {
  [TC_TOPIC_ALERT] = { "alert", N_ ("Emergency alert") },
  [TC_TOPIC_GROUP_STATE] = { "group-state", N_ ("The group is back to normal") },
  [TC_TOPIC_OVERDUE] = { "overdue", N_ ("Nobody has acknowledged the alert") },
  [TC_TOPIC_ACKNOWLEDGED] = { "acknowledged", N_ ("Alert acknowledged") },
  [TC_TOPIC_ALERT_ENDED] = { "alert-ended", N_ ("Alert ended") },
  [TC_TOPIC_ALERT_WITHDRAWN] = { "alert-withdrawn", N_ ("Alert withdrawn from this desk") },
  [TC_TOPIC_CLOSED] = { "closed", N_ ("Alert closed on the desk, not cancelled") },
  [TC_TOPIC_NUMBERED] = { "numbered", N_ ("Incident numbered by the room") },
  [TC_TOPIC_FAULT] = { "fault", N_ ("Fault of the desk") },
  [TC_TOPIC_ALERT_CONFIRMED] = { "alert-confirmed", N_ ("Alert still active") },
  [TC_TOPIC_POSITION] = { "position", N_ ("Position reported") },
  [TC_TOPIC_STREET] = { "street", N_ ("Street found") },
  [TC_TOPIC_CONTACT_LOST] = { "contact-lost", N_ ("Contact with the caller lost") },
  [TC_TOPIC_REMINDER] = { "reminder", N_ ("Incident left unattended") },
  [TC_TOPIC_TAKEN] = { "taken", N_ ("Incident taken over") },
  [TC_TOPIC_OWNER_GONE] = { "owner-gone", N_ ("The incident’s owner has gone") },
  [TC_TOPIC_NOTE] = { "note", N_ ("Note added") },
  [TC_TOPIC_OUTCOME] = { "outcome", N_ ("Outcome given") },
  [TC_TOPIC_OWN_ALERT] = { "own-alert", N_ ("The desk’s own alert") },
  [TC_TOPIC_LINK] = { "link", N_ ("The desk’s link") },
  [TC_TOPIC_TEST] = { "test", N_ ("Test message, no emergency") },
};

const char *
tc_topic_get_name (TcTopic topic)
{
  g_return_val_if_fail (topic < TC_N_TOPICS, NULL);

  return topics[topic].name;
}

const char *
tc_topic_get_label (TcTopic topic)
{
  g_return_val_if_fail (topic < TC_N_TOPICS, NULL);

  return _ (topics[topic].label);
}

TcTopic
tc_topic_from_name (const char *name)
{
  TcTopic topic = 0;

  while (topic < TC_N_TOPICS && !tc_text_equal_caseless (name, topics[topic].name))
    topic++;

  return topic;
}

TcTopic
tc_topic_from_line (const GString *line)
{
  TcTopic topic = 0;

  while (topic < TC_N_TOPICS && !tc_line_is (line, topics[topic].name))
    topic++;

  return topic;
}

char *
tc_topics_to_text (TcTopics chosen)
{
  GString *text = g_string_new (NULL);

  for (TcTopic topic = 0; topic < TC_N_TOPICS; topic++)
    if (chosen & TC_TOPIC_BIT (topic))
      tc_text_append_item (text, ", ", topics[topic].name);

  return g_string_free (text, FALSE);
}

gboolean
tc_topic_is_about_desk (TcTopic topic)
{
  return topic == TC_TOPIC_FAULT || topic == TC_TOPIC_OWN_ALERT || topic == TC_TOPIC_LINK
         || topic == TC_TOPIC_TEST;
}
