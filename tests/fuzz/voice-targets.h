/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <glib.h>

/* The FuzzTargets for what comes with calls. */

void fuzz_clip (GBytes *input);
void fuzz_floor (GBytes *input);
void fuzz_media (GBytes *input);
void fuzz_rtp (GBytes *input);
