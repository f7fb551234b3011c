/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <gio/gio.h>

/* Looks for damage in the journal at @path, off the main thread, and marks it for the next start. A
 * start from a checkpoint does not read the older records, and so would never find it. */
void tc_journal_scan (const char *path, GCancellable *cancellable);
