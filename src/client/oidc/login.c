/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "client/oidc/login.h"

#include <glib/gi18n.h>
#include <libsoup/soup.h>

#include "base/backoff.h"
#include "base/clock.h"
#include "base/text.h"
#include "client/https.h"
#include "client/oidc/redirect.h"
#include "client/oidc/token-store.h"
#include "client/oidc/tokens.h"

/* The times are looked at, not set as timers, because those stand still during a suspend. */
#define TICK_MS 250
#define FIRST_RETRY_MS 500
#define LONGEST_RETRY_MS 30000
#define DOUBT_INTERVAL G_TIME_SPAN_MINUTE
#define PATIENCE (15 * G_TIME_SPAN_SECOND)

const char *const tc_login_state_names[] = { "starting", "signed-in", "expiring", "needed" };

struct _TcLogin
{
  const TcAccount *account;
  TcLoginFunc on_changed;
  gpointer data;

  TcHttps *https;
  TcTokenStore *store;
  TcProvider *provider;
  TcTokens tokens;
  TcLoginStatus status;
  guint timer;

  /* These times are on the clock of tc_clock_now(). */
  gint64 starting_until; /* 0 once the stored sign-in has been tried */
  gint64 asked_time;
  gint64 retry_time;
  TcBackoff backoff;
  gint64 doubt_time;
  gint64 end; /* status.until */

  gboolean must_renew;
  char *failure; /* of discovery or renewal */

  /* Once made, a URL stays good: somebody may be typing their password. */
  gboolean is_offered;
  gboolean is_doubted;
  TcRedirect *redirect;
  TcChallenge *challenge;
  char *url;
  char *browser_failure;
};

static void advance (TcLogin *self, gboolean is_new_token);

static void
fail (TcLogin *self, const char *failure)
{
  tc_text_set (&self->failure, failure);
  self->starting_until = 0;
  self->retry_time = tc_clock_now () + tc_backoff_next (&self->backoff) * G_TIME_SPAN_MILLISECOND;
}

static void
save (TcLogin *self, gboolean attended)
{
  g_autofree char *secret = tc_tokens_write (&self->tokens, self->account);

  tc_token_store_save (self->store, secret, attended);
}

/* Returns why not, or NULL. @nonce is NULL for a renewal. */
static char *
take_grant (TcLogin *self, const TcHttpsResult *result, const char *nonce)
{
  const TcExpectedClaims expected = { self->provider->issuer, self->account->login.client_id,
                                      self->account->mcptt_id, nonce,
                                      g_get_real_time () / G_USEC_PER_SEC };
  g_autoptr (GError) error = NULL;
  g_autoptr (TcGrant) grant = NULL;

  if (result->failure != NULL)
    {
      g_autofree char *code = result->body != NULL ? tc_openid_read_error (result->body) : NULL;

      return code != NULL ? g_strdup_printf (_ ("The provider refused: %s."), code)
                          : g_strdup (result->failure);
    }

  grant = tc_grant_parse (result->body, &expected, &error);
  if (grant == NULL)
    return g_strdup (error->message);

  if (nonce != NULL)
    tc_tokens_replace (&self->tokens, grant, self->asked_time);
  else
    tc_tokens_take (&self->tokens, grant, self->asked_time);
  save (self, nonce != NULL);

  self->must_renew = FALSE;
  self->starting_until = self->retry_time = 0;
  tc_backoff_reset (&self->backoff);
  g_clear_pointer (&self->failure, g_free);
  return NULL;
}

static void
on_renewed (const TcHttpsResult *result, gpointer data)
{
  TcLogin *self = data;
  g_autofree char *failure = take_grant (self, result, NULL);
  g_autofree char *code =
      failure != NULL && result->body != NULL ? tc_openid_read_error (result->body) : NULL;

  if (failure != NULL)
    fail (self, failure);

  /* Any other refusal may be a gateway's, or a passing fault, and must not cost the sign-in. */
  if (g_strcmp0 (code, "invalid_grant") == 0)
    {
      g_clear_pointer (&self->tokens.refresh, g_free);
      self->retry_time = 0;
      save (self, FALSE);
    }

  advance (self, failure == NULL);
}

/* Takes @form. */
static void
ask_for_tokens (TcLogin *self, char *form, TcHttpsFunc func)
{
  self->asked_time = tc_clock_now ();
  tc_https_post (self->https, self->provider->token_url, form, func, self);
  g_free (form);
}

/* The visit's secrets are spent even if it has failed, so the next visit gets a new URL. */
static void
end_visit (TcLogin *self, const char *failure)
{
  tc_text_set (&self->browser_failure, failure);
  tc_redirect_answer (self->redirect, failure);
  g_clear_pointer (&self->challenge, tc_challenge_free);
  g_clear_pointer (&self->url, g_free);
  if (failure == NULL)
    self->is_offered = self->is_doubted = FALSE;

  advance (self, failure == NULL);
}

static void
on_code_redeemed (const TcHttpsResult *result, gpointer data)
{
  TcLogin *self = data;
  g_autofree char *failure = take_grant (self, result, self->challenge->nonce);

  end_visit (self, failure);
}

static void
on_browser_returned (GHashTable *query, gpointer data)
{
  TcLogin *self = data;
  const char *code = g_hash_table_lookup (query, "code");
  const char *refusal = g_hash_table_lookup (query, "error");
  const char *issuer = g_hash_table_lookup (query, "iss");
  g_autofree char *failure = NULL;

  /* RFC 9207 */
  if (issuer != NULL && !g_str_equal (issuer, self->provider->issuer))
    failure = g_strdup_printf (_ ("The browser came back from another issuer than %s."),
                               self->provider->issuer);
  else if (tc_openid_is_error_code (refusal))
    failure = g_strdup_printf (_ ("The provider refused: %s."), refusal);
  else if (tc_text_is_empty (code))
    failure = g_strdup (_ ("The browser came back without a code."));

  if (failure != NULL)
    {
      end_visit (self, failure);
      return;
    }

  tc_https_abandon (self->https);
  ask_for_tokens (self,
                  soup_form_encode ("grant_type", "authorization_code", "code", code,
                                    "redirect_uri", tc_redirect_get_uri (self->redirect),
                                    "client_id", self->account->login.client_id, "code_verifier",
                                    self->challenge->verifier, NULL),
                  on_code_redeemed);
}

static void
make_url (TcLogin *self)
{
  const TcLoginSetup *setup = &self->account->login;
  g_autoptr (GError) error = NULL;

  if (self->redirect == NULL)
    {
      self->redirect = tc_redirect_new (setup->redirect_uri, on_browser_returned, self, &error);
      tc_text_set (&self->browser_failure, error != NULL ? error->message : NULL);
    }
  if (self->redirect == NULL)
    return;

  self->challenge = tc_challenge_new ();
  tc_redirect_expect (self->redirect, self->challenge->state);
  self->url = tc_openid_write_url (self->provider, self->challenge, setup->client_id, setup->scope,
                                   tc_redirect_get_uri (self->redirect));
}

static void
on_discovered (const TcHttpsResult *result, gpointer data)
{
  TcLogin *self = data;
  g_autoptr (GError) error = NULL;

  if (result->failure == NULL)
    self->provider = tc_provider_parse (result->body, self->account->login.issuer, &error);

  if (self->provider == NULL)
    fail (self, error != NULL ? error->message : result->failure);
  else if (self->tokens.refresh == NULL)
    g_clear_pointer (&self->failure, g_free);

  advance (self, FALSE);
}

static gboolean
is_renewal_due (TcLogin *self, gint64 now)
{
  return self->tokens.refresh != NULL
         && (self->must_renew || now >= tc_tokens_get_renewal_time (&self->tokens));
}

/* When the sign-in will end, if it is time to warn of that; else 0. */
static gint64
get_looming_end (TcLogin *self, gint64 now)
{
  const TcTokens *tokens = &self->tokens;
  gint64 end = tc_tokens_get_end (tokens);

  if (self->failure != NULL && (tokens->refresh != NULL || self->provider != NULL))
    return tokens->expiry;

  /* A short token is not warned of from its first moment. */
  return end != 0 && end - now <= self->account->login.warn_before * G_TIME_SPAN_SECOND
                 && (tokens->refresh != NULL || now >= (tokens->issued + tokens->expiry) / 2)
             ? end
             : 0;
}

static TcLoginState
get_state (TcLogin *self, gint64 now)
{
  if (now < self->starting_until)
    return TC_LOGIN_STARTING;
  if (self->tokens.access == NULL || now >= self->tokens.expiry)
    return TC_LOGIN_NEEDED;

  return get_looming_end (self, now) != 0 ? TC_LOGIN_EXPIRING : TC_LOGIN_SIGNED_IN;
}

static char *
describe (TcLogin *self, TcLoginState state)
{
  const char *cause = tc_login_get_failure (self) != NULL
                          ? tc_login_get_failure (self)
                          : tc_token_store_get_problem (self->store);
  const char *summary = NULL;

  if (state == TC_LOGIN_NEEDED)
    summary = self->tokens.access != NULL || self->tokens.refresh != NULL
                  ? _ ("The sign-in has expired.")
                  : _ ("Nobody is signed in.");
  else if (state == TC_LOGIN_EXPIRING && self->failure == NULL && self->tokens.is_same_session)
    summary = _ ("Signing in again has not moved the end of the session. Sign out at the provider "
                 "first, or add “offline_access” to scope in [login].");
  else if (state == TC_LOGIN_EXPIRING)
    summary = self->failure != NULL ? _ ("The sign-in could not be renewed.")
                                    : _ ("The provider will not renew the sign-in.");
  else if (self->is_doubted)
    summary = _ ("A server does not accept this sign-in.");

  return summary != NULL ? g_strjoin (" ", summary, cause, NULL) : g_strdup (cause);
}

static void
advance (TcLogin *self, gboolean is_new_token)
{
  gint64 now = tc_clock_now ();
  TcLoginState state = get_state (self, now);
  gint64 end = state == TC_LOGIN_EXPIRING ? get_looming_end (self, now) : 0;
  gboolean wants_url = self->is_offered || self->is_doubted || state >= TC_LOGIN_EXPIRING;
  gboolean may_ask = !tc_https_is_busy (self->https) && now >= self->retry_time;
  g_autofree char *reason = NULL;
  const char *url;

  if (may_ask && self->provider == NULL && (wants_url || is_renewal_due (self, now)))
    {
      g_autofree char *discovery = tc_provider_get_discovery_url (self->account->login.issuer);

      tc_https_get (self->https, discovery, NULL, NULL, on_discovered, self);
    }
  else if (may_ask && is_renewal_due (self, now))
    ask_for_tokens (self,
                    soup_form_encode ("grant_type", "refresh_token", "refresh_token",
                                      self->tokens.refresh, "client_id",
                                      self->account->login.client_id, NULL),
                    on_renewed);

  if (wants_url && self->url == NULL && self->provider != NULL)
    make_url (self);
  if (!wants_url && self->url == NULL && self->redirect != NULL && !is_new_token
      && !tc_redirect_is_busy (self->redirect))
    g_clear_pointer (&self->redirect, tc_redirect_free);
  if (!wants_url)
    g_clear_pointer (&self->browser_failure, g_free);

  reason = describe (self, state);
  url = wants_url ? self->url : NULL;
  if (state != self->status.state || g_strcmp0 (reason, self->status.reason) != 0
      || g_strcmp0 (url, self->status.url) != 0 || end != self->end)
    {
      self->end = end;
      self->status.state = state;
      self->status.until = end != 0 ? tc_clock_to_wall (end) : 0;
      tc_text_set (&self->status.reason, reason);
      tc_text_set (&self->status.url, url);
      self->status.revision++;
    }
  else if (!is_new_token)
    return;

  if (self->on_changed != NULL)
    self->on_changed (is_new_token, self->data);
}

static gboolean
on_tick (gpointer data)
{
  advance (data, FALSE);
  return G_SOURCE_CONTINUE;
}

/* A stored sign-in is renewed at once, which shows whether the provider still honours it. */
static void
on_loaded (const char *secret, gpointer data)
{
  TcLogin *self = data;

  tc_tokens_read (&self->tokens, secret, self->account);
  self->must_renew = self->tokens.refresh != NULL;
  if (!self->must_renew)
    self->starting_until = 0;

  advance (self, self->tokens.access != NULL);
}

void
tc_login_start (TcLogin *self)
{
  if (self->timer != 0)
    return;

  /* A locked keyring may keep us waiting for good. */
  self->starting_until = tc_clock_now () + PATIENCE;
  self->timer = g_timeout_add (TICK_MS, on_tick, self);
  tc_token_store_load (self->store, on_loaded, self);
}

void
tc_login_offer (TcLogin *self)
{
  if (self->timer == 0)
    self->timer = g_timeout_add (TICK_MS, on_tick, self);

  self->is_offered = TRUE;
  advance (self, FALSE);
}

void
tc_login_doubt (TcLogin *self)
{
  gint64 now = tc_clock_now ();

  /* If a new token has not helped, only a new sign-in can. */
  if (self->tokens.refresh != NULL
      && (self->doubt_time == 0 || now - self->doubt_time > DOUBT_INTERVAL))
    {
      self->doubt_time = now;
      self->must_renew = TRUE;
    }
  else if (!self->must_renew || self->tokens.refresh == NULL)
    self->is_doubted = TRUE;
}

void
tc_login_trust (TcLogin *self)
{
  self->is_doubted = FALSE;
}

const TcLoginStatus *
tc_login_get_status (TcLogin *self)
{
  return &self->status;
}

const char *
tc_login_get_token (TcLogin *self)
{
  return self->tokens.access;
}

const char *
tc_login_get_failure (TcLogin *self)
{
  return self->browser_failure != NULL ? self->browser_failure : self->failure;
}

gboolean
tc_login_is_asking (TcLogin *self)
{
  return self->provider != NULL && tc_https_is_busy (self->https);
}

gboolean
tc_login_is_busy (TcLogin *self)
{
  return tc_token_store_is_saving (self->store)
         || (self->redirect != NULL && tc_redirect_is_busy (self->redirect));
}

const char *
tc_login_get_store_problem (TcLogin *self)
{
  return tc_token_store_get_problem (self->store);
}

TcLogin *
tc_login_new (const TcAccount *account, TcLoginFunc on_changed, gpointer data)
{
  TcLogin *self = g_new (TcLogin, 1);

  *self = (TcLogin){ account, on_changed, data, tc_https_new (&account->tls),
                     tc_token_store_new (account) };
  self->backoff = (TcBackoff){ FIRST_RETRY_MS, LONGEST_RETRY_MS };
  if (account->login.token_url != NULL)
    self->provider = tc_provider_new (account->login.issuer, account->login.authorisation_url,
                                      account->login.token_url);

  return self;
}

void
tc_login_free (TcLogin *self)
{
  g_clear_handle_id (&self->timer, g_source_remove);
  tc_https_free (self->https);
  tc_token_store_free (self->store);
  tc_tokens_clear (&self->tokens);
  g_clear_pointer (&self->provider, tc_provider_free);
  g_clear_pointer (&self->redirect, tc_redirect_free);
  g_clear_pointer (&self->challenge, tc_challenge_free);
  g_free (self->status.reason);
  g_free (self->status.url);
  g_free (self->failure);
  g_free (self->url);
  g_free (self->browser_failure);
  g_free (self);
}
