/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <gio/gio.h>

/* Changes small private files on a thread, in order, so that a stalled disk holds up no alert. */
typedef struct _TcFileQueue TcFileQueue;

/* On the main loop. @error is NULL if the file was written. */
typedef void (*TcFileWrittenFunc) (const char *path, const GError *error, gpointer data);

TcFileQueue *tc_file_queue_new (void);

/* Waits for what is left to do, but tells nobody how that went. */
void tc_file_queue_free (TcFileQueue *self);

/* Replaces the file whole, and makes its folder if need be. @func may be NULL. */
void tc_file_queue_write (TcFileQueue *self, const char *path, GBytes *contents,
                          TcFileWrittenFunc func, gpointer data);
void tc_file_queue_write_text (TcFileQueue *self, const char *path, const char *text,
                               TcFileWrittenFunc func, gpointer data);

void tc_file_queue_touch (TcFileQueue *self, const char *path);
void tc_file_queue_remove (TcFileQueue *self, const char *path);
