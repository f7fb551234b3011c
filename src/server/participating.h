/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "server/controlling.h"

/* The participating function's originating side (12.1.2.1, 10.1.1.3.1). Answers a MESSAGE of
 * @sender, or a request of a call. @info is its mcptt-info part, or NULL. */
void tc_participating_handle (TcControlling *controlling, TcUser *sender, TcSipMessage *message,
                              const McpttInfo *info, const TcRoute *route);
