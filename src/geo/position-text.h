/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "base/json-writer.h"
#include "mcptt/position.h"

/* Positions as text for other programs. */

typedef enum
{
  TC_NOTATION_DEGREES, /* 60.16990, -24.93840 */
  TC_NOTATION_MINUTES, /* 60°10.194′N 024°56.304′W */
  TC_NOTATION_GEO_URI, /* RFC 5870 */
} TcNotation;

/* For pasting into other programs, so the same in every language. The position must be known. */
char *tc_position_to_text (const McpttPosition *position, TcNotation notation);

/* Sets those of lat, lon, accuracy_m and altitude_m that are known. These names are the
 * journal's format: never change them. */
void tc_position_add_to_json (const McpttPosition *position, GString *object);
