/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <gio/gio.h>

/* The digest password of an MCPTT ID, in the Secret Service. */

gboolean tc_keyring_store (const char *mcptt_id, const char *password, GError **error);

void tc_keyring_look_up_async (const char *mcptt_id, GCancellable *cancellable,
                               GAsyncReadyCallback callback, gpointer data);

/* NULL with no error if there is none. */
char *tc_keyring_look_up_finish (GAsyncResult *result, GError **error);
