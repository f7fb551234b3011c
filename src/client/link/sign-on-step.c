/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "client/link/sign-on-step.h"

#include <glib/gi18n.h>

static const struct
{
  const char *title;
  const char *advice;
  gboolean blocks;
} steps[TC_N_STEPS] = {
  [TC_STEP_SIGN_IN] = { N_ ("Sign-in"),
                        N_ ("Check issuer and client-id in [login]. Then press Sign In on the "
                            "desk, or run “tocsin-cli login”."),
                        TRUE },
  [TC_STEP_CONNECT] = { N_ ("Connection"), N_ ("Check proxy and listen in [account]."), TRUE },
  [TC_STEP_REGISTER] = { N_ ("Registration"),
                         N_ ("Check proxy, public-identity, username and password-file in "
                             "[account]."),
                         TRUE },
  [TC_STEP_AUTHORISE] = { N_ ("Service authorisation"),
                          N_ ("Check psi and access-token-file in [account], or scope in [login]."),
                          TRUE },
  [TC_STEP_DOCUMENTS] = { N_ ("Documents"),
                          N_ ("Check cms-root and gms-root in [documents], and ca-file in "
                              "[account]."),
                          FALSE },
  [TC_STEP_AFFILIATE] = { N_ ("Affiliation"),
                          N_ ("Check psi in [account], and that this user is a member of each "
                              "group on the server."),
                          FALSE },
  [TC_STEP_ALIAS] = { N_ ("Functional alias"),
                      N_ ("Check functional-alias in [account] against the user profile on the "
                          "server."),
                      FALSE },
};

const char *
tc_sign_on_step_get_title (TcSignOnStep step)
{
  return _ (steps[step].title);
}

const char *
tc_sign_on_step_get_advice (TcSignOnStep step)
{
  return _ (steps[step].advice);
}

gboolean
tc_sign_on_step_blocks (TcSignOnStep step)
{
  return steps[step].blocks;
}
