/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "base/mime.h"

/* The media types of MCPTT's bodies, and the limit on their size. */

#define MCPTT_TYPE_INFO "application/vnd.3gpp.mcptt-info+xml"
#define MCPTT_TYPE_LOCATION "application/vnd.3gpp.mcptt-location-info+xml"
#define MCPTT_TYPE_PRESENCE "application/pidf+xml"
#define MCPTT_TYPE_SETTINGS "application/poc-settings+xml"

#define MCPTT_MAX_BODY_SIZE ((gsize) 64 * 1024)
