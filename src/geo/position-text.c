/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "geo/position-text.h"

#include <math.h>

static void
append_degrees (GString *text, double degrees)
{
  char digits[G_ASCII_DTOSTR_BUF_SIZE];

  g_string_append (text, g_ascii_formatd (digits, sizeof digits, "%.5f", degrees));
}

/* Rounded first, so that 59.9996′ carries into the degrees. */
static void
append_minutes (GString *text, double degrees, int width, const char *hemispheres)
{
  long thousandths = lround (fabs (degrees) * 60000);

  g_string_append_printf (text, "%0*ld°%02ld.%03ld′%c", width, thousandths / 60000,
                          thousandths / 1000 % 60, thousandths % 1000, hemispheres[degrees < 0]);
}

char *
tc_position_to_text (const McpttPosition *position, TcNotation notation)
{
  GString *text = g_string_new (notation == TC_NOTATION_GEO_URI ? "geo:" : "");

  if (notation == TC_NOTATION_MINUTES)
    {
      append_minutes (text, position->latitude, 2, "NS");
      append_minutes (g_string_append_c (text, ' '), position->longitude, 3, "EW");
    }
  else
    {
      append_degrees (text, position->latitude);
      append_degrees (g_string_append (text, notation == TC_NOTATION_GEO_URI ? "," : ", "),
                      position->longitude);
    }

  if (notation == TC_NOTATION_GEO_URI && position->has_accuracy)
    g_string_append_printf (text, ";u=%.0f", ceil (position->accuracy));

  return g_string_free (text, FALSE);
}

void
tc_position_add_to_json (const McpttPosition *position, GString *object)
{
  if (position->fix == MCPTT_FIX_KNOWN)
    {
      tc_json_add_double (object, "lat", position->latitude);
      tc_json_add_double (object, "lon", position->longitude);
    }
  if (position->has_accuracy)
    tc_json_add_double (object, "accuracy_m", position->accuracy);
  if (position->has_altitude)
    tc_json_add_integer (object, "altitude_m", position->altitude);
}
