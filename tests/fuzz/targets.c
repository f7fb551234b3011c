/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "targets.h"

#include <math.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include "base/key-file.h"
#include "base/text.h"
#include "client/oidc/openid.h"
#include "desk-targets.h"
#include "desk/journal/event.h"
#include "geo/geojson.h"
#include "geo/layer.h"
#include "geo/search-text.h"
#include "geo/street-tile.h"
#include "geo/tile-file.h"
#include "mcptt/body.h"
#include "mcptt/group.h"
#include "mcptt/locate.h"
#include "mcptt/monp.h"
#include "mcptt/notice.h"
#include "mcptt/presence.h"
#include "mcptt/refusal.h"
#include "mcptt/reginfo.h"
#include "mcptt/sdp.h"
#include "mcptt/service-config.h"
#include "mcptt/uri.h"
#include "roster-target.h"
#include "server/feed-record.h"
#include "sip/certificate.h"
#include "voice-targets.h"

#define DESK "sip:desk1@mc.example"
#define NORTH "sip:north@mc.example"

char *
to_string (GBytes *input)
{
  return g_bytes_get_size (input) > 0
             ? g_strndup (g_bytes_get_data (input, NULL), g_bytes_get_size (input))
             : g_strdup ("");
}

void
check_line (const char *text)
{
  g_assert_true (text == NULL || g_utf8_validate (text, -1, NULL));
  for (const char *p = text; p != NULL && *p != '\0'; p = g_utf8_next_char (p))
    {
      gunichar c = g_utf8_get_char (p);

      g_assert_false (g_unichar_iscntrl (c) || (c >= 0x2028 && c <= 0x202e)
                      || (c >= 0x2066 && c <= 0x2069));
    }
}

void
check_outcome (gconstpointer result, const GError *error)
{
  g_assert_true ((result == NULL) != (error == NULL));
  check_line (error != NULL ? error->message : NULL);
}

/* A position that we accept is on the globe, and survives the journal. */
static void
check_position (const McpttPosition *position)
{
  const TcEvent event = { .position = *position };
  g_autofree char *words = mcptt_position_describe (position);
  g_autofree char *details = tc_event_write_details (&event);
  g_autoptr (TcEvent) kept = tc_event_read (&(TcEvent){ 0 }, details);

  check_line (words);
  g_assert_true (fabs (position->latitude) <= 90 && fabs (position->longitude) <= 180);
  g_assert_nonnull (kept);
  g_assert_cmpfloat_with_epsilon (kept->position.latitude, position->latitude, 1e-9);
  g_assert_cmpfloat_with_epsilon (kept->position.longitude, position->longitude, 1e-9);
}

static void
check_notice (const McpttNotice *notice)
{
  check_line (notice->problem);
  check_line (notice->user);
  check_line (notice->group);
  check_position (&notice->position);

  if (notice->alert == MCPTT_ALERT_NEWS_RAISED || notice->alert == MCPTT_ALERT_NEWS_CANCELLED)
    {
      g_assert_false (tc_text_is_empty (notice->user) || tc_text_is_empty (notice->group));
      g_assert_cmpint (notice->info->alert, ==,
                       mcptt_flag_from_boolean (notice->alert == MCPTT_ALERT_NEWS_RAISED));
    }
}

/* The first line is the Content-Type, and the rest the body. */
static void
fuzz_multipart (GBytes *input)
{
  g_autofree char *type = to_string (input);
  gsize length = strcspn (type, "\n");
  gsize start = MIN (length + 1, g_bytes_get_size (input));
  g_autoptr (GBytes) body = g_bytes_new_from_bytes (input, start, g_bytes_get_size (input) - start);
  g_autoptr (McpttNotice) notice = NULL;

  type[length] = '\0';
  notice = mcptt_notice_read (type, body, DESK);
  check_notice (notice);
}

static void
fuzz_notice (GBytes *input)
{
  g_autoptr (McpttNotice) notice = mcptt_notice_read (MCPTT_TYPE_INFO, input, DESK);
  g_autoptr (McpttNotice) in_call = mcptt_notice_read_invite (MCPTT_TYPE_INFO, input, DESK, NORTH);

  check_notice (notice);
  check_notice (in_call);

  /* The server passes on what it has read. */
  if (notice->info != NULL)
    {
      g_autoptr (GBytes) xml = mcptt_info_write (notice->info, MCPTT_DIALECT_STANDARD);
      g_autoptr (McpttInfo) again = mcptt_info_parse (xml, NULL);

      g_assert_nonnull (again);
      g_assert_cmpstr (again->originated_by, ==, tc_text_or_null (notice->info->originated_by));
      g_assert_cmpstr (again->org, ==, tc_text_or_null (notice->info->org));
    }
}

static void
fuzz_location (GBytes *input)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (McpttLocation) location = mcptt_location_parse (input, &error);
  g_autoptr (GPtrArray) targets = mcptt_locate_read_targets (input);
  g_auto (McpttLocateReport) answer = { NULL };

  g_assert_true (mcptt_locate_read_report (input, &answer)
                 == (location != NULL && location->has_report));
  g_assert_true (targets->len == 0 || location == NULL);

  check_outcome (location, error);
  if (location != NULL)
    {
      const McpttReport report = { .report_id = location->request_id,
                                   .trigger_ids = { location->routine.triggers[0].id },
                                   .position = location->position };
      g_autoptr (GBytes) xml = mcptt_location_write_report (&report);
      g_autoptr (McpttLocation) again = mcptt_location_parse (xml, NULL);

      check_position (&location->position);
      g_assert_true (again != NULL && again->has_report);
    }
}

static void
fuzz_presence (GBytes *input)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (McpttPresence) presence = mcptt_presence_parse (input, &error);

  check_outcome (presence, error);
  if (presence != NULL)
    {
      g_autoptr (GPtrArray) confirmed = mcptt_presence_get_confirmed (presence, "client", DESK);

      check_line (presence->entity);
      check_line (presence->p_id);
      for (guint i = 0; i < confirmed->len; i++)
        check_line (confirmed->pdata[i]);
    }
}

/* What an identity provider answers. */
static void
fuzz_openid (GBytes *input)
{
  const TcExpectedClaims expected = { "https://idms.example", "tocsin", DESK, "n", 1000000000 };
  g_autoptr (GError) provider_error = NULL;
  g_autoptr (GError) grant_error = NULL;
  g_autoptr (TcProvider) provider = tc_provider_parse (input, expected.issuer, &provider_error);
  g_autoptr (TcGrant) grant = tc_grant_parse (input, &expected, &grant_error);
  g_autofree char *code = tc_openid_read_error (input);

  check_outcome (provider, provider_error);
  check_outcome (grant, grant_error);
  check_line (code);
  if (provider != NULL)
    g_assert_true (g_ascii_strncasecmp (provider->token_url, "https://", strlen ("https://")) == 0);
  if (grant != NULL)
    {
      check_line (grant->access_token);
      g_assert_true (grant->lifetime > 0 && grant->lifetime <= G_MAXUINT32);
    }
}

/* User profiles, group documents and the service configuration. */
static void
fuzz_documents (GBytes *input)
{
  g_autoptr (GError) profile_error = NULL;
  g_autoptr (GError) group_error = NULL;
  g_autoptr (McpttProfile) profile = mcptt_profile_parse (input, "profile", &profile_error);
  g_autoptr (McpttGroup) group = mcptt_group_parse (input, "group", &group_error);
  McpttServiceConfig service;

  if (mcptt_service_config_parse (&service, input, "service", NULL))
    for (McpttPriority priority = 0; priority < MCPTT_N_PRIORITIES; priority++)
      g_assert_null (strpbrk (service.priorities.values[priority], " ,\r\n"));

  check_outcome (profile, profile_error);
  check_outcome (group, group_error);
  if (profile != NULL)
    {
      g_assert_false (tc_text_is_empty (profile->id));
      check_line (profile->name);
    }
  if (group != NULL)
    {
      g_assert_false (tc_text_is_empty (group->id));
      g_assert_false (mcptt_group_allows (group, DESK, MCPTT_RIGHT_CANCEL_ALERT));
      g_assert_true (!mcptt_group_allows (group, DESK, MCPTT_RIGHT_RAISE_ALERT)
                     || group->rules->len > 0);
      check_line (group->name);
    }
}

static void
fuzz_key_file (GBytes *input)
{
  static const char *const choices[] = { "standard", "bare", NULL };
  g_autoptr (GError) error = NULL;
  g_autoptr (TcKeyFile) file = tc_key_file_parse (input, "/nonexistent/tocsin.conf", &error);
  g_auto (GStrv) words = NULL;
  g_auto (GStrv) paths = NULL;
  g_auto (GStrv) warnings = NULL;
  guint choice = 0;
  guint number = 1;

  check_outcome (file, error);
  if (file == NULL)
    return;

  check_line (tc_key_file_require (file, "account/psi", "sip:a@b", NULL));
  tc_key_file_get_choice (file, "account/dialect", choices, &choice, NULL);
  tc_key_file_get_number (file, "account/keep-alive", 1, 60, &number, NULL);
  g_assert_true (choice <= 1 && number >= 1 && number <= 60);

  words = tc_key_file_get_words (file, "account/proxy");
  paths = tc_key_file_get_paths (file, "map/layers");
  warnings = tc_key_file_list_unknown (file);
  for (guint i = 0; words[i] != NULL; i++)
    g_assert_cmpstr (words[i], !=, "");
  for (guint i = 0; paths[i] != NULL; i++)
    g_assert_true (g_path_is_absolute (paths[i]));
  for (guint i = 0; warnings[i] != NULL; i++)
    check_line (warnings[i]);
}

static void
check_feature (const TcFeature *feature)
{
  TcWorldPoint middle = tc_feature_get_middle (feature);

  check_line (feature->name);
  g_assert_true (isfinite (middle.x) && isfinite (middle.y));
  for (guint i = 0; i < feature->n_paths; i++)
    g_assert_cmpuint (tc_feature_get_path (feature, i).n_points, >, 0);
}

static void
fuzz_geojson (GBytes *input)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (TcLayer) layer = tc_layer_parse (input, "layer", NULL, &error);
  g_autoptr (GPtrArray) strict = tc_geojson_parse (input, "layer", NULL);

  check_outcome (layer, error);
  g_assert_true ((strict != NULL) == (layer != NULL && layer->warning == NULL));
  for (guint i = 0; layer != NULL && i < layer->shapes->len; i++)
    {
      const TcGeoShape *shape = layer->shapes->pdata[i];

      check_feature (&shape->projected);
      g_assert_false (tc_geo_shape_contains (shape, 91, 0));
    }
}

static void
fuzz_mvt (GBytes *input)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (TcStreetTile) tile = tc_street_tile_decode (input, (TcTileId){ 14, 1, 2 }, &error);

  check_outcome (tile, error);
  for (guint i = 0; tile != NULL && i < tile->painted->len; i++)
    check_feature (&g_array_index (tile->painted, TcFeature, i));
  for (guint i = 0; tile != NULL && i < tile->named->len; i++)
    check_feature (&g_array_index (tile->named, TcFeature, i));
}

static void
fuzz_pmtiles (GBytes *input)
{
  int fd = memfd_create ("map", 0);
  g_autofree char *path = g_strdup_printf ("/proc/self/fd/%d", fd);
  gsize size = g_bytes_get_size (input);
  g_autoptr (TcTileFile) file = NULL;
  g_autoptr (GError) error = NULL;

  g_assert_true (write (fd, g_bytes_get_data (input, NULL), size) == (gssize) size);
  file = tc_tile_file_open (path, &error);
  check_outcome (file, error);
  check_line (file != NULL ? tc_tile_file_get_info (file)->credit : NULL);

  for (int zoom = 0; file != NULL && zoom <= 2; zoom++)
    for (int i = 0; i < 1 << 2 * zoom; i++)
      g_bytes_unref (
          tc_tile_file_read (file, (TcTileId){ zoom, i >> zoom, i % (1 << zoom) }, NULL));

  close (fd);
}

static void
fuzz_search (GBytes *input)
{
  g_autofree char *text = to_string (input);
  g_autofree char *typed = tc_feature_make_name (text);
  g_autofree char *folded = typed != NULL ? tc_search_text_fold (typed) : NULL;
  McpttPosition position;

  check_line (folded);
  if (typed != NULL && tc_search_text_parse_position (typed, &position))
    g_assert_true (fabs (position.latitude) <= 90 && fabs (position.longitude) <= 180);
  if (typed != NULL)
    tc_search_text_match ("grosse muhlenstrasse", folded);
}

static void
fuzz_monp (GBytes *input)
{
  g_auto (McpttMonp) message = { 0 };
  g_auto (McpttMonp) again = { 0 };
  g_autoptr (GBytes) datagram = NULL;

  if (mcptt_monp_decode (g_bytes_get_data (input, NULL), g_bytes_get_size (input), &message)
      != MCPTT_DATAGRAM_ACCEPTED)
    return;

  check_line (message.group);
  check_line (message.originating);
  check_line (message.sending);
  check_line (message.org);
  check_position (&message.position);

  datagram = mcptt_monp_encode (&message);
  g_assert_cmpint (
      mcptt_monp_decode (g_bytes_get_data (datagram, NULL), g_bytes_get_size (datagram), &again),
      ==, MCPTT_DATAGRAM_ACCEPTED);
  g_assert_cmpstr (again.originating, ==, message.originating);
}

static void
fuzz_sdp (GBytes *input)
{
  g_autoptr (McpttSdp) sdp = mcptt_sdp_new ("127.0.0.1");
  g_autoptr (GBytes) answer = mcptt_sdp_describe (sdp, input);
  g_autofree char *text = to_string (answer);
  g_auto (GStrv) lines = g_strsplit (strstr (text, "\r\nm=") + strlen ("\r\n"), "\r\n", -1);

  /* What is echoed must not start a line of its own. */
  for (guint i = 0; lines[i] != NULL && lines[i + 1] != NULL; i++)
    {
      g_assert_true (*lines[i] != '\0' && strchr ("mia", *lines[i]) != NULL && lines[i][1] == '=');
      g_assert_null (strpbrk (lines[i], "\r\n"));
    }
}

/* The small ones: text decoding, positions as typed, URIs and Warning headers. */
static void
fuzz_text (GBytes *input)
{
  g_autofree char *text = to_string (input);
  g_autofree char *decoded = tc_text_decode (input);
  g_autofree char *printable = tc_text_printable (text);
  g_autofree char *twice = tc_text_printable (printable);
  g_autofree char *key = mcptt_uri_key (text);
  g_autofree char *padded = g_strconcat (" ", text, "\t", NULL);
  g_autofree char *user = mcptt_uri_get_user (text);
  g_autofree char *host = mcptt_uri_get_host (text);
  const char *const warnings[] = { text, NULL };
  g_autofree char *refusal = mcptt_refusal_describe (403, warnings);
  McpttPosition position;

  g_assert_true (decoded == NULL || g_utf8_validate (decoded, -1, NULL));
  check_line (printable);
  g_assert_cmpstr (twice, ==, printable);

  g_assert_true (mcptt_uri_equal (text, padded));
  g_assert_cmpint (mcptt_uri_equal (text, DESK), ==, g_str_equal (key, DESK));
  g_assert_true (strstr (text, user) != NULL && strstr (text, host) != NULL);

  check_line (refusal);
  g_assert_cmpint (mcptt_warning_parse (warnings), <, 300);

  if (mcptt_position_parse (text, &position, NULL))
    check_position (&position);
}

/* The details of a journal's event. */
static void
fuzz_event (GBytes *input)
{
  const TcEvent head = { .kind = TC_EVENT_ALERT };
  g_autofree char *text = to_string (input);
  g_autoptr (TcEvent) event = tc_event_read (&head, text);
  g_autofree char *details = event != NULL ? tc_event_write_details (event) : NULL;
  g_autoptr (TcEvent) again = tc_event_read (&head, details);

  if (event != NULL)
    {
      g_assert_nonnull (again);
      g_assert_cmpint (again->incident, ==, event->incident);
      g_assert_cmpstr (again->text, ==, event->text);
    }
}

static void
fuzz_certificate (GBytes *input)
{
  gsize size = 0;
  const guint8 *der = g_bytes_get_data (input, &size);

  if (tc_sip_certificate_names_domain (der, size, "mc.example"))
    g_assert_cmpuint (size, >, strlen ("sip:mc.example"));
}

static void
fuzz_reginfo (GBytes *input)
{
  McpttBinding binding =
      mcptt_reginfo_read_binding (input, DESK, "sip:desk1@192.0.2.1:5060", "urn:uuid:1");

  g_assert_cmpint (binding, <=, MCPTT_BINDING_ACTIVE);
}

/* Reading puts nothing into the store, so its folder can go at once. */
static TcStore *
get_store (void)
{
  static TcStore *store;
  g_autofree char *folder = NULL;
  g_autoptr (GDir) files = NULL;

  if (store != NULL)
    return store;

  folder = g_dir_make_tmp ("tocsin-fuzz-XXXXXX", NULL);
  store = tc_store_open (folder, NULL);
  files = g_dir_open (folder, 0, NULL);
  for (const char *name; (name = g_dir_read_name (files)) != NULL;)
    {
      g_autofree char *path = g_build_filename (folder, name, NULL);

      unlink (path);
    }
  rmdir (folder);
  return store;
}

static void
ignore_progress (gpointer data)
{
}

/* What the server can read of its state, it can write and read again. */
static void
fuzz_server_state (GBytes *input)
{
  g_autofree char *text = to_string (input);
  g_autoptr (JsonObject) record = tc_json_read (text);
  g_autoptr (JsonObject) written = json_object_new ();
  g_autoptr (TcChange) change = record != NULL ? tc_change_read (record) : NULL;
  TcFeedContext context = { .on_progress = ignore_progress };
  TcGroupLogs *logs = tc_group_logs_new (get_store ());
  TcFeed *feed = record != NULL ? tc_feed_record_read (record, &context, logs) : NULL;

  if (change != NULL)
    {
      g_autoptr (TcChange) again = NULL;

      tc_change_write (change, written);
      again = tc_change_read (written);
      g_assert_nonnull (again);
      g_assert_true (tc_change_is_start (again) == tc_change_is_start (change));
    }

  if (feed != NULL)
    {
      g_autoptr (JsonObject) saved = tc_feed_record_write (feed);

      g_assert_cmpuint (tc_json_count (tc_json_get_member (saved, "cursors")), ==,
                        g_hash_table_size (feed->cursors));
      tc_feed_free (feed);
    }
  tc_group_logs_free (logs);
}

/* GLib's own way to stop is SIGTRAP, on which libFuzzer does not save the input. */
static GLogWriterOutput
on_log (GLogLevelFlags level, const GLogField *fields, gsize n_fields, gpointer data)
{
  g_log_writer_standard_streams (level, fields, n_fields, NULL);
  if ((level & (G_LOG_LEVEL_ERROR | G_LOG_LEVEL_CRITICAL | G_LOG_LEVEL_WARNING)) != 0)
    abort ();

  return G_LOG_WRITER_HANDLED;
}

FuzzTarget
fuzz_target_start (const char *name)
{
  static const struct
  {
    const char *name;
    FuzzTarget target;
  } targets[] = {
    { "documents", fuzz_documents },
    { "event", fuzz_event },
    { "geojson", fuzz_geojson },
    { "key-file", fuzz_key_file },
    { "location", fuzz_location },
    { "monp", fuzz_monp },
    { "multipart", fuzz_multipart },
    { "notice", fuzz_notice },
    { "presence", fuzz_presence },
    { "sdp", fuzz_sdp },
    { "media", fuzz_media },
    { "floor", fuzz_floor },
    { "rtp", fuzz_rtp },
    { "clip", fuzz_clip },
    { "text", fuzz_text },
    { "openid", fuzz_openid },
    { "mvt", fuzz_mvt },
    { "pmtiles", fuzz_pmtiles },
    { "search", fuzz_search },
    { "certificate", fuzz_certificate },
    { "reginfo", fuzz_reginfo },
    { "server-state", fuzz_server_state },
    { "template", fuzz_template },
    { "procedures", fuzz_procedures },
    { "room-row", fuzz_room_row },
    { "roster", fuzz_roster },
  };

  g_log_set_writer_func (on_log, NULL, NULL);
  for (gsize i = 0; i < G_N_ELEMENTS (targets); i++)
    if (g_strcmp0 (name, targets[i].name) == 0)
      return targets[i].target;

  g_error ("Name a target: one of the folders in tests/fuzz/seeds.");
}
