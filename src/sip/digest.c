/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "sip/digest.h"

#include "base/text.h"
#include "sip/agent-private.h"
#include "sip/random.h"

#include <sofia-sip/auth_digest.h>

#define NONCE_LIFETIME_S 60

/* A nonce is a stamp in hexadecimal, and the stamp's signature. So a challenge costs no memory. */
#define STAMP_LENGTH 16
#define SIGNATURE_LENGTH 32

struct _TcSipDigest
{
  TcSipAgent *agent;
  char *realm;
  char secret[65];
  gint64 start_time;
  gint64 last_stamp; /* microseconds since the start, and never the same twice */

  /* A digest does not cover the body, so one that was overheard could sign a forged cancellation.
   * This maps each nonce to its highest proven count, until the nonce has expired. */
  GHashTable *counts;
  guint timer;
};

static gint64
get_uptime (TcSipDigest *self)
{
  return g_get_monotonic_time () - self->start_time;
}

static gint64
read_stamp (const char *nonce)
{
  char digits[STAMP_LENGTH + 1];

  g_strlcpy (digits, nonce, sizeof digits);
  return g_ascii_strtoll (digits, NULL, 16);
}

static gboolean
has_expired (gpointer nonce, gpointer unused, gpointer self)
{
  return read_stamp (nonce) < get_uptime (self) - NONCE_LIFETIME_S * G_TIME_SPAN_SECOND;
}

static gboolean
on_nonce_lifetime (gpointer data)
{
  TcSipDigest *self = data;

  g_hash_table_foreach_remove (self->counts, has_expired, self);
  return G_SOURCE_CONTINUE;
}

/* The signature covers the client's host. Whoever answers has thus shown that the source address is
 * their own, and an overheard answer is no good from anywhere else. */
static char *
make_nonce (TcSipDigest *self, gint64 stamp, TcSipMessage *request)
{
  g_autofree char *text = g_strdup_printf ("%016" G_GINT64_MODIFIER "x%s", stamp,
                                           tc_sip_message_get_source (request)->host);
  g_autofree char *signature = g_compute_hmac_for_string (
      G_CHECKSUM_SHA256, (const guchar *) self->secret, strlen (self->secret), text, -1);

  return g_strdup_printf ("%.*s%.*s", STAMP_LENGTH, text, SIGNATURE_LENGTH, signature);
}

/* It takes the same time wherever the two differ. */
static gboolean
secrets_equal (const char *expected, const char *given)
{
  guint difference = 0;

  if (strlen (expected) != strlen (given))
    return FALSE;

  for (gsize i = 0; expected[i] != '\0'; i++)
    difference |= (guint) (expected[i] ^ given[i]);

  return difference == 0;
}

G_GNUC_PRINTF (1, 2) static char *hash (const char *format, ...)
{
  g_autofree char *text = NULL;
  va_list args;

  va_start (args, format);
  text = g_strdup_vprintf (format, args);
  va_end (args);

  return g_compute_checksum_for_string (G_CHECKSUM_MD5, text, -1);
}

/* RFC 2617 3.2.2.1 */
static gboolean
proves_password (TcSipDigest *self, TcSipMessage *request, const TcSipCredentials *given,
                 const char *password)
{
  g_autofree char *a1 = hash ("%s:%s:%s", given->username, self->realm, password);
  g_autofree char *a2 = hash ("%s:%s", request->sip->sip_request->rq_method_name, given->uri);
  g_autofree char *response = g_ascii_strdown (given->response, -1);
  g_autofree char *expected = given->qop != NULL
                                  ? hash ("%s:%s:%s:%s:%s:%s", a1, given->nonce, given->count,
                                          given->cnonce, given->qop, a2)
                                  : hash ("%s:%s:%s", a1, given->nonce, a2);

  return secrets_equal (expected, response);
}

/* Some clients, SIPp among them, sign the server's address in place of the Request-URI. */
static gboolean
is_for_request (TcSipDigest *self, TcSipMessage *request, const char *uri)
{
  const url_t *url = url_make (msg_home (request->msg), uri);
  TcSipAddress named;
  TcSipAddress own;

  if (url != NULL && url_cmp (url, request->sip->sip_request->rq_url) == 0)
    return TRUE;

  own = tc_sip_agent_get_address_for (self->agent, tc_sip_message_get_source (request));
  return tc_sip_address_parse_uri (&named, uri) && g_str_equal (named.host, own.host);
}

/* Only what the response has been shown to cover is used here, never the header's spelling. */
static gboolean
use_once (TcSipDigest *self, const TcSipCredentials *given)
{
  guint64 highest = GPOINTER_TO_UINT (g_hash_table_lookup (self->counts, given->nonce));
  guint64 count = G_MAXUINT32;

  if (given->qop != NULL
      && !g_ascii_string_to_unsigned (given->count, 16, 0, G_MAXUINT32, &count, NULL))
    return FALSE;
  if (count <= highest)
    return FALSE;

  g_hash_table_insert (self->counts, g_strdup (given->nonce), GUINT_TO_POINTER (count));
  return TRUE;
}

TcSipDigest *
tc_sip_digest_new (TcSipAgent *agent, const char *realm)
{
  TcSipDigest *self;

  g_return_val_if_fail (agent != NULL && realm != NULL, NULL);

  self = g_new (TcSipDigest, 1);
  *self = (TcSipDigest){
    .agent = agent,
    .realm = g_strdup (realm),
    .start_time = g_get_monotonic_time (),
    .counts = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL),
    .timer = g_timeout_add_seconds (NONCE_LIFETIME_S, on_nonce_lifetime, self),
  };
  tc_sip_random_token (self->secret, sizeof self->secret);
  return self;
}

void
tc_sip_digest_free (TcSipDigest *self)
{
  g_source_remove (self->timer);
  g_hash_table_unref (self->counts);
  g_free (self->realm);
  g_free (self);
}

gboolean
tc_sip_digest_read_credentials (TcSipDigest *self, TcSipMessage *request,
                                TcSipCredentials *out_credentials)
{
  for (const msg_auth_t *header = request->sip->sip_authorization; header != NULL;
       header = header->au_next)
    {
      auth_response_t read = { .ar_size = sizeof read };

      if (g_ascii_strcasecmp (header->au_scheme, "Digest") != 0 || header->au_params == NULL
          || auth_digest_response_get (msg_home (request->msg), &read, header->au_params) < 0
          || g_strcmp0 (read.ar_realm, self->realm) != 0)
        continue;
      if (read.ar_username == NULL || read.ar_uri == NULL || tc_text_is_empty (read.ar_nonce)
          || tc_text_is_empty (read.ar_response)
          || (read.ar_qop != NULL && (read.ar_cnonce == NULL || read.ar_nc == NULL)))
        continue;

      *out_credentials = (TcSipCredentials){
        .username = read.ar_username,
        .nonce = read.ar_nonce,
        .uri = read.ar_uri,
        .response = read.ar_response,
        .qop = read.ar_qop,
        .cnonce = read.ar_cnonce,
        .count = read.ar_nc,
      };
      return TRUE;
    }

  return FALSE;
}

TcSipDigestVerdict
tc_sip_digest_verify (TcSipDigest *self, TcSipMessage *request, const TcSipCredentials *credentials,
                      const char *password)
{
  g_autofree char *genuine = make_nonce (self, read_stamp (credentials->nonce), request);

  if (!secrets_equal (genuine, credentials->nonce) || has_expired (genuine, NULL, self))
    return TC_SIP_DIGEST_STALE;

  /* An unknown user takes as long as a known one, and fails in the same way. */
  if (!proves_password (self, request, credentials, password != NULL ? password : self->secret)
      || password == NULL)
    return TC_SIP_DIGEST_WRONG_PASSWORD;

  return use_once (self, credentials) && is_for_request (self, request, credentials->uri)
             ? TC_SIP_DIGEST_PROVEN
             : TC_SIP_DIGEST_MISUSED;
}

void
tc_sip_digest_challenge (TcSipDigest *self, TcSipMessage *request, gboolean is_stale)
{
  gint64 now = get_uptime (self);
  g_auto (TcSipContent) content = { NULL };
  g_autofree char *nonce = NULL;

  self->last_stamp = MAX (self->last_stamp + 1, now);
  nonce = make_nonce (self, self->last_stamp, request);
  tc_sip_content_add_header (&content, "WWW-Authenticate",
                             "Digest realm=\"%s\", nonce=\"%s\", algorithm=MD5, qop=\"auth\"%s",
                             self->realm, nonce, is_stale ? ", stale=true" : "");
  tc_sip_message_reply (request, 401, &content);
}
