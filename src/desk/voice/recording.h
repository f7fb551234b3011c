/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "base/worker.h"
#include "desk/config/config.h"
#include "desk/journal/event.h"

/* A recording is an AMR-WB file in the data folder, which a TC_EVENT_SPEECH names and vouches for
 * by its hash. Any thread may use these, and all but the first wait for the disk. */

#define TC_RECORDINGS_FOLDER "recordings"
#define TC_RECORDING_SUFFIX ".awb"

/* The absolute path of an event's file. NULL if @file is NULL, or is no name that we would give. */
char *tc_recording_get_path (const char *data_dir, const char *file);

/* Fails if the file is gone, or is not what was recorded. */
GBytes *tc_recording_read (const char *data_dir, const TcEvent *speech, GError **error);

/* Checks every recording that the journal names and does not say was removed. Adds a sentence for
 * each bad one to @problems, which owns them. */
gboolean tc_recordings_verify (const TcConfig *config, guint *out_count, GPtrArray *problems,
                               GError **error);

/* Saves a recording as a WAV file, off the main thread. It needs no running desk. */
void tc_recording_save_async (const TcConfig *config, const TcEvent *speech, GFile *destination,
                              GAsyncReadyCallback callback, gpointer data);
gboolean tc_recording_save_finish (GAsyncResult *result, GError **error);
