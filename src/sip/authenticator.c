/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "sip/authenticator.h"

#include <glib/gi18n.h>

#include "base/text.h"
#include "sip/random.h"

#include <sofia-sip/msg_header.h>
#include <sofia-sip/msg_parser.h>

#define CNONCE_LENGTH 32

typedef struct
{
  const char *name;
  GChecksumType checksum;
  gboolean is_session;
} Algorithm;

/* The strongest comes first. */
static const Algorithm algorithms[] = {
  { "SHA-256", G_CHECKSUM_SHA256, FALSE },
  { "SHA-256-sess", G_CHECKSUM_SHA256, TRUE },
  { "MD5", G_CHECKSUM_MD5, FALSE },
  { "MD5-sess", G_CHECKSUM_MD5, TRUE },
};

/* Its strings live in the authenticator's home. */
typedef struct
{
  const Algorithm *algorithm; /* NULL if we lack it, or if there has been no challenge */
  const char *realm;
  const char *nonce;
  const char *opaque;
  const char *qop; /* the one that we choose; NULL for RFC 2069 */
  gboolean is_stale;
  guint uses;
} Challenge;

typedef enum
{
  CHALLENGER_SERVER,
  CHALLENGER_PROXY,
  N_CHALLENGERS
} Challenger;

struct _TcSipAuthenticator
{
  su_home_t *home;
  Challenge challenges[N_CHALLENGERS];
  guint attempts[N_CHALLENGERS];
};

TcSipAuthenticator *
tc_sip_authenticator_new (void)
{
  TcSipAuthenticator *self = g_new0 (TcSipAuthenticator, 1);

  self->home = su_home_new (sizeof (su_home_t));
  return self;
}

void
tc_sip_authenticator_free (TcSipAuthenticator *self)
{
  su_home_unref (self->home);
  g_free (self);
}

static const char *
get_parameter (TcSipAuthenticator *self, const msg_auth_t *header, const char *name)
{
  const char *value = msg_params_find (header->au_params, name);

  return value != NULL && *value == '"' ? msg_unquote_dup (self->home, value)
                                        : su_strdup (self->home, value);
}

static const Algorithm *
find_algorithm (const char *name)
{
  for (gsize i = 0; i < G_N_ELEMENTS (algorithms); i++)
    if (g_ascii_strcasecmp (algorithms[i].name, name != NULL ? name : "MD5") == 0)
      return &algorithms[i];

  return NULL;
}

static const char *
choose_qop (const char *offered)
{
  g_autofree char *lower = g_ascii_strdown (offered != NULL ? offered : "", -1);
  g_auto (GStrv) options = g_strsplit_set (lower, ", \t", -1);

  if (g_strv_contains ((const char *const *) options, "auth"))
    return "auth";

  return g_strv_contains ((const char *const *) options, "auth-int") ? "auth-int" : NULL;
}

static Challenge
read_challenge (TcSipAuthenticator *self, const msg_auth_t *header)
{
  const char *stale = get_parameter (self, header, "stale");

  return (Challenge){
    .algorithm = find_algorithm (get_parameter (self, header, "algorithm")),
    .realm = get_parameter (self, header, "realm"),
    .nonce = get_parameter (self, header, "nonce"),
    .opaque = get_parameter (self, header, "opaque"),
    .qop = choose_qop (get_parameter (self, header, "qop")),
    .is_stale = stale != NULL && g_ascii_strcasecmp (stale, "true") == 0,
  };
}

static gboolean
is_own_realm (const TcSipIdentity *identity, const char *realm)
{
  for (guint i = 0; identity->realms != NULL && identity->realms[i] != NULL; i++)
    if (g_ascii_strcasecmp (identity->realms[i], realm) == 0)
      return TRUE;

  return FALSE;
}

static char *
describe_objection (const char *foreign_realm, const char *unknown_algorithm)
{
  const char *name = unknown_algorithm != NULL ? unknown_algorithm : foreign_realm;
  g_autofree char *printable = name != NULL ? tc_text_printable (name) : NULL;

  if (unknown_algorithm != NULL)
    return g_strdup_printf (_ ("The network asks for the digest algorithm “%s”. Ask its operator "
                               "for SIP digest with SHA-256 or MD5."),
                            printable);
  if (foreign_realm != NULL)
    return g_strdup_printf (_ ("The password was asked for by the realm “%s”, and not given. If "
                               "that realm is yours, set realm in [account]."),
                            printable);

  return NULL;
}

/* Basic would send the password itself, and an answer for a foreign realm could be used to sign on
 * there. */
static Challenge
choose_challenge (TcSipAuthenticator *self, const TcSipIdentity *identity, const msg_auth_t *header,
                  char **out_objection)
{
  const char *foreign_realm = NULL;
  const char *unknown_algorithm = NULL;
  Challenge best = { NULL };

  for (; header != NULL; header = header->au_next)
    {
      Challenge offered = read_challenge (self, header);

      if (g_ascii_strcasecmp (header->au_scheme, "Digest") != 0 || offered.realm == NULL
          || offered.nonce == NULL)
        continue;

      if (!is_own_realm (identity, offered.realm))
        foreign_realm = offered.realm;
      else if (offered.algorithm == NULL)
        unknown_algorithm = get_parameter (self, header, "algorithm");
      else if (best.algorithm == NULL || offered.algorithm < best.algorithm)
        best = offered;
    }

  if (best.algorithm == NULL)
    *out_objection = describe_objection (foreign_realm, unknown_algorithm);
  return best;
}

gboolean
tc_sip_authenticator_take_challenge (TcSipAuthenticator *self, const TcSipIdentity *identity,
                                     const sip_t *response, char **out_objection)
{
  gboolean is_proxy = response->sip_status->st_status == 407;
  Challenger challenger = is_proxy ? CHALLENGER_PROXY : CHALLENGER_SERVER;
  Challenge challenge = choose_challenge (
      self, identity, is_proxy ? response->sip_proxy_authenticate : response->sip_www_authenticate,
      out_objection);
  gboolean is_fresh;

  if (challenge.algorithm == NULL || identity->password == NULL)
    return FALSE;

  /* A password is tried once for each challenger, and once more for a fresh nonce. Kamailio does
   * not say "stale" of a nonce that it cannot find, or has seen in a retransmission. */
  is_fresh =
      challenge.is_stale || g_strcmp0 (challenge.nonce, self->challenges[challenger].nonce) != 0;
  self->challenges[challenger] = challenge;
  return ++self->attempts[challenger] <= (is_fresh ? 2 : 1);
}

/* The digest of @fields with colons between them. */
static char *
hash (const Algorithm *algorithm, const char *const *fields)
{
  g_autofree char *text = g_strjoinv (":", (char **) fields);

  return g_compute_checksum_for_string (algorithm->checksum, text, -1);
}

#define HASH(algorithm, ...) hash (algorithm, (const char *[]){ __VA_ARGS__, NULL })

static char *
hash_body (const Algorithm *algorithm, const sip_payload_t *body)
{
  return g_compute_checksum_for_string (algorithm->checksum, body != NULL ? body->pl_data : "",
                                        body != NULL ? (gssize) body->pl_len : 0);
}

/* RFC 7616 3.4.1 to 3.4.3 */
static char *
compute_response (const Challenge *challenge, const TcSipIdentity *identity, const sip_t *request,
                  const char *uri, const char *count, const char *cnonce)
{
  const Algorithm *algorithm = challenge->algorithm;
  g_autofree char *secret =
      HASH (algorithm, identity->username, challenge->realm, identity->password);
  g_autofree char *a1 = algorithm->is_session ? HASH (algorithm, secret, challenge->nonce, cnonce)
                                              : g_strdup (secret);
  g_autofree char *body = g_strcmp0 (challenge->qop, "auth-int") == 0
                              ? hash_body (algorithm, request->sip_payload)
                              : NULL;
  g_autofree char *a2 = HASH (algorithm, request->sip_request->rq_method_name, uri, body);

  return challenge->qop != NULL
             ? HASH (algorithm, a1, challenge->nonce, count, cnonce, challenge->qop, a2)
             : HASH (algorithm, a1, challenge->nonce, a2);
}

static void
append_quoted (GString *text, const char *name, const char *value)
{
  g_string_append_printf (text, "%s%s=\"", text->len > 0 ? ", " : "", name);
  for (const char *p = value; *p != '\0'; p++)
    {
      if (*p == '"' || *p == '\\')
        g_string_append_c (text, '\\');
      g_string_append_c (text, *p);
    }
  g_string_append_c (text, '"');
}

static GString *
write_credentials (const char *username, const char *realm, const char *nonce, const char *uri,
                   const char *response)
{
  GString *text = g_string_new (NULL);

  append_quoted (text, "username", username);
  append_quoted (text, "realm", realm);
  append_quoted (text, "nonce", nonce);
  append_quoted (text, "uri", uri);
  append_quoted (text, "response", response);
  return text;
}

static void
add_answer (TcSipContent *content, const char *header, Challenge *challenge,
            const TcSipIdentity *identity, const sip_t *request, const char *uri)
{
  g_autofree char *count = g_strdup_printf ("%08x", ++challenge->uses);
  g_autofree char *response = NULL;
  g_autoptr (GString) text = NULL;
  char cnonce[CNONCE_LENGTH + 1];

  tc_sip_random_token (cnonce, sizeof cnonce);
  response = compute_response (challenge, identity, request, uri, count, cnonce);
  text = write_credentials (identity->username, challenge->realm, challenge->nonce, uri, response);
  g_string_append_printf (text, ", algorithm=%s", challenge->algorithm->name);
  if (challenge->opaque != NULL)
    append_quoted (text, "opaque", challenge->opaque);
  if (challenge->qop != NULL || challenge->algorithm->is_session)
    append_quoted (text, "cnonce", cnonce);
  if (challenge->qop != NULL)
    g_string_append_printf (text, ", qop=%s, nc=%s", challenge->qop, count);

  tc_sip_content_add_header (content, header, "Digest %s", text->str);
}

/* An IMS core chooses its challenge by the private identity (TS 24.229 5.1.1.2.3). */
static void
add_private_identity (TcSipContent *content, const TcSipIdentity *identity, const char *uri)
{
  g_autoptr (GString) text = NULL;

  if (identity->realms == NULL || identity->realms[0] == NULL)
    return;

  text = write_credentials (identity->username, identity->realms[0], "", uri, "");
  tc_sip_content_add_header (content, "Authorization", "Digest %s", text->str);
}

gboolean
tc_sip_authenticator_sign (TcSipAuthenticator *self, const TcSipIdentity *identity, msg_t *request)
{
  static const char *const headers[N_CHALLENGERS] = {
    [CHALLENGER_SERVER] = "Authorization",
    [CHALLENGER_PROXY] = "Proxy-Authorization",
  };
  const sip_t *sip = sip_object (request);
  g_auto (TcSipContent) content = { NULL };
  const char *uri;

  if (identity->username == NULL)
    return TRUE;

  uri = url_as_string (msg_home (request), sip->sip_request->rq_url);
  if (sip->sip_request->rq_method == sip_method_register
      && (self == NULL || self->challenges[CHALLENGER_SERVER].algorithm == NULL))
    add_private_identity (&content, identity, uri);

  for (Challenger i = 0; self != NULL && i < N_CHALLENGERS; i++)
    if (self->challenges[i].algorithm != NULL)
      add_answer (&content, headers[i], &self->challenges[i], identity, sip, uri);

  return tc_sip_add_content (request, &content);
}
