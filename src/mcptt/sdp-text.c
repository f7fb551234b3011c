/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "mcptt/sdp-text.h"

#include "base/text.h"

#define MAX_STREAMS 64

static void
stream_clear (gpointer stream)
{
  g_strfreev (((McpttSdpStream *) stream)->words);
}

/* @lines starts at the media line. */
static gboolean
add_stream (McpttSdpText *self, char **lines)
{
  const char *line = *lines + strlen ("m=");
  McpttSdpStream stream = { .lines = lines + 1 };

  if (self->streams->len == MAX_STREAMS
      || !g_regex_match_simple ("^[a-z]+ +\\d{1,5}(/\\d+)? +[\\w/]+ +[\\w.*-][\\w.* -]*$", line,
                                G_REGEX_RAW | G_REGEX_CASELESS, 0))
    return FALSE;

  stream.words = tc_text_split_words (line);
  stream.media = stream.words[0];
  stream.port = (guint) g_ascii_strtoull (stream.words[1], NULL, 10);
  stream.protocol = stream.words[2];
  stream.formats = stream.words + 3;
  g_array_append_val (self->streams, stream);
  return TRUE;
}

gboolean
mcptt_sdp_text_parse (McpttSdpText *self, GBytes *bytes)
{
  g_autofree char *text = tc_text_decode (bytes);

  self->lines = tc_text_printable_lines (text != NULL ? text : "");
  self->streams = g_array_new (FALSE, FALSE, sizeof (McpttSdpStream));
  g_array_set_clear_func (self->streams, stream_clear);

  for (char **line = self->lines; *line != NULL; line++)
    if (g_str_has_prefix (*line, "m=") && !add_stream (self, line))
      return FALSE;

  return self->streams->len > 0;
}

void
mcptt_sdp_text_clear (McpttSdpText *self)
{
  g_clear_pointer (&self->streams, g_array_unref);
  g_clear_pointer (&self->lines, g_strfreev);
}

const char *
mcptt_sdp_find_line (char **lines, const char *start)
{
  gsize length = strlen (start);

  for (; *lines != NULL && !g_str_has_prefix (*lines, "m="); lines++)
    if (g_ascii_strncasecmp (*lines, start, length) == 0)
      return *lines + length + strspn (*lines + length, " ");

  return NULL;
}

const char *
mcptt_sdp_stream_get_attribute (const McpttSdpStream *stream, const char *name, const char *format)
{
  g_autofree char *start = g_strdup_printf ("a=%s:%s ", name, format);

  return mcptt_sdp_find_line (stream->lines, start);
}

gboolean
mcptt_sdp_stream_is_audio (const McpttSdpStream *stream)
{
  return stream->port != 0 && g_ascii_strcasecmp (stream->media, "audio") == 0
         && strcasestr (stream->protocol, "RTP") != NULL;
}

gboolean
mcptt_sdp_stream_is_floor (const McpttSdpStream *stream)
{
  return stream->port != 0 && g_ascii_strcasecmp (stream->formats[0], "MCPTT") == 0;
}

gboolean
mcptt_sdp_stream_is_amr_wb (const McpttSdpStream *stream, const char *format)
{
  const char *codec = mcptt_sdp_stream_get_attribute (stream, "rtpmap", format);

  return codec != NULL && g_ascii_strncasecmp (codec, "AMR-WB/", strlen ("AMR-WB/")) == 0;
}
