/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <glib.h>

/* Reads a WAV file into a clip's samples, and writes a clip as one. */

/* It takes whole numbers of 8 to 32 bits and floats of 32 or 64, up to 8 channels, and 8 to 192
 * kHz. */
gboolean tc_wav_read (GByteArray *samples, GBytes *contents, const char *origin, GError **error);

GBytes *tc_wav_write (GBytes *clip);
