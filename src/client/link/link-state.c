/* SPDX-License-Identifier: GPL-3.0-or-later */

/* Works out the state of the link, and says it in words. */

#include "client/link/link-private.h"

#include <glib/gi18n.h>

#include "base/clock.h"
#include "base/text.h"

const char *const tc_link_state_names[] = { "connecting", "ready", "degraded", "lost", NULL };

void
tc_link_set_state (TcLink *self, TcLinkState state, TcReason reason, const char *explanation)
{
  self->state = state;
  self->reason = reason;
  tc_text_set (&self->explanation, explanation);
  self->handlers->changed (self->data);
}

static char *
describe_missing_groups (TcLink *self)
{
  const GPtrArray *wanted = tc_membership_get_wanted (self->groups);
  const char *failure = tc_membership_get_failure (self->groups);
  g_autoptr (GString) names = g_string_new (NULL);

  for (guint i = 0; i < wanted->len; i++)
    {
      const char *name = tc_account_get_group_title (self->account, wanted->pdata[i]);

      if (!tc_membership_is_confirmed (self->groups, wanted->pdata[i]))
        g_string_append_printf (names, "%s%s", names->len > 0 ? ", " : "", name);
    }

  return g_strdup_printf (_ ("Not listening on %s. %s"), names->str,
                          failure != NULL ? failure
                                          : _ ("The server has not confirmed the affiliation."));
}

/* Once signed on, the state follows the affiliations. */
void
tc_link_assess (TcLink *self)
{
  guint count = tc_membership_get_wanted (self->groups)->len;
  gboolean complete = tc_membership_is_complete (self->groups);
  gboolean waiting = tc_membership_is_waiting (self->groups);
  gboolean groups_stuck =
      !waiting && (!complete || tc_membership_get_failure (self->groups) != NULL);
  g_autofree char *reason = NULL;

  if (groups_stuck
      || (!tc_membership_is_complete (self->alias) && !tc_membership_is_waiting (self->alias)))
    tc_link_schedule_retry (self, 0);

  if (self->login != NULL && (self->xcap == NULL || !tc_xcap_is_refused (self->xcap)))
    tc_login_trust (self->login);

  if (self->account->lacks_profile && tc_xcap_get_problem (self->xcap) != NULL)
    tc_link_set_state (self, TC_LINK_LOST, TC_REASON_NO_PROFILE, tc_xcap_get_problem (self->xcap));
  else if (self->account->lacks_profile || (!complete && waiting && self->state != TC_LINK_READY))
    self->handlers->changed (self->data);
  else if (count > 0 && self->has_lapsed)
    {
      g_autofree char *missing = complete ? NULL : describe_missing_groups (self);

      reason = g_strjoin (
          " ", _ ("The sign-in has expired, so the server may have stopped sending alerts."),
          missing, NULL);
      tc_link_set_state (self, TC_LINK_DEGRADED, TC_REASON_SIGN_IN_EXPIRED, reason);
    }
  else if (count == 0)
    tc_link_set_state (
        self, TC_LINK_DEGRADED, TC_REASON_NO_GROUPS,
        _ ("Not listening on any group. The user profile lists none, or this user has left "
           "their areas."));
  else if (complete)
    {
      reason = g_strdup_printf (
          ngettext ("Listening on %u of %u group", "Listening on %u of %u groups", count), count,
          count);
      tc_link_set_state (self, TC_LINK_READY, TC_REASON_LISTENING, reason);
    }
  else
    {
      reason = describe_missing_groups (self);
      tc_link_set_state (self, TC_LINK_DEGRADED, TC_REASON_NOT_AFFILIATED, reason);
    }
}

void
tc_link_report_change (TcLink *self)
{
  if (tc_link_is_signed_on (self))
    tc_link_assess (self);
  else
    self->handlers->changed (self->data);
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
