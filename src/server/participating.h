/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "server/controlling.h"

/* The participating function's originating side (12.1.2.1). Answers a MESSAGE of @sender, whose
 * mcptt-info part is @info, or NULL. */
void tc_participating_handle (TcControlling *controlling, TcUser *sender, TcSipMessage *message,
                              const McpttInfo *info);
