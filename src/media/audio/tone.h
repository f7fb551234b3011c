/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <glib.h>

/* The short sounds that tell the dispatcher about a call. None is like the alarm. */

typedef enum
{
  TC_CALL_TONE_GRANT,
  TC_CALL_TONE_DENIAL,
  TC_CALL_TONE_RING,
  TC_CALL_TONE_TEST,
} TcCallTone;

/* Returns a clip. */
GBytes *tc_call_tone_make (TcCallTone tone);
