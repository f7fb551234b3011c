/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "sip/digest.h"

#include <sys/random.h>

#include "sip/message-private.h"
#include "sip/root.h"

#include <sofia-sip/auth_module.h>
#include <sofia-sip/auth_plugin.h>
#include <sofia-sip/sip_status.h>
#include <sofia-sip/sip_tag.h>

#define NONCE_LIFETIME_S 60

struct _TcSipDigest
{
  auth_mod_t *module;

  /* A digest does not cover the body, so one that was overheard could sign a forged cancellation.
   * Each counts once, and is remembered until its nonce has expired. */
  GHashTable *used;
  GHashTable *used_earlier;
  guint timer;
};

static gboolean
on_nonce_lifetime (gpointer data)
{
  TcSipDigest *self = data;
  GHashTable *oldest = self->used_earlier;

  g_hash_table_remove_all (oldest);
  self->used_earlier = self->used;
  self->used = oldest;
  return G_SOURCE_CONTINUE;
}

/* Without one of our own, the key that signs nonces is the same in every process. */
static char *
make_secret (void)
{
  guchar bytes[24];

  if (getrandom (bytes, sizeof bytes, 0) != sizeof bytes)
    g_error ("The kernel gives no random numbers");

  return g_base64_encode (bytes, sizeof bytes);
}

TcSipDigest *
tc_sip_digest_new (TcSipAgent *agent, const char *realm, GHashTable *passwords)
{
  TcSipDigest *self = g_new0 (TcSipDigest, 1);
  g_autofree char *secret = make_secret ();
  GHashTableIter iter;
  gpointer username;
  gpointer password;

  self->module =
      auth_mod_create (tc_sip_get_root (), AUTHTAG_METHOD ("Digest"), AUTHTAG_REALM (realm),
                       AUTHTAG_QOP ("auth"), AUTHTAG_EXPIRES (NONCE_LIFETIME_S),
                       AUTHTAG_NEXT_EXPIRES (0), AUTHTAG_MASTER_KEY (secret), TAG_END ());
  self->used = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);
  self->used_earlier = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);
  self->timer = g_timeout_add_seconds (2 * NONCE_LIFETIME_S, on_nonce_lifetime, self);

  g_hash_table_iter_init (&iter, passwords);
  while (g_hash_table_iter_next (&iter, &username, &password))
    auth_mod_addpass (self->module, username, realm)->apw_pass =
        su_strdup (self->module->am_home, password);

  return self;
}

void
tc_sip_digest_free (TcSipDigest *self)
{
  g_source_remove (self->timer);
  auth_mod_destroy (self->module);
  g_hash_table_unref (self->used);
  g_hash_table_unref (self->used_earlier);
  g_free (self);
}

static gboolean
use_once (TcSipDigest *self, const msg_auth_t *credentials)
{
  const char *response =
      credentials != NULL ? msg_params_find (credentials->au_params, "response") : NULL;
  GString *digits = g_string_new (NULL);

  /* The same digest can be quoted in more ways than one. */
  for (const char *p = response; p != NULL && *p != '\0'; p++)
    if (g_ascii_isxdigit (*p))
      g_string_append_c (digits, g_ascii_tolower (*p));

  if (g_hash_table_contains (self->used_earlier, digits->str))
    {
      g_string_free (digits, TRUE);
      return FALSE;
    }

  return g_hash_table_add (self->used, g_string_free (digits, FALSE));
}

static gboolean
has_one_response (const msg_auth_t *credentials)
{
  guint count = 0;

  for (const msg_param_t *parameter = credentials->au_params;
       parameter != NULL && *parameter != NULL; parameter++)
    count += g_ascii_strncasecmp (*parameter, "response", strlen ("response")) == 0;

  return count == 1;
}

const char *
tc_sip_digest_verify (TcSipDigest *self, TcSipMessage *request)
{
  static const auth_challenger_t challenger = { 401, sip_401_Unauthorized,
                                                sip_www_authenticate_class,
                                                sip_authentication_info_class };
  auth_status_t *status = auth_status_new (NULL);
  const char *username = NULL;

  status->as_method = request->sip->sip_request->rq_method_name;
  auth_mod_verify (self->module, status, request->sip->sip_authorization, &challenger);

  if (status->as_status == 0 && status->as_match != NULL
      && has_one_response (status->as_match->sh_auth) && use_once (self, status->as_match->sh_auth))
    username = su_strdup (msg_home (request->msg), status->as_user);
  else
    {
      g_auto (TcSipContent) content = { NULL };

      if (status->as_response == NULL)
        auth_mod_challenge (self->module, status, &challenger);
      tc_sip_content_add_header (
          &content, "WWW-Authenticate", "%s",
          sip_header_as_string (status->as_home, (const sip_header_t *) status->as_response));
      tc_sip_message_reply (request, 401, &content);
    }

  auth_status_unref (status);
  return username;
}
