/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <glib.h>

/* The steps of signing on, in their order. */
typedef enum
{
  TC_STEP_SIGN_IN,
  TC_STEP_CONNECT,
  TC_STEP_REGISTER,
  TC_STEP_AUTHORISE,
  TC_STEP_DOCUMENTS,
  TC_STEP_AFFILIATE,
  TC_STEP_ALIAS,
  TC_N_STEPS
} TcSignOnStep;

const char *tc_sign_on_step_get_title (TcSignOnStep step);

/* What an administrator can do about its failure. */
const char *tc_sign_on_step_get_advice (TcSignOnStep step);

/* Whether its failure leaves the later steps untried. */
gboolean tc_sign_on_step_blocks (TcSignOnStep step);
