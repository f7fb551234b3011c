/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "sip/address.h"

/* What sofia-sip does not let us do with its sockets. No version of it gives out their descriptors,
 * so they are looked for in /proc/self/fd. */

/* Resets this process's TCP connections to @peer. A mere close would leave the kernel to deliver
 * what is in their buffers, minutes later if need be. */
void tc_sip_reset_connections (const TcSipAddress *peer);

/* The descriptor of this process's UDP socket at @address, or -1. */
int tc_sip_find_udp_socket (const TcSipAddress *address);

typedef struct
{
  guint32 dropped; /* datagrams for which there was no room, ever */
  gboolean is_half_full;
} TcSipQueue;

/* All zero if @fd is no socket. */
TcSipQueue tc_sip_inspect_queue (int fd);
