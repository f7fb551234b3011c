/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <glib.h>

/* A position on Earth, and its codes in a location report. */

/* A position, or the reason why there is none. */
typedef enum
{
  MCPTT_FIX_NOT_SENT,
  MCPTT_FIX_KNOWN,
  MCPTT_FIX_NO_COORDINATE, /* a report with a cell at most */
  MCPTT_FIX_ENCRYPTED,
  MCPTT_FIX_UNREADABLE,
} McpttFix;

typedef struct
{
  McpttFix fix;
  double latitude;
  double longitude;
  gboolean has_accuracy;
  double accuracy; /* metres */
  gboolean has_altitude;
  int altitude; /* metres */
  gint64 time;  /* of the fix, in Unix microseconds; 0 if unknown */
} McpttPosition;

/* TS 23.032 clause 6. */
guint32 mcptt_latitude_encode (double degrees);
double mcptt_latitude_decode (guint32 code);
guint32 mcptt_longitude_encode (double degrees);
double mcptt_longitude_decode (guint32 code);
guint mcptt_accuracy_encode (double metres);
double mcptt_accuracy_decode (guint code);

/* A number from -@limit to @limit, with a decimal point whatever the locale. */
gboolean mcptt_degrees_parse (const char *text, double limit, double *out_degrees);

/* "LAT, LON" or "LAT LON". The error says how to write it. */
gboolean mcptt_position_parse (const char *text, McpttPosition *out_position, GError **error);

/* "60.16990 N 24.93838 E ±16 m", or "No position" and why. */
char *mcptt_position_describe (const McpttPosition *self);

/* Metres along the ground. */
double mcptt_position_distance (const McpttPosition *a, const McpttPosition *b);
