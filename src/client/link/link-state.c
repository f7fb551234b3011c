/* SPDX-License-Identifier: GPL-3.0-or-later */

/* Works out the state of the link, and says it in words. */

#include "client/link/link-private.h"

#include <glib/gi18n.h>

#include "base/clock.h"
#include "base/text.h"
#include "mcptt/uri.h"

const char *const tc_link_state_names[] = { "connecting", "ready", "degraded", "lost", NULL };

void
tc_link_set_state (TcLink *self, TcLinkState state, TcReason reason, const char *explanation)
{
  self->state = state;
  self->reason = reason;
  tc_text_set (&self->explanation, explanation);
  self->handlers->changed (self->data);
}

static void
append_title (TcLink *self, GString *titles, const char *group)
{
  tc_text_append_item (titles, ", ", tc_account_get_group_title (self->account, group));
}

/* NULL if every group that we want is confirmed. */
static char *
describe_missing_groups (TcLink *self)
{
  const GPtrArray *wanted = tc_membership_get_wanted (self->groups);
  const char *failure = tc_membership_get_failure (self->groups);
  g_autoptr (GString) titles = g_string_new (NULL);

  for (guint i = 0; i < wanted->len; i++)
    if (!tc_membership_is_confirmed (self->groups, wanted->pdata[i]))
      append_title (self, titles, wanted->pdata[i]);

  if (titles->len == 0)
    return NULL;

  return g_strdup_printf (_ ("Not listening on %s. %s"), titles->str,
                          failure != NULL ? failure
                                          : _ ("The server has not confirmed the affiliation."));
}

/* NULL unless the server has taken us out of a group of the profile (12.1.1.4). */
static char *
describe_left_groups (TcLink *self)
{
  const GPtrArray *wanted = tc_membership_get_wanted (self->groups);
  g_autoptr (GString) titles = g_string_new (NULL);

  for (guint i = 0; self->profile_groups[i] != NULL; i++)
    if (!mcptt_uris_contain (wanted, self->profile_groups[i]))
      append_title (self, titles, self->profile_groups[i]);

  if (titles->len == 0)
    return NULL;

  return g_strdup_printf (_ ("Not listening on %s. %s"), titles->str,
                          _ ("The server says that this user has left the area."));
}

static void
judge_coverage (TcLink *self)
{
  guint count = tc_membership_get_wanted (self->groups)->len;
  g_autofree char *missing = describe_missing_groups (self);
  g_autofree char *left = describe_left_groups (self);
  g_autoptr (GString) text = g_string_new (NULL);
  TcReason reason = TC_REASON_LISTENING;

  if (count == 0)
    {
      reason = TC_REASON_NO_GROUPS;
      g_string_assign (text, _ ("Not listening on any group. The user profile lists none, or this "
                                "user has left their areas."));
    }
  else if (self->has_lapsed)
    {
      reason = TC_REASON_SIGN_IN_EXPIRED;
      g_string_assign (
          text, _ ("The sign-in has expired, so the server may have stopped sending alerts."));
    }
  else if (missing != NULL)
    reason = TC_REASON_NOT_AFFILIATED;
  else if (left != NULL)
    reason = TC_REASON_LEFT_AREA;
  else
    g_string_printf (
        text, ngettext ("Listening on %u of %u group", "Listening on %u of %u groups", count),
        count, count);

  tc_text_append_item (text, " ", missing);
  tc_text_append_item (text, " ", count > 0 ? left : NULL);
  tc_link_set_state (self, reason == TC_REASON_LISTENING ? TC_LINK_READY : TC_LINK_DEGRADED, reason,
                     text->str);
}

static gboolean
needs_retry (TcMembership *membership)
{
  return !tc_membership_is_waiting (membership) && !tc_membership_is_complete (membership);
}

void
tc_link_assess (TcLink *self)
{
  gboolean is_waiting = tc_membership_is_waiting (self->groups);

  if (!tc_link_is_signed_on (self))
    {
      self->handlers->changed (self->data);
      return;
    }

  if (needs_retry (self->groups) || needs_retry (self->alias)
      || (!is_waiting && tc_membership_get_failure (self->groups) != NULL))
    tc_link_schedule_retry (self, 0);

  if (self->login != NULL && (self->xcap == NULL || !tc_xcap_is_refused (self->xcap)))
    tc_login_trust (self->login);

  if (self->account->lacks_profile && tc_xcap_get_problem (self->xcap) != NULL)
    tc_link_set_state (self, TC_LINK_LOST, TC_REASON_NO_PROFILE, tc_xcap_get_problem (self->xcap));
  else if (self->account->lacks_profile
           || (is_waiting && !tc_membership_is_complete (self->groups)
               && self->state != TC_LINK_READY))
    self->handlers->changed (self->data);
  else
    judge_coverage (self);
}

void
tc_link_follow_off_network (TcLink *self, const char *problem)
{
  guint count = self->account->off_network.groups->len;
  g_autofree char *reason = g_strdup_printf (
      ngettext ("Listening off-network on %u group", "Listening off-network on %u groups", count),
      count);

  if (problem == NULL)
    tc_link_set_state (self, TC_LINK_READY, TC_REASON_LISTENING, reason);
  else
    tc_link_set_state (self, TC_LINK_LOST, TC_REASON_NO_MULTICAST, problem);
}

TcLinkState
tc_link_get_state (TcLink *self)
{
  return self->state;
}

TcReason
tc_link_get_reason (TcLink *self)
{
  return self->reason;
}

const char *
tc_link_get_explanation (TcLink *self)
{
  return self->explanation;
}

gint64
tc_link_get_deaf_since (TcLink *self)
{
  return self->state == TC_LINK_LOST && self->heard_time != 0 ? tc_clock_to_wall (self->heard_time)
                                                              : 0;
}
