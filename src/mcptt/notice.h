/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "mcptt/info.h"
#include "mcptt/location.h"
#include "mcptt/priority.h"

/* What a MESSAGE or an INVITE means to the client that receives it. */

typedef enum
{
  MCPTT_NOTICE_OTHER,   /* well-formed, but not about alerts */
  MCPTT_NOTICE_FOREIGN, /* no MCPTT part at all */
  MCPTT_NOTICE_MALFORMED,
  MCPTT_NOTICE_RECEIPT,
  MCPTT_NOTICE_AREA,      /* 12.1.1.4, 12.1.1.6 */
  MCPTT_NOTICE_EMERGENCY, /* 12.1.1.3 */
  MCPTT_NOTICE_LOCATION,  /* a Configuration or a Request */
} McpttNoticeKind;

typedef enum
{
  MCPTT_ALERT_NEWS_NONE,
  MCPTT_ALERT_NEWS_RAISED,
  MCPTT_ALERT_NEWS_UNIDENTIFIED, /* claims to be an alert; @group and @user may be NULL */
  MCPTT_ALERT_NEWS_CANCELLED,
  MCPTT_ALERT_NEWS_WITHDRAWN, /* an ad hoc alert is cancelled, or no longer addressed to us */
} McpttAlertNews;

/* Whom an alert is for. */
typedef enum
{
  MCPTT_ALERT_GROUP,
  MCPTT_ALERT_AD_HOC,  /* those whom the server picks, as a group of its own making (12.1A) */
  MCPTT_ALERT_PRIVATE, /* one user; it has no group (11.1.1) */
} McpttAlertKind;

/* As in the journal and in JSON; NULL-terminated. */
extern const char *const mcptt_alert_kind_names[];

typedef enum
{
  MCPTT_CARRIER_MESSAGE,
  MCPTT_CARRIER_INVITE,
  MCPTT_CARRIER_REINVITE
} McpttCarrier;

typedef struct
{
  McpttNoticeKind kind;
  McpttCarrier carrier;
  McpttInfo *info;         /* NULL without a readable mcptt-info part */
  McpttLocation *location; /* for MCPTT_NOTICE_LOCATION */
  char *problem;           /* what could not be read, or NULL */

  McpttAlertNews alert;
  McpttAlertKind alert_kind;
  McpttPriority call;  /* the sender is in an emergency or an imminent peril call */
  McpttFlag emergency; /* these two are known only if @group is */
  McpttFlag imminent_peril;
  const char *group;
  const char *user;   /* whose alert it is */
  const char *sender; /* who did it */
  McpttPosition position;

  /* For the caller to fill in, from MCPTT_ALERT_ID_HEADER and MCPTT_ALERT_AGE_HEADER. */
  char *alert_id;
  GTimeSpan age;
  gboolean ends_last_press; /* that ID is of the last alert that this client raised on the group */
} McpttNotice;

McpttNotice *mcptt_notice_read (const char *content_type, GBytes *body, const char *own_id);
/* @call_group is the group of the call that a re-INVITE is in, and NULL for an INVITE. */
McpttNotice *mcptt_notice_read_invite (const char *content_type, GBytes *body, const char *own_id,
                                       const char *call_group);
/* A re-INVITE in a private call. */
McpttNotice *mcptt_notice_read_private (const char *content_type, GBytes *body, const char *own_id);
/* Some servers mark an emergency call by its Resource-Priority alone. This reads an INVITE whose
 * body does not say as if it said @priority. */
void mcptt_notice_take_priority (McpttNotice *self, McpttPriority priority, const char *own_id);

/* Whether it says that somebody is in danger. That rings whatever else is wrong with the request.
 */
static inline gboolean
mcptt_notice_rings (const McpttNotice *self)
{
  return self->alert == MCPTT_ALERT_NEWS_RAISED || self->alert == MCPTT_ALERT_NEWS_UNIDENTIFIED
         || self->call != MCPTT_PRIORITY_NORMAL;
}

void mcptt_notice_free (McpttNotice *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (McpttNotice, mcptt_notice_free)
