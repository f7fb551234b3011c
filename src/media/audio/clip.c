/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "media/audio/clip.h"

#include <glib/gi18n.h>

#include "base/error.h"
#include "base/text.h"
#include "media/audio/codec.h"
#include "media/audio/wav.h"

static gboolean
starts_with (GBytes *contents, const char *magic)
{
  return g_bytes_get_size (contents) >= strlen (magic)
         && memcmp (g_bytes_get_data (contents, NULL), magic, strlen (magic)) == 0;
}

/* RFC 4867 5.3 */
static gboolean
decode_frames (GByteArray *samples, GBytes *contents, const char *origin, GError **error)
{
  g_autoptr (TcDecoder) decoder = tc_decoder_new ();
  gsize size = 0;
  const guint8 *bytes = g_bytes_get_data (contents, &size);
  guint count = 0;

  for (gsize at = strlen (TC_AMR_FILE_MAGIC), length; at < size; at += length)
    {
      TcAmrFrame frame = { { bytes[at] } };
      gint16 decoded[TC_FRAME_SAMPLES];

      length = tc_amr_frame_get_size (&frame);
      if (++count > TC_CLIP_MAX_FRAMES)
        return tc_error_at (error, origin, 0, _ ("The sound is over the limit of 5 minutes."));
      if (length == 0 || length > size - at)
        return tc_error_at (error, origin, 0, _ ("AMR-WB frame %u is damaged or cut short."),
                            count);

      memcpy (frame.bytes, bytes + at, length);
      tc_decoder_decode (decoder, &frame, decoded);
      g_byte_array_append (samples, (const guint8 *) decoded, sizeof decoded);
    }

  return TRUE;
}

GBytes *
tc_clip_parse (GBytes *contents, const char *origin, GError **error)
{
  g_autoptr (GByteArray) samples = g_byte_array_new ();
  gboolean is_read;

  g_return_val_if_fail (contents != NULL && origin != NULL, NULL);

  if (starts_with (contents, TC_AMR_FILE_MAGIC))
    is_read = decode_frames (samples, contents, origin, error);
  else if (starts_with (contents, "RIFF"))
    is_read = tc_wav_read (samples, contents, origin, error);
  else
    is_read = tc_error_at (error, origin, 0, _ ("This is neither a WAV nor an AMR-WB file."));

  if (is_read && samples->len == 0)
    is_read = tc_error_at (error, origin, 0, _ ("There is no sound in the file."));

  return is_read ? g_byte_array_free_to_bytes (g_steal_pointer (&samples)) : NULL;
}

GBytes *
tc_clip_load (const char *path, GError **error)
{
  g_autoptr (GBytes) contents = tc_file_read (path, error);

  return contents != NULL ? tc_clip_parse (contents, path, error) : NULL;
}

gboolean
tc_clip_get_frame (GBytes *clip, guint index, gint16 out[TC_FRAME_SAMPLES])
{
  const gsize frame_size = TC_FRAME_SAMPLES * sizeof *out;
  gsize size = 0;
  const guint8 *bytes = g_bytes_get_data (clip, &size);
  gsize start = index * frame_size;

  if (start >= size)
    return FALSE;

  memset (out, 0, frame_size);
  memcpy (out, bytes + start, MIN (frame_size, size - start));
  return TRUE;
}
