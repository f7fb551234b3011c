/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "record/export.h"

#include <glib/gi18n.h>

#include "base/error.h"
#include "base/json.h"
#include "geo/position-text.h"
#include "record/timestamp.h"

#define CHUNK_SIZE 65536

/* These names are an interface: add to them, never change them. */
static const char *const columns[] = {
  "id",
  "kind",
  "group",
  "group_name",
  "user",
  "name",
  "org",
  "alias",
  "via",
  "raised",
  "repeats",
  "acknowledged",
  "acknowledged_by",
  "seconds_to_acknowledge",
  "state",
  "ended",
  "ended_by",
  "seconds_to_end",
  "outcome",
  "lat",
  "lon",
  "accuracy_m",
  "altitude_m",
  "fix_time",
  "place",
  "notes",
  "street",
  "owner",
  "room_incident",
  "late",
  NULL,
};

typedef struct
{
  const TcExportJob *job;
  TcArchive *archive;
  GOutputStream *stream;
  GString *text;
  const char *separator; /* before the next record */
} Export;

gboolean
tc_export_parse_format (const char *name, TcExportFormat *out_format, GError **error)
{
  static const char *const names[] = { "csv", "geojson", "json" };

  for (gsize i = 0; i < G_N_ELEMENTS (names); i++)
    if (g_ascii_strcasecmp (name, names[i]) == 0)
      {
        *out_format = (TcExportFormat) i;
        return TRUE;
      }

  g_set_error (error, TC_ERROR, TC_ERROR_INPUT,
               _ ("“%s” is not a format. Choose csv, geojson or json."), name);
  return FALSE;
}

static void
set_time (JsonObject *object, const char *name, gint64 time)
{
  g_autofree char *text = time != 0 ? tc_timestamp_to_iso8601 (time) : NULL;

  tc_json_set_text (object, name, text);
}

static void
set_span (JsonObject *object, const char *name, GTimeSpan span)
{
  if (span >= 0)
    json_object_set_double_member (object, name, (double) span / G_TIME_SPAN_SECOND);
}

static void
set_position (JsonObject *object, const McpttPosition *position)
{
  if (position->fix == MCPTT_FIX_KNOWN)
    {
      json_object_set_double_member (object, "lat", position->latitude);
      json_object_set_double_member (object, "lon", position->longitude);
    }
  if (position->has_accuracy)
    json_object_set_double_member (object, "accuracy_m", position->accuracy);
  if (position->has_altitude)
    json_object_set_int_member (object, "altitude_m", position->altitude);
  set_time (object, "fix_time", position->time);
}

static const char *
get_kind (const TcIncidentState *state)
{
  static const char *const alerts[] = { "alert", "ad-hoc-alert", "private-alert" };

  if (state->lacks_alert)
    return state->call == MCPTT_PRIORITY_PERIL ? "imminent-peril" : "group-emergency";

  return state->identified ? alerts[state->kind] : "unidentified-alert";
}

static const char *
get_state (TcRecord *record)
{
  if (record->ended_time == 0)
    return "active";

  return record->state->stage == TC_INCIDENT_CLOSED ? "closed" : "cancelled";
}

static void
set_notes (JsonObject *object, TcRecord *record)
{
  g_autoptr (GString) notes = g_string_new (NULL);

  for (guint i = 0; i < record->timeline->len; i++)
    {
      TcEntry *entry = record->timeline->pdata[i];
      g_autofree char *time = NULL;

      if (tc_entry_get_note (entry) == NULL)
        continue;

      time = tc_timestamp_to_iso8601 (entry->time);
      g_string_append_printf (notes, "%s%s %s: %s", notes->len > 0 ? "\n" : "", time,
                              entry->event->dispatcher != NULL ? entry->event->dispatcher : "",
                              tc_entry_get_note (entry));
    }

  tc_json_set_text (object, "notes", notes->len > 0 ? notes->str : NULL);
}

/* The columns, which every format has. */
static JsonObject *
summarise (const Export *self, TcRecord *record)
{
  const TcIncidentState *state = record->state;
  JsonObject *object = json_object_new ();

  json_object_set_int_member (object, "id", state->id);
  tc_json_set_text (object, "kind", get_kind (state));
  tc_json_set_text (object, "group", state->group);
  tc_json_set_text (object, "group_name", state->group_name);
  tc_json_set_text (object, "user", state->user);
  tc_json_set_text (object, "name", state->name);
  tc_json_set_text (object, "org", state->org);
  tc_json_set_text (object, "alias", state->alias);
  tc_json_set_text (object, "via", tc_via_names[state->via]);
  set_time (object, "raised", tc_record_get_raised (record));
  json_object_set_int_member (object, "repeats", state->repeats);
  set_time (object, "acknowledged", record->acknowledged_time);
  tc_json_set_text (object, "acknowledged_by", record->acknowledged_by);
  set_span (object, "seconds_to_acknowledge", tc_record_get_time_to_acknowledge (record));
  tc_json_set_text (object, "state", get_state (record));
  set_time (object, "ended", record->ended_time);
  tc_json_set_text (object, "ended_by", record->ended_by);
  set_span (object, "seconds_to_end", tc_record_get_time_to_end (record));
  if (record->finding != TC_FINDING_NONE)
    tc_json_set_text (object, "outcome", tc_finding_names[record->finding]);

  if (state->position.fix == MCPTT_FIX_KNOWN)
    {
      g_autofree char *place =
          tc_incident_describe_place (record->incident, self->job->config->map);
      g_autofree char *street = tc_address_describe (&state->address);

      set_position (object, &state->position);
      set_time (object, "fix_time", tc_incident_get_fix_time (record->incident));
      tc_json_set_text (object, "place", place);
      tc_json_set_text (object, "street", street);
    }

  set_notes (object, record);
  tc_json_set_text (object, "owner", tc_record_get_owner (record));
  tc_json_set_number (object, "room_incident", state->room.number);
  if (state->received_time != state->raised_time)
    json_object_set_boolean_member (object, "late", TRUE);
  tc_json_set_text (object, "info", state->info);
  return object;
}

/* A spreadsheet runs a cell that starts like a formula, quoted or not, unless an apostrophe leads.
 */
static void
append_text_cell (GString *text, const char *value)
{
  const char *first = value + strspn (value, " ");

  g_string_append_c (text, '"');
  if (*first != '\0' && strchr ("=+-@\t\r\n", *first) != NULL)
    g_string_append_c (text, '\'');
  for (const char *at = value; *at != '\0'; at++)
    if (*at == '"')
      g_string_append (text, "\"\"");
    else
      g_string_append_c (text, *at);
  g_string_append_c (text, '"');
}

static void
append_row (GString *text, JsonObject *object)
{
  for (guint i = 0; columns[i] != NULL; i++)
    {
      JsonNode *node = tc_json_get_value (object, columns[i]);
      GType type = node != NULL ? json_node_get_value_type (node) : G_TYPE_NONE;
      gboolean is_degrees = g_str_equal (columns[i], "lat") || g_str_equal (columns[i], "lon");
      char number[G_ASCII_DTOSTR_BUF_SIZE];

      if (type == G_TYPE_STRING)
        append_text_cell (text, json_node_get_string (node));
      else if (type == G_TYPE_INT64)
        g_string_append_printf (text, "%" G_GINT64_FORMAT, json_node_get_int (node));
      else if (type == G_TYPE_BOOLEAN)
        g_string_append (text, json_node_get_boolean (node) ? "true" : "false");
      else if (type == G_TYPE_DOUBLE)
        g_string_append (text, g_ascii_formatd (number, sizeof number, is_degrees ? "%.6f" : "%.3f",
                                                json_node_get_double (node)));

      g_string_append (text, columns[i + 1] != NULL ? "," : "\r\n");
    }
}

static void
append_object (GString *text, JsonObject *object)
{
  g_autofree char *json = tc_json_write (object);

  g_string_append (text, json);
}

static void
set_positions (JsonObject *object, TcRecord *record)
{
  JsonArray *positions = json_array_new ();

  for (guint i = 0; i < record->positions->len; i++)
    {
      JsonObject *position = json_object_new ();

      set_position (position, &g_array_index (record->positions, McpttPosition, i));
      json_array_add_object_element (positions, position);
    }

  json_object_set_array_member (object, "positions", positions);
}

static void
append_feature (GString *text, TcRecord *record, JsonObject *properties)
{
  const McpttPosition *position = &record->state->position;
  char longitude[G_ASCII_DTOSTR_BUF_SIZE];
  char latitude[G_ASCII_DTOSTR_BUF_SIZE];

  g_string_append_printf (
      text, "{\"type\":\"Feature\",\"id\":%" G_GINT64_FORMAT ",\"geometry\":", record->state->id);
  if (position->fix == MCPTT_FIX_KNOWN)
    g_string_append_printf (
        text, "{\"type\":\"Point\",\"coordinates\":[%s,%s]}",
        g_ascii_formatd (longitude, sizeof longitude, "%.6f", position->longitude),
        g_ascii_formatd (latitude, sizeof latitude, "%.6f", position->latitude));
  else
    g_string_append (text, "null");

  g_string_append (text, ",\"properties\":");
  append_object (text, properties);
  g_string_append_c (text, '}');
}

static gboolean
set_raw (const Export *self, JsonObject *object, TcEntry *entry, GError **error)
{
  g_autoptr (GBytes) raw = tc_archive_get_raw (self->archive, entry, error);
  g_autofree char *text = NULL;
  gboolean is_text;
  const char *data;
  gsize size = 0;

  if (raw == NULL)
    return FALSE;

  data = g_bytes_get_data (raw, &size);
  is_text = g_utf8_validate_len (data, size, NULL);
  text = is_text ? g_strndup (data, size) : g_base64_encode ((const guchar *) data, size);
  tc_json_set_text (object, is_text ? "raw" : "raw_base64", text);
  return TRUE;
}

static gboolean
set_timeline (const Export *self, JsonObject *object, TcRecord *record, GError **error)
{
  JsonArray *timeline = json_array_new ();

  json_object_set_array_member (object, "timeline", timeline);
  for (guint i = 0; i < record->timeline->len; i++)
    {
      TcEntry *entry = record->timeline->pdata[i];
      JsonObject *line = json_object_new ();

      json_array_add_object_element (timeline, line);
      json_object_set_int_member (line, "seq", entry->event->seq);
      set_time (line, "time", entry->time);
      tc_json_set_text (line, "event", tc_event_kind_names[entry->event->kind]);
      tc_json_set_text (line, "text", entry->text);
      tc_json_set_text (line, "dispatcher", entry->event->dispatcher);
      tc_json_set_text (line, "note", tc_entry_get_note (entry));
      if (entry->has_raw && !set_raw (self, line, entry, error))
        return FALSE;
    }

  return TRUE;
}

static gboolean
append_record (const Export *self, TcRecord *record, GError **error)
{
  g_autoptr (JsonObject) object = summarise (self, record);

  switch (self->job->format)
    {
    case TC_EXPORT_CSV:
      append_row (self->text, object);
      break;
    case TC_EXPORT_GEOJSON:
      set_positions (object, record);
      append_feature (self->text, record, object);
      break;
    case TC_EXPORT_JSON:
      set_positions (object, record);
      if (!set_timeline (self, object, record, error))
        return FALSE;
      append_object (self->text, object);
      break;
    }

  return TRUE;
}

static gboolean
flush (GString *text, GOutputStream *stream, GError **error)
{
  gboolean written = g_output_stream_write_all (stream, text->str, text->len, NULL, NULL, error);

  g_string_truncate (text, 0);
  return written;
}

static gboolean
write_record (TcRecord *record, gpointer data, GError **error)
{
  Export *self = data;

  g_string_append (self->text, self->separator);
  self->separator = self->job->format == TC_EXPORT_CSV ? "" : ",\n";

  return tc_job_progress_update (self->job->writing, record->state->id,
                                 tc_archive_get_last_seq (self->archive), error)
         && tc_archive_complete (self->archive, record, error)
         && append_record (self, record, error)
         && (self->text->len < CHUNK_SIZE || flush (self->text, self->stream, error));
}

gboolean
tc_export_write (const TcExportJob *job, GOutputStream *stream, GError **error)
{
  g_autofree char *header = g_strjoinv (",", (char **) columns);

  const struct
  {
    const char *head, *first, *tail;
  } frames[] = {
    [TC_EXPORT_CSV] = { header, "\r\n", "" },
    [TC_EXPORT_GEOJSON] = { "{\"type\":\"FeatureCollection\",\"features\":[", "\n", "\n]}\n" },
    [TC_EXPORT_JSON] = { "[", "\n", "\n]\n" },
  };

  g_autoptr (TcArchive) archive = tc_archive_open (job->config, TC_ARCHIVE_TEMPORARY, error);
  g_autoptr (GString) text = g_string_new (frames[job->format].head);
  Export self = { job, archive, stream, text, "" };

  g_string_append (text, frames[job->format].first);
  if (archive == NULL || !tc_archive_catch_up (archive, job->unwritten, job->reading, error)
      || !tc_index_each_match (tc_archive_get_index (archive), job->filter, write_record, &self,
                               error))
    return FALSE;

  g_string_append (text, frames[job->format].tail);
  return flush (text, stream, error);
}
