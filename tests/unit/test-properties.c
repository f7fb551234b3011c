/* SPDX-License-Identifier: GPL-3.0-or-later */

/* What is written reads back the same, for random values. A failure prints the --seed to repeat. */

#include <math.h>

#include "base/text.h"
#include "desk/journal/event.h"
#include "mcptt/body.h"
#include "mcptt/info.h"
#include "mcptt/location.h"
#include "mcptt/monp.h"
#include "mcptt/presence.h"
#include "support.h"

#define ROUNDS 500

/* TS 23.032 6.1 */
#define LATITUDE_UNIT (90.0 / 0x800000)
#define LONGITUDE_UNIT (360.0 / 0x1000000)

static GStringChunk *texts;

static guint
below (gsize limit)
{
  return (guint) g_test_rand_int_range (0, (gint32) limit);
}

/* Valid UTF-8 that is out to break whatever carries it. It is never blank. */
static char *
any_text (void)
{
  static const char *const pieces[] = {
    "<",      ">",      "&",  "\"",   "'",     "\\",   "&amp;",    "]]>",          "<!--",
    "%s",     " ",      "\t", "\r\n", "--",    "\x01", "\x1f",     "\x7f",         "\u202e\u202c",
    "\ufeff", "\uffff", "é",  "警",   "\\u00", "1e-5", "1e-05.0,", "</alert-ind>", "\u200d",
    "🚑",      UNIT7
  };
  g_autoptr (GString) text = g_string_new (NULL);

  for (guint left = below (8); left > 0; left--)
    {
      gunichar c = 1 + below (0x10ffff);

      if (below (4) == 0 && g_unichar_validate (c))
        g_string_append_unichar (text, c);
      else
        g_string_append (text, pieces[below (G_N_ELEMENTS (pieces))]);
    }

  g_string_insert_c (text, g_test_rand_bit () ? 0 : -1, 'x');
  return g_string_chunk_insert (texts, text->str);
}

static char *
maybe_text (void)
{
  return below (4) > 0 ? any_text () : NULL;
}

static void
assert_same_line (const char *read, const char *written)
{
  g_autofree char *expected = written != NULL ? tc_text_printable (written) : NULL;

  g_assert_cmpstr (read, ==, expected);
}

static char *
any_line (void)
{
  g_autofree char *line = tc_text_printable (any_text ());

  return g_string_chunk_insert (texts, line);
}

/* Often at a limit, or a hair away from zero. */
static double
any_degrees (double limit)
{
  guint kind = below (8);
  double degrees = kind == 0   ? limit
                   : kind == 1 ? (1 + below (9)) / pow (10, below (16))
                               : g_test_rand_double_range (0, limit);

  return g_test_rand_bit () ? degrees : -degrees;
}

static McpttPosition
any_position (void)
{
  McpttPosition position = { MCPTT_FIX_KNOWN, any_degrees (90), any_degrees (180) };

  position.has_accuracy = g_test_rand_bit ();
  position.accuracy = position.has_accuracy ? pow (10, g_test_rand_double_range (-1, 6)) : 0;
  position.has_altitude = g_test_rand_bit ();
  position.altitude = position.has_altitude ? g_test_rand_int_range (-32767, 32768) : 0;
  position.time = (gint64) below (G_MAXINT32) * 2 * G_USEC_PER_SEC;
  return position;
}

static void
test_info (void)
{
  static const gsize strings[] = {
    offsetof (McpttInfo, access_token),     offsetof (McpttInfo, session_type),
    offsetof (McpttInfo, request_uri),      offsetof (McpttInfo, calling_user),
    offsetof (McpttInfo, calling_group),    offsetof (McpttInfo, org),
    offsetof (McpttInfo, associated_group), offsetof (McpttInfo, originated_by),
    offsetof (McpttInfo, client_id),        offsetof (McpttInfo, alias),
    offsetof (McpttInfo, priority),         offsetof (McpttInfo, request_type),
  };
  static const gsize flags[] = {
    offsetof (McpttInfo, emergency),      offsetof (McpttInfo, alert),
    offsetof (McpttInfo, imminent_peril), offsetof (McpttInfo, alert_rcvd),
    offsetof (McpttInfo, emergency_rcvd), offsetof (McpttInfo, alert_area),
    offsetof (McpttInfo, group_area),
  };
  McpttInfo written = { NULL };

  for (gsize i = 0; i < G_N_ELEMENTS (strings); i++)
    G_STRUCT_MEMBER (const char *, &written, strings[i]) = maybe_text ();
  for (gsize i = 0; i < G_N_ELEMENTS (flags); i++)
    G_STRUCT_MEMBER (McpttFlag, &written, flags[i]) = below (MCPTT_FLAG_UNREADABLE);

  for (McpttDialect dialect = MCPTT_DIALECT_STANDARD; dialect <= MCPTT_DIALECT_BARE; dialect++)
    {
      g_autoptr (GBytes) xml = mcptt_info_write (&written, dialect);
      g_autoptr (GError) error = NULL;
      g_autoptr (McpttInfo) read = mcptt_info_parse (xml, &error);

      g_assert_no_error (error);
      for (gsize i = 0; i < G_N_ELEMENTS (strings); i++)
        assert_same_line (G_STRUCT_MEMBER (const char *, read, strings[i]),
                          G_STRUCT_MEMBER (const char *, &written, strings[i]));
      for (gsize i = 0; i < G_N_ELEMENTS (flags); i++)
        g_assert_cmpint (G_STRUCT_MEMBER (McpttFlag, read, flags[i]), ==,
                         G_STRUCT_MEMBER (McpttFlag, &written, flags[i]));
    }
}

static void
test_location (void)
{
  const McpttReport report = { .report_id = any_line (), .position = any_position () };
  const McpttPosition *written = &report.position;
  g_autoptr (GBytes) xml = mcptt_location_write_report (&report);
  McpttPosition read = mcptt_location_read_position (xml);

  /* The one cell that is coded as zeros stands for "no fix". */
  if (fabs (written->latitude) < LATITUDE_UNIT && written->longitude >= 0
      && written->longitude < LONGITUDE_UNIT)
    {
      g_assert_cmpint (read.fix, ==, MCPTT_FIX_NO_COORDINATE);
      return;
    }

  g_assert_cmpint (read.fix, ==, MCPTT_FIX_KNOWN);
  g_assert_cmpfloat (fabs (read.latitude - written->latitude), <=, LATITUDE_UNIT);
  g_assert_cmpfloat (fabs (remainder (read.longitude - written->longitude, 360)), <=,
                     LONGITUDE_UNIT);
  g_assert_cmpfloat (mcptt_position_distance (&read, written), <, 2.7);
  g_assert_cmpint (read.time, ==, written->time);

  /* The circle never shrinks, and grows by one step at most. */
  g_assert_cmpint (read.has_accuracy, ==, written->has_accuracy);
  g_assert_cmpfloat (read.accuracy, >=, written->accuracy);
  g_assert_cmpfloat (read.accuracy, <=, 1.1 * written->accuracy + 1.001);
}

/* A position that is passed on does not drift. */
static void
test_codes (void)
{
  const guint32 minus_zero = 0x800000;
  guint32 code = below (0x1000000);

  g_assert_cmphex (mcptt_longitude_encode (mcptt_longitude_decode (code)), ==, code);
  g_assert_cmphex (mcptt_latitude_encode (mcptt_latitude_decode (code)), ==,
                   code == minus_zero ? 0 : code);
  g_assert_cmpuint (mcptt_accuracy_encode (mcptt_accuracy_decode (code % 128)), ==, code % 128);
}

static void
test_position_text (void)
{
  static const char *const separators[] = { " ", ",", ", ", " ; ", "\t", "°, " };
  McpttPosition written = any_position ();
  g_autofree char *text =
      g_strdup_printf ("%.7f%s%.7f", written.latitude,
                       separators[below (G_N_ELEMENTS (separators))], written.longitude);
  McpttPosition read;

  g_assert_true (mcptt_position_parse (text, &read, NULL));
  g_assert_cmpfloat_with_epsilon (read.latitude, written.latitude, 1e-7);
  g_assert_cmpfloat_with_epsilon (read.longitude, written.longitude, 1e-7);
}

static void
assert_same_list (const GPtrArray *read, const GPtrArray *written)
{
  g_assert_cmpuint (read->len, ==, written->len);
  for (guint i = 0; i < read->len; i++)
    g_assert_cmpstr (read->pdata[i], ==, written->pdata[i]);
}

static void
test_presence (void)
{
  g_autoptr (McpttPresence) written =
      mcptt_presence_new (below (MCPTT_N_PRESENCE_KINDS), any_line (), any_line ());
  g_autoptr (McpttPresence) read = NULL;
  g_autoptr (GBytes) xml = NULL;

  for (guint tuples = below (4); tuples > 0; tuples--)
    {
      g_autoptr (GPtrArray) uris = g_ptr_array_new ();

      for (guint left = below (4); left > 0; left--)
        g_ptr_array_add (uris, any_line ());
      mcptt_presence_add (written, any_line (), uris, g_test_rand_bit ());
    }

  xml = mcptt_presence_write (written,
                              g_test_rand_bit () ? MCPTT_DIALECT_BARE : MCPTT_DIALECT_STANDARD);
  read = mcptt_presence_parse (xml, NULL);

  g_assert_nonnull (read);
  g_assert_cmpint (read->kind, ==, written->kind);
  g_assert_cmpstr (read->entity, ==, written->entity);
  g_assert_cmpstr (read->p_id, ==, written->p_id);
  g_assert_cmpuint (read->tuples->len, ==, written->tuples->len);
  for (guint i = 0; i < read->tuples->len; i++)
    {
      const McpttTuple *after = read->tuples->pdata[i];
      const McpttTuple *before = written->tuples->pdata[i];

      g_assert_cmpstr (after->id, ==, before->id);
      assert_same_list (after->listed, before->listed);
      assert_same_list (after->confirmed, before->confirmed);
    }
}

static void
test_monp (void)
{
  const McpttMonp written = { MCPTT_MONP_ALERT + below (4),
                              any_text (),
                              any_text (),
                              any_text (),
                              any_text (),
                              any_position () };
  g_autoptr (GBytes) datagram = mcptt_monp_encode (&written);
  const guint8 *data = g_bytes_get_data (datagram, NULL);
  gsize length = g_bytes_get_size (datagram);
  g_auto (McpttMonp) read = { 0 };
  g_auto (McpttMonp) cut = { 0 };

  g_assert_cmpint (mcptt_monp_decode (data, length, &read), ==, MCPTT_DATAGRAM_ACCEPTED);
  g_assert_cmpint (read.type, ==, written.type);
  assert_same_line (read.group, written.group);
  assert_same_line (read.originating, written.originating);

  if (written.type == MCPTT_MONP_ALERT)
    {
      assert_same_line (read.org, written.org);
      g_assert_cmpint (read.position.fix, ==, MCPTT_FIX_KNOWN);
      g_assert_cmpfloat (mcptt_position_distance (&read.position, &written.position), <, 0.1);
      g_assert_cmpfloat (read.position.accuracy, ==, ceil (written.position.accuracy));
      g_assert_cmpint (read.position.altitude, ==, written.position.altitude);
      g_assert_cmpint (read.position.time, ==, written.position.time);
    }
  else
    assert_same_line (read.sending, written.sending);

  /* Cut short, it loses its position or is dropped. It never names somebody else. */
  if (mcptt_monp_decode (data, below (length), &cut) == MCPTT_DATAGRAM_ACCEPTED)
    {
      g_assert_cmpint (cut.type, ==, MCPTT_MONP_ALERT);
      g_assert_cmpstr (cut.originating, ==, read.originating);
      g_assert_cmpint (cut.position.fix, !=, MCPTT_FIX_KNOWN);
    }
}

static GBytes *
any_bytes (void)
{
  static const char alphabet[] = "\r\n--<:\0\xff c";
  GString *bytes = g_string_new (NULL);

  for (guint left = 1 + below (40); left > 0; left--)
    g_string_append_c (bytes, alphabet[below (sizeof alphabet - 1)]);

  return g_string_free_to_bytes (bytes);
}

static void
test_multipart (void)
{
  g_autoptr (GBytes) first = any_bytes ();
  g_autoptr (GBytes) second = g_test_rand_bit () ? any_bytes () : NULL;
  g_autoptr (GBytes) third = g_test_rand_bit () ? any_bytes () : NULL;
  const TcMimePart parts[] = { { "a/bc", first }, { "a/b", second }, { "a/b+xml", third } };
  g_autofree char *inner_type = NULL;
  g_autoptr (GBytes) inner = tc_mime_join (parts, 2, &inner_type);
  g_autofree char *type = NULL;
  g_autoptr (GBytes) body =
      tc_mime_join ((TcMimePart[]){ parts[2], { inner_type, inner } }, 2, &type);

  for (gsize i = 0; i < G_N_ELEMENTS (parts); i++)
    {
      g_autoptr (GBytes) found = tc_mime_find (type, body, parts[i].type);

      g_assert_true (parts[i].data == NULL ? found == NULL
                                           : found != NULL && g_bytes_equal (found, parts[i].data));
    }
}

static guint
any_choice (const char *const *names)
{
  return below (g_strv_length ((char **) names));
}

static void
test_event (void)
{
  const TcEvent written = {
    .incident = (gint64) g_test_rand_int () * g_test_rand_int (),
    .by = maybe_text (),
    .dispatcher = maybe_text (),
    .text = maybe_text (),
    .org = maybe_text (),
    .alias = maybe_text (),
    .alert_id = maybe_text (),
    .groups = maybe_text (),
    .via = any_choice (tc_via_names),
    .link = any_choice (tc_link_state_names),
    .outcome = any_choice (mcptt_outcome_names),
    .emergency = below (MCPTT_FLAG_UNREADABLE + 1),
    .status = below (700),
    .position = any_position (),
  };
  g_autofree char *details = tc_event_write_details (&written);
  g_autoptr (TcEvent) read = tc_event_read (&(TcEvent){ 0 }, details);

  if (read == NULL)
    g_error ("Cannot read %s", details);

  g_assert_cmpint (read->incident, ==, written.incident);
  g_assert_cmpstr (read->by, ==, written.by);
  g_assert_cmpstr (read->dispatcher, ==, written.dispatcher);
  g_assert_cmpstr (read->text, ==, written.text);
  g_assert_cmpstr (read->org, ==, written.org);
  g_assert_cmpstr (read->alias, ==, written.alias);
  g_assert_cmpstr (read->alert_id, ==, written.alert_id);
  g_assert_cmpstr (read->groups, ==, written.groups);
  g_assert_cmpint (read->via, ==, written.via);
  g_assert_cmpint (read->link, ==, written.link);
  g_assert_cmpint (read->outcome, ==, written.outcome);
  g_assert_cmpint (read->emergency, ==, written.emergency);
  g_assert_cmpint (read->status, ==, written.status);
  g_assert_cmpint (read->position.fix, ==, MCPTT_FIX_KNOWN);
  g_assert_cmpfloat (read->position.latitude, ==, written.position.latitude);
  g_assert_cmpfloat (read->position.longitude, ==, written.position.longitude);
  g_assert_cmpint (read->position.has_accuracy, ==, written.position.has_accuracy);
  g_assert_cmpfloat (read->position.accuracy, ==, written.position.accuracy);
  g_assert_cmpint (read->position.has_altitude, ==, written.position.has_altitude);
  g_assert_cmpint (read->position.altitude, ==, written.position.altitude);
  g_assert_cmpint (read->position.time, ==, written.position.time);
}

static void
test_encodings (void)
{
  static const char *const encodings[] = { "UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE",
                                           "UTF-32BE" };
  g_autofree char *written = g_strconcat ("<", any_text (), ">", NULL);
  g_autofree char *marked = g_strconcat (g_test_rand_bit () ? "\ufeff" : "", written, NULL);
  gsize length = 0;
  char *data = g_convert (marked, -1, encodings[below (G_N_ELEMENTS (encodings))], "UTF-8", NULL,
                          &length, NULL);
  g_autoptr (GBytes) bytes = g_bytes_new_take (data, length);
  g_autofree char *read = tc_text_decode (bytes);

  g_assert_cmpstr (read, ==, written);
}

typedef struct
{
  const char *path;
  void (*check) (void);
} Property;

static void
test_property (gconstpointer data)
{
  texts = g_string_chunk_new (4096);
  for (guint i = 0; i < (g_test_thorough () ? 200 * ROUNDS : ROUNDS); i++)
    ((const Property *) data)->check ();
  g_string_chunk_free (texts);
}

int
main (int argc, char **argv)
{
  static const Property properties[] = {
    { "/property/info", test_info },           { "/property/location", test_location },
    { "/property/codes", test_codes },         { "/property/position-text", test_position_text },
    { "/property/presence", test_presence },   { "/property/monp", test_monp },
    { "/property/multipart", test_multipart }, { "/property/event", test_event },
    { "/property/encodings", test_encodings },
  };

  g_test_init (&argc, &argv, NULL);
  for (gsize i = 0; i < G_N_ELEMENTS (properties); i++)
    g_test_add_data_func (properties[i].path, &properties[i], test_property);

  return g_test_run ();
}
