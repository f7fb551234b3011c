/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "media/audio/codec.h"

#include <opencore-amrwb/dec_if.h>
#include <vo-amrwbenc/enc_if.h>

TcEncoder *
tc_encoder_new (void)
{
  return E_IF_init ();
}

void
tc_encoder_free (TcEncoder *self)
{
  E_IF_exit (self);
}

TcAmrFrame
tc_encoder_encode (TcEncoder *self, guint mode, const gint16 samples[TC_FRAME_SAMPLES])
{
  const gboolean with_dtx = FALSE;
  TcAmrFrame frame = { { 0 } };

  E_IF_encode (self, (int) mode, samples, frame.bytes, with_dtx);
  return frame;
}

TcDecoder *
tc_decoder_new (void)
{
  return D_IF_init ();
}

void
tc_decoder_free (TcDecoder *self)
{
  D_IF_exit (self);
}

void
tc_decoder_decode (TcDecoder *self, const TcAmrFrame *frame, gint16 out[TC_FRAME_SAMPLES])
{
  /* The library ignores a frame's own mark of damage. */
  TcAmrFrame given =
      tc_amr_frame_is_damaged (frame) ? tc_amr_frame_make_empty (TC_AMR_LOST) : *frame;

  D_IF_decode (self, given.bytes, out, _good_frame);
}
