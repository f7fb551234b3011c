/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <cairo.h>

#include "record/archive.h"

/* Draws the trail of @record, which must have a position, with its top left corner at the origin.
 * It needs no network, and nothing on it depends on colour. */
void tc_report_map_paint (cairo_t *cr, double width, double height, TcRecord *record,
                          const TcConfig *config);
