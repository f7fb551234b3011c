/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "geo/tile-url.h"

#include <glib/gi18n.h>

#include "base/error.h"

static void
replace (GString *url, const char *placeholder, int number)
{
  g_autofree char *text = g_strdup_printf ("%d", number);

  g_string_replace (url, placeholder, text, 0);
}

char *
tc_tile_url_fill (const char *template, TcTileId id)
{
  GString *url = g_string_new (template);

  replace (url, "{z}", id.zoom);
  replace (url, "{x}", id.x);
  replace (url, "{y}", id.y);
  replace (url, "{-y}", (1 << id.zoom) - 1 - id.y);
  return g_string_free (url, FALSE);
}

gboolean
tc_tile_url_check (const char *template, GError **error)
{
  g_autofree char *url = tc_tile_url_fill (template, (TcTileId){ 0 });
  const char *brace = strchr (url, '{');
  g_autofree char *unknown = brace != NULL ? g_strndup (brace + 1, strcspn (brace + 1, "}")) : NULL;

  if (g_regex_match_simple ("\\.(pmtiles|mbtiles|pbf|mvt)($|\\?)", url, G_REGEX_CASELESS, 0))
    return tc_error_set (error, TC_ERROR_INPUT,
                         _ ("A tile server must send PNG or JPEG pictures. For vector tiles, "
                            "download a PMTiles or MBTiles file, and name it under [map] tiles."));
  if (unknown != NULL && strlen (unknown) <= 12 && strchr (brace, '}') != NULL)
    return tc_error_set (error, TC_ERROR_INPUT,
                         _ ("The tile URL has “{%s}”, which Tocsin cannot fill in. Write its "
                            "value instead: only {z}, {x}, {y} and {-y} may stay."),
                         unknown);
  if (brace != NULL || !g_uri_is_valid (url, G_URI_FLAGS_PARSE_RELAXED, NULL)
      || !g_regex_match_simple ("^https?://(?=.*\\{z\\})(?=.*\\{x\\})(?=.*\\{-?y\\})[^/\\s]\\S+$",
                                template, 0, 0))
    return tc_error_set (error, TC_ERROR_INPUT,
                         _ ("The tile URL cannot be filled in. Write one such as "
                            "“https://tiles.example/{z}/{x}/{y}.png”."));

  return TRUE;
}
