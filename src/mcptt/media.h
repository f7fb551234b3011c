/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <glib.h>

/* A McpttMedia is what one side's SDP says of a call's speech and floor control (TS 24.380 4.3). */

/* Whether speech can flow, and if not, why. */
typedef enum
{
  MCPTT_SPEECH_ABSENT, /* no audio stream, or an inactive one */
  MCPTT_SPEECH_USABLE,
  MCPTT_SPEECH_ENCRYPTED,
  MCPTT_SPEECH_NO_CODEC,
  MCPTT_SPEECH_NO_ADDRESS,
} McpttSpeech;

/* The payload formats of RFC 4867. */
typedef enum
{
  MCPTT_LAYOUT_BANDWIDTH_EFFICIENT,
  MCPTT_LAYOUT_OCTET_ALIGNED,
  MCPTT_LAYOUT_UNKNOWN, /* the SDP does not describe its payload type; the packets will tell */
} McpttLayout;

typedef struct
{
  char host[46]; /* numeric */
  guint16 port;  /* 0 if there is no such stream */
} McpttEndpoint;

/* The parameters of "a=fmtp:MCPTT". The numbers are 0 when absent. */
typedef struct
{
  gboolean queueing;
  guint8 priority;
  gboolean granted;
  gboolean implicit_request;
  guint32 audio_ssrc;
  guint32 floor_ssrc; /* for the header of floor messages that are sent to this side */
} McpttFloorOptions;

typedef struct
{
  McpttSpeech speech;
  McpttEndpoint audio;
  guint8 payload_type; /* with which this side wants to be sent speech */
  McpttLayout layout;
  guint16 mode_set; /* a bit for each mode that is allowed; 0 for all */
  gboolean sends;
  gboolean receives;

  McpttEndpoint floor;
  McpttFloorOptions options;

  guint audio_stream; /* which of the description's streams those two are */
  guint floor_stream;
} McpttMedia;

/* Returns whether @sdp can be read at all. *@self is filled in either way. */
gboolean mcptt_media_parse (McpttMedia *self, GBytes *sdp);

/* Why a call is silent, in plain words. NULL for MCPTT_SPEECH_USABLE. */
const char *mcptt_speech_explain (McpttSpeech speech);
