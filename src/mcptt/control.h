/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "mcptt/info.h"
#include "mcptt/profile.h"
#include "mcptt/refusal.h"

/* What the controlling function decides about one request. */

typedef struct
{
  /* The request. */
  McpttFlag alert;
  McpttFlag emergency;
  McpttFlag imminent_peril;
  gboolean has_originated_by;
  gboolean has_icsi;          /* in an Accept-Contact */
  gboolean repeats_press;     /* it names a press of the sender's that has come before */
  gboolean names_older_press; /* than the one that is outstanding */
  guint call_status;          /* with which an INVITE's call must be refused in any case, or 0 */

  /* The sender. */
  McpttRights rights; /* on this group (6.3.3.1.13) */
  gboolean is_member; /* and so affiliated, or eligible to be (9.2.2.3.6) */
  gboolean has_alert;

  /* The group. */
  gboolean preconfigured_only;
  gboolean in_emergency;
  gboolean in_peril;
  gboolean call_ongoing;
} McpttFacts;

typedef struct
{
  McpttFlag alert;
  McpttFlag emergency;
  McpttFlag imminent_peril;
} McpttIndicators;

static inline gboolean
mcptt_indicators_are_empty (McpttIndicators self)
{
  return self.alert == MCPTT_FLAG_ABSENT && self.emergency == MCPTT_FLAG_ABSENT
         && self.imminent_peril == MCPTT_FLAG_ABSENT;
}

typedef enum
{
  MCPTT_RECEIPT_NONE,
  MCPTT_RECEIPT_ALERT,
  MCPTT_RECEIPT_EMERGENCY
} McpttReceiptKind;

typedef struct
{
  guint status;
  McpttWarning warning;
  McpttIndicators refusal; /* the body of a 403, or of the INFO that warning 149 announces */

  /* What starts (true) or ends (false), and so what the members are told. The alert is that of
   * <originated-by> if there is one, else the sender's. An INVITE can raise an alert and yet be
   * refused. */
  McpttIndicators change;

  McpttReceiptKind receipt_kind;
  McpttIndicators receipt;
} McpttVerdict;

/* A MESSAGE (12.1.3). */
McpttVerdict mcptt_control_decide (const McpttFacts *facts);

/* An INVITE, or with @is_reinvite a re-INVITE, of a prearranged group call (10.1.1.4). */
McpttVerdict mcptt_control_decide_call (const McpttFacts *facts, gboolean is_reinvite);
