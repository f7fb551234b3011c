/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "mcptt/location.h"
#include "mcptt/uri.h"
#include "support.h"

static void
test_coding (void)
{
  static const struct
  {
    double latitude, longitude;
    guint32 latitude_code, longitude_code;
    double latitude_back, longitude_back;
  } vectors[] = {
    { 60.1699, 24.9384, 0x559331, 0x11BBE5, 60.169898, 24.938385 },
    { 39.7392, -104.9903, 0x388499, 0xB55719, 39.739190, -104.990308 },
    { -33.8688, 151.2093, 0xB02B40, 0x6B86D0, -33.868790, 151.209297 },
    { -33.4489, -70.6693, 0xAF925F, 0xCDBF0B, -33.448895, -70.669320 },
    { -0.000001, -0.000001, 0x800000, 0xFFFFFF, 0, -0.000021 },
    { 90, 180, 0x7FFFFF, 0x800000, 89.999989, -180 },
  };

  for (gsize i = 0; i < G_N_ELEMENTS (vectors); i++)
    {
      g_assert_cmphex (mcptt_latitude_encode (vectors[i].latitude), ==, vectors[i].latitude_code);
      g_assert_cmphex (mcptt_longitude_encode (vectors[i].longitude), ==,
                       vectors[i].longitude_code);
      g_assert_cmpfloat_with_epsilon (mcptt_latitude_decode (vectors[i].latitude_code),
                                      vectors[i].latitude_back, 1e-6);
      g_assert_cmpfloat_with_epsilon (mcptt_longitude_decode (vectors[i].longitude_code),
                                      vectors[i].longitude_back, 1e-6);
    }

  g_assert_cmpfloat_with_epsilon (mcptt_accuracy_decode (10), 15.9, 0.05);
  g_assert_cmpfloat_with_epsilon (mcptt_accuracy_decode (40), 442.6, 0.05);
  g_assert_cmpuint (mcptt_accuracy_encode (15.9), ==, 10);
  g_assert_cmpuint (mcptt_accuracy_encode (16), ==, 11);
  g_assert_cmpuint (mcptt_accuracy_encode (1e9), ==, 127);
}

#define REPORT(inside)                                                                             \
  "<location-info><Report><CurrentLocation>" inside "</CurrentLocation></Report></location-info>"
#define AT(longitude, latitude)                                                                    \
  "<longitude>" longitude "</longitude><latitude>" latitude "</latitude>"

static McpttPosition
read_position (const char *xml)
{
  g_autoptr (GBytes) bytes = bytes_of (xml);

  return mcptt_location_read_position (bytes);
}

static void
test_forms (void)
{
  static const char *const forms[] = {
    REPORT (
        "<CurrentCoordinate>" AT ("<threebytes>13483787</threebytes>",
                                  "<threebytes> 11506271 </threebytes>") "</CurrentCoordinate>"),
    REPORT ("<CurrentCoordinate>" AT ("13483787", "11506271") "</CurrentCoordinate>"),
    REPORT ("<PointCoordinate>" AT ("-70.66932", "-33.448895") "</PointCoordinate>"),
    REPORT (AT ("-70,66932", "-33,448895")),
    REPORT (AT ("−70.66932", "-3.3448895E1")),
    REPORT (AT ("-7066932e-5", "-33448895e-6")),
    REPORT (AT ("13483787.0", "+11506271")),
    REPORT (AT ("<threebytes>-3293429</threebytes>", "<threebytes>-3117663</threebytes>")),
    REPORT (AT ("<threebytes>-70.66932</threebytes>", "<threebytes>-33.448895</threebytes>")),
    REPORT ("<PointCoordinate>" AT ("13483787", "11506271") "</PointCoordinate>"),
    REPORT (AT ("13483787", "11506271") "<altitude>high</altitude><horizontalaccuracy>999</"
                                        "horizontalaccuracy><locTimestamp>noon</locTimestamp>"),
  };

  for (gsize i = 0; i < G_N_ELEMENTS (forms); i++)
    {
      McpttPosition position = read_position (forms[i]);

      g_assert_cmpint (position.fix, ==, MCPTT_FIX_KNOWN);
      g_assert_cmpfloat_with_epsilon (position.latitude, -33.448895, 1e-6);
      g_assert_cmpfloat_with_epsilon (position.longitude, -70.66932, 1e-6);
      g_assert_false (position.has_accuracy || position.has_altitude || position.time != 0);
    }

  g_assert_cmpfloat (
      read_position (REPORT ("<PointCoordinate>" AT ("25", "60") "</PointCoordinate>")).latitude,
      ==, 60);

  /* Whole degrees were taken for codes, and so put the caller at 0,0. */
  g_assert_cmpfloat (read_position (REPORT (AT ("25", "60.17"))).longitude, ==, 25);
  g_assert_cmpfloat (read_position (REPORT (AT ("-5", "60"))).latitude, ==, 60);
  g_assert_cmpint (read_position (REPORT (AT ("25", "60") "<altitude>12,6</altitude>")).altitude,
                   ==, 13);

  for (const char *const *root = (const char *const[]){ "Position", "p:locationInfo", NULL };
       *root != NULL; root++)
    {
      g_autofree char *xml = g_strdup_printf ("<%s>" AT ("24,94", "60.17") "</%s>", *root, *root);
      g_autoptr (GBytes) bytes = bytes_of (xml);

      g_assert_cmpfloat (mcptt_location_read_off_network (bytes).longitude, ==, 24.94);
    }
}

static void
test_no_position (void)
{
  static const struct
  {
    const char *xml;
    McpttFix fix;
  } cases[] = {
    { REPORT (""), MCPTT_FIX_NO_COORDINATE },
    { REPORT (AT ("0", "0")), MCPTT_FIX_NO_COORDINATE },
    { REPORT ("<longitude type='Encrypted'><x>5</x></longitude><latitude>5</latitude>"),
      MCPTT_FIX_ENCRYPTED },
    { REPORT (AT ("16777216", "5")), MCPTT_FIX_UNREADABLE },
    { REPORT (AT ("-5", "500")), MCPTT_FIX_UNREADABLE },
    { REPORT ("<PointCoordinate>" AT ("nan", "5") "</PointCoordinate>"), MCPTT_FIX_UNREADABLE },
    { REPORT (AT ("25.0", "91.0")), MCPTT_FIX_UNREADABLE },
    { REPORT ("<latitude>5</latitude>"), MCPTT_FIX_UNREADABLE },
    { "<location-info>", MCPTT_FIX_UNREADABLE },
  };

  for (gsize i = 0; i < G_N_ELEMENTS (cases); i++)
    g_assert_cmpint (read_position (cases[i].xml).fix, ==, cases[i].fix);
  g_assert_cmpint (mcptt_location_read_position (NULL).fix, ==, MCPTT_FIX_NOT_SENT);
}

static void
test_typed (void)
{
  static const char *const good[] = { "60.5, -24.25", "60.5,-24.25", " 60.5  -24.25 ",
                                      "60.5;-24.25" };
  static const char *const bad[] = { "60,5 24,25", "60,17",  "91, 0",   "0, 181",
                                     "60.5",       "nan, 1", "0x10, 1", "" };
  McpttPosition position;

  for (gsize i = 0; i < G_N_ELEMENTS (good); i++)
    {
      g_autofree char *text = NULL;

      g_assert_true (mcptt_position_parse (good[i], &position, NULL));
      text = mcptt_position_describe (&position);
      g_assert_cmpstr (text, ==, "60.50000 N 24.25000 W");
    }

  for (gsize i = 0; i < G_N_ELEMENTS (bad); i++)
    g_assert_false (mcptt_position_parse (bad[i], &position, NULL));
}

static void
test_uris (void)
{
  static const char *const same[][2] = {
    { "sip:%61lice@atlanta.example;transport=TCP", "SIP:alice@AtLanTa.Example;Transport=tcp" },
    { "sip:carol@chicago.example", "sip:carol@chicago.example;newparam=5" },
    { "sip:a@h;user=phone;ttl=1", "sip:a@h;ttl=1;user=phone" },
    { "tel:+1-201-555-0123", "tel:+12015550123" },
    { "unit7@mc.example", "<sip:unit7@mc.example>" },
    { "sip:ü@h", "sip:%c3%bc@h" },
  };
  static const char *const different[][2] = {
    { "sip:ALICE@h", "sip:alice@h" },
    { "sip:bob@h", "sip:bob@h:5060" },
    { "sip:bob@h", "sip:bob@h;transport=udp" },
    { "sip:bob@h", "sips:bob@h" },
    { "sip:a%3Bb@h", "sip:a;b@h" },
    { "sip:a%00x@h", "sip:a%00y@h" },
    { "tel:g-5", "tel:g5" },
    { "tel:5;phone-context=a", "tel:5;phone-context=b" },
  };

  for (gsize i = 0; i < G_N_ELEMENTS (same); i++)
    g_assert_true (mcptt_uri_equal (same[i][0], same[i][1]));
  for (gsize i = 0; i < G_N_ELEMENTS (different); i++)
    g_assert_false (mcptt_uri_equal (different[i][0], different[i][1]));
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/position/coding", test_coding);
  g_test_add_func ("/position/forms", test_forms);
  g_test_add_func ("/position/none", test_no_position);
  g_test_add_func ("/position/typed", test_typed);
  g_test_add_func ("/uri/comparison", test_uris);
  return g_test_run ();
}
