/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "desk/forward/cap.h"

#include <glib/gi18n.h>

#include "base/json.h"
#include "base/text.h"
#include "base/time-text.h"
#include "desk/forward/values.h"
#include "mcptt/info.h"

/* The specification's advice, less one for the ellipsis. */
#define LONGEST_HEADLINE 159

/* A @text of NULL is left out. */
static void
add_element (GString *xml, const char *name, const char *text)
{
  g_autofree char *escaped = text != NULL ? mcptt_info_escape (text) : NULL;

  if (escaped != NULL)
    g_string_append_printf (xml, "<%s>%s</%s>\n", name, escaped, name);
}

static void
add_parameter (GString *xml, const char *name, const char *value)
{
  if (value == NULL)
    return;

  g_string_append (xml, "<parameter>\n");
  add_element (xml, "valueName", name);
  add_element (xml, "value", value);
  g_string_append (xml, "</parameter>\n");
}

/* CAP allows neither a fraction nor "Z". */
static char *
format_time (gint64 time)
{
  g_autofree char *text = tc_time_to_rfc3339 (time);

  return g_strdup_printf ("%.*s-00:00", (int) strcspn (text, "."), text);
}

/* Spaces and commas part the items of CAP's lists. */
static char *
to_token (const char *text)
{
  return g_uri_escape_string (text, ":@;=+", FALSE);
}

/* Only an end that the network has confirmed is a Cancel. */
static const char *
get_type (const TcCapSource *source)
{
  if (source->first_id == NULL)
    return "Alert";

  return source->incident->stage == TC_INCIDENT_CANCELLED
                 && (source->topic == TC_TOPIC_ALERT_ENDED || source->topic == TC_TOPIC_GROUP_STATE)
             ? "Cancel"
             : "Update";
}

static gboolean
is_of_system (const TcCapSource *source)
{
  return source->incident == NULL && source->topic != TC_TOPIC_OWN_ALERT;
}

static const char *
get_urgency (const TcCapSource *source)
{
  static const char *const by_stage[] = { [TC_INCIDENT_ACTIVE] = "Immediate",
                                          [TC_INCIDENT_CANCELLED] = "Past",
                                          [TC_INCIDENT_CLOSED] = "Unknown" };

  if (source->incident != NULL)
    return by_stage[source->incident->stage];
  if (source->topic == TC_TOPIC_LINK || source->topic == TC_TOPIC_TEST)
    return "Unknown";

  return tc_forward_values_is_true (source->values,
                                    source->topic == TC_TOPIC_FAULT ? "present" : "emergency")
             ? "Immediate"
             : "Past";
}

static void
add_references (GString *xml, const TcCapSource *source, const char *sender)
{
  const TcIncidentState *incident = source->incident;
  g_autofree char *first_time = format_time (incident->received_time);
  g_autofree char *first =
      source->first_id != NULL ? g_strjoin (",", sender, source->first_id, first_time, NULL) : NULL;
  g_autoptr (GString) incidents = g_string_new (NULL);

  if (incident->room.number != 0)
    g_string_printf (incidents, "room/%" G_GINT64_FORMAT " ", incident->room.number);
  g_string_append_printf (incidents, "%s/%" G_GINT64_FORMAT, sender, incident->id);

  add_element (xml, "references", first);
  add_element (xml, "incidents", incidents->str);
}

static void
add_area (GString *xml, const TcIncidentState *incident)
{
  const McpttPosition *position = &incident->position;
  g_autofree char *coordinates = mcptt_position_describe (position);
  g_autoptr (GString) place = g_string_new (incident->address.street);
  char latitude[G_ASCII_DTOSTR_BUF_SIZE];
  char longitude[G_ASCII_DTOSTR_BUF_SIZE];
  char kilometres[G_ASCII_DTOSTR_BUF_SIZE];

  tc_text_append_item (place, " ", incident->address.number);
  tc_text_append_item (place, ", ", incident->address.locality);
  tc_text_append_item (place, ", ", coordinates);

  g_string_append (xml, "<area>\n");
  add_element (xml, "areaDesc", place->str);
  if (position->fix == MCPTT_FIX_KNOWN)
    g_string_append_printf (
        xml, "<circle>%s,%s %s</circle>\n",
        g_ascii_formatd (latitude, sizeof latitude, "%.6f", position->latitude),
        g_ascii_formatd (longitude, sizeof longitude, "%.6f", position->longitude),
        g_ascii_formatd (kilometres, sizeof kilometres, "%.3f",
                         position->has_accuracy ? position->accuracy / 1000 : 0));
  g_string_append (xml, "</area>\n");
}

static void
add_info (GString *xml, const TcCapSource *source)
{
  static const char *const parameters[] = { "event",    "user",       "name",  "group",
                                            "fix_time", "dispatcher", "fault", "target" };
  const char *summary = tc_json_get_text (source->values, "summary");
  g_autofree char *headline = tc_text_shorten (summary, LONGEST_HEADLINE);
  g_autoptr (GString) description = g_string_new (summary);

  tc_text_append_item (description, ". ", tc_json_get_text (source->values, "info"));

  g_string_append (xml, "<info>\n");
  /* Translators: the tag of your language, such as fi-FI. */
  add_element (xml, "language", C_ ("language tag", "en-US"));
  add_element (xml, "category", is_of_system (source) ? "Infra" : "Rescue");
  add_element (xml, "event",
               source->incident != NULL ? tc_topic_get_label (TC_TOPIC_ALERT)
                                        : tc_forward_values_get_label (source->values));
  add_element (xml, "urgency", get_urgency (source));
  add_element (xml, "severity", is_of_system (source) ? "Unknown" : "Severe");
  add_element (xml, "certainty", "Observed");
  add_element (xml, "headline", headline);
  add_element (xml, "description", description->str);
  for (gsize i = 0; i < G_N_ELEMENTS (parameters); i++)
    add_parameter (xml, parameters[i], tc_json_get_text (source->values, parameters[i]));
  if (source->incident != NULL)
    add_area (xml, source->incident);
  g_string_append (xml, "</info>\n");
}

char *
tc_cap_write (const TcCapSource *source)
{
  GString *xml = g_string_new ("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
                               "<alert xmlns=\"urn:oasis:names:tc:emergency:cap:1.2\">\n");
  const char *status = tc_json_get_text (source->values, "status");
  g_autofree char *sender = to_token (source->setup->sender);
  g_autofree char *recipient = to_token (source->setup->name);
  g_autofree char *sent = format_time (source->time);

  add_element (xml, "identifier", tc_json_get_text (source->values, "message_id"));
  add_element (xml, "sender", sender);
  add_element (xml, "sent", sent);
  add_element (xml, "status",
               is_of_system (source) && g_str_equal (status, "Actual") ? "System" : status);
  add_element (xml, "msgType", get_type (source));
  add_element (xml, "scope", "Private");
  add_element (xml, "addresses", recipient);
  add_element (xml, "note", source->setup->is_exercise ? _ ("Tocsin exercise") : NULL);
  if (source->incident != NULL)
    add_references (xml, source, sender);
  add_info (xml, source);
  return g_string_free (g_string_append (xml, "</alert>\n"), FALSE);
}
