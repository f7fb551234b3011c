/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "media/audio/wav.h"

#include <glib/gi18n.h>
#include <math.h>

#include "base/error.h"
#include "media/audio/clip.h"

#define RIFF_HEADER_SIZE 12
#define CHUNK_HEADER_SIZE 8
#define FORMAT_SIZE 16
#define SUBFORMAT_OFFSET 24
#define MAX_CHANNELS 8
#define MIN_RATE 8000
#define MAX_RATE 192000
#define FILTER_LOBES 8

typedef enum
{
  ENCODING_INTEGER = 1,
  ENCODING_FLOAT = 3,
  ENCODING_EXTENSIBLE = 0xfffe
} Encoding;

typedef struct
{
  guint encoding;
  guint channels;
  guint rate;
  guint bits;
} Format;

static guint64
read_le (const guint8 *bytes, guint size)
{
  guint64 value = 0;

  while (size-- > 0)
    value = value << 8 | bytes[size];

  return value;
}

/* A program that writes to a pipe cannot fill in the sizes, so a chunk ends with the file. */
static const guint8 *
find_chunk (GBytes *contents, const char *name, gsize *out_size)
{
  gsize size = 0;
  const guint8 *bytes = g_bytes_get_data (contents, &size);

  if (size < RIFF_HEADER_SIZE || memcmp (bytes + 8, "WAVE", 4) != 0)
    return NULL;

  for (gsize at = RIFF_HEADER_SIZE; at + CHUNK_HEADER_SIZE <= size;)
    {
      gsize start = at + CHUNK_HEADER_SIZE;

      *out_size = MIN (read_le (bytes + at + 4, 4), size - start);
      if (memcmp (bytes + at, name, 4) == 0)
        return bytes + start;
      at = start + *out_size + *out_size % 2;
    }

  return NULL;
}

static Format
read_format (const guint8 *chunk, gsize size)
{
  Format format = { .encoding = (guint) read_le (chunk, 2),
                    .channels = (guint) read_le (chunk + 2, 2),
                    .rate = (guint) read_le (chunk + 4, 4),
                    .bits = (guint) read_le (chunk + 14, 2) };

  if (format.encoding == ENCODING_EXTENSIBLE && size >= SUBFORMAT_OFFSET + 2)
    format.encoding = (guint) read_le (chunk + SUBFORMAT_OFFSET, 2);

  return format;
}

static gboolean
has_known_encoding (const Format *format)
{
  if (format->encoding == ENCODING_FLOAT)
    return format->bits == 32 || format->bits == 64;

  return format->encoding == ENCODING_INTEGER && format->bits % 8 == 0 && format->bits >= 8
         && format->bits <= 32;
}

/* From -1 to 1. */
static double
read_sample (const Format *format, const guint8 *bytes)
{
  guint64 raw = read_le (bytes, format->bits / 8);
  guint32 word = (guint32) raw;
  float single;
  double value;

  if (format->encoding == ENCODING_INTEGER)
    return format->bits == 8 ? ((double) raw - 128) / 128
                             : (gint32) (word << (32 - format->bits)) / -(double) G_MININT32;

  memcpy (&single, &word, sizeof single);
  memcpy (&value, &raw, sizeof value);
  if (format->bits == 32)
    value = single;

  return isnan (value) ? 0 : CLAMP (value, -1, 1);
}

static double
sinc (double x)
{
  return fabs (x) < 1e-9 ? 1 : sin (G_PI * x) / (G_PI * x);
}

/* A Lanczos filter, which is @width input samples to a lobe. */
static double
interpolate (const float *input, gsize length, double position, double width)
{
  gsize first = (gsize) ceil (MAX (position - FILTER_LOBES * width, 0));
  double sum = 0;

  for (gsize i = first; i < length && (double) i < position + FILTER_LOBES * width; i++)
    {
      double x = ((double) i - position) / width;

      sum += input[i] * sinc (x) * sinc (x / FILTER_LOBES);
    }

  return sum / width;
}

static void
convert (GByteArray *samples, const Format *format, const guint8 *data, gsize length)
{
  g_autofree float *mono = g_new0 (float, length);
  double step = (double) format->rate / TC_SAMPLE_RATE;

  for (gsize i = 0; i < length; i++)
    for (guint channel = 0; channel < format->channels; channel++, data += format->bits / 8)
      mono[i] += (float) (read_sample (format, data) / format->channels);

  for (gsize i = 0; i < (guint64) length * TC_SAMPLE_RATE / format->rate; i++)
    {
      double value = format->rate == TC_SAMPLE_RATE
                         ? mono[i]
                         : interpolate (mono, length, (double) i * step, MAX (step, 1));
      double scaled = round (value * -G_MININT16);
      gint16 sample = (gint16) CLAMP (scaled, G_MININT16, G_MAXINT16);

      g_byte_array_append (samples, (const guint8 *) &sample, sizeof sample);
    }
}

gboolean
tc_wav_read (GByteArray *samples, GBytes *contents, const char *origin, GError **error)
{
  gsize format_size = 0;
  gsize data_size = 0;
  const guint8 *chunk = find_chunk (contents, "fmt ", &format_size);
  const guint8 *data = find_chunk (contents, "data", &data_size);
  Format format;
  gsize length;

  if (chunk == NULL || format_size < FORMAT_SIZE || data == NULL)
    return tc_error_at (error, origin, 0, _ ("The WAV file is damaged or cut short."));

  format = read_format (chunk, format_size);
  if (!has_known_encoding (&format))
    return tc_error_at (error, origin, 0,
                        _ ("The WAV file has encoding %u with %u bits. Save it as 16-bit PCM."),
                        format.encoding, format.bits);
  if (format.channels < 1 || format.channels > MAX_CHANNELS || format.rate < MIN_RATE
      || format.rate > MAX_RATE)
    return tc_error_at (error, origin, 0,
                        _ ("The WAV file’s channels (%u) or rate (%u Hz) are outside the limits: "
                           "1 to 8, and 8,000 to 192,000 Hz."),
                        format.channels, format.rate);

  length = data_size / format.channels / (format.bits / 8);
  if (length > (gsize) format.rate * TC_CLIP_MAX_SECONDS)
    return tc_error_at (error, origin, 0, _ ("The sound is over the limit of 5 minutes."));

  convert (samples, &format, data, length);
  return TRUE;
}

static void
append_le (GString *file, gsize value, guint size)
{
  for (guint i = 0; i < size; i++)
    g_string_append_c (file, (char) (value >> 8 * i));
}

GBytes *
tc_wav_write (GBytes *clip)
{
  gsize size = 0;
  const gint16 *samples = g_bytes_get_data (clip, &size);
  GString *file = g_string_new ("RIFF");

  append_le (file, strlen ("WAVE") + CHUNK_HEADER_SIZE + FORMAT_SIZE + CHUNK_HEADER_SIZE + size, 4);
  g_string_append (file, "WAVEfmt ");
  append_le (file, FORMAT_SIZE, 4);
  append_le (file, ENCODING_INTEGER, 2);
  append_le (file, 1, 2); /* channels */
  append_le (file, TC_SAMPLE_RATE, 4);
  append_le (file, TC_SAMPLE_RATE * sizeof *samples, 4);
  append_le (file, sizeof *samples, 2);
  append_le (file, 8 * sizeof *samples, 2);
  g_string_append (file, "data");
  append_le (file, size, 4);
  for (gsize i = 0; i < size / sizeof *samples; i++)
    append_le (file, (guint16) samples[i], 2);

  return g_string_free_to_bytes (file);
}
