/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <gio/gio.h>

/* One multicast group on one interface, as 10.2.1.1.1 uses it. */
typedef struct _TcMulticast TcMulticast;

typedef void (*TcMulticastFunc) (const guint8 *datagram, gsize length, gpointer data);

TcMulticast *tc_multicast_open (guint interface_index, const char *text,
                                TcMulticastFunc on_datagram, gpointer data, GError **error);
void tc_multicast_close (TcMulticast *self);
gboolean tc_multicast_send (TcMulticast *self, GBytes *datagram, GError **error);

/* The index of the interface, or 0 and an error unless it is there and up. */
guint tc_multicast_find_interface (const char *name, GError **error);
