/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "server/queue-link.h"

/* TcScheduler decides when each device that has something to hear may be sent it. Desks are served
 * at once. Radios are served in turn with the time that is left, but never left out altogether. */
typedef struct _TcScheduler TcScheduler;

/* Gives the object of a link its turn. */
typedef void (*TcSchedulerFunc) (gpointer object);

TcScheduler *tc_scheduler_new (TcSchedulerFunc func);
void tc_scheduler_free (TcScheduler *self);

/* A link that is waiting already keeps its place. To withdraw it, move it out of its queue. */
void tc_scheduler_add (TcScheduler *self, TcQueueLink *link, gboolean is_desk);

/* Says that a desk has more to hear than can be under way at once. */
void tc_scheduler_favour_desks (TcScheduler *self);
