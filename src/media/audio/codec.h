/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "media/amr.h"

/* The AMR-WB encoder and decoder. Each keeps the state of one stream. */
typedef struct _TcEncoder TcEncoder;
typedef struct _TcDecoder TcDecoder;

TcEncoder *tc_encoder_new (void);
void tc_encoder_free (TcEncoder *self);
TcAmrFrame tc_encoder_encode (TcEncoder *self, guint mode, const gint16 samples[TC_FRAME_SAMPLES]);

TcDecoder *tc_decoder_new (void);
void tc_decoder_free (TcDecoder *self);

/* For a frame that is lost or damaged, it fades the speech out or goes on with comfort noise. */
void tc_decoder_decode (TcDecoder *self, const TcAmrFrame *frame, gint16 out[TC_FRAME_SAMPLES]);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (TcEncoder, tc_encoder_free)
G_DEFINE_AUTOPTR_CLEANUP_FUNC (TcDecoder, tc_decoder_free)
