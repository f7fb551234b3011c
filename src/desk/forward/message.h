/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "desk/board/change.h"
#include "desk/forward/cursor.h"

/* What one target is told of one event. It is made from the board's change and nothing else, so
 * folding the journal again gives the same ID and the same content. */
typedef struct
{
  char *id;
  TcForwardCursor event;
  char *body;         /* NULL for a template, */
  JsonObject *values; /* which is filled with these when it is sent */
  gint64 queued_time; /* monotonic */
} TcForwardMessage;

/* Adds what @setup's target is to be told of @change, often nothing. Any thread may call it. */
void tc_forward_messages_add (GQueue *messages, const TcForwardSetup *setup,
                              const TcChange *change);

/* One that says that it is a test, and is of no event. */
TcForwardMessage *tc_forward_message_new_test (const TcForwardSetup *setup);

void tc_forward_message_free (TcForwardMessage *self);

/* Move all of the TcForwardMessages in @from to the end of @to, and free all in @messages. */
void tc_forward_messages_move (GQueue *to, GQueue *from);
void tc_forward_messages_clear (GQueue *messages);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (TcForwardMessage, tc_forward_message_free)
