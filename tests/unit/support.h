/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <glib.h>

#define DESK "sip:desk1@mc.example"
#define DESK2 "sip:desk2@mc.example"
#define UNIT7 "sip:unit7@mc.example"
#define UNIT8 "sip:unit8@mc.example"
#define NORTH "sip:north@mc.example"
#define SOUTH "sip:south@mc.example"

static inline GBytes *
bytes_of (const char *text)
{
  return g_bytes_new (text, strlen (text));
}
