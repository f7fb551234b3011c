/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "mcptt/media.h"

#include <gio/gio.h>
#include <glib/gi18n.h>

#include "base/text.h"
#include "mcptt/sdp-text.h"

#define FIRST_DYNAMIC_TYPE 96
#define LAST_DYNAMIC_TYPE 127
#define HIGHEST_MODE 8

/* The value of @name in an fmtp line, which is empty for a bare name. NULL if it is not there. */
static char *
find_parameter (const char *fmtp, const char *name)
{
  /* Some servers put colons or spaces between the parameters. */
  g_autofree char *pattern = g_strdup_printf ("(?:^|[;: ])%s(?: *= *([0-9, ]*)|[;: ]|$)", name);
  g_autoptr (GRegex) regex = NULL;
  g_autoptr (GMatchInfo) match = NULL;
  char *value;

  if (fmtp == NULL || strcasestr (fmtp, name) == NULL)
    return NULL;

  regex = g_regex_new (pattern, G_REGEX_RAW | G_REGEX_CASELESS, 0, NULL);
  if (!g_regex_match (regex, fmtp, 0, &match))
    return NULL;

  value = g_match_info_fetch (match, 1);
  return value != NULL ? value : g_strdup ("");
}

static gboolean
has_parameter (const char *fmtp, const char *name)
{
  g_autofree char *value = find_parameter (fmtp, name);

  return value != NULL;
}

/* 0 if it is absent or out of range. */
static guint32
get_number (const char *fmtp, const char *name, guint32 max)
{
  g_autofree char *text = find_parameter (fmtp, name);
  guint64 value = 0;

  return tc_text_to_unsigned (text, max, &value) ? (guint32) value : 0;
}

static guint16
read_mode_set (const char *fmtp)
{
  g_autofree char *text = find_parameter (fmtp, "mode-set");
  g_auto (GStrv) modes = g_strsplit (text != NULL ? text : "", ",", -1);
  guint16 set = 0;
  guint64 mode = 0;

  for (guint i = 0; modes[i] != NULL; i++)
    if (tc_text_to_unsigned (modes[i], HIGHEST_MODE, &mode))
      set |= 1 << mode;

  return set;
}

static gboolean
read_endpoint (McpttEndpoint *self, const McpttSdpText *text, const McpttSdpStream *stream)
{
  const char *own = mcptt_sdp_find_line (stream->lines, "c=");
  const char *line = own != NULL ? own : mcptt_sdp_find_line (text->lines, "c=");
  const char *host = line != NULL ? strrchr (line, ' ') : NULL;
  g_autoptr (GInetAddress) address =
      host != NULL ? g_inet_address_new_from_string (host + 1) : NULL;
  g_autofree char *canonical = NULL;

  if (address == NULL || g_inet_address_get_is_any (address)
      || g_inet_address_get_is_multicast (address) || stream->port > G_MAXUINT16)
    return FALSE;

  canonical = g_inet_address_to_string (address);
  g_strlcpy (self->host, canonical, sizeof self->host);
  self->port = (guint16) stream->port;
  return TRUE;
}

/* A stream's own direction overrides the session's (RFC 4566 6). */
static void
read_direction (McpttMedia *self, char **lines)
{
  static const struct
  {
    const char *line;
    gboolean sends;
    gboolean receives;
  } directions[] = { { "a=sendrecv", TRUE, TRUE },
                     { "a=sendonly", TRUE, FALSE },
                     { "a=recvonly", FALSE, TRUE },
                     { "a=inactive", FALSE, FALSE } };

  for (gsize i = 0; i < G_N_ELEMENTS (directions); i++)
    if (mcptt_sdp_find_line (lines, directions[i].line) != NULL)
      {
        self->sends = directions[i].sends;
        self->receives = directions[i].receives;
      }
}

/* One server describes no payload type, so a dynamic one with no rtpmap is taken for AMR-WB. */
static gboolean
read_format (McpttMedia *self, const McpttSdpStream *stream, const char *format)
{
  const char *fmtp = mcptt_sdp_stream_get_attribute (stream, "fmtp", format);
  gboolean is_described = mcptt_sdp_stream_get_attribute (stream, "rtpmap", format) != NULL;
  guint64 type = 0;

  if (!tc_text_to_unsigned (format, LAST_DYNAMIC_TYPE, &type)
      || (is_described ? !mcptt_sdp_stream_is_amr_wb (stream, format) : type < FIRST_DYNAMIC_TYPE)
      || get_number (fmtp, "crc", 1) == 1 || get_number (fmtp, "robust-sorting", 1) == 1
      || has_parameter (fmtp, "interleaving"))
    return FALSE;

  self->payload_type = (guint8) type;
  self->mode_set = read_mode_set (fmtp);
  if (get_number (fmtp, "octet-align", 1) == 1)
    self->layout = MCPTT_LAYOUT_OCTET_ALIGNED;
  else
    self->layout = is_described ? MCPTT_LAYOUT_BANDWIDTH_EFFICIENT : MCPTT_LAYOUT_UNKNOWN;

  return TRUE;
}

/* McpttLayout is in the order of our preference. */
static gboolean
choose_format (McpttMedia *self, const McpttSdpStream *stream)
{
  gboolean found = FALSE;

  for (guint i = 0; stream->formats[i] != NULL && i < MCPTT_SDP_MAX_FORMATS; i++)
    {
      McpttMedia candidate = *self;

      if (read_format (&candidate, stream, stream->formats[i])
          && (!found || candidate.layout < self->layout))
        {
          *self = candidate;
          found = TRUE;
        }
    }

  return found;
}

static McpttSpeech
read_audio (McpttMedia *self, const McpttSdpText *text, const McpttSdpStream *stream)
{
  self->sends = self->receives = TRUE;
  read_direction (self, text->lines);
  read_direction (self, stream->lines);

  /* Encrypted frames would decode to loud noise. */
  if (strcasestr (stream->protocol, "SAVP") != NULL)
    return MCPTT_SPEECH_ENCRYPTED;
  if (!self->sends && !self->receives)
    return MCPTT_SPEECH_ABSENT;
  if (g_ascii_strncasecmp (stream->protocol, "RTP/AVP", strlen ("RTP/AVP")) != 0
      || !choose_format (self, stream))
    return MCPTT_SPEECH_NO_CODEC;

  return read_endpoint (&self->audio, text, stream) ? MCPTT_SPEECH_USABLE : MCPTT_SPEECH_NO_ADDRESS;
}

static McpttFloorOptions
read_options (const McpttSdpStream *stream)
{
  const char *fmtp = mcptt_sdp_stream_get_attribute (stream, "fmtp", "MCPTT");

  return (McpttFloorOptions){
    .queueing = has_parameter (fmtp, "mc_queueing"),
    .priority = (guint8) get_number (fmtp, "mc_priority", G_MAXUINT8),
    .granted = has_parameter (fmtp, "mc_granted"),
    .implicit_request = has_parameter (fmtp, "mc_implicit_request"),
    .audio_ssrc = get_number (fmtp, "mc_ssrc", G_MAXUINT32),
    .floor_ssrc = get_number (fmtp, "mc_floor_ssrc", G_MAXUINT32),
  };
}

gboolean
mcptt_media_parse (McpttMedia *self, GBytes *sdp)
{
  g_auto (McpttSdpText) text = { NULL };
  gboolean has_floor = FALSE;

  g_return_val_if_fail (self != NULL && sdp != NULL, FALSE);

  *self = (McpttMedia){ .speech = MCPTT_SPEECH_ABSENT };
  if (!mcptt_sdp_text_parse (&text, sdp))
    return FALSE;

  for (guint i = 0; i < text.streams->len; i++)
    {
      const McpttSdpStream *stream = &g_array_index (text.streams, McpttSdpStream, i);

      if (mcptt_sdp_stream_is_audio (stream) && self->speech != MCPTT_SPEECH_USABLE)
        {
          self->speech = read_audio (self, &text, stream);
          self->audio_stream = i;
        }
      else if (mcptt_sdp_stream_is_floor (stream) && !has_floor)
        {
          has_floor = TRUE;
          read_endpoint (&self->floor, &text, stream);
          self->options = read_options (stream);
          self->floor_stream = i;
        }
    }

  /* A floor server that cannot be reached must not pass for a call without floor control. */
  if (self->speech == MCPTT_SPEECH_USABLE && has_floor && self->floor.port == 0)
    self->speech = MCPTT_SPEECH_NO_ADDRESS;

  return TRUE;
}

const char *
mcptt_speech_explain (McpttSpeech speech)
{
  switch (speech)
    {
    case MCPTT_SPEECH_ABSENT:
      return _ ("The other side has no audio for this call.");
    case MCPTT_SPEECH_ENCRYPTED:
      return _ ("The call is encrypted (SRTP), and Tocsin has no keys for that.");
    case MCPTT_SPEECH_NO_CODEC:
      return _ ("The call does not offer the AMR-WB codec in a form that Tocsin knows.");
    case MCPTT_SPEECH_NO_ADDRESS:
      return _ ("The call names no address for its audio that can be reached from here.");
    default:
      return NULL;
    }
}
