/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "client/link/lease.h"
#include "mcptt/presence.h"

/* Affiliation to groups (9.2.1) or activation of functional aliases (9A.2.1): publishes the wanted
 * set, and believes only what a NOTIFY confirms. */
typedef struct _TcMembership TcMembership;

/* @result is the answer that brought the change, or NULL. */
typedef void (*TcMembershipFunc) (const TcSipResult *result, gpointer data);

TcMembership *tc_membership_new (TcConnection *connection, McpttPresenceKind kind,
                                 TcMembershipFunc on_changed, gpointer data);
void tc_membership_free (TcMembership *self);

/* Publishes the change at once if it has been started. */
void tc_membership_set_wanted (TcMembership *self, const char *uri, gboolean wanted);

/* Subscribes and publishes, or repeats whichever of the two has not worked. */
void tc_membership_start (TcMembership *self);
void tc_membership_release (TcMembership *self);
void tc_membership_forget (TcMembership *self);

/* Returns whether @notify was this one's, and so has been answered. */
gboolean tc_membership_handle_notify (TcMembership *self, TcSipMessage *notify);

const GPtrArray *tc_membership_get_wanted (TcMembership *self);
gboolean tc_membership_is_confirmed (TcMembership *self, const char *uri);
gboolean tc_membership_is_complete (TcMembership *self);
gboolean tc_membership_is_started (TcMembership *self);

/* Whether an answer or a NOTIFY is still to be expected. */
gboolean tc_membership_is_waiting (TcMembership *self);

/* Why it is not complete, in plain words. */
const char *tc_membership_get_failure (TcMembership *self);
