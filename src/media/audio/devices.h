/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "media/amr.h"
#include "media/audio/survey.h"

/* TcDevices are the chosen speaker and microphone. Each has a stream only while it is wanted, and
 * gets it back when it is plugged in again. They live on the thread that made them. */
typedef struct _TcDevices TcDevices;

typedef struct
{
  void (*fill) (gint16 samples[TC_FRAME_SAMPLES], gpointer data);
  void (*captured) (const gint16 samples[TC_FRAME_SAMPLES], gpointer data);
  void (*surveyed) (TcSoundSurvey *survey, gpointer data);
} TcDevicesHandlers;

/* Both are the system's defaults at first. */
TcDevices *tc_devices_new (const TcDevicesHandlers *handlers, gpointer data);
void tc_devices_free (TcDevices *self);

/* @name is a device's, or TC_SOUND_NONE, or NULL for the system's default. */
void tc_devices_choose (TcDevices *self, TcSoundRole role, const char *name);

/* Not from within the fill or the captured handler. */
void tc_devices_set_wanted (TcDevices *self, TcSoundRole role, gboolean is_wanted);

/* Whether that device is known to be of no use. */
gboolean tc_devices_lack (TcDevices *self, TcSoundRole role);

/* Waits up to five seconds for one survey, on the calling thread. */
TcSoundSurvey *tc_devices_survey_once (const char *speaker, const char *microphone);
