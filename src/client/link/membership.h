/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "client/link/lease.h"
#include "mcptt/presence.h"

/* TcMembership affiliates to groups (9.2.1) or activates functional aliases (9A.2.1). It publishes
 * the wanted set, and believes only what a NOTIFY confirms. */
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
/* Renews the subscription ahead of time, which draws a NOTIFY of what the server holds. */
void tc_membership_verify (TcMembership *self);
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

/* Whether the server has accepted the publication, and confirms none of it. */
gboolean tc_membership_is_ignored (TcMembership *self);

/* Why it is not complete, in plain words. */
const char *tc_membership_get_failure (TcMembership *self);
