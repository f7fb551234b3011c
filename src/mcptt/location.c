/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "mcptt/location.h"

#include <math.h>

#include "base/text.h"
#include "mcptt/xml.h"

#define ROOT_START "<location-info xmlns=\"urn:3gpp:ns:mcpttLocationInfo:1.0\">"
#define MAX_COORDINATE_CODE 0xffffff
#define SMALLEST_BARE_CODE 1000
#define MAX_TRIGGER_VALUE 1000000

static gboolean
read_number (const xmlNode *node, guint64 max, guint64 *out_value)
{
  g_autofree char *text = mcptt_xml_text (node);

  return tc_text_to_unsigned (text, max, out_value);
}

/* A number as any maker spells it: with a decimal comma, an exponent or a typographic minus. */
static gboolean
read_decimal (const xmlNode *node, double limit, double *out_value)
{
  g_autofree char *text = mcptt_xml_text (node);
  gboolean has_minus = text != NULL && g_str_has_prefix (text, "−");

  if (text == NULL
      || !mcptt_degrees_parse (g_strdelimit (text + (has_minus ? strlen ("−") : 0), ",", '.'),
                               limit, out_value))
    {
      *out_value = 0;
      return FALSE;
    }

  if (has_minus)
    *out_value = -*out_value;
  return TRUE;
}

/* The schema has a code of three bytes, and some makers write degrees. */
typedef struct
{
  double value;
  double limit; /* in degrees */
  gboolean is_wrapped;
} Coordinate;

static gboolean
read_coordinate (const xmlNode *node, double limit, Coordinate *out_coordinate)
{
  *out_coordinate =
      (Coordinate){ .limit = limit, .is_wrapped = mcptt_xml_child (node, "threebytes") != NULL };
  return read_decimal (node, MAX_COORDINATE_CODE, &out_coordinate->value);
}

static gboolean
has_fraction (const Coordinate *self)
{
  return self->value != trunc (self->value);
}

static gboolean
fits_degrees (const Coordinate *self)
{
  return fabs (self->value) <= self->limit;
}

/* A negative code has been written as a signed number. */
static gboolean
decode_coordinates (const Coordinate *latitude, const Coordinate *longitude,
                    McpttPosition *position)
{
  gboolean is_bare = !latitude->is_wrapped && !longitude->is_wrapped;
  gboolean has_degrees = has_fraction (latitude) || has_fraction (longitude);

  if ((is_bare || has_degrees) && fits_degrees (latitude) && fits_degrees (longitude))
    {
      position->latitude = latitude->value;
      position->longitude = longitude->value;
      return TRUE;
    }

  /* Bare numbers this small are degrees that are out of range. As codes they would be at 0,0. */
  if (has_degrees
      || (is_bare && fabs (latitude->value) < SMALLEST_BARE_CODE
          && fabs (longitude->value) < SMALLEST_BARE_CODE)
      || MIN (latitude->value, longitude->value) <= -(MAX_COORDINATE_CODE + 1) / 2.0)
    return FALSE;

  position->latitude = latitude->value < 0 ? -mcptt_latitude_decode ((guint32) -latitude->value)
                                           : mcptt_latitude_decode ((guint32) latitude->value);
  position->longitude =
      mcptt_longitude_decode ((guint32) (gint32) longitude->value & MAX_COORDINATE_CODE);
  return TRUE;
}

/* 0 if it cannot be read. */
static gint64
read_time (const xmlNode *node)
{
  g_autofree char *text = mcptt_xml_text (node);
  g_autoptr (GTimeZone) utc = g_time_zone_new_utc ();
  g_autoptr (GDateTime) time = text != NULL ? g_date_time_new_from_iso8601 (text, utc) : NULL;

  return time != NULL ? g_date_time_to_unix (time) * G_USEC_PER_SEC : 0;
}

static void
write_time (GString *xml, const char *before, gint64 time, const char *after)
{
  g_autoptr (GDateTime) utc =
      time != 0 ? g_date_time_new_from_unix_utc (time / G_USEC_PER_SEC) : NULL;
  g_autofree char *text = utc != NULL ? g_date_time_format_iso8601 (utc) : NULL;

  if (text != NULL)
    g_string_append_printf (xml, "%s%s%s", before, text, after);
}

/* An extra that cannot be read is left out: it never costs the position. */
static void
read_extras (const xmlNode *report, McpttPosition *position)
{
  double code = 0;
  double metres = 0;

  position->has_accuracy = read_decimal (mcptt_xml_find (report, "horizontalaccuracy"), 127, &code)
                           && code >= 0 && code == trunc (code);
  position->accuracy = position->has_accuracy ? mcptt_accuracy_decode ((guint) code) : 0;
  position->has_altitude = read_decimal (mcptt_xml_find (report, "altitude"), G_MAXINT16, &metres);
  position->altitude = (int) lround (metres);
  position->time = read_time (mcptt_xml_find (report, "locTimestamp"));
}

static McpttPosition
read_report (const xmlNode *report)
{
  const xmlNode *current = mcptt_xml_find (report, "CurrentCoordinate");
  const xmlNode *coordinate = current != NULL ? current : report;
  const xmlNode *latitude = mcptt_xml_find (coordinate, "latitude");
  const xmlNode *longitude = mcptt_xml_find (coordinate, "longitude");
  Coordinate north;
  Coordinate east;
  McpttPosition position = { .fix = MCPTT_FIX_KNOWN };

  if (latitude == NULL && longitude == NULL)
    return (McpttPosition){ .fix = mcptt_xml_is_encrypted (report) ? MCPTT_FIX_ENCRYPTED
                                                                   : MCPTT_FIX_NO_COORDINATE };
  if (mcptt_xml_is_encrypted (latitude) || mcptt_xml_is_encrypted (longitude))
    return (McpttPosition){ .fix = MCPTT_FIX_ENCRYPTED };
  if (!read_coordinate (latitude, 90, &north) || !read_coordinate (longitude, 180, &east)
      || !decode_coordinates (&north, &east, &position))
    return (McpttPosition){ .fix = MCPTT_FIX_UNREADABLE };

  /* Radios without a fix send zeros. */
  if (position.latitude == 0 && position.longitude == 0)
    return (McpttPosition){ .fix = MCPTT_FIX_NO_COORDINATE };

  read_extras (report, &position);
  return position;
}

static void
read_reporting (const xmlNode *information, const xmlNode *criteria, McpttReporting *reporting)
{
  static const char *const names[MCPTT_N_TRIGGERS] = {
    [MCPTT_TRIGGER_PERIODIC] = "PeriodicReport",
    [MCPTT_TRIGGER_DISTANCE] = "TravelledDistance",
    [MCPTT_TRIGGER_LOG_ON] = "InitialLogOn",
    [MCPTT_TRIGGER_CONFIGURED] = "LocationConfigurationReceived",
  };
  guint64 value = 0;

  reporting->has_information = information != NULL;
  reporting->wants_coordinate = mcptt_xml_child (information, "GeographicalCoordinate") != NULL;
  if (read_number (mcptt_xml_child (information, "minimumIntervalLength"), MAX_TRIGGER_VALUE,
                   &value))
    reporting->minimum_interval = (guint) value;

  for (guint kind = 0; kind < MCPTT_N_TRIGGERS; kind++)
    {
      gboolean has_value = kind == MCPTT_TRIGGER_PERIODIC || kind == MCPTT_TRIGGER_DISTANCE;
      const xmlNode *node = mcptt_xml_child (
          has_value ? criteria : mcptt_xml_child (criteria, "McpttSignallingEvent"), names[kind]);

      value = 0;
      if (!has_value || (read_number (node, MAX_TRIGGER_VALUE, &value) && value > 0))
        reporting->triggers[kind] =
            (McpttTrigger){ mcptt_xml_attribute (node, "TriggerId"), (guint) value };
    }
}

McpttLocation *
mcptt_location_parse (GBytes *xml, GError **error)
{
  g_autoptr (xmlDoc) document =
      mcptt_xml_parse_as (xml, "mcptt-location-info", "location-info", error);
  g_autofree char *scope = NULL;
  const xmlNode *root;
  const xmlNode *report;
  const xmlNode *configuration;
  McpttLocation *self;

  if (document == NULL)
    return NULL;

  root = xmlDocGetRootElement (document);
  report = mcptt_xml_child (root, "Report");
  configuration = mcptt_xml_child (root, "Configuration");
  scope = mcptt_xml_attribute (configuration, "ConfigScope");

  self = g_new0 (McpttLocation, 1);
  self->request_id = mcptt_xml_attribute (mcptt_xml_child (root, "Request"), "RequestId");
  self->has_report = report != NULL;
  self->has_configuration = configuration != NULL;
  self->is_update = g_strcmp0 (scope, "Update") == 0;

  /* A Configuration has coordinates too: the corners of its areas. */
  if (report != NULL || configuration == NULL)
    self->position = read_report (report != NULL ? report : root);

  /* From V18.13.0 on there may be several, not all with a coordinate. */
  for (; report != NULL && self->position.fix != MCPTT_FIX_KNOWN; report = report->next)
    if (mcptt_xml_is (report, "Report") && read_report (report).fix == MCPTT_FIX_KNOWN)
      self->position = read_report (report);

  read_reporting (mcptt_xml_child (configuration, "NonEmergencyLocationInformation"),
                  mcptt_xml_child (configuration, "TriggeringCriteria"), &self->routine);
  read_reporting (mcptt_xml_child (configuration, "EmergencyLocationInformation"),
                  mcptt_xml_find (configuration, "EmergencyTriggeringCriteria"), &self->emergency);
  return self;
}

void
mcptt_location_free (McpttLocation *self)
{
  mcptt_reporting_clear (&self->routine);
  mcptt_reporting_clear (&self->emergency);
  g_free (self->request_id);
  g_free (self);
}

McpttPosition
mcptt_location_read_position (GBytes *xml)
{
  g_autoptr (McpttLocation) location = xml != NULL ? mcptt_location_parse (xml, NULL) : NULL;

  if (location != NULL)
    return location->position;

  return (McpttPosition){ .fix = xml != NULL ? MCPTT_FIX_UNREADABLE : MCPTT_FIX_NOT_SENT };
}

static void
write_position (GString *xml, const McpttPosition *position)
{
  tc_text_append_markup (xml,
                         "<CurrentCoordinate>"
                         "<longitude type=\"Normal\"><threebytes>%u</threebytes></longitude>"
                         "<latitude type=\"Normal\"><threebytes>%u</threebytes></latitude>",
                         mcptt_longitude_encode (position->longitude),
                         mcptt_latitude_encode (position->latitude));
  if (position->has_accuracy)
    tc_text_append_markup (xml,
                           "<anyExt><horizontalaccuracy type=\"Normal\">"
                           "<onebyteunsignedhalfrange>%u</onebyteunsignedhalfrange>"
                           "</horizontalaccuracy></anyExt>",
                           mcptt_accuracy_encode (position->accuracy));
  g_string_append (xml, "</CurrentCoordinate>");

  write_time (xml, "<anyExt><locTimestamp>", position->time, "</locTimestamp></anyExt>");
}

/* The fields are those of Parlay X's LocationInfo (TS 29.199-09 7.4). */
GBytes *
mcptt_location_write_off_network (const McpttPosition *position)
{
  char latitude[G_ASCII_DTOSTR_BUF_SIZE];
  char longitude[G_ASCII_DTOSTR_BUF_SIZE];
  GString *xml = g_string_new (NULL);

  tc_text_append_markup (
      xml, "<LocationInfo><latitude>%s</latitude><longitude>%s</longitude>",
      g_ascii_formatd (latitude, sizeof latitude, "%.9g", position->latitude),
      g_ascii_formatd (longitude, sizeof longitude, "%.9g", position->longitude));
  if (position->has_altitude)
    tc_text_append_markup (xml, "<altitude>%d</altitude>", position->altitude);
  if (position->has_accuracy)
    tc_text_append_markup (xml, "<accuracy>%.0f</accuracy>", ceil (position->accuracy));
  write_time (xml, "<timestamp>", position->time, "</timestamp>");

  return g_string_free_to_bytes (g_string_append (xml, "</LocationInfo>"));
}

McpttPosition
mcptt_location_read_off_network (GBytes *value)
{
  g_autoptr (xmlDoc) document = mcptt_xml_parse (value, "location", NULL);
  const xmlNode *root = document != NULL ? xmlDocGetRootElement (document) : NULL;
  McpttPosition position = { .fix = MCPTT_FIX_KNOWN };
  double altitude = 0;

  /* The specification names no root element, and some senders use their on-network report. */
  if (mcptt_xml_find (root, "CurrentCoordinate") != NULL)
    return read_report (root);

  if (!read_decimal (mcptt_xml_find (root, "latitude"), 90, &position.latitude)
      || !read_decimal (mcptt_xml_find (root, "longitude"), 180, &position.longitude))
    return (McpttPosition){ .fix = MCPTT_FIX_UNREADABLE };
  if (position.latitude == 0 && position.longitude == 0)
    return (McpttPosition){ .fix = MCPTT_FIX_NO_COORDINATE };

  position.has_accuracy =
      read_decimal (mcptt_xml_find (root, "accuracy"), G_MAXINT, &position.accuracy)
      && position.accuracy >= 0;
  position.has_altitude = read_decimal (mcptt_xml_find (root, "altitude"), G_MAXINT16, &altitude);
  position.altitude = (int) lround (altitude);
  position.time = read_time (mcptt_xml_find (root, "timestamp"));
  return position;
}

GBytes *
mcptt_location_write_report (const McpttReport *report)
{
  GString *xml = mcptt_xml_begin ();

  tc_text_append_markup (xml, ROOT_START "<Report ReportType=\"%s\"",
                         report->emergency ? "Emergency" : "NonEmergency");
  if (report->report_id != NULL)
    tc_text_append_markup (xml, " ReportID=\"%s\"", report->report_id);
  g_string_append_c (xml, '>');

  for (guint kind = 0; kind < MCPTT_N_TRIGGERS; kind++)
    if (report->trigger_ids[kind] != NULL)
      tc_text_append_markup (xml, "<TriggerId>%s</TriggerId>", report->trigger_ids[kind]);

  if (report->user != NULL)
    tc_text_append_markup (xml, "<mcptt-reporting-uri>%s</mcptt-reporting-uri>", report->user);

  g_string_append (xml, "<CurrentLocation>");
  if (report->position.fix == MCPTT_FIX_KNOWN)
    write_position (xml, &report->position);
  g_string_append (xml, "</CurrentLocation></Report></location-info>");

  return g_string_free_to_bytes (xml);
}

GBytes *
mcptt_location_write_configuration (guint seconds, guint metres)
{
  static const char *const sections[] = { "NonEmergencyLocationInformation",
                                          "EmergencyLocationInformation" };
  GString *xml = mcptt_xml_begin ();

  g_string_append (xml, ROOT_START "<Configuration ConfigScope=\"Full\">");
  for (gsize i = 0; i < G_N_ELEMENTS (sections); i++)
    tc_text_append_markup (
        xml, "<%s><GeographicalCoordinate/><minimumIntervalLength>1</minimumIntervalLength></%s>",
        sections[i], sections[i]);
  g_string_append (xml, "<TriggeringCriteria>");
  if (seconds > 0)
    tc_text_append_markup (
        xml,
        "<PeriodicReport TriggerId=\"periodic\">%u</PeriodicReport>"
        "<TravelledDistance TriggerId=\"moved\">%u</TravelledDistance>"
        "<McpttSignallingEvent><LocationConfigurationReceived TriggerId=\"configured\"/>"
        "</McpttSignallingEvent>",
        seconds, metres);
  g_string_append (
      xml, "<GeographicalAreaChange/></TriggeringCriteria></Configuration></location-info>");

  return g_string_free_to_bytes (xml);
}

void
mcptt_reporting_merge (McpttReporting *self, const McpttReporting *update)
{
  if (update->has_information)
    {
      self->has_information = TRUE;
      self->wants_coordinate = update->wants_coordinate;
      self->minimum_interval = update->minimum_interval;
    }

  for (guint kind = 0; kind < MCPTT_N_TRIGGERS; kind++)
    if (update->triggers[kind].id != NULL)
      {
        tc_text_set (&self->triggers[kind].id, update->triggers[kind].id);
        self->triggers[kind].value = update->triggers[kind].value;
      }
}

void
mcptt_reporting_clear (McpttReporting *self)
{
  for (guint kind = 0; kind < MCPTT_N_TRIGGERS; kind++)
    g_free (self->triggers[kind].id);
  *self = (McpttReporting){ FALSE };
}
