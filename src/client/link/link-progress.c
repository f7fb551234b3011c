/* SPDX-License-Identifier: GPL-3.0-or-later */

/* Tells how far each step of signing on has got. */

#include "client/link/link-private.h"

#include <glib/gi18n.h>

/* A provider that cannot be reached fails the step, although the token may last a while. */
static TcProgress
get_sign_in_progress (TcLink *self, const char **out_failure)
{
  const TcLoginStatus *status = tc_login_get_status (self->login);

  if (tc_login_get_failure (self->login) != NULL
      || (tc_link_needs_sign_in (self) && status->url != NULL))
    {
      *out_failure = status->reason;
      return TC_PROGRESS_FAILED;
    }

  return status->state == TC_LOGIN_STARTING || tc_link_needs_sign_in (self) ? TC_PROGRESS_WAITING
                                                                            : TC_PROGRESS_DONE;
}

/* Files have been read before the link was made, so they are a step only once they have changed. */
static TcProgress
get_documents_progress (TcLink *self, const char **out_failure)
{
  const char *problem = tc_link_get_documents_problem (self);

  if (problem != NULL)
    {
      *out_failure = problem;
      return TC_PROGRESS_FAILED;
    }

  if (self->xcap != NULL)
    return tc_xcap_has_tried (self->xcap) ? TC_PROGRESS_DONE : TC_PROGRESS_WAITING;

  return self->files != NULL && tc_document_files_have_changed (self->files)
             ? TC_PROGRESS_DONE
             : TC_PROGRESS_NOT_NEEDED;
}

TcProgress
tc_link_get_progress (TcLink *self, TcSignOnStep step, const char **out_failure)
{
  TcMembership *membership = step == TC_STEP_ALIAS ? self->alias : self->groups;

  if (step == TC_STEP_SIGN_IN)
    return self->login != NULL ? get_sign_in_progress (self, out_failure) : TC_PROGRESS_NOT_NEEDED;
  if (step == TC_STEP_DOCUMENTS)
    return get_documents_progress (self, out_failure);

  if (step == self->step && self->step_failed)
    {
      *out_failure = self->step_failure;
      return TC_PROGRESS_FAILED;
    }

  if (self->account->proxies->len == 0 || (step == TC_STEP_AUTHORISE && !tc_link_uses_token (self))
      || (step == TC_STEP_ALIAS && self->account->alias == NULL))
    return TC_PROGRESS_NOT_NEEDED;
  if (step < self->step)
    return TC_PROGRESS_DONE;
  if (step < TC_STEP_AFFILIATE || !tc_link_is_signed_on (self))
    return TC_PROGRESS_WAITING;
  if (step == TC_STEP_ALIAS ? tc_membership_is_complete (membership) : self->state == TC_LINK_READY)
    return TC_PROGRESS_DONE;
  if (step == TC_STEP_AFFILIATE && self->account->lacks_profile)
    {
      *out_failure = _ ("Without the user profile, the groups are not known.");
      return tc_xcap_has_tried (self->xcap) ? TC_PROGRESS_FAILED : TC_PROGRESS_WAITING;
    }
  if (tc_membership_is_waiting (membership))
    return TC_PROGRESS_WAITING;

  *out_failure =
      step == TC_STEP_AFFILIATE ? self->explanation : tc_membership_get_failure (membership);
  if (*out_failure == NULL)
    *out_failure = _ ("The server has not activated it. Somebody else may be using it.");
  return TC_PROGRESS_FAILED;
}

gboolean
tc_link_is_affiliation_ignored (TcLink *self)
{
  return tc_membership_is_ignored (self->groups);
}
