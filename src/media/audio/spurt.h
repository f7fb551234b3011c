/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "media/amr.h"

/* A TcSpurt collects what one talker says in one go: the frames as they came, put in order, with
 * each gap marked. It depends on no speaker and no jitter buffer. */
typedef struct
{
  char *talker; /* NULL if not known */
  gint64 start; /* Unix microseconds */
  GArray *frames;
  guint32 timestamp; /* of the first of those */
} TcSpurt;

TcSpurt *tc_spurt_new (void);
void tc_spurt_free (TcSpurt *self);

/* FALSE if it would become longer than a clip may be, and so @frame must begin another. */
gboolean tc_spurt_add (TcSpurt *self, guint32 timestamp, const TcAmrFrame *frame);

GTimeSpan tc_spurt_get_duration (const TcSpurt *self);
guint tc_spurt_count_missing (const TcSpurt *self);

/* The contents of an AMR-WB file. */
GBytes *tc_spurt_write (const TcSpurt *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (TcSpurt, tc_spurt_free)
