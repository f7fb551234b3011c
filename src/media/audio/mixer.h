/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "media/amr.h"

/* A TcMixer adds up 20 ms of everything that is sounding. Start it as { 0 }. */
typedef struct
{
  gint32 foreground[TC_FRAME_SAMPLES];
  gint32 background[TC_FRAME_SAMPLES];
  gboolean has_foreground;
} TcMixer;

typedef enum
{
  TC_MIX_BACKGROUND, /* lowered for as long as something is in the foreground */
  TC_MIX_FOREGROUND,
} TcMixLayer;

void tc_mixer_add (TcMixer *self, TcMixLayer layer, const gint16 samples[TC_FRAME_SAMPLES]);
void tc_mixer_finish (const TcMixer *self, gint16 out[TC_FRAME_SAMPLES]);

/* The highest magnitude, up to G_MAXINT16. */
int tc_frame_get_peak (const gint16 samples[TC_FRAME_SAMPLES]);
