/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "base/text.h"
#include "geo/geojson.h"
#include "mcptt/rights.h"
#include "mcptt/sdp.h"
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
  /* NOLINTNEXTLINE(misc-misleading-bidirectional) */
  g_autofree char *text = tc_text_printable (" a\r\nb\x1b[2J\u202e\xff\u200bc ");

  g_assert_cmpstr (text, ==, "a  b\ufffd[2J\ufffd\ufffd\ufffdc");
}

static void
test_damaged_encodings (void)
{
  static const char *const cases[][2] = {
    { "Zo\xeb Râlô", "Zoë Râlô" },             /* one byte of another editor's */
    { "\xc9\x92t\xe9 \xe0 \x80", "É’té à €" }, /* by chance, it starts like UTF-8 */
    { "\xef\xbb\xbfZo\xeb", "Zoë" },           /* the mark has outlived the encoding */
    { "Zo\xeb\x81", "Zoë\xc2\x81" },           /* a byte that Windows-1252 lacks */
  };

  for (gsize i = 0; i < G_N_ELEMENTS (cases); i++)
    {
      g_autoptr (GBytes) bytes = bytes_of (cases[i][0]);
      g_autofree char *text = tc_text_decode (bytes);

      g_assert_cmpstr (text, ==, cases[i][1]);
    }
}

/* 6.2.2, and RFC 3264 6: a stream that we do not take keeps its place. */
static void
test_sdp_answer (void)
{
  static const char *const cases[][2] = {
    { "v=0\r\nm=audio 4000 RTP/AVP 0 97\r\na=rtpmap:97 amr-wb/16000\r\na=fmtp:97 mode-set=1\r\n"
      "m=video 4004 RTP/AVP 31\r\nm=application 4002 udp MCPTT\r\n"
      "a=fmtp:MCPTT mc_queueing;mc_priority=5;mc_implicit_request\r\n",
      "m=audio 9 RTP/AVP 97\r\ni=speech\r\na=rtpmap:97 amr-wb/16000\r\na=fmtp:97 mode-set=1\r\n"
      "a=inactive\r\nm=video 0 RTP/AVP 31\r\nm=application 9 udp MCPTT\r\n"
      "a=fmtp:MCPTT mc_priority=5;mc_floor_ssrc=1\r\n" },
    { "v=0\nm=audio  4000/2 RTP/AVP 8 \nm=audio 0 RTP/AVP 8\na=fmtp:8 later",
      "m=audio 9 RTP/AVP 8\r\ni=speech\r\na=inactive\r\nm=audio 0 RTP/AVP 8\r\n" },
    { "v=0\r\nm=audio 4000 RTP/AVP\r\n", NULL },
    { "v=0\r\nm=video 0 RTP/A\xff\xffP 0\r\n", NULL },
    { "v=0\r\n", NULL },
  };

  for (gsize i = 0; i < G_N_ELEMENTS (cases); i++)
    {
      g_autoptr (GBytes) offer = bytes_of (cases[i][0]);
      g_autoptr (McpttSdp) sdp = mcptt_sdp_new ("192.0.2.1");
      g_autoptr (GBytes) answer = mcptt_sdp_describe (sdp, offer);
      g_autofree char *text =
          g_strndup (g_bytes_get_data (answer, NULL), g_bytes_get_size (answer));

      g_assert_cmpstr (mcptt_sdp_can_answer (offer) ? strstr (text, "m=") : NULL, ==, cases[i][1]);
    }
}

/* A damaged journal must not overflow the stack. */
static void
test_deep_json (void)
{
  g_autofree char *brackets = g_strnfill (1000000, '[');
  g_autofree char *text = g_strconcat ("{\"a\":", brackets, NULL);

  g_assert_null (tc_json_read (text));
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/rights/origination", test_origination);
  g_test_add_func ("/rights/alert-group", test_alert_group);
  g_test_add_func ("/geojson/polygons", test_polygons);
  g_test_add_func ("/text/printable", test_printable);
  g_test_add_func ("/text/damaged-encodings", test_damaged_encodings);
  g_test_add_func ("/sdp/answer", test_sdp_answer);
  g_test_add_func ("/json/deep", test_deep_json);
  return g_test_run ();
}
