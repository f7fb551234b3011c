/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "sip/address.h"

/* Resets this process's TCP connections to @peer. A mere close would leave the kernel to deliver
 * what is in their buffers, minutes later if need be. */
void tc_sip_reset_connections (const TcSipAddress *peer);
