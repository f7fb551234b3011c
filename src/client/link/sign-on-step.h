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
} TcLinkStep;

const char *tc_link_step_get_title (TcLinkStep step);

/* What an administrator can do about its failure. */
const char *tc_link_step_get_advice (TcLinkStep step);

/* Whether its failure leaves the later steps untried. */
gboolean tc_link_step_blocks (TcLinkStep step);
