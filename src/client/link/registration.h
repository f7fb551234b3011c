/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "client/link/lease.h"

/* TcRegistration keeps our end of the flow registered with the core, and learns from the "reg"
 * event (RFC 3680) when the core ends that. */
typedef struct _TcRegistration TcRegistration;

/* Called after each answer that settles something. @result is NULL if a NOTIFY has. */
typedef void (*TcRegistrationFunc) (const TcSipResult *result, gpointer data);

TcRegistration *tc_registration_new (TcConnection *connection, TcRegistrationFunc on_changed,
                                     gpointer data);
void tc_registration_free (TcRegistration *self);

/* These are as for a lease. */
void tc_registration_request (TcRegistration *self);
void tc_registration_refresh (TcRegistration *self);
void tc_registration_release (TcRegistration *self);
void tc_registration_forget (TcRegistration *self);
TcLeaseState tc_registration_get_state (TcRegistration *self);
const char *tc_registration_get_failure (TcRegistration *self);

/* Subscribes to the "reg" event, unless it has or the core has refused that. */
void tc_registration_subscribe (TcRegistration *self);

/* Returns whether @notify was this one's, and so has been answered. */
gboolean tc_registration_handle_notify (TcRegistration *self, TcSipMessage *notify);
