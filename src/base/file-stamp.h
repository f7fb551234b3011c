/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <glib.h>

/* A TcFileStamp remembers how a file stood, or the XML files of a folder, so that a change can be
 * noticed without reading them. */
typedef struct
{
  char *path; /* NULL for none */
  char *state;
} TcFileStamp;

/* Take it before reading @path, so that a change during the reading is noticed too. */
void tc_file_stamp_init (TcFileStamp *self, const char *path);
void tc_file_stamp_clear (TcFileStamp *self);

/* Takes it again, and returns whether anything has changed. */
gboolean tc_file_stamp_update (TcFileStamp *self);
