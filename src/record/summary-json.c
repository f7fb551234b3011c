/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "record/summary-json.h"

#include "base/json.h"
#include "record/timestamp.h"

/* The members' names are an interface: add to them, never change them. */

static const char *const service_names[TC_N_SERVICES] = {
  [TC_SERVICE_LISTENING] = "listening", [TC_SERVICE_DEGRADED] = "degraded",
  [TC_SERVICE_DEAF] = "deaf",           [TC_SERVICE_CLOSED] = "closed",
  [TC_SERVICE_UNKNOWN] = "unknown",
};

static void
set_time (JsonObject *object, const char *name, gint64 time)
{
  g_autofree char *text = tc_timestamp_to_iso8601 (time);

  tc_json_set_text (object, name, text);
}

static void
set_seconds (JsonObject *object, const char *name, GTimeSpan span)
{
  if (span >= 0 && span != TC_SPAN_NEVER)
    json_object_set_double_member (object, name, (double) span / G_TIME_SPAN_SECOND);
}

/* A share of nothing is left out. */
static void
set_share (JsonObject *object, const char *name, gint64 part, gint64 whole)
{
  if (whole > 0)
    json_object_set_double_member (object, name, (double) part / (double) whole);
}

static void
set_tally (JsonObject *object, const TcTally *tally, GTimeSpan target)
{
  TcSpread spread = tc_tally_measure (tally);
  JsonObject *outcomes = json_object_new ();

  json_object_set_int_member (object, "incidents", tally->incidents);
  json_object_set_int_member (object, "unacknowledged", tally->unacknowledged);
  if (target > 0)
    {
      json_object_set_int_member (object, "within_target", tally->within_target);
      set_share (object, "share_within_target", tally->within_target, tally->incidents);
    }
  set_seconds (object, "median_seconds", spread.median);
  set_seconds (object, "p95_seconds", spread.p95);

  for (gsize i = 0; i < G_N_ELEMENTS (tally->outcomes); i++)
    json_object_set_int_member (outcomes, tc_finding_names[i], tally->outcomes[i]);
  json_object_set_object_member (object, "by_outcome", outcomes);
}

/* @id_member is NULL for tallies that have only a name. */
static JsonArray *
list_tallies (const GPtrArray *tallies, const char *id_member, const char *name_member,
              GTimeSpan target)
{
  JsonArray *list = json_array_new ();

  for (guint i = 0; i < tallies->len; i++)
    {
      const TcTally *tally = tallies->pdata[i];
      JsonObject *object = json_object_new ();

      if (id_member != NULL)
        tc_json_set_text (object, id_member, tally->id);
      tc_json_set_text (object, name_member, tally->name);
      set_tally (object, tally, target);
      json_array_add_object_element (list, object);
    }

  return list;
}

static JsonArray *
list_hours (const TcSummary *self)
{
  JsonArray *list = json_array_new ();

  for (guint hour = 0; hour < TC_HOURS_PER_DAY; hour++)
    json_array_add_int_element (list, self->by_hour[hour]);

  return list;
}

static JsonObject *
describe_service (const TcSummary *self)
{
  JsonObject *object = json_object_new ();

  for (TcService service = 0; service < TC_N_SERVICES; service++)
    set_seconds (object, service_names[service], self->service[service]);

  return object;
}

static JsonArray *
list_warnings (const TcSummary *self)
{
  JsonArray *list = json_array_new ();

  /* A warning may name a file, and the name of a file need not be UTF-8. */
  for (guint i = 0; i < self->warnings->len; i++)
    {
      g_autofree char *text = g_utf8_make_valid (self->warnings->pdata[i], -1);

      json_array_add_string_element (list, text);
    }

  return list;
}

char *
tc_summary_to_json (const TcSummary *self)
{
  g_autoptr (JsonObject) object = json_object_new ();

  set_time (object, "from", self->from);
  set_time (object, "to", self->to);
  tc_json_set_number (object, "target_seconds", self->target / G_TIME_SPAN_SECOND);
  set_tally (object, self->all, self->target);
  json_object_set_int_member (object, "late", self->late);
  json_object_set_int_member (object, "refused", self->refused);

  json_object_set_array_member (object, "by_group",
                                list_tallies (self->groups, "group", "group_name", self->target));
  json_object_set_array_member (object, "by_dispatcher",
                                list_tallies (self->dispatchers, NULL, "dispatcher", self->target));
  json_object_set_array_member (object, "by_hour", list_hours (self));
  json_object_set_array_member (
      object, "repeated_false_alarms",
      list_tallies (self->false_alarm_radios, "user", "name", self->target));

  set_share (object, "share_listening", self->service[TC_SERVICE_LISTENING], self->to - self->from);
  json_object_set_object_member (object, "desk_seconds", describe_service (self));
  json_object_set_array_member (object, "warnings", list_warnings (self));
  return tc_json_write (object);
}
