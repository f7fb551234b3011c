/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "mcptt/position.h"

/* Location-info bodies (TS 24.379 F.3). */

typedef enum
{
  MCPTT_TRIGGER_PERIODIC, /* seconds */
  MCPTT_TRIGGER_DISTANCE, /* metres */
  MCPTT_TRIGGER_LOG_ON,
  MCPTT_TRIGGER_CONFIGURED,
  MCPTT_N_TRIGGERS
} McpttTriggerKind;

typedef struct
{
  char *id; /* NULL if the trigger is not set */
  guint value;
} McpttTrigger;

/* What a Configuration asks for, either in an emergency or outside one. */
typedef struct
{
  gboolean has_information; /* it has a say on the next two */
  gboolean wants_coordinate;
  guint minimum_interval; /* seconds */
  McpttTrigger triggers[MCPTT_N_TRIGGERS];
} McpttReporting;

typedef struct
{
  gboolean has_report;
  McpttPosition position;

  char *request_id; /* of a Request, if there is one */

  gboolean has_configuration;
  gboolean is_update;
  McpttReporting routine;
  McpttReporting emergency;
} McpttLocation;

typedef struct
{
  gboolean emergency;
  const char *report_id;
  const char *user;                          /* whose position it is, if not the sender's */
  const char *trigger_ids[MCPTT_N_TRIGGERS]; /* of those that fired */
  McpttPosition position;
} McpttReport;

McpttLocation *mcptt_location_parse (GBytes *xml, GError **error);
void mcptt_location_free (McpttLocation *self);

/* The position in the location part @xml, or why there is none. @xml may be NULL. */
McpttPosition mcptt_location_read_position (GBytes *xml);

/* The value of MONP's User location element. Its encoding is our own convention. */
GBytes *mcptt_location_write_off_network (const McpttPosition *position);
McpttPosition mcptt_location_read_off_network (GBytes *value);

GBytes *mcptt_location_write_report (const McpttReport *report);

/* Asks for the coordinate at once, then every @seconds and every @metres. With no @seconds, it
 * asks for nothing but answers to Requests. */
GBytes *mcptt_location_write_configuration (guint seconds, guint metres);

void mcptt_reporting_merge (McpttReporting *self, const McpttReporting *update);
void mcptt_reporting_clear (McpttReporting *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (McpttLocation, mcptt_location_free)
