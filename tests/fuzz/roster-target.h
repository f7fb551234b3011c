/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <glib.h>

/* The FuzzTarget for the spreadsheet of a site's users. */
void fuzz_roster (GBytes *input);
