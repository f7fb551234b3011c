/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <glib.h>

/* One run: its clock, its chance and its verdict. */
typedef struct
{
  GRand *chance;
  gint64 now;
  gboolean tracing;
  gboolean failed;
  GSequence *agenda;
  guint64 scheduled;
  GPtrArray *memory;
} World;

#define N_DESKS 2
#define N_STATIONS 4 /* the desks, then the radios */
#define N_GROUPS 2

#define MILLISECONDS(n) ((n) *G_TIME_SPAN_MILLISECOND)
#define SECONDS(n) ((n) *G_TIME_SPAN_SECOND)

extern const char *const user_ids[N_STATIONS];
extern const char *const group_ids[N_GROUPS];

guint find_user (const char *id);
guint find_group (const char *id);

typedef void (*Action) (gpointer data);

void world_init (World *self, guint32 seed, gboolean tracing);
void world_clear (World *self);

/* Zeroed, and freed with the world. */
gpointer world_alloc (World *self, gsize size);

/* From 0 to just under @limit. */
guint world_pick (World *self, gint64 limit);
gboolean world_happens (World *self, guint percent);

void world_schedule (World *self, gint64 delay, Action action, gpointer data);

/* Until nothing is left to happen, or something has failed. */
void world_run (World *self);

void world_trace (World *self, const char *format, ...) G_GNUC_PRINTF (2, 3);
void world_require (World *self, gboolean condition, const char *format, ...) G_GNUC_PRINTF (3, 4);
