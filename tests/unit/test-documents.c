/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "base/geojson.h"
#include "base/text.h"
#include "mcptt/rights.h"
#include "support.h"

static McpttProfile *
make_profile (const char *entry_info, const char *actions)
{
  g_autofree char *xml = g_strdup_printf (
      "<mcptt-user-profile XUI-URI='" UNIT7
      "'><Common><MCPTT-group-call><%s><entry entry-info='%s'><uri-entry>" NORTH
      "</uri-entry></entry></%s></MCPTT-group-call></Common>"
      "<OffNetwork><MCPTTGroupInfo><entry><uri-entry>sip:off@h</uri-entry></entry></"
      "MCPTTGroupInfo></OffNetwork>"
      "<OnNetwork><MCPTTGroupInfo><entry><uri-entry>" SOUTH
      "</uri-entry></entry></MCPTTGroupInfo></OnNetwork>"
      "<ruleset><rule><actions>%s</actions></rule></ruleset></mcptt-user-profile>",
      entry_info != NULL ? "EmergencyAlert" : "Other", entry_info != NULL ? entry_info : "",
      entry_info != NULL ? "EmergencyAlert" : "Other", actions);
  g_autoptr (GBytes) bytes = bytes_of (xml);

  return mcptt_profile_parse (bytes, "profile", NULL);
}

static McpttGroup *
make_group (const char *id, const char *conditions, const char *allowed)
{
  g_autofree char *xml =
      g_strdup_printf ("<group><list-service uri='%s'><list><entry uri='" UNIT7
                       "'/></list><ruleset><rule><conditions>%s</conditions>"
                       "<actions><allow-MCPTT-emergency-alert>%s</allow-MCPTT-emergency-alert></"
                       "actions></rule></ruleset></list-service></group>",
                       id, conditions, allowed);
  g_autoptr (GBytes) bytes = bytes_of (xml);

  return mcptt_group_parse (bytes, "group", NULL);
}

#define MAY_RAISE "<allow-activate-emergency-alert>true</allow-activate-emergency-alert>"

/* 6.2.8.1.6 and 6.3.3.1.13.1 */
static void
test_origination (void)
{
  static const struct
  {
    const char *entry_info, *actions, *group, *conditions, *allowed;
    gboolean client, server;
  } cases[] = {
    { "DedicatedGroup", MAY_RAISE, NORTH, "", "true", TRUE, TRUE },
    { "DedicatedGroup", MAY_RAISE, NORTH, "", "false", TRUE, FALSE },
    { "DedicatedGroup", MAY_RAISE, SOUTH, "", "true", FALSE, FALSE },
    { "DedicatedGroup", "", NORTH, "", "true", FALSE, FALSE },
    { "UseCurrentlySelectedGroup", MAY_RAISE, SOUTH, "<is-list-member/>", "1", TRUE, TRUE },
    { "UseCurrentlySelectedGroup", MAY_RAISE, SOUTH, "", "0", FALSE, FALSE },
    { NULL, MAY_RAISE, SOUTH, "<identity><one id='" UNIT7 "'/></identity>", "true", TRUE, TRUE },
    { NULL, MAY_RAISE, SOUTH, "<identity><one id='" UNIT8 "'/></identity>", "true", FALSE, FALSE },
  };

  for (gsize i = 0; i < G_N_ELEMENTS (cases); i++)
    {
      g_autoptr (McpttProfile) profile = make_profile (cases[i].entry_info, cases[i].actions);
      g_autoptr (McpttGroup) group =
          make_group (cases[i].group, cases[i].conditions, cases[i].allowed);

      g_assert_cmpint (
          mcptt_rights_check_origination (profile, MCPTT_RIGHT_RAISE_ALERT, group->id, group)
              == NULL,
          ==, cases[i].client);
      g_assert_cmpint (mcptt_rights_grant_origination (profile, MCPTT_RIGHT_RAISE_ALERT, group), ==,
                       cases[i].server);
    }
}

/* 12.1.1.1 step 4a */
static void
test_alert_group (void)
{
  g_autoptr (McpttProfile) dedicated = make_profile ("DedicatedGroup", "");
  g_autoptr (McpttProfile) selected = make_profile ("UseCurrentlySelectedGroup", "");
  g_autoptr (McpttProfile) silent = make_profile (NULL, "");

  g_assert_cmpstr (mcptt_rights_choose_alert_group (dedicated, SOUTH), ==, NORTH);
  g_assert_cmpstr (mcptt_rights_choose_alert_group (selected, SOUTH), ==, SOUTH);
  g_assert_cmpstr (mcptt_rights_choose_alert_group (selected, NULL), ==, NORTH);
  g_assert_cmpstr (mcptt_rights_choose_alert_group (silent, NORTH), ==, NORTH);
  g_assert_cmpstr (mcptt_rights_choose_alert_group (silent, NULL), ==, SOUTH);
}

static void
test_polygons (void)
{
  g_autoptr (GBytes) bytes = bytes_of (
      "{\"type\": \"MultiPolygon\", \"coordinates\": ["
      "[[[0, 0], [10, 0], [10, 10], [0, 10], [0, 0]], [[4, 4], [6, 4], [6, 6], [4, 6], [4, 4]]],"
      "[[[179, -1], [-179, -1], [-179, 1], [179, 1]]]]}");
  g_autoptr (GPtrArray) shapes = tc_geojson_parse (bytes, "areas", NULL);

  g_assert_true (tc_geo_shape_contains (shapes->pdata[0], 2, 8));
  g_assert_false (tc_geo_shape_contains (shapes->pdata[0], 5, 5));
  g_assert_false (tc_geo_shape_contains (shapes->pdata[0], 5, 11));
  g_assert_true (tc_geo_shape_contains (shapes->pdata[1], 0, 179.5));
  g_assert_true (tc_geo_shape_contains (shapes->pdata[1], 0, -179.5));
  g_assert_false (tc_geo_shape_contains (shapes->pdata[1], 0, 0));
}

static void
test_printable (void)
{
  g_autofree char *text = tc_text_printable (" a\r\nb\x1b[2J\u202e\xff\u200bc ");

  g_assert_cmpstr (text, ==, "a  b\ufffd[2J\ufffd\ufffd\ufffdc");
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/rights/origination", test_origination);
  g_test_add_func ("/rights/alert-group", test_alert_group);
  g_test_add_func ("/geojson/polygons", test_polygons);
  g_test_add_func ("/text/printable", test_printable);
  return g_test_run ();
}
