/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "mcptt/media.h"

/* AMR-WB frames, and the RTP payloads that carry them (RFC 4867). This needs no codec. */

#define TC_SAMPLE_RATE 16000
#define TC_FRAME_SAMPLES 320
#define TC_FRAME_TIME (20 * G_TIME_SPAN_MILLISECOND)

#define TC_AMR_MAX_FRAMES 12 /* in a packet: our maxptime is 240 */
#define TC_AMR_MAX_PAYLOAD_SIZE (1 + TC_AMR_MAX_FRAMES * 61)
#define TC_AMR_FILE_MAGIC "#!AMR-WB\n"

/* The types up to TC_AMR_HIGHEST_MODE are speech, at rising bit rates. */
typedef enum
{
  TC_AMR_HIGHEST_MODE = 8,
  TC_AMR_SID = 9,
  TC_AMR_LOST = 14,
  TC_AMR_NO_DATA = 15,
} TcAmrType;

#define TC_AMR_NO_REQUEST 15

/* A frame as files and codecs have it: a byte with its type, then its bits. The rest is zero,
 * because the decoder reads past the end of a short frame. */
typedef struct
{
  guint8 bytes[64];
} TcAmrFrame;

typedef struct
{
  guint mode_request; /* the highest mode that its sender wants to be sent */
  guint n_frames;
  TcAmrFrame frames[TC_AMR_MAX_FRAMES];
} TcAmrPayload;

/* One with no bits: TC_AMR_LOST or TC_AMR_NO_DATA. */
TcAmrFrame tc_amr_frame_make_empty (TcAmrType type);
TcAmrType tc_amr_frame_get_type (const TcAmrFrame *self);
gboolean tc_amr_frame_is_damaged (const TcAmrFrame *self);

/* With its first byte. 0 for a reserved type. */
gsize tc_amr_frame_get_size (const TcAmrFrame *self);

/* Fails on a reserved frame type, and on a size that disagrees with the contents. That tells the
 * layouts apart, so an unknown *@layout is replaced by the one that fits. */
gboolean tc_amr_unpack (TcAmrPayload *self, McpttLayout *layout, const guint8 *bytes, gsize size);

/* Returns the size. An unknown @layout stands for the one that is mandatory. */
gsize tc_amr_pack (const TcAmrPayload *self, McpttLayout layout,
                   guint8 out[TC_AMR_MAX_PAYLOAD_SIZE]);

/* The highest mode of @mode_set (0 for all) that obeys @mode_request, or else its lowest. */
guint tc_amr_choose_mode (guint mode_set, guint mode_request);
