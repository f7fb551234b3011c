/* SPDX-License-Identifier: GPL-3.0-or-later */

#include <math.h>

#include "mcptt/sdp.h"
#include "media/audio/clip.h"
#include "media/audio/jitter-buffer.h"
#include "media/audio/spurt.h"
#include "media/audio/wav.h"

static TcAmrFrame
make_frame (guint number)
{
  return (TcAmrFrame){ { 0x04, (guint8) number, (guint8) (number >> 8) } };
}

/* The number of the next frame, or -1 for a gap. */
static int
take_number (TcJitterBuffer *buffer)
{
  TcAmrFrame frame;

  return tc_jitter_buffer_take (buffer, &frame) && tc_amr_frame_get_type (&frame) == 0
             ? frame.bytes[1] | frame.bytes[2] << 8
             : -1;
}

/* The timestamps wrap at the second frame. */
static gboolean
put_number (TcJitterBuffer *buffer, guint number)
{
  TcAmrFrame frame = make_frame (number);

  return tc_jitter_buffer_put (buffer, G_MAXUINT32 - 100 + number * TC_FRAME_SAMPLES, &frame);
}

static void
test_reordering_and_gaps (void)
{
  static const int arrivals[] = { 0, 2, 1, 1, 4, -1, -1, -1, -1, -1, -1, -1, 12, -1, -1 };
  static const int played[] = { -1, -1, 0, 1, 2, -1, 4, -1, -1, -1, -1, -1, -1, -1, 12 };
  g_autoptr (TcJitterBuffer) buffer = tc_jitter_buffer_new ();

  for (gsize i = 0; i < G_N_ELEMENTS (arrivals); i++)
    {
      g_assert_true (arrivals[i] < 0 || put_number (buffer, (guint) arrivals[i]));
      g_assert_cmpint (take_number (buffer), ==, played[i]);
    }

  g_assert_false (put_number (buffer, 3));
}

/* Over five minutes, with the sender's clock 1% slow and 1% fast. */
static void
test_drift (void)
{
  for (guint rate = 99; rate <= 101; rate += 2)
    {
      g_autoptr (TcJitterBuffer) buffer = tc_jitter_buffer_new ();
      guint sent = 0;
      guint played = 0;

      for (guint turn = 0; turn < 15000; turn++)
        {
          while (sent <= turn * rate / 100)
            put_number (buffer, sent++);
          played += take_number (buffer) >= 0;
          g_assert_cmpuint (tc_jitter_buffer_get_length (buffer), <=, 5);
        }

      g_assert_cmpuint (played + 3, >=, MIN (sent, 15000));
    }
}

static void
test_spurt_tells_dtx_from_loss (void)
{
  const TcAmrFrame speech = make_frame (0);
  const TcAmrFrame silence = { { 0x4c } };
  g_autoptr (TcSpurt) spurt = tc_spurt_new ();

  tc_spurt_add (spurt, 2 * TC_FRAME_SAMPLES, &speech);
  tc_spurt_add (spurt, 0, &speech);
  tc_spurt_add (spurt, 3 * TC_FRAME_SAMPLES, &silence);
  tc_spurt_add (spurt, 11 * TC_FRAME_SAMPLES, &speech);
  tc_spurt_add (spurt, 1000000, &speech);
  g_assert_cmpint (tc_spurt_get_duration (spurt), ==, 13 * TC_FRAME_TIME);
  g_assert_cmpuint (tc_spurt_count_missing (spurt), ==, 1);
}

static void
test_modes (void)
{
  g_assert_cmpuint (tc_amr_choose_mode (0, TC_AMR_NO_REQUEST), ==, 8);
  g_assert_cmpuint (tc_amr_choose_mode (1 << 0 | 1 << 2, TC_AMR_NO_REQUEST), ==, 2);
  g_assert_cmpuint (tc_amr_choose_mode (1 << 0 | 1 << 2, 1), ==, 0);
  g_assert_cmpuint (tc_amr_choose_mode (1 << 2, 0), ==, 2);
}

static void
test_answer (void)
{
  static const char text[] =
      "v=0\nc=IN IP4 127.0.0.1\nm=audio 4000 RTP/AVP 96 98 99\na=rtpmap:96 AMR-WB/16000\n"
      "a=fmtp:96 crc=1\na=rtpmap:98 AMR-WB/16000\na=fmtp:98 octet-align=1\n"
      "a=rtpmap:99 AMR-WB/16000\na=fmtp:99 mode-set=0,2\n"
      "m=application 4002 UDP MCPTT\na=fmtp:MCPTT mc_priority=7:mc_granted:mc_implicit_request\n";
  g_autoptr (GBytes) offer = g_bytes_new_static (text, strlen (text));
  g_autoptr (McpttSdp) sdp = mcptt_sdp_new ("127.0.0.1");
  g_autoptr (GBytes) bytes = NULL;
  McpttMedia answer;

  mcptt_sdp_set_media (sdp, &(McpttSdpSetup){ 5000, 5002, .priority = 3, .is_server = TRUE });
  mcptt_sdp_allow_implicit_request (sdp);
  bytes = mcptt_sdp_describe (sdp, offer);
  g_assert_true (mcptt_media_parse (&answer, bytes));
  g_assert_cmpuint (answer.payload_type, ==, 99);
  g_assert_cmpuint (answer.mode_set, ==, 5);
  g_assert_cmpuint (answer.options.priority, ==, 3);
  g_assert_true (answer.options.implicit_request && answer.options.audio_ssrc != 0);
  g_assert_false (answer.options.granted || answer.options.queueing);
}

/* A tone at 48 kHz keeps its level, unless it is too high for 16 kHz and would fold back. */
static void
test_resampling (void)
{
  for (guint hertz = 1000; hertz <= 13000; hertz += 12000)
    {
      gint16 tone[4800];
      g_autoptr (GBytes) samples = g_bytes_new_static (tone, sizeof tone);
      g_autoptr (GBytes) file = NULL;
      g_autoptr (GBytes) clip = NULL;
      gint16 frame[TC_FRAME_SAMPLES];
      int peak = 0;

      for (gsize i = 0; i < G_N_ELEMENTS (tone); i++)
        tone[i] = (gint16) (10000 * sin (2 * G_PI * hertz * (double) i / 48000));
      file = tc_wav_write (samples);
      memcpy ((guint8 *) g_bytes_get_data (file, NULL) + 24, &(guint32){ GUINT32_TO_LE (48000) },
              4);

      clip = tc_clip_parse (file, "tone", NULL);
      g_assert_cmpuint (g_bytes_get_size (clip), ==, sizeof tone / 3);
      tc_clip_get_frame (clip, 2, frame);
      for (guint i = 0; i < TC_FRAME_SAMPLES; i++)
        peak = MAX (peak, frame[i]);
      g_assert_cmpfloat_with_epsilon (peak, hertz < 8000 ? 10000 : 0, 100);
    }
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/jitter-buffer/reordering-and-gaps", test_reordering_and_gaps);
  g_test_add_func ("/jitter-buffer/drift", test_drift);
  g_test_add_func ("/media/dtx", test_spurt_tells_dtx_from_loss);
  g_test_add_func ("/media/modes", test_modes);
  g_test_add_func ("/media/answer", test_answer);
  g_test_add_func ("/media/resampling", test_resampling);
  return g_test_run ();
}
