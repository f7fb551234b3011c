/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "client/keyring.h"

#include <glib/gi18n.h>
#include <libsecret/secret.h>

#include "config.h"

static const SecretSchema schema = { APP_ID ".Password",
                                     SECRET_SCHEMA_DONT_MATCH_NAME,
                                     { { "mcptt-id", SECRET_SCHEMA_ATTRIBUTE_STRING } } };

gboolean
tc_keyring_store (const char *mcptt_id, const char *password, GError **error)
{
  g_autofree char *label = g_strdup_printf (_ ("Tocsin password of %s"), mcptt_id);

  return secret_password_store_sync (&schema, SECRET_COLLECTION_DEFAULT, label, password, NULL,
                                     error, "mcptt-id", mcptt_id, NULL);
}

void
tc_keyring_look_up_async (const char *mcptt_id, GCancellable *cancellable,
                          GAsyncReadyCallback callback, gpointer data)
{
  secret_password_lookup (&schema, cancellable, callback, data, "mcptt-id", mcptt_id, NULL);
}

char *
tc_keyring_look_up_finish (GAsyncResult *result, GError **error)
{
  char *secret = secret_password_lookup_finish (result, error);
  char *password = g_strdup (secret);

  secret_password_free (secret);
  return password;
}
