/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "desk-targets.h"

#include <libxml/parser.h>

#include "base/json.h"
#include "base/text.h"
#include "desk/config/procedures.h"
#include "desk/forward/signature.h"
#include "desk/forward/template.h"
#include "desk/room/rows.h"
#include "targets.h"

#define NORTH "sip:north@mc.example"
#define ROW_TIME G_GINT64_CONSTANT (1741529100000000)

void
fuzz_procedures (GBytes *input)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (TcProcedures) procedures = tc_procedures_parse (input, "procedures", &error);
  g_auto (GStrv) checklists = NULL;

  check_outcome (procedures, error);
  if (procedures == NULL)
    return;

  checklists = tc_procedures_describe (procedures);
  for (guint i = 0; checklists[i] != NULL; i++)
    check_line (checklists[i]);

  for (McpttAlertKind kind = 0; mcptt_alert_kind_names[kind] != NULL; kind++)
    {
      const TcIncidentState incident = {
        .identified = TRUE, .kind = kind, .group = (char *) NORTH, .group_name = (char *) "North"
      };
      g_auto (GStrv) steps = tc_procedures_list_steps (procedures, &incident);

      g_assert_cmpuint (g_strv_length (steps), <=, TC_MAX_STEPS);
      for (guint i = 0; steps[i] != NULL; i++)
        {
          check_line (steps[i]);
          g_assert_cmpint (g_utf8_strlen (steps[i], -1), >, 0);
          g_assert_cmpint (g_utf8_strlen (steps[i], -1), <=, TC_LONGEST_STEP);
        }
    }
}

static void
check_colleagues_event (const TcEvent *event)
{
  const char *const texts[] = { event->group, event->user, event->by,    event->dispatcher,
                                event->text,  event->name, event->info,  event->group_name,
                                event->org,   event->desk, event->alias, event->owner };
  g_autofree char *details = tc_event_write_details (event);
  g_autoptr (TcEvent) kept = tc_event_read (event, details);

  for (gsize i = 0; i < G_N_ELEMENTS (texts); i++)
    check_line (texts[i]);

  g_assert_nonnull (kept);
  g_assert_cmpstr (kept->desk, ==, "desk2");
  g_assert_null (kept->file);
  g_assert_cmpint (kept->room_incident, ==, 0);
  g_assert_cmpfloat (ABS (kept->position.latitude), <=, 90);
  g_assert_cmpfloat (ABS (kept->position.longitude), <=, 180);
}

/* The input's lines are the row's kind, group and user, and then its details. */
void
fuzz_room_row (GBytes *input)
{
  g_autofree char *text = to_string (input);
  g_auto (GStrv) columns = g_strsplit (text, "\n", 4);

  for (gint64 anchor = 0; g_strv_length (columns) == 4 && anchor <= 1; anchor++)
    {
      const TcRow row = { .id = ROW_TIME,
                          .desk = "desk2",
                          .journal = "journal",
                          .seq = 7,
                          .kind = columns[0],
                          .group = columns[1],
                          .user = columns[2],
                          .happened = ROW_TIME,
                          .details = columns[3],
                          .anchor = anchor };
      g_autoptr (TcEvent) event = tc_row_read (&row, "desk1");

      if (event != NULL)
        check_colleagues_event (event);
    }
}

static void
check_xml (const char *body)
{
  xmlDoc *document = xmlReadMemory (body, (int) strlen (body), NULL, "UTF-8",
                                    XML_PARSE_NONET | XML_PARSE_NOERROR | XML_PARSE_NOWARNING);

  g_assert_nonnull (document);
  xmlFreeDoc (document);
}

/* The characters that give @body its structure, which no value may change. */
static char *
outline (const char *body, TcTemplateType type)
{
  static const char *const marks[TC_N_TEMPLATE_TYPES] = { [TC_TEMPLATE_JSON] = "\"",
                                                          [TC_TEMPLATE_XML] = "<>\"'",
                                                          [TC_TEMPLATE_FORM] = "&=",
                                                          [TC_TEMPLATE_TEXT] = "\r\n" };
  GString *found = g_string_new (NULL);
  const char *place = NULL;

  g_assert_true (g_utf8_validate (body, -1, NULL));
  g_assert_true (type != TC_TEMPLATE_JSON || tc_json_check (body, &place) == TC_JSON_SOUND);
  if (type == TC_TEMPLATE_XML)
    check_xml (body);

  for (const char *p = body; *p != '\0'; p++)
    if (type == TC_TEMPLATE_JSON && *p == '\\')
      p++;
    else if (strchr (marks[type], *p) != NULL)
      g_string_append_c (found, *p);

  return g_string_free (found, FALSE);
}

static char *
fill_and_outline (const TcTemplate *template, TcTemplateType type, const char *value)
{
  g_autoptr (JsonObject) values = json_object_new ();
  g_autofree char *body = NULL;

  tc_json_set_text (values, "name", value);
  tc_json_set_text (values, "summary", value);
  json_object_set_double_member (values, "lat", -60.5);
  json_object_set_boolean_member (values, "late", TRUE);
  body = tc_template_fill (template, values);
  return outline (body, type);
}

/* The input is read as a template of each type, as a secret, and as a value. */
void
fuzz_template (GBytes *input)
{
  g_autofree char *text = to_string (input);
  g_autofree char *valid = g_utf8_make_valid (text, -1);
  const char *const values[] = { "", "\"\\'<&>=\r\n--]]", "\\", "\x01\xef\xbf\xbe", valid };
  g_autoptr (GError) refusal = NULL;
  g_autoptr (GBytes) key = tc_signature_parse_secret (valid, &refusal);

  check_outcome (key, refusal);
  for (TcTemplateType type = 0; type < TC_N_TEMPLATE_TYPES; type++)
    {
      g_autoptr (GError) error = NULL;
      g_autoptr (TcTemplate) template = tc_template_parse (input, type, "template", &error);
      g_autofree char *plain = template != NULL ? fill_and_outline (template, type, "x") : NULL;

      check_outcome (template, error);
      for (gsize i = 0; template != NULL && i < G_N_ELEMENTS (values); i++)
        {
          g_autofree char *filled = fill_and_outline (template, type, values[i]);

          g_assert_cmpstr (filled, ==, plain);
        }
    }
}
