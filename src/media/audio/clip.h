/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "media/amr.h"

/* A clip is a GBytes of sound: gint16 samples of one channel at TC_SAMPLE_RATE. Any thread may read
 * or write one, and the main thread should not. */

#define TC_CLIP_MAX_SECONDS 300
#define TC_CLIP_MAX_FRAMES (TC_CLIP_MAX_SECONDS * TC_SAMPLE_RATE / TC_FRAME_SAMPLES)

/* From the contents of a WAV or an AMR-WB file. @origin names them in errors. */
GBytes *tc_clip_parse (GBytes *contents, const char *origin, GError **error);
GBytes *tc_clip_load (const char *path, GError **error);

/* Copies frame number @index, padded with silence. FALSE if that is past the end. */
gboolean tc_clip_get_frame (GBytes *clip, guint index, gint16 out[TC_FRAME_SAMPLES]);
