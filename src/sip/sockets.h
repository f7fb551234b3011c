/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "sip/address.h"

/* What sofia-sip does not let us do with its sockets. No version of it gives out their descriptors,
 * so they are looked for in /proc/self/fd. */

typedef struct
{
  int fd;
  TcSipAddress local;
  TcSipAddress peer; /* its port is 0 if there is none */
} TcSipSocket;

/* This process's UDP and TCP sockets, as TcSipSocket. @out_n_descriptors, which may be NULL, counts
 * its descriptors of every kind. Only the main thread may use this and the next two. */
GArray *tc_sip_list_sockets (guint *out_n_descriptors);

/* Resets this process's TCP connections to @peer. A mere close would leave the kernel to deliver
 * what is in their buffers, minutes later if need be. */
void tc_sip_reset_connections (const TcSipAddress *peer);

/* The descriptor of this process's socket at @local, or -1. With a NULL @peer it is the one that is
 * not connected. */
int tc_sip_find_socket (const TcSipAddress *local, const TcSipAddress *peer);

typedef struct
{
  guint32 dropped; /* datagrams for which there was no room, ever */
  gboolean is_half_full;
} TcSipQueue;

/* All zero if @fd is no socket. */
TcSipQueue tc_sip_inspect_queue (int fd);
