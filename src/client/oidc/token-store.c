/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "client/oidc/token-store.h"

#include <glib/gi18n.h>
#include <libsecret/secret.h>

#include "base/private-file.h"
#include "base/text.h"
#include "client/keyring.h"
#include "client/oidc/tokens.h"
#include "config.h"

#define KEYRING_TIMEOUT_S 3

/* Two desks of one user must not spend each other's refresh token, so the folder is in the key. */
static const SecretSchema schema = { APP_ID ".SignIn",
                                     SECRET_SCHEMA_DONT_MATCH_NAME,
                                     { { "sign-in", SECRET_SCHEMA_ATTRIBUTE_STRING } } };

struct _TcTokenStore
{
  const TcAccount *account;
  char *path;
  TcWorker *worker;
  guint writes; /* that have yet to end */
  TcTokenStoreFunc on_loaded;
  gpointer data;

  GCancellable *cancellable;
  char *unsaved;
  guint timer;
  char *problem;
};

/* Each owner has a place of their own, so that trying other settings costs no sign-in. */
static char *
make_path (const TcAccount *account)
{
  g_autofree char *owner = tc_tokens_describe_owner (account);
  g_autofree char *hash = g_compute_checksum_for_string (G_CHECKSUM_SHA256, owner, -1);

  return g_strdup_printf ("%s-%.32s", account->login.token_file, hash);
}

static void
leave_keyring (TcTokenStore *self)
{
  g_cancellable_cancel (self->cancellable);
  g_clear_object (&self->cancellable);
  g_clear_handle_id (&self->timer, g_source_remove);
}

static void
on_written (const char *path, const GError *error, gpointer data)
{
  TcTokenStore *self = data;

  self->writes--;
  g_clear_pointer (&self->problem, g_free);
  if (error != NULL)
    self->problem =
        g_strdup_printf (_ ("The sign-in will not survive a restart: %s."), error->message);
}

static void
save_to_file (TcTokenStore *self)
{
  g_autofree char *secret = g_steal_pointer (&self->unsaved);

  leave_keyring (self);
  self->writes++;
  tc_private_file_write_text (self->worker, self->path, secret, on_written, self);
}

/* libsecret does not always notice that it was cancelled, and the store may be gone by then. */
typedef struct
{
  TcTokenStore *store;
  GCancellable *cancellable;
} Call;

static Call *
begin_call (TcTokenStore *self)
{
  Call *call = g_new (Call, 1);

  *call = (Call){ self, g_object_ref (self->cancellable) };
  return call;
}

/* NULL if nobody waits for the answer any more. */
static TcTokenStore *
end_call (Call *call)
{
  TcTokenStore *self = g_cancellable_is_cancelled (call->cancellable) ? NULL : call->store;

  g_object_unref (call->cancellable);
  g_free (call);
  return self;
}

static void
on_stored (GObject *source, GAsyncResult *result, gpointer data)
{
  gboolean stored = secret_password_store_finish (result, NULL);
  TcTokenStore *self = end_call (data);

  if (self != NULL && !stored)
    save_to_file (self);
  else if (self != NULL)
    {
      leave_keyring (self);
      g_clear_pointer (&self->unsaved, g_free);
      tc_private_file_remove (self->worker, self->path);
    }
}

static void
save_to_keyring (TcTokenStore *self)
{
  g_autofree char *label = g_strdup_printf (_ ("Tocsin sign-in of %s"), self->account->mcptt_id);

  secret_password_store (&schema, SECRET_COLLECTION_DEFAULT, label, self->unsaved,
                         tc_keyring_get_safe_cancellable (self->cancellable), on_stored,
                         begin_call (self), "sign-in", self->path, NULL);
}

/* An item of ours that can be written without a prompt. */
static void
on_searched (GObject *source, GAsyncResult *result, gpointer data)
{
  GList *items = secret_password_search_finish (result, NULL);
  TcTokenStore *self = end_call (data);
  gboolean is_open =
      items != NULL && !(SECRET_IS_ITEM (items->data) && secret_item_get_locked (items->data));

  g_list_free_full (items, g_object_unref);
  if (self != NULL)
    (is_open ? save_to_keyring : save_to_file) (self);
}

static gboolean
on_keyring_overdue (gpointer data)
{
  TcTokenStore *self = data;

  self->timer = 0;
  save_to_file (self);
  return G_SOURCE_REMOVE;
}

void
tc_token_store_save (TcTokenStore *self, const char *secret, gboolean attended)
{
  leave_keyring (self);
  g_clear_pointer (&self->problem, g_free);
  tc_text_set (&self->unsaved, secret);

  self->cancellable = g_cancellable_new ();
  self->timer = g_timeout_add_seconds (KEYRING_TIMEOUT_S, on_keyring_overdue, self);
  if (attended)
    save_to_keyring (self);
  else
    secret_password_search (&schema, SECRET_SEARCH_NONE,
                            tc_keyring_get_safe_cancellable (self->cancellable), on_searched,
                            begin_call (self), "sign-in", self->path, NULL);
}

static void
on_looked_up (GObject *source, GAsyncResult *result, gpointer data)
{
  char *secret = secret_password_lookup_finish (result, NULL);
  TcTokenStore *self = end_call (data);

  if (self != NULL)
    self->on_loaded (secret, self->data);
  secret_password_free (secret);
}

void
tc_token_store_load (TcTokenStore *self, TcTokenStoreFunc func, gpointer data)
{
  g_autofree char *secret = tc_file_read_secret (self->path, NULL);

  if (secret != NULL)
    {
      func (secret, data);
      return;
    }

  self->on_loaded = func;
  self->data = data;
  self->cancellable = g_cancellable_new ();
  secret_password_lookup (&schema, tc_keyring_get_safe_cancellable (self->cancellable),
                          on_looked_up, begin_call (self), "sign-in", self->path, NULL);
}

gboolean
tc_token_store_is_saving (TcTokenStore *self)
{
  return self->unsaved != NULL || self->writes > 0;
}

const char *
tc_token_store_get_problem (TcTokenStore *self)
{
  return self->problem;
}

TcTokenStore *
tc_token_store_new (const TcAccount *account)
{
  TcTokenStore *self = g_new (TcTokenStore, 1);

  *self = (TcTokenStore){ account, make_path (account), tc_worker_new () };
  return self;
}

void
tc_token_store_free (TcTokenStore *self)
{
  if (self->unsaved != NULL)
    save_to_file (self);

  leave_keyring (self);
  tc_worker_free (self->worker);
  g_free (self->path);
  g_free (self->problem);
  g_free (self);
}
