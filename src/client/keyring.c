/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "client/keyring.h"

#include <glib/gi18n.h>
#include <libsecret/secret.h>

#include "base/error.h"
#include "base/program.h"
#include "base/text.h"
#include "config.h"

static const SecretSchema schema = { APP_ID ".Password",
                                     SECRET_SCHEMA_DONT_MATCH_NAME,
                                     { { "mcptt-id", SECRET_SCHEMA_ATTRIBUTE_STRING } } };

static char *stand_in_id;
static char *stand_in_password;

/* Before 0.21, cancelling a call that waits for the Secret portal deadlocks the caller. */
GCancellable *
tc_keyring_get_safe_cancellable (GCancellable *cancellable)
{
  return SECRET_CHECK_VERSION (0, 21, 0) || !tc_program_is_in_flatpak () ? cancellable : NULL;
}

static char *
make_label (const char *mcptt_id)
{
  return g_strdup_printf (_ ("Tocsin password of %s"), mcptt_id);
}

/* Takes @cause. libsecret gives none if the user declines to unlock. */
static gboolean
explain (gboolean stored, GError *cause, GError **error)
{
  const char *plain = NULL;

  if (stored)
    return TRUE;

  if (cause == NULL || g_error_matches (cause, SECRET_ERROR, SECRET_ERROR_IS_LOCKED))
    plain = _ ("it is locked");
  else if (g_error_matches (cause, G_DBUS_ERROR, G_DBUS_ERROR_SERVICE_UNKNOWN)
           || g_error_matches (cause, G_DBUS_ERROR, G_DBUS_ERROR_NAME_HAS_NO_OWNER))
    plain = _ ("this desktop has none");

  if (plain == NULL)
    {
      g_dbus_error_strip_remote_error (cause);
      g_propagate_error (error, cause);
      return FALSE;
    }

  g_clear_error (&cause);
  g_set_error_literal (error, TC_ERROR, TC_ERROR_FAILED, plain);
  return FALSE;
}

gboolean
tc_keyring_store (const char *mcptt_id, const char *password, GError **error)
{
  g_autofree char *label = make_label (mcptt_id);
  GError *cause = NULL;
  gboolean stored = secret_password_store_sync (&schema, SECRET_COLLECTION_DEFAULT, label, password,
                                                NULL, &cause, "mcptt-id", mcptt_id, NULL);

  return explain (stored, cause, error);
}

static void
on_stored (GObject *source, GAsyncResult *result, gpointer data)
{
  g_autoptr (GTask) task = data;
  GError *error = NULL;
  gboolean stored = secret_password_store_finish (result, &error);

  if (error != NULL)
    g_task_return_error (task, error);
  else
    g_task_return_boolean (task, stored);
}

void
tc_keyring_store_async (const char *mcptt_id, const char *password, GCancellable *cancellable,
                        GAsyncReadyCallback callback, gpointer data)
{
  g_autofree char *label = make_label (mcptt_id);

  secret_password_store (&schema, SECRET_COLLECTION_DEFAULT, label, password,
                         tc_keyring_get_safe_cancellable (cancellable), on_stored,
                         g_task_new (NULL, cancellable, callback, data), "mcptt-id", mcptt_id,
                         NULL);
}

gboolean
tc_keyring_store_finish (GAsyncResult *result, GError **error)
{
  GError *cause = NULL;
  gboolean stored = g_task_propagate_boolean (G_TASK (result), &cause);

  return explain (stored, cause, error);
}

void
tc_keyring_override (const char *mcptt_id, const char *password)
{
  tc_text_set (&stand_in_id, password != NULL ? mcptt_id : NULL);
  tc_text_set (&stand_in_password, password);
}

static void
on_looked_up (GObject *source, GAsyncResult *result, gpointer data)
{
  g_autoptr (GTask) task = data;
  GError *error = NULL;
  char *secret = secret_password_lookup_finish (result, &error);

  if (error != NULL)
    g_task_return_error (task, error);
  else
    g_task_return_pointer (task, g_strdup (secret), g_free);
  secret_password_free (secret);
}

void
tc_keyring_look_up_async (const char *mcptt_id, GCancellable *cancellable,
                          GAsyncReadyCallback callback, gpointer data)
{
  g_autoptr (GTask) task = g_task_new (NULL, cancellable, callback, data);

  if (g_strcmp0 (mcptt_id, stand_in_id) == 0)
    g_task_return_pointer (task, g_strdup (stand_in_password), g_free);
  else
    secret_password_lookup (&schema, tc_keyring_get_safe_cancellable (cancellable), on_looked_up,
                            g_object_ref (task), "mcptt-id", mcptt_id, NULL);
}

char *
tc_keyring_look_up_finish (GAsyncResult *result, GError **error)
{
  return g_task_propagate_pointer (G_TASK (result), error);
}
