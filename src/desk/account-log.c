/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "desk/account-log.h"

#include <glib/gi18n.h>

#include "mcptt/rights.h"

static void
record (TcJournal *journal, TcReason reason, const char *text)
{
  tc_journal_append (journal,
                     &(TcEvent){ .kind = TC_EVENT_ACCOUNT, .reason = reason, .text = text });
}

static void
follow_rights (TcAccountLog *self, const McpttProfile *profile, TcJournal *journal)
{
  g_autoptr (GString) text = NULL;

  if (self->knows_rights && profile->rights != self->rights)
    {
      text = g_string_new (_ ("The operator has changed this desk’s rights."));
      for (guint right = 1; right <= MCPTT_RIGHT_LOCATE; right <<= 1)
        if ((self->rights & ~profile->rights & right) != 0)
          g_string_append_printf (text, " %s", mcptt_rights_check (profile, (McpttRights) right));
      record (journal, TC_REASON_RIGHTS_CHANGED, text->str);
    }

  self->knows_rights = TRUE;
  self->rights = profile->rights;
}

/* A sign-in that is needed is not recorded here, since the link's own event says so. */
static void
follow_login (TcAccountLog *self, const TcLoginStatus *status, TcJournal *journal)
{
  if (status->state != self->login && status->state == TC_LOGIN_EXPIRING)
    record (journal, TC_REASON_SIGN_IN_ENDING, status->reason);
  else if (self->login >= TC_LOGIN_EXPIRING && status->state == TC_LOGIN_SIGNED_IN)
    record (journal, TC_REASON_SIGNED_IN, _ ("Signed in."));

  self->login = status->state;
}

void
tc_account_log_follow (TcAccountLog *self, TcLink *link, TcJournal *journal)
{
  const TcAccount *account = tc_connection_get_account (tc_link_get_connection (link));
  const char *problem = tc_link_get_documents_problem (link);

  if (tc_link_get_login (link) != NULL)
    follow_login (self, tc_login_get_status (tc_link_get_login (link)), journal);
  if (account->lacks_profile)
    return;

  follow_rights (self, account->profile, journal);
  if (self->is_stale != (problem != NULL))
    {
      g_autofree char *text =
          problem != NULL ? g_strdup_printf (_ ("The documents may be out of date. %s"), problem)
                          : g_strdup (_ ("The documents are up to date."));

      record (journal, problem != NULL ? TC_REASON_DOCUMENTS_STALE : TC_REASON_DOCUMENTS_CURRENT,
              text);
    }
  self->is_stale = problem != NULL;
}
