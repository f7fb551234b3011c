/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <gio/gio.h>

/* Writes a file that a person has asked for, so that it is never left half written. */

typedef gboolean (*TcWriteFunc) (GOutputStream *stream, gpointer data, GError **error);

/* Afterwards @path has all that @func wrote, or is as it was. GIO's replace would write a new file
 * in place. */
gboolean tc_atomic_file_write (const char *path, TcWriteFunc func, gpointer data,
                               GCancellable *cancellable, GError **error);
