/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "mcptt/off-network.h"
#include "support.h"

#define FIRE "sip:fire@example.org"
#define ALICE "sip:alice@example.org"
#define BOB "sip:bob@example.org"

#define G "00147369703a66697265406578616d706c652e6f7267"
#define A "00157369703a616c696365406578616d706c652e6f7267"
#define B "00137369703a626f62406578616d706c652e6f7267"
#define O "000653c3bc642031"
#define ALERT "11" G A O
#define ALERT_ACK "12" G A B
#define CANCEL "13" G A A
#define CANCEL_ACK "14" G A B
#define PARIS                                                                                      \
  "<LocationInfo><latitude>48.8584</latitude><longitude>2.2945</longitude><altitude>35</"          \
  "altitude><accuracy>10</accuracy><timestamp>2026-01-02T03:04:05Z</timestamp></LocationInfo>"

/* Hexadecimal, then from a "<" on, plain text. */
static GBytes *
unhex (const char *hex)
{
  GString *bytes = g_string_new (NULL);

  for (; *hex != '\0' && *hex != '<'; hex += 2)
    g_string_append_c (bytes,
                       (char) (g_ascii_xdigit_value (hex[0]) * 16 + g_ascii_xdigit_value (hex[1])));

  return g_string_free_to_bytes (g_string_append (bytes, hex));
}

static McpttDatagramFate
decode (const char *hex, McpttMonp *message)
{
  g_autoptr (GBytes) bytes = unhex (hex);

  return mcptt_monp_decode (g_bytes_get_data (bytes, NULL), g_bytes_get_size (bytes), message);
}

static void
test_vectors (void)
{
  static const struct
  {
    const char *hex;
    gsize size;
    McpttMonpType type;
    const char *third;
  } vectors[] = {
    { ALERT, 54, MCPTT_MONP_ALERT, "Süd 1" },
    { ALERT "7800af" PARIS, 232, MCPTT_MONP_ALERT, "Süd 1" },
    { ALERT_ACK, 67, MCPTT_MONP_ALERT_ACK, BOB },
    { CANCEL, 69, MCPTT_MONP_CANCEL, ALICE },
    { CANCEL_ACK, 67, MCPTT_MONP_CANCEL_ACK, BOB },
  };

  for (gsize i = 0; i < G_N_ELEMENTS (vectors); i++)
    {
      g_autoptr (GBytes) expected = unhex (vectors[i].hex);
      g_autoptr (GBytes) encoded = NULL;
      g_auto (McpttMonp) message = { 0 };

      g_assert_cmpuint (g_bytes_get_size (expected), ==, vectors[i].size);
      g_assert_cmpint (decode (vectors[i].hex, &message), ==, MCPTT_DATAGRAM_ACCEPTED);
      g_assert_cmpint (message.type, ==, vectors[i].type);
      g_assert_cmpstr (message.group, ==, FIRE);
      g_assert_cmpstr (message.originating, ==, ALICE);
      g_assert_cmpstr (message.type == MCPTT_MONP_ALERT ? message.org : message.sending, ==,
                       vectors[i].third);

      encoded = mcptt_monp_encode (&message);
      g_assert_true (g_bytes_equal (encoded, expected));
    }
}

static void
test_bad_input (void)
{
  static const struct
  {
    const char *hex;
    McpttDatagramFate fate;
    McpttFix fix;
  } cases[] = {
    { "", MCPTT_DATAGRAM_TRUNCATED },
    { "11", MCPTT_DATAGRAM_TRUNCATED },
    { "1100", MCPTT_DATAGRAM_TRUNCATED },
    { "11ffff41", MCPTT_DATAGRAM_TRUNCATED },
    { "11" G A "000653c3bc6420", MCPTT_DATAGRAM_TRUNCATED },
    { "12" G A "00137369703a626f62406578616d706c652e6f72", MCPTT_DATAGRAM_TRUNCATED },
    { "110000" A O, MCPTT_DATAGRAM_FOREIGN },
    { "1100040000000100040000000200004e0018000000000000f03f00000000000000400000000000000000",
      MCPTT_DATAGRAM_FOREIGN, MCPTT_FIX_UNREADABLE },
    { "01" G, MCPTT_DATAGRAM_FOREIGN },
    { "00" G A O, MCPTT_DATAGRAM_FOREIGN },
    { "15" G A O, MCPTT_DATAGRAM_FOREIGN },
    { "16" G A O, MCPTT_DATAGRAM_FOREIGN },
    { "ff" G A O, MCPTT_DATAGRAM_FOREIGN },
    { ALERT "780003010203", MCPTT_DATAGRAM_ACCEPTED, MCPTT_FIX_UNREADABLE },
    { ALERT "7800030102", MCPTT_DATAGRAM_ACCEPTED, MCPTT_FIX_UNREADABLE },
    { ALERT "7f000100", MCPTT_DATAGRAM_ACCEPTED, MCPTT_FIX_NOT_SENT },
    { "11" G A "0000", MCPTT_DATAGRAM_ACCEPTED, MCPTT_FIX_NOT_SENT },
    { ALERT "81"
            "200178"
            "7f000178"
            "4e00af" PARIS,
      MCPTT_DATAGRAM_ACCEPTED, MCPTT_FIX_KNOWN },
  };

  for (gsize i = 0; i < G_N_ELEMENTS (cases); i++)
    {
      g_auto (McpttMonp) message = { 0 };

      g_assert_cmpint (decode (cases[i].hex, &message), ==, cases[i].fate);
      g_assert_cmpint (message.position.fix, ==, cases[i].fix);
    }
}

typedef struct
{
  McpttOffNetwork *machine;
  gint64 now;
  GString *effects;
} Fixture;

static void
on_effect (McpttOffEffect effect, const McpttMonp *message, gpointer data)
{
  static const char *const names[] = { "send", "alert", "moved", "cancelled", "expired" };
  g_autoptr (GBytes) datagram = effect == MCPTT_OFF_SEND ? mcptt_monp_encode (message) : NULL;
  Fixture *f = data;

  g_string_append_printf (f->effects, "%s ", names[effect]);
  for (gsize i = 0; datagram != NULL && i < g_bytes_get_size (datagram); i++)
    g_string_append_printf (f->effects, "%02x",
                            ((const guint8 *) g_bytes_get_data (datagram, NULL))[i]);
}

static void
on_finished (McpttRequest *request, gpointer data)
{
  g_string_append (((Fixture *) data)->effects,
                   mcptt_outcome_names[mcptt_request_get_outcome (request)]);
}

static void
set_up (Fixture *f, gconstpointer own_id)
{
  static const McpttOffHandlers handlers = { on_effect, on_finished };

  f->machine = mcptt_off_network_new (
      &(McpttOffSettings){ own_id, "Süd 1", MCPTT_TFE1_DEFAULT, MCPTT_TFE2_DEFAULT }, &handlers, f);
  f->now = G_TIME_SPAN_HOUR;
  f->effects = g_string_new (NULL);
  mcptt_off_network_add_group (f->machine, FIRE);
}

static void
tear_down (Fixture *f, gconstpointer own_id)
{
  mcptt_off_network_free (f->machine);
  g_string_free (f->effects, TRUE);
}

static void
expect (Fixture *f, const char *effects)
{
  g_assert_cmpstr (f->effects->str, ==, effects);
  g_string_truncate (f->effects, 0);
}

static McpttDatagramFate
receive (Fixture *f, const char *hex, const char *effects)
{
  g_autoptr (GBytes) bytes = unhex (hex);
  McpttDatagramFate fate = mcptt_off_network_receive (f->machine, g_bytes_get_data (bytes, NULL),
                                                      g_bytes_get_size (bytes), f->now);

  expect (f, effects);
  return fate;
}

/* The clock moves from one deadline that the machine names to the next. */
static void
pass (Fixture *f, int seconds, const char *effects)
{
  gint64 deadline;

  f->now += seconds * G_TIME_SPAN_SECOND;
  while ((deadline = mcptt_off_network_get_deadline (f->machine)) != 0 && deadline <= f->now)
    mcptt_off_network_on_time (f->machine, deadline);
  expect (f, effects);
}

/* 12.2.3.1, 12.2.3.2 and 12.2.3.5 */
static void
test_originating (Fixture *f, gconstpointer own_id)
{
  g_autoptr (McpttRequest) raise = mcptt_request_new (MCPTT_COMMAND_RAISE, FIRE, ALICE);
  g_autoptr (McpttRequest) cancel = mcptt_request_new (MCPTT_COMMAND_CANCEL, FIRE, ALICE);

  mcptt_off_network_raise (f->machine, FIRE, raise, f->now);
  expect (f, "send " ALERT);
  g_assert_cmpint (receive (f, ALERT, ""), ==, MCPTT_DATAGRAM_ECHOED);
  receive (f, ALERT_ACK, "confirmed");
  receive (f, "13" G A B, "");
  pass (f, 4, "");
  pass (f, 6, "send " ALERT "send " ALERT);
  g_assert_cmpuint (mcptt_off_network_get_own_groups (f->machine)->len, ==, 1);

  mcptt_off_network_cancel (f->machine, FIRE, cancel, f->now);
  expect (f, "send " CANCEL);
  receive (f, ALERT_ACK, "");
  pass (f, 600, "unconfirmed");
  g_assert_cmpuint (mcptt_off_network_get_own_groups (f->machine)->len, ==, 0);
}

/* 12.2.3.3, 12.2.3.4 and 12.2.3.6 */
static void
test_terminating (Fixture *f, gconstpointer own_id)
{
  receive (f, CANCEL, "");
  g_assert_cmpint (receive (f, "11" B A O, ""), ==, MCPTT_DATAGRAM_FOREIGN);
  receive (f, ALERT, "alert send " ALERT_ACK);
  g_assert_cmpint (receive (f, ALERT_ACK, ""), ==, MCPTT_DATAGRAM_ECHOED);
  receive (f, ALERT, "");
  receive (f, ALERT "7800af" PARIS, "moved ");
  receive (f, ALERT "7800af" PARIS, "");
  receive (f, CANCEL, "cancelled send " CANCEL_ACK);
  pass (f, 600, "");
}

/* 12.2.3.7, with a TFE1 for each user */
static void
test_expiry (Fixture *f, gconstpointer own_id)
{
  receive (f, ALERT, "alert send " ALERT_ACK);
  pass (f, 10, "");
  mcptt_off_network_remember (f->machine, FIRE, UNIT7, f->now);
  pass (f, 19, "");
  receive (f, ALERT, "");
  pass (f, 11, "expired ");
  pass (f, 18, "");
  pass (f, 1, "expired ");
  receive (f, ALERT, "alert send " ALERT_ACK);
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/monp/vectors", test_vectors);
  g_test_add_func ("/monp/bad-input", test_bad_input);
  g_test_add ("/off-network/originating", Fixture, ALICE, set_up, test_originating, tear_down);
  g_test_add ("/off-network/terminating", Fixture, BOB, set_up, test_terminating, tear_down);
  g_test_add ("/off-network/expiry", Fixture, BOB, set_up, test_expiry, tear_down);
  return g_test_run ();
}
