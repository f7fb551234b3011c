/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "desk/desk.h"

/* A real tocsin-server and real radios (tocsin-cli) on loopback, in a folder that goes with them.
 * The desk hears of all this over SIP and in no other way. */
typedef struct _TcExercise TcExercise;

/* Either the configuration for the exercise's desk, or why there is none. */
typedef void (*TcExerciseFunc) (const char *config_path, const GError *error, gpointer data);

/* @site_config is the path of the real desk's, which may have targets that want the exercise's
 * events, or NULL. */
TcExercise *tc_exercise_new (const char *site_config, TcExerciseFunc on_ready, gpointer data,
                             GError **error);

/* Ends the processes and removes the folder. */
void tc_exercise_free (TcExercise *self);

/* The scenario begins once @desk is listening. */
void tc_exercise_play_to (TcExercise *self, TcDesk *desk);
void tc_exercise_raise_another (TcExercise *self);
