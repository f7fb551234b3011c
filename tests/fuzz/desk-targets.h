/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <glib.h>

/* The FuzzTargets for what a desk reads from its site's files and from its room. */

void fuzz_procedures (GBytes *input);
void fuzz_room_row (GBytes *input);
void fuzz_template (GBytes *input);
