/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "client/oidc/openid.h"

#include <errno.h>
#include <glib/gi18n.h>
#include <libsoup/soup.h>
#include <sys/random.h>

#include "base/error.h"
#include "base/json.h"
#include "base/text.h"
#include "client/https.h"
#include "mcptt/uri.h"

#define SECRET_SIZE 32
#define CLOCK_SKEW_S 120
#define DEFAULT_LIFETIME_S 3600

static JsonObject *
read_object (GBytes *json)
{
  g_autofree char *text = tc_text_decode (json);

  return tc_json_read (text);
}

/* Some providers quote their numbers. 0 if there is none. */
static gint64
get_seconds (JsonObject *object, const char *name)
{
  JsonNode *node = tc_json_get_value (object, name);
  guint64 quoted = 0;

  if (tc_text_to_unsigned (tc_json_get_text (object, name), G_MAXUINT32, &quoted))
    return (gint64) quoted;

  return node != NULL ? (gint64) CLAMP (json_node_get_double (node), 0, G_MAXUINT32) : 0;
}

static char *
encode_base64url (const guint8 *bytes, gsize size)
{
  char *text = g_base64_encode (bytes, size);

  text[strcspn (text, "=")] = '\0';
  return g_strdelimit (g_strdelimit (text, "+", '-'), "/", '_');
}

static GBytes *
decode_base64url (const char *text)
{
  g_autofree char *padded = g_strconcat (text, &"==="[(strlen (text) + 3) % 4], NULL);
  gsize size = 0;
  guchar *bytes = g_base64_decode (g_strdelimit (g_strdelimit (padded, "-", '+'), "_", '/'), &size);

  return g_bytes_new_take (bytes, size);
}

static char *
without_last_slash (const char *url)
{
  return g_strndup (url, strlen (url) - (g_str_has_suffix (url, "/") ? 1 : 0));
}

char *
tc_provider_get_discovery_url (const char *issuer)
{
  g_autofree char *root = without_last_slash (issuer);

  return g_strconcat (root, "/.well-known/openid-configuration", NULL);
}

TcProvider *
tc_provider_parse (GBytes *json, const char *issuer, GError **error)
{
  g_autoptr (JsonObject) object = read_object (json);
  g_autoptr (TcProvider) self = g_new0 (TcProvider, 1);
  g_autofree char *wanted = without_last_slash (issuer);
  g_autofree char *given = NULL;

  self->issuer = g_strdup (tc_json_get_text (object, "issuer"));
  self->authorisation_url = g_strdup (tc_json_get_text (object, "authorization_endpoint"));
  self->token_url = g_strdup (tc_json_get_text (object, "token_endpoint"));
  given = self->issuer != NULL ? without_last_slash (self->issuer) : NULL;

  if (given == NULL)
    tc_error_set (error, TC_ERROR_FAILED, _ ("%s has no OpenID Connect discovery document."),
                  issuer);
  else if (!g_str_equal (given, wanted))
    tc_error_set (error, TC_ERROR_FAILED,
                  _ ("The provider calls itself “%s”, and the issuer in [login] is “%s”."),
                  self->issuer, issuer);
  else if (!tc_https_url_is_valid (self->authorisation_url)
           || !tc_https_url_is_valid (self->token_url))
    tc_error_set (error, TC_ERROR_FAILED,
                  _ ("%s does not offer its authorisation and token endpoints over HTTPS."),
                  issuer);
  else
    return g_steal_pointer (&self);

  return NULL;
}

TcProvider *
tc_provider_new (const char *issuer, const char *authorisation_url, const char *token_url)
{
  TcProvider *self = g_new (TcProvider, 1);

  *self = (TcProvider){ .issuer = g_strdup (issuer),
                        .authorisation_url = g_strdup (authorisation_url),
                        .token_url = g_strdup (token_url) };
  return self;
}

void
tc_provider_free (TcProvider *self)
{
  g_free (self->issuer);
  g_free (self->authorisation_url);
  g_free (self->token_url);
  g_free (self);
}

static char *
make_secret (void)
{
  guint8 bytes[SECRET_SIZE];

  if (getentropy (bytes, sizeof bytes) != 0)
    g_error ("The kernel gives no random numbers: %s", g_strerror (errno));

  return encode_base64url (bytes, sizeof bytes);
}

TcChallenge *
tc_challenge_new (void)
{
  TcChallenge *self = g_new (TcChallenge, 1);

  *self = (TcChallenge){ make_secret (), make_secret (), make_secret () };
  return self;
}

void
tc_challenge_free (TcChallenge *self)
{
  g_free (self->state);
  g_free (self->nonce);
  g_free (self->verifier);
  g_free (self);
}

/* RFC 7636 4.2 */
static char *
hash_verifier (const char *verifier)
{
  g_autoptr (GChecksum) checksum = g_checksum_new (G_CHECKSUM_SHA256);
  guint8 digest[32];
  gsize size = sizeof digest;

  g_checksum_update (checksum, (const guchar *) verifier, -1);
  g_checksum_get_digest (checksum, digest, &size);
  return encode_base64url (digest, size);
}

/* Without the prompt, the browser's own session would answer: with the same user, and the same end.
 */
char *
tc_openid_write_url (const TcProvider *provider, const TcChallenge *challenge,
                     const char *client_id, const char *scope, const char *redirect_uri)
{
  g_autofree char *hash = hash_verifier (challenge->verifier);
  g_autofree char *query = soup_form_encode (
      "response_type", "code", "client_id", client_id, "redirect_uri", redirect_uri, "scope", scope,
      "state", challenge->state, "nonce", challenge->nonce, "acr_values", "3gpp:acr:password",
      "prompt", "login", "code_challenge", hash, "code_challenge_method", "S256", NULL);

  return g_strconcat (provider->authorisation_url,
                      strchr (provider->authorisation_url, '?') != NULL ? "&" : "?", query, NULL);
}

/* NULL unless @token is a signed JWT. It may be NULL. */
static JsonObject *
read_claims (const char *token)
{
  g_auto (GStrv) parts = g_strsplit (token != NULL ? token : "", ".", 4);
  g_autoptr (GBytes) payload =
      g_strv_length (parts) == 3 && *parts[2] != '\0' ? decode_base64url (parts[1]) : NULL;

  return payload != NULL ? read_object (payload) : NULL;
}

/* Core 3.1.3.7 steps 3 to 5. Among several audiences, we must be the one that it was issued to. */
static gboolean
is_for_client (JsonObject *claims, const char *client_id)
{
  JsonNode *audiences = tc_json_get_member (claims, "aud");
  const char *party = tc_json_get_text (claims, "azp");
  gboolean is_named = g_strcmp0 (tc_json_get_text (claims, "aud"), client_id) == 0;

  for (guint i = 0; i < tc_json_count (audiences); i++)
    is_named |= JSON_NODE_HOLDS_VALUE (tc_json_at (audiences, i))
                && g_strcmp0 (json_node_get_string (tc_json_at (audiences, i)), client_id) == 0;

  return is_named
         && (party != NULL ? g_str_equal (party, client_id) : tc_json_count (audiences) <= 1);
}

static gboolean
check_id_token (JsonObject *claims, const TcExpectedClaims *expected, GError **error)
{
  /* A step of our clock must not end a sign-in that works, so a renewal goes by the provider's. */
  gint64 now = expected->nonce == NULL && get_seconds (claims, "iat") > 0
                   ? get_seconds (claims, "iat")
                   : expected->now;

  if (claims == NULL)
    return tc_error_set (error, TC_ERROR_FAILED,
                         _ ("The provider sent no ID token that can be read."));
  if (g_strcmp0 (tc_json_get_text (claims, "iss"), expected->issuer) != 0)
    return tc_error_set (error, TC_ERROR_FAILED, _ ("The ID token is from another issuer than %s."),
                         expected->issuer);
  if (!is_for_client (claims, expected->client_id))
    return tc_error_set (error, TC_ERROR_FAILED,
                         _ ("The ID token is for another audience than “%s”."),
                         expected->client_id);
  if (expected->nonce != NULL && tc_json_get_text (claims, "nonce") == NULL)
    return tc_error_set (
        error, TC_ERROR_FAILED,
        _ ("The ID token has no nonce, though OpenID Connect requires the provider "
           "to return it."));
  if (expected->nonce != NULL
      && g_strcmp0 (tc_json_get_text (claims, "nonce"), expected->nonce) != 0)
    return tc_error_set (error, TC_ERROR_FAILED,
                         _ ("The ID token has another nonce than this sign-in."));
  if (get_seconds (claims, "exp") + CLOCK_SKEW_S <= now)
    return tc_error_set (error, TC_ERROR_FAILED,
                         _ ("The ID token has expired, or this machine’s date is wrong."));

  return TRUE;
}

/* The browser may well remember somebody else. @claims may be NULL. */
static gboolean
check_user (JsonObject *claims, const TcExpectedClaims *expected, GError **error)
{
  const char *user = tc_json_get_text (claims, "mcptt_id");

  return user == NULL || mcptt_uri_equal (user, expected->mcptt_id)
         || tc_error_set (error, TC_ERROR_FAILED, _ ("The sign-in was as %s, and this desk is %s."),
                          user, expected->mcptt_id);
}

static gint64
get_lifetime (JsonObject *response, JsonObject *access_claims, gint64 now)
{
  if (tc_json_get_value (response, "expires_in") != NULL)
    return get_seconds (response, "expires_in");

  return get_seconds (access_claims, "exp") > 0 ? get_seconds (access_claims, "exp") - now
                                                : DEFAULT_LIFETIME_S;
}

TcGrant *
tc_grant_parse (GBytes *json, const TcExpectedClaims *expected, GError **error)
{
  g_autoptr (JsonObject) response = read_object (json);
  const char *access_token = tc_json_get_text (response, "access_token");
  const char *id_token = tc_json_get_text (response, "id_token");
  const char *type = tc_json_get_text (response, "token_type");
  g_autoptr (JsonObject) id_claims = read_claims (id_token);
  g_autoptr (JsonObject) access_claims = read_claims (access_token);
  gint64 lifetime = get_lifetime (response, access_claims, expected->now);
  TcGrant *self;

  if (!tc_https_value_is_valid (access_token)
      || (type != NULL && g_ascii_strcasecmp (type, "Bearer") != 0))
    {
      tc_error_set (error, TC_ERROR_FAILED, _ ("The provider’s answer holds no bearer token."));
      return NULL;
    }

  if (((expected->nonce != NULL || id_token != NULL)
       && !check_id_token (id_claims, expected, error))
      || !check_user (id_claims, expected, error) || !check_user (access_claims, expected, error))
    return NULL;

  if (lifetime <= 0)
    {
      tc_error_set (error, TC_ERROR_FAILED,
                    _ ("The access token has expired already, or this machine’s date is wrong."));
      return NULL;
    }

  self = g_new (TcGrant, 1);
  *self = (TcGrant){ g_strdup (access_token),
                     g_strdup (tc_text_or_null (tc_json_get_text (response, "refresh_token"))),
                     lifetime,
                     MAX (get_seconds (response, "refresh_expires_in"),
                          get_seconds (response, "refresh_token_expires_in")) };
  return self;
}

void
tc_grant_free (TcGrant *self)
{
  g_free (self->access_token);
  g_free (self->refresh_token);
  g_free (self);
}

gboolean
tc_openid_is_error_code (const char *text)
{
  return text != NULL && g_regex_match_simple ("^[a-z_]{1,40}\\z", text, G_REGEX_RAW, 0);
}

char *
tc_openid_read_error (GBytes *json)
{
  g_autoptr (JsonObject) response = read_object (json);
  const char *code = tc_json_get_text (response, "error");

  return tc_openid_is_error_code (code) ? g_strdup (code) : NULL;
}
