/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "geo/tile-archive.h"

#include <gio/gio.h>
#include <glib/gi18n.h>

#include "base/error.h"
#include "base/json.h"
#include "base/text.h"

void
tc_tile_archive_set_bounds (TcTileArchive *self, double west, double south, double east,
                            double north)
{
  self->has_bounds = fabs (west) <= 180 && fabs (east) <= 180 && west != east && south >= -90
                     && south < north && north <= 90;
  self->bounds = (TcWorldBox){ .max = { 1, 1 } };
  if (self->has_bounds)
    self->bounds = (TcWorldBox){ tc_world_from_degrees (north, west),
                                 tc_world_from_degrees (south, east < west ? east + 360 : east) };
}

void
tc_tile_archive_set_metadata (TcTileArchive *self, GBytes *json)
{
  g_autofree char *text = json != NULL ? tc_text_decode (json) : NULL;
  const char *place = NULL;

  if (text != NULL && tc_json_check (text, &place) == TC_JSON_SOUND)
    self->metadata = g_strchug (g_steal_pointer (&text));
}

void
tc_tile_archive_free (TcTileArchive *self)
{
  self->close (self);
  g_free (self->attribution);
  g_free (self->metadata);
  g_clear_pointer (&self->sample, g_bytes_unref);
  g_free (self);
}

static GBytes *
inflate (const guint8 *data, gsize length, GZlibCompressorFormat format, GError **error)
{
  g_autoptr (GZlibDecompressor) inflater = g_zlib_decompressor_new (format);
  g_autoptr (GByteArray) plain = g_byte_array_new ();
  GConverterResult result = G_CONVERTER_CONVERTED;

  while (result == G_CONVERTER_CONVERTED && plain->len <= TC_MAX_TILE_BYTES)
    {
      guint8 block[32 * 1024];
      gsize taken = 0;
      gsize given = 0;

      result = g_converter_convert (G_CONVERTER (inflater), data, length, block, sizeof block,
                                    G_CONVERTER_INPUT_AT_END, &taken, &given, NULL);
      g_byte_array_append (plain, block, (guint) given);
      data += taken;
      length -= taken;
    }

  if (plain->len > TC_MAX_TILE_BYTES)
    tc_error_set (error, TC_ERROR_INPUT, _ ("a part of it inflates to over the limit of 8 MiB"));
  else if (result != G_CONVERTER_FINISHED)
    tc_error_set (error, TC_ERROR_INPUT, _ ("its compressed data is damaged"));
  else
    return g_byte_array_free_to_bytes (g_steal_pointer (&plain));

  return NULL;
}

GBytes *
tc_tile_archive_inflate (GBytes *bytes, GError **error)
{
  gsize length = 0;
  const guint8 *data = g_bytes_get_data (bytes, &length);

  if (length >= 2 && data[0] == 0x1f && data[1] == 0x8b)
    return inflate (data, length, G_ZLIB_COMPRESSOR_FORMAT_GZIP, error);
  if (length >= 2 && data[0] == 0x78 && (data[0] << 8 | data[1]) % 31 == 0)
    return inflate (data, length, G_ZLIB_COMPRESSOR_FORMAT_ZLIB, error);

  return g_bytes_ref (bytes);
}
