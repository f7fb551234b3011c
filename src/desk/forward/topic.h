/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <glib.h>

/* The kinds of line that a target can ask for: those of "watch" that follow from the journal. */

typedef enum
{
  TC_TOPIC_ALERT,
  TC_TOPIC_GROUP_STATE,
  TC_TOPIC_OVERDUE,
  TC_TOPIC_ACKNOWLEDGED,
  TC_TOPIC_ALERT_ENDED,
  TC_TOPIC_ALERT_WITHDRAWN,
  TC_TOPIC_CLOSED,
  TC_TOPIC_NUMBERED,
  TC_TOPIC_FAULT,
  TC_TOPIC_ALERT_CONFIRMED,
  TC_TOPIC_POSITION,
  TC_TOPIC_STREET,
  TC_TOPIC_CONTACT_LOST,
  TC_TOPIC_REMINDER,
  TC_TOPIC_TAKEN,
  TC_TOPIC_OWNER_GONE,
  TC_TOPIC_NOTE,
  TC_TOPIC_OUTCOME,
  TC_TOPIC_OWN_ALERT,
  TC_TOPIC_LINK,
  TC_TOPIC_TEST, /* sent only by a check */
  TC_N_TOPICS
} TcTopic;

/* A bit for each TcTopic. */
typedef guint32 TcTopics;

#define TC_TOPIC_BIT(topic) ((TcTopics) 1 << (topic))
#define TC_DEFAULT_TOPICS (TC_TOPIC_BIT (TC_TOPIC_FAULT + 1) - 1)

/* The line's "event". */
const char *tc_topic_get_name (TcTopic topic);

/* "Emergency alert", "Acknowledged" and so on. */
const char *tc_topic_get_label (TcTopic topic);

/* These two return TC_N_TOPICS for any other. @line is from desk/lines.h. */
TcTopic tc_topic_from_name (const char *name);
TcTopic tc_topic_from_line (const GString *line);

/* The names of the @chosen, with commas between. */
char *tc_topics_to_text (TcTopics chosen);

/* As against an incident or a group. */
gboolean tc_topic_is_about_desk (TcTopic topic);
