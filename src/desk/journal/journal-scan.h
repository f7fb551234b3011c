/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "desk/config/config.h"

/* Looks for damage in the journal, off the main thread, and marks it for the next start. A start
 * from a checkpoint does not read the older records, and so would never find it. */
typedef struct _TcInspector TcInspector;

TcInspector *tc_inspector_start (const TcConfig *config);

/* Stops it, if it has not finished. */
void tc_inspector_free (TcInspector *self);
