/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <glib.h>

/* Hands the heap's free pages back to the system in @seconds, unless it is called again before.
 * The C library would keep them for ever. For the main thread only. */
void tc_heap_trim_later (guint seconds);
