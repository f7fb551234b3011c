/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "server/admission.h"

#include <glib/gi18n.h>

#include "base/program.h"
#include "server/rate-limit.h"
#include "server/reply.h"

#define N_SHARES 10
#define SMALLEST_SHARE 2.0
#define EVERYBODY ""

/* How many seconds' worth of requests may have piled up before one of this kind is refused. */
typedef enum
{
  BACKLOG_ROUTINE = 1,
  BACKLOG_IMPORTANT = 2,
  BACKLOG_ALERT = 10
} Backlog;

struct _TcAdmission
{
  double capacity;
  double share;
  TcRateLimit *total;
  TcRateLimit *by_sender;
  TcRateLimit *within_shares; /* what all senders together have had within their shares */
  TcRateLimit *warnings;
};

/* To call something an alert gains nothing for a sender who may raise none. */
static Backlog
get_backlog (TcSipMessage *request, const McpttInfo *info, McpttRights rights)
{
  if (info != NULL
      && ((info->alert == MCPTT_FLAG_TRUE && (rights & MCPTT_RIGHT_RAISE_ALERT) != 0)
          || (info->emergency == MCPTT_FLAG_TRUE && (rights & MCPTT_RIGHT_START_EMERGENCY) != 0)))
    return BACKLOG_ALERT;
  if (tc_sip_message_get_method (request) == TC_SIP_MESSAGE
      && (info == NULL || !mcptt_info_has_indicator (info)))
    return BACKLOG_ROUTINE;

  return BACKLOG_IMPORTANT;
}

gboolean
tc_admission_admit (TcAdmission *self, TcSipMessage *request, const McpttInfo *info,
                    const char *sender, McpttRights rights)
{
  Backlog seconds = get_backlog (request, info, rights);
  guint wait = tc_rate_limit_get_wait (self->total, EVERYBODY, self->capacity * seconds);
  gboolean has_share =
      tc_rate_limit_get_wait (self->by_sender, sender, self->share * seconds) == 0
      && tc_rate_limit_get_wait (self->within_shares, EVERYBODY, N_SHARES * self->share * seconds)
             == 0;

  if (wait > 0 && !has_share)
    {
      tc_reply_full (request, &(TcReply){ .status = 500, .retry_after = wait });
      if (tc_rate_limit_get_wait (self->warnings, sender, 1) == 0)
        {
          tc_rate_limit_count (self->warnings, sender);
          tc_program_say (_ ("The server is over its capacity, and refuses requests of %s."),
                          sender);
        }
      return FALSE;
    }

  /* Only what is served counts, so strangers cannot cause an overload. */
  if (wait == 0)
    tc_rate_limit_count (self->total, EVERYBODY);
  if (has_share)
    {
      tc_rate_limit_count (self->by_sender, sender);
      tc_rate_limit_count (self->within_shares, EVERYBODY);
    }

  return TRUE;
}

TcAdmission *
tc_admission_new (guint capacity)
{
  TcAdmission *self = g_new (TcAdmission, 1);
  double share = MAX ((double) capacity / N_SHARES, SMALLEST_SHARE);

  *self = (TcAdmission){
    .capacity = capacity,
    .share = share,
    .total = tc_rate_limit_new (capacity),
    .by_sender = tc_rate_limit_new (share),
    .within_shares = tc_rate_limit_new (N_SHARES * share),
    .warnings = tc_rate_limit_new (1.0 / 60),
  };
  return self;
}

void
tc_admission_free (TcAdmission *self)
{
  tc_rate_limit_free (self->total);
  tc_rate_limit_free (self->by_sender);
  tc_rate_limit_free (self->within_shares);
  tc_rate_limit_free (self->warnings);
  g_free (self);
}
