/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "mcptt/position.h"

typedef enum
{
  TC_NOTATION_DEGREES, /* 60.16990, -24.93840 */
  TC_NOTATION_MINUTES, /* 60°10.194′N 024°56.304′W */
  TC_NOTATION_GEO_URI, /* RFC 5870 */
} TcNotation;

/* For pasting into other programs, so the same in every language. The position must be known. */
char *tc_position_to_text (const McpttPosition *position, TcNotation notation);
