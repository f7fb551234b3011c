/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "server/authenticator.h"

#include <glib/gi18n.h>

#include "base/program.h"
#include "server/rate-limit.h"
#include "server/reply.h"
#include "sip/digest.h"

#define MAX_NAME_LENGTH 128
#define MAX_PROVEN 100000

/* Wrong passwords are counted in each of these. A guess that one scope holds back counts in none,
 * so an attacker who stays on one socket uses up nothing that the real user needs. */
typedef enum
{
  SCOPE_SOCKET_AND_USER,
  SCOPE_HOST_AND_USER,
  SCOPE_HOST,
  SCOPE_USER,
  N_SCOPES
} Scope;

static const struct
{
  double burst;
  double per_second;
} limits[N_SCOPES] = {
  [SCOPE_SOCKET_AND_USER] = { .burst = 10, .per_second = 0.2 },
  [SCOPE_HOST_AND_USER] = { .burst = 30, .per_second = 1 },
  [SCOPE_HOST] = { .burst = 200, .per_second = 5 },
  [SCOPE_USER] = { .burst = 100, .per_second = 2 },
};

struct _TcAuthenticator
{
  TcSipDigest *digest;
  TcRateLimit *failures[N_SCOPES];
  TcRateLimit *warnings; /* by host */
  GHashTable *proven;    /* the keys of SCOPE_SOCKET_AND_USER that have had the right password */
};

/* All spellings of one user's name share their keys. */
static GStrv
make_keys (TcSipMessage *request, const char *user)
{
  const TcSipAddress *source = tc_sip_message_get_source (request);
  GStrv keys = g_new0 (char *, N_SCOPES + 1);

  keys[SCOPE_USER] = g_strndup (user, MIN (strlen (user), MAX_NAME_LENGTH));
  keys[SCOPE_HOST] = g_strdup (source->host);
  keys[SCOPE_HOST_AND_USER] = g_strdup_printf ("%s %s", source->host, keys[SCOPE_USER]);
  keys[SCOPE_SOCKET_AND_USER] = g_strdup_printf ("%u %s", source->port, keys[SCOPE_HOST_AND_USER]);
  return keys;
}

static guint
get_wait_in (TcAuthenticator *self, GStrv keys, Scope scope, double burst)
{
  return tc_rate_limit_get_wait (self->failures[scope], keys[scope], burst);
}

/* The seconds until this sender's password will be looked at. */
static guint
get_wait (TcAuthenticator *self, GStrv keys)
{
  Scope widest = SCOPE_USER;
  guint wait = 0;

  /* Others' guesses never count against a socket that has signed on before, and guesses from
   * elsewhere never against a host that has made none. */
  if (g_hash_table_contains (self->proven, keys[SCOPE_SOCKET_AND_USER]))
    widest = SCOPE_SOCKET_AND_USER;
  else if (get_wait_in (self, keys, SCOPE_HOST_AND_USER, 1) == 0)
    widest = SCOPE_HOST;

  for (Scope scope = 0; scope <= widest; scope++)
    {
      guint seconds = get_wait_in (self, keys, scope, limits[scope].burst);

      wait = MAX (wait, seconds);
    }

  return wait;
}

/* One line a second for each host, after the first few. */
static gboolean
may_warn (TcAuthenticator *self, const char *host)
{
  if (tc_rate_limit_get_wait (self->warnings, host, 3) > 0)
    return FALSE;

  tc_rate_limit_count (self->warnings, host);
  return TRUE;
}

static void
remember_proof (TcAuthenticator *self, GStrv keys)
{
  if (g_hash_table_size (self->proven) >= MAX_PROVEN)
    g_hash_table_remove_all (self->proven);
  g_hash_table_add (self->proven, g_strdup (keys[SCOPE_SOCKET_AND_USER]));
}

static void
count_failure (TcAuthenticator *self, GStrv keys, gboolean has_password, const char *source)
{
  for (Scope scope = 0; scope < N_SCOPES; scope++)
    tc_rate_limit_count (self->failures[scope], keys[scope]);

  tc_program_say (has_password ? _ ("A wrong password for %s came from %s.")
                               : _ ("A password for “%s”, who has none here, came from %s."),
                  keys[SCOPE_USER], source);
}

static const TcSubscriber *
check_credentials (TcAuthenticator *self, const TcSite *site, TcSipMessage *request,
                   const TcSipCredentials *credentials)
{
  const TcSubscriber *subscriber = g_hash_table_lookup (site->by_username, credentials->username);
  const char *password = tc_site_get_password (site, credentials->username);
  g_auto (GStrv) keys =
      make_keys (request, subscriber != NULL ? subscriber->profile->id : credentials->username);
  g_autofree char *source = tc_sip_address_to_string (tc_sip_message_get_source (request));
  guint wait = get_wait (self, keys);
  TcSipDigestVerdict verdict;

  if (wait > 0)
    {
      tc_reply_full (request,
                     &(TcReply){ .status = 403,
                                 .problem = _ ("There have been too many wrong passwords."),
                                 .retry_after = wait });
      if (may_warn (self, keys[SCOPE_HOST]))
        tc_program_say (_ ("Too many wrong passwords: %s must wait before it tries %s again."),
                        source, keys[SCOPE_USER]);
      return NULL;
    }

  verdict = tc_sip_digest_verify (self->digest, request, credentials, password);
  if (verdict == TC_SIP_DIGEST_PROVEN)
    {
      remember_proof (self, keys);
      return subscriber;
    }

  if (verdict == TC_SIP_DIGEST_WRONG_PASSWORD)
    count_failure (self, keys, password != NULL, source);
  else if (verdict == TC_SIP_DIGEST_MISUSED && may_warn (self, keys[SCOPE_HOST]))
    tc_program_say (_ ("Credentials of %s that were made for another request came from %s."),
                    keys[SCOPE_USER], source);

  tc_sip_digest_challenge (self->digest, request, verdict != TC_SIP_DIGEST_WRONG_PASSWORD);
  return NULL;
}

const TcSubscriber *
tc_authenticator_check (TcAuthenticator *self, const TcSite *site, TcSipMessage *request)
{
  TcSipCredentials credentials;

  g_return_val_if_fail (self != NULL && site != NULL && request != NULL, NULL);

  if (tc_sip_digest_read_credentials (self->digest, request, &credentials))
    return check_credentials (self, site, request, &credentials);

  tc_sip_digest_challenge (self->digest, request, FALSE);
  return NULL;
}

TcAuthenticator *
tc_authenticator_new (TcSipAgent *agent, const char *realm)
{
  TcAuthenticator *self = g_new (TcAuthenticator, 1);

  *self = (TcAuthenticator){
    .digest = tc_sip_digest_new (agent, realm),
    .warnings = tc_rate_limit_new (1),
    .proven = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL),
  };
  for (Scope scope = 0; scope < N_SCOPES; scope++)
    self->failures[scope] = tc_rate_limit_new (limits[scope].per_second);

  return self;
}

void
tc_authenticator_free (TcAuthenticator *self)
{
  for (Scope scope = 0; scope < N_SCOPES; scope++)
    tc_rate_limit_free (self->failures[scope]);
  tc_rate_limit_free (self->warnings);
  g_hash_table_unref (self->proven);
  tc_sip_digest_free (self->digest);
  g_free (self);
}
