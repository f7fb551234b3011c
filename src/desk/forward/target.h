/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "desk/forward/message.h"

/* Delivery to one receiver: one message at a time, in the journal's order, each until it is taken.
 *
 * A target that keeps up is served from the desk's own board, and so even while the disk is full.
 * What it missed before a start, or cannot hold in memory, comes from its backlog. */
typedef struct _TcForwardTarget TcForwardTarget;

/* Its problem has changed. */
typedef void (*TcForwardTargetFunc) (TcForwardTarget *target, gpointer data);

/* It must be given each change after event @last_seq. Until it is started, it touches neither the
 * disk nor the network. */
TcForwardTarget *tc_forward_target_new (const TcConfig *config, const TcForwardSetup *setup,
                                        gint64 last_seq, TcForwardTargetFunc func, gpointer data);
void tc_forward_target_start (TcForwardTarget *self);

/* Saves the cursor. A request that is under way is abandoned, and made again at the next start. */
void tc_forward_target_free (TcForwardTarget *self);

/* Unless @is_written, the journal may lack the event, and memory is the only place for it. */
void tc_forward_target_follow (TcForwardTarget *self, const TcChange *change, gboolean is_written);

/* Moves the stored cursor past events that made no message, which spares the next start. */
void tc_forward_target_save (TcForwardTarget *self);

const TcForwardSetup *tc_forward_target_get_setup (TcForwardTarget *self);

/* Why it has not had everything, in plain words, or NULL. */
const char *tc_forward_target_get_problem (TcForwardTarget *self);
