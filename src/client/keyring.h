/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <gio/gio.h>

/* What libsecret may be given in place of @cancellable, which is NULL where it cannot bear one. */
GCancellable *tc_keyring_get_safe_cancellable (GCancellable *cancellable);

/* The digest password of an MCPTT ID, in the Secret Service. */

/* The error says in plain words what is wrong with the keyring. */
gboolean tc_keyring_store (const char *mcptt_id, const char *password, GError **error);
void tc_keyring_store_async (const char *mcptt_id, const char *password, GCancellable *cancellable,
                             GAsyncReadyCallback callback, gpointer data);
gboolean tc_keyring_store_finish (GAsyncResult *result, GError **error);

/* Look-ups in this process get @password without asking the keyring, until it is set to NULL. */
void tc_keyring_override (const char *mcptt_id, const char *password);

void tc_keyring_look_up_async (const char *mcptt_id, GCancellable *cancellable,
                               GAsyncReadyCallback callback, gpointer data);

/* NULL with no error if there is none. */
char *tc_keyring_look_up_finish (GAsyncResult *result, GError **error);
