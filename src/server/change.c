/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "server/change.h"

#include "base/clock.h"
#include "base/text.h"
#include "mcptt/service.h"
#include "server/record.h"

#define MAX_EARLIER_IDS 16
#define LONGEST_AGE_MS (G_TIME_SPAN_DAY / G_TIME_SPAN_MILLISECOND)

void
tc_change_details_read_headers (TcChangeDetails *self, TcSipMessage *request)
{
  const char *id = tc_sip_message_get_header (request, MCPTT_ALERT_ID_HEADER);
  guint64 age_ms = 0;

  if (id != NULL && g_uuid_string_is_valid (id))
    self->alert_id = id;
  if (tc_text_to_unsigned (tc_sip_message_get_header (request, MCPTT_ALERT_AGE_HEADER), G_MAXUINT64,
                           &age_ms))
    self->time =
        tc_clock_now () - (GTimeSpan) MIN (age_ms, LONGEST_AGE_MS) * G_TIME_SPAN_MILLISECOND;
}

static TcChange *
change_new (McpttIndicators indicators, const McpttInfo *info, const TcChangeDetails *details)
{
  TcChange *self = g_rc_box_new (TcChange);
  gint64 now = tc_clock_now ();

  *self = (TcChange){
    .indicators = indicators,
    .by = g_strdup (info->calling_user),
    .origin = g_strdup (details->origin),
    .time = details->time != 0 ? details->time : now,
    .arrival_time = now,
    .emergency_time = now,
  };
  return self;
}

TcChange *
tc_change_new_for_alert (const McpttInfo *info, const TcChangeDetails *details)
{
  TcChange *self;

  if (!mcptt_flag_is_known (info->alert))
    return NULL;

  self = change_new ((McpttIndicators){ .alert = info->alert }, info, details);
  if (info->alert == MCPTT_FLAG_FALSE)
    {
      self->originated_by = g_strdup (info->originated_by);
      self->alert_id = g_strdup (details->alert_id);
      return self;
    }

  self->alert_id =
      details->alert_id != NULL ? g_strdup (details->alert_id) : g_uuid_string_random ();
  self->org = g_strdup (info->org);
  self->alias = g_strdup (info->alias);
  self->priority = g_strdup (info->priority);

  /* A copy, because a part may hold on to the whole body that it came in. */
  if (details->location != NULL)
    self->location = g_bytes_new (g_bytes_get_data (details->location, NULL),
                                  g_bytes_get_size (details->location));
  return self;
}

TcChange *
tc_change_new_for_group (const McpttInfo *info, const TcChangeDetails *details)
{
  McpttIndicators indicators = { .emergency = info->emergency,
                                 .imminent_peril = info->imminent_peril };

  return mcptt_indicators_are_empty (indicators) ? NULL : change_new (indicators, info, details);
}

TcChange *
tc_change_ref (TcChange *self)
{
  return g_rc_box_acquire (self);
}

static void
change_clear (gpointer data)
{
  TcChange *self = data;

  g_free (self->by);
  g_free (self->origin);
  g_free (self->originated_by);
  g_free (self->alert_id);
  g_free (self->org);
  g_free (self->alias);
  g_free (self->priority);
  g_clear_pointer (&self->earlier_ids, g_ptr_array_unref);
  g_clear_pointer (&self->location, g_bytes_unref);
  g_clear_pointer (&self->companion, tc_change_unref);
}

void
tc_change_unref (TcChange *self)
{
  g_rc_box_release_full (self, change_clear);
}

const char *
tc_change_get_user (const TcChange *self)
{
  if (self->indicators.alert == MCPTT_FLAG_ABSENT)
    return NULL;

  return self->originated_by != NULL ? self->originated_by : self->by;
}

gboolean
tc_change_is_start (const TcChange *self)
{
  return self->indicators.alert == MCPTT_FLAG_TRUE || self->indicators.emergency == MCPTT_FLAG_TRUE
         || self->indicators.imminent_peril == MCPTT_FLAG_TRUE;
}

gboolean
tc_change_has_press (const TcChange *self, const char *alert_id)
{
  if (self->indicators.alert != MCPTT_FLAG_TRUE)
    return FALSE;

  for (guint i = 0; self->earlier_ids != NULL && i < self->earlier_ids->len; i++)
    if (g_ascii_strcasecmp (self->earlier_ids->pdata[i], alert_id) == 0)
      return TRUE;

  return g_ascii_strcasecmp (self->alert_id, alert_id) == 0;
}

void
tc_change_repeat (TcChange *self, const TcChange *earlier)
{
  g_return_if_fail (self->earlier_ids == NULL && earlier->alert_id != NULL);

  self->earlier_ids = g_ptr_array_new_with_free_func (g_free);
  g_ptr_array_add (self->earlier_ids, g_strdup (earlier->alert_id));
  for (guint i = 0;
       earlier->earlier_ids != NULL && i < MIN (earlier->earlier_ids->len, MAX_EARLIER_IDS - 1);
       i++)
    g_ptr_array_add (self->earlier_ids, g_strdup (earlier->earlier_ids->pdata[i]));

  if (self->location == NULL && earlier->location != NULL)
    {
      self->location = g_bytes_ref (earlier->location);
      self->has_earlier_location = TRUE;
    }
}

static void
write_flag (JsonObject *record, const char *name, McpttFlag flag)
{
  if (mcptt_flag_is_known (flag))
    tc_json_set_text (record, name, flag == MCPTT_FLAG_TRUE ? "start" : "end");
}

static McpttFlag
read_flag (JsonObject *record, const char *name)
{
  const char *text = tc_json_get_text (record, name);

  return text != NULL ? mcptt_flag_from_boolean (g_str_equal (text, "start")) : MCPTT_FLAG_ABSENT;
}

void
tc_change_write (const TcChange *self, JsonObject *record)
{
  g_autofree char *location = self->location != NULL
                                  ? g_base64_encode (g_bytes_get_data (self->location, NULL),
                                                     g_bytes_get_size (self->location))
                                  : NULL;

  tc_json_set_number (record, "seq", (gint64) self->seq);
  write_flag (record, "alert", self->indicators.alert);
  write_flag (record, "emergency", self->indicators.emergency);
  write_flag (record, "peril", self->indicators.imminent_peril);
  tc_json_set_text (record, "user", self->by);
  tc_json_set_text (record, "origin", self->origin);
  tc_json_set_number (record, "time", tc_clock_to_wall (self->time));
  tc_json_set_number (record, "arrived", tc_clock_to_wall (self->arrival_time));
  if (self->indicators.emergency == MCPTT_FLAG_TRUE)
    tc_json_set_number (record, "since", tc_clock_to_wall (self->emergency_time));

  tc_json_set_text (record, "originated_by", self->originated_by);
  tc_json_set_text (record, "alert_id", self->alert_id);
  tc_record_set_texts (record, "earlier_ids", self->earlier_ids);
  tc_json_set_text (record, "org", self->org);
  tc_json_set_text (record, "alias", self->alias);
  tc_json_set_text (record, "priority", self->priority);
  tc_json_set_text (record, "location", location);
  tc_json_set_number (record, "earlier_location", self->has_earlier_location);
}

static gint64
read_time (JsonObject *record, const char *name)
{
  gint64 time = tc_json_get_number (record, name);

  return tc_clock_from_wall (time != 0 ? time : tc_json_get_number (record, "time"));
}

static GBytes *
read_location (JsonObject *record)
{
  const char *encoded = tc_json_get_text (record, "location");
  gsize length = 0;
  guchar *bytes = encoded != NULL ? g_base64_decode (encoded, &length) : NULL;

  return bytes != NULL ? g_bytes_new_take (bytes, length) : NULL;
}

TcChange *
tc_change_read (JsonObject *record)
{
  g_autoptr (GBytes) location = read_location (record);
  McpttInfo info = {
    .alert = read_flag (record, "alert"),
    .emergency = read_flag (record, "emergency"),
    .imminent_peril = read_flag (record, "peril"),
    .calling_user = tc_json_get_text (record, "user"),
    .originated_by = tc_json_get_text (record, "originated_by"),
    .org = tc_json_get_text (record, "org"),
    .alias = tc_json_get_text (record, "alias"),
    .priority = tc_json_get_text (record, "priority"),
  };
  TcChangeDetails details = {
    .alert_id = tc_json_get_text (record, "alert_id"),
    .location = location,
    .origin = tc_json_get_text (record, "origin"),
  };
  TcChange *self = info.calling_user != NULL ? tc_change_new_for_alert (&info, &details) : NULL;

  if (self == NULL)
    self = tc_change_new_for_group (&info, &details);
  if (self == NULL)
    return NULL;

  self->seq = (guint64) tc_json_get_number (record, "seq");
  self->time = read_time (record, "time");
  self->arrival_time = read_time (record, "arrived");
  self->emergency_time = read_time (record, "since");
  self->has_earlier_location = tc_json_get_number (record, "earlier_location") != 0;
  if (tc_json_get_member (record, "earlier_ids") != NULL)
    {
      self->earlier_ids = g_ptr_array_new_with_free_func (g_free);
      tc_record_get_texts (record, "earlier_ids", self->earlier_ids);
    }

  return self;
}
