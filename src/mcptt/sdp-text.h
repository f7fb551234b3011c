/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

/* Private to src/mcptt. A McpttSdpText is a session description, split into its streams.
 *
 * sofia-sip's sdp_parse() is no choice for a peer's bytes: on some malformed lines it allocates
 * until the memory is gone. */

#include <glib.h>

#define MCPTT_SDP_MAX_FORMATS 128

typedef struct
{
  GStrv words; /* of "m=audio 4000 RTP/AVP 0 97", to which the next three point */
  const char *media;
  const char *protocol;
  char **formats; /* at least one */
  guint port;
  char **lines; /* those after the media line, up to the end of the description */
} McpttSdpStream;

typedef struct
{
  GStrv lines; /* printable, because an answer echoes parts of them */
  GArray *streams;
} McpttSdpText;

/* FALSE if it has no stream, more than 64, or a media line that cannot be read. */
gboolean mcptt_sdp_text_parse (McpttSdpText *self, GBytes *bytes);
void mcptt_sdp_text_clear (McpttSdpText *self);

/* What follows @start in the first such line before the next media line, or NULL. */
const char *mcptt_sdp_find_line (char **lines, const char *start);

/* What follows "a=NAME:FORMAT " in @stream, or NULL. */
const char *mcptt_sdp_stream_get_attribute (const McpttSdpStream *stream, const char *name,
                                            const char *format);

gboolean mcptt_sdp_stream_is_audio (const McpttSdpStream *stream);
gboolean mcptt_sdp_stream_is_floor (const McpttSdpStream *stream);
gboolean mcptt_sdp_stream_is_amr_wb (const McpttSdpStream *stream, const char *format);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (McpttSdpText, mcptt_sdp_text_clear)
