/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "mcptt/position.h"

#include <glib/gi18n.h>
#include <math.h>

#include "base/error.h"
#include "base/text.h"

#define SIGN_BIT 0x800000U
#define FULL_CIRCLE 0x1000000
#define MAX_ACCURACY_CODE 127
#define LONGEST_TEXT 200
#define EARTH_RADIUS_M 6371008.8

/* Latitude is sign and magnitude; longitude is two's complement. */

guint32
mcptt_latitude_encode (double degrees)
{
  guint32 magnitude = MIN ((guint32) floor (fabs (degrees) * SIGN_BIT / 90), SIGN_BIT - 1);

  return degrees < 0 ? magnitude | SIGN_BIT : magnitude;
}

double
mcptt_latitude_decode (guint32 code)
{
  int magnitude = (int) (code & (SIGN_BIT - 1));

  return ((code & SIGN_BIT) != 0 ? -magnitude : magnitude) * 90.0 / SIGN_BIT;
}

guint32
mcptt_longitude_encode (double degrees)
{
  return (guint32) (gint32) floor (degrees * FULL_CIRCLE / 360) & (FULL_CIRCLE - 1);
}

double
mcptt_longitude_decode (guint32 code)
{
  return ((code & SIGN_BIT) != 0 ? (int) code - FULL_CIRCLE : (int) code) * 360.0 / FULL_CIRCLE;
}

guint
mcptt_accuracy_encode (double metres)
{
  guint code = 0;

  while (code < MAX_ACCURACY_CODE && mcptt_accuracy_decode (code) < metres)
    code++;

  return code;
}

double
mcptt_accuracy_decode (guint code)
{
  return 10 * (pow (1.1, code) - 1);
}

gboolean
mcptt_degrees_parse (const char *text, double limit, double *out_degrees)
{
  char *end = NULL;

  *out_degrees = g_ascii_strtod (text, &end);
  return end != text && *end == '\0' && strpbrk (text, "xX") == NULL
         && fabs (*out_degrees) <= limit;
}

/* Web pages and word processors write minus signs of their own, and degree signs. */
static char *
make_plain (const char *text)
{
  g_autofree char *printable = tc_text_printable (text);
  GString *plain = g_string_new (printable);

  g_string_replace (plain, "−", "-", 0);
  g_string_replace (plain, "–", "-", 0);
  g_string_replace (plain, "°", " ", 0);
  return g_strstrip (g_string_free (plain, FALSE));
}

gboolean
mcptt_position_parse (const char *text, McpttPosition *out_position, GError **error)
{
  g_autofree char *start = g_strndup (text, LONGEST_TEXT);
  g_autofree char *trimmed = make_plain (start);
  g_auto (GStrv) words = g_regex_split_simple ("\\s*[,;]\\s*|\\s+", trimmed, 0, 0);
  McpttPosition position = { .fix = MCPTT_FIX_KNOWN };
  const char *fix = NULL;

  /* "60,17" might be one number or two. */
  if (g_regex_match_simple ("(^|[^.\\d])\\d+,\\d+($|[^.\\d])", trimmed, 0, 0))
    fix = _ ("A decimal comma is ambiguous. Write decimal points, as in “60.1699, 24.9384”.");
  else if (g_strv_length (words) != 2 || strlen (text) > LONGEST_TEXT)
    fix = _ ("Write latitude and longitude in decimal degrees, as in “60.1699, 24.9384”.");
  else if (!mcptt_degrees_parse (words[0], 90, &position.latitude))
    fix = _ ("The latitude comes first, as a number from -90 to 90.");
  else if (!mcptt_degrees_parse (words[1], 180, &position.longitude))
    fix = _ ("The longitude comes second, as a number from -180 to 180.");

  if (fix != NULL)
    {
      g_set_error_literal (error, TC_ERROR, TC_ERROR_INPUT, fix);
      return FALSE;
    }

  *out_position = position;
  return TRUE;
}

char *
mcptt_position_describe (const McpttPosition *self)
{
  char latitude[G_ASCII_DTOSTR_BUF_SIZE];
  char longitude[G_ASCII_DTOSTR_BUF_SIZE];
  GString *text;

  switch (self->fix)
    {
    case MCPTT_FIX_NOT_SENT:
      return g_strdup (_ ("No position: none was sent"));
    case MCPTT_FIX_NO_COORDINATE:
      return g_strdup (_ ("No position: the radio has no fix"));
    case MCPTT_FIX_ENCRYPTED:
      return g_strdup (_ ("No position: it is encrypted"));
    case MCPTT_FIX_UNREADABLE:
      return g_strdup (_ ("No position: it is unreadable"));
    case MCPTT_FIX_KNOWN:
      break;
    }

  text = g_string_new (NULL);
  g_string_printf (text, "%s %s %s %s",
                   g_ascii_formatd (latitude, sizeof latitude, "%.5f", fabs (self->latitude)),
                   self->latitude < 0 ? C_ ("south", "S") : C_ ("north", "N"),
                   g_ascii_formatd (longitude, sizeof longitude, "%.5f", fabs (self->longitude)),
                   self->longitude < 0 ? C_ ("west", "W") : C_ ("east", "E"));
  if (self->has_accuracy)
    g_string_append_printf (text, _ (" ±%.0f m"), self->accuracy);

  return g_string_free (text, FALSE);
}

double
mcptt_position_distance (const McpttPosition *a, const McpttPosition *b)
{
  const double radians = G_PI / 180;
  double across = sin ((b->latitude - a->latitude) * radians / 2);
  double along = sin ((b->longitude - a->longitude) * radians / 2);
  double haversine =
      across * across + cos (a->latitude * radians) * cos (b->latitude * radians) * along * along;

  return 2 * EARTH_RADIUS_M * asin (sqrt (MIN (haversine, 1)));
}
