/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <glib.h>

/* Finds a time for chores that can wait: when events have been few for a moment, or when so many
 * have come that the chores should wait no longer. */
typedef struct _TcIdleDetector TcIdleDetector;

/* @events is how many have come since the last time. */
typedef void (*TcIdleDetectorFunc) (guint events, gpointer data);

TcIdleDetector *tc_idle_detector_new (TcIdleDetectorFunc func, gpointer data);
void tc_idle_detector_free (TcIdleDetector *self);

/* Call it for each event. */
void tc_idle_detector_count_event (TcIdleDetector *self);
