/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <glib.h>

/* A TcQueueLink is the part of an object by which it waits in one of several GQueues, or in none.
 * Set @list.data to the object. A move allocates nothing, and takes constant time. */
typedef struct
{
  GList list;
  GQueue *queue;
} TcQueueLink;

/* To the back of @queue, or out of any if that is NULL. */
static inline void
tc_queue_link_move (TcQueueLink *self, GQueue *queue)
{
  if (self->queue != NULL)
    g_queue_unlink (self->queue, &self->list);
  if (queue != NULL)
    g_queue_push_tail_link (queue, &self->list);

  self->queue = queue;
}

/* Takes the first object out of a queue of such links. NULL if it is empty. */
static inline gpointer
tc_queue_link_pop (GQueue *queue)
{
  TcQueueLink *first = (TcQueueLink *) queue->head;

  if (first == NULL)
    return NULL;

  tc_queue_link_move (first, NULL);
  return first->list.data;
}
