/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "client/oidc/tokens.h"

#include "base/clock.h"
#include "base/json.h"
#include "base/text.h"
#include "client/https.h"

/* Lifetimes come in whole seconds, and after a delay. */
#define ROUNDING (2 * G_TIME_SPAN_SECOND)
#define LONGEST_RENEWAL (12 * G_TIME_SPAN_HOUR)

void
tc_tokens_clear (TcTokens *self)
{
  g_free (self->access);
  g_free (self->refresh);
  *self = (TcTokens){ NULL };
}

void
tc_tokens_take (TcTokens *self, const TcGrant *grant, gint64 asked)
{
  gint64 before = self->refresh_expiry;
  gint64 elapsed = asked - self->issued;

  tc_text_set (&self->access, grant->access_token);
  self->issued = asked;
  self->expiry = asked + grant->lifetime * G_TIME_SPAN_SECOND;

  /* Without a new refresh token, the old one stands (RFC 6749 6). */
  if (grant->refresh_token != NULL)
    {
      tc_text_set (&self->refresh, grant->refresh_token);
      self->refresh_expiry = 0;
    }
  if (grant->refresh_lifetime > 0)
    self->refresh_expiry = asked + grant->refresh_lifetime * G_TIME_SPAN_SECOND;

  /* A limit on idleness moves on with the time that has passed. One on the session stays. */
  self->refresh_is_last = before != 0 && self->refresh_expiry != 0
                          && self->refresh_expiry - before < MIN (elapsed / 2, ROUNDING);
}

/* Some providers ask for the password again, and then carry on with the old session. */
void
tc_tokens_replace (TcTokens *self, const TcGrant *grant, gint64 asked)
{
  gint64 old_end = self->refresh_is_last ? self->refresh_expiry : 0;

  tc_tokens_clear (self);
  tc_tokens_take (self, grant, asked);
  self->is_same_session = old_end != 0 && ABS (self->refresh_expiry - old_end) < ROUNDING;
  self->refresh_is_last = self->is_same_session;
}

gint64
tc_tokens_get_renewal_time (const TcTokens *self)
{
  gint64 limit = self->refresh_expiry > self->issued && !self->refresh_is_last
                     ? MIN (self->expiry, self->refresh_expiry)
                     : self->expiry;

  return self->issued + MIN ((limit - self->issued) / 2, LONGEST_RENEWAL);
}

gint64
tc_tokens_get_end (const TcTokens *self)
{
  if (self->refresh == NULL)
    return self->expiry;

  return self->refresh_is_last ? MAX (self->expiry, self->refresh_expiry) : 0;
}

char *
tc_tokens_describe_owner (const TcAccount *account)
{
  return g_strjoin (" ", account->login.issuer, account->login.client_id, account->mcptt_id, NULL);
}

char *
tc_tokens_write (const TcTokens *self, const TcAccount *account)
{
  g_autoptr (JsonObject) object = json_object_new ();
  g_autofree char *owner = tc_tokens_describe_owner (account);

  tc_json_set_text (object, "owner", owner);
  tc_json_set_text (object, "access_token", self->access);
  tc_json_set_text (object, "refresh_token", self->refresh);
  tc_json_set_number (object, "issued", tc_clock_to_wall (self->issued));
  tc_json_set_number (object, "expiry", tc_clock_to_wall (self->expiry));
  return tc_json_write (object);
}

void
tc_tokens_read (TcTokens *self, const char *text, const TcAccount *account)
{
  g_autoptr (JsonObject) object = tc_json_read (text);
  g_autofree char *owner = tc_tokens_describe_owner (account);
  const char *access = tc_json_get_text (object, "access_token");
  gint64 issued = tc_json_get_number (object, "issued");
  gint64 expiry = tc_json_get_number (object, "expiry");
  gint64 now = g_get_real_time ();

  tc_tokens_clear (self);
  if (g_strcmp0 (tc_json_get_text (object, "owner"), owner) != 0)
    return;

  self->refresh = g_strdup (tc_json_get_text (object, "refresh_token"));

  /* If the clock has been put back, nothing says how long it has left. */
  if (tc_https_value_is_valid (access) && issued <= now && now < expiry && expiry < G_MAXINT64 / 2)
    {
      self->access = g_strdup (access);
      self->issued = tc_clock_from_wall (issued);
      self->expiry = tc_clock_now () + (expiry - now);
    }
}
