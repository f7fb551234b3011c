/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "client/account.h"

/* TcProxies knows the addresses of an account's proxies and trusted hosts, and which proxy's turn
 * it is. */
typedef struct _TcProxies TcProxies;

typedef struct
{
  TcSipAddress address;
  const char *host; /* as configured */
} TcProxy;

/* Either @proxy or @failure is NULL. */
typedef void (*TcProxyFunc) (const TcProxy *proxy, const char *failure, gpointer data);

TcProxies *tc_proxies_new (const TcAccount *account, TcProxyFunc on_chosen, gpointer data);
void tc_proxies_free (TcProxies *self);

/* Looks every name up afresh, then calls back. */
void tc_proxies_choose (TcProxies *self);

/* Moves on to the next. Returns whether that one has yet to fail this round. */
gboolean tc_proxies_fail_over (TcProxies *self);

gboolean tc_proxies_trust (TcProxies *self, const TcSipAddress *source);
