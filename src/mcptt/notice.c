/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "mcptt/notice.h"

#include <glib/gi18n.h>

#include "base/text.h"
#include "mcptt/body.h"
#include "mcptt/claim.h"
#include "mcptt/uri.h"

const char *const mcptt_alert_kind_names[] = { "group", "ad-hoc", "private", NULL };

/* True, or unreadable and so perhaps true. */
static gboolean
may_be_true (McpttFlag flag)
{
  return flag >= MCPTT_FLAG_TRUE;
}

static void
mark_unidentified (McpttNotice *self, const char *problem)
{
  self->alert = MCPTT_ALERT_NEWS_UNIDENTIFIED;
  self->user = self->sender;
  tc_text_set (&self->problem, problem);
}

static void
mark_raised (McpttNotice *self)
{
  self->user = self->sender;
  if (self->user == NULL)
    mark_unidentified (self, _ ("The sender is missing or encrypted."));
  else if (self->group == NULL && self->alert_kind == MCPTT_ALERT_GROUP)
    mark_unidentified (self, _ ("The group is missing or encrypted."));
  else
    self->alert = MCPTT_ALERT_NEWS_RAISED;
}

/* An unreadable <originated-by> must not fall back on the sender's own alert. */
static const char *
get_cancelled_user (const McpttNotice *self)
{
  return self->info->originated_by != NULL ? tc_text_or_null (self->info->originated_by)
                                           : self->sender;
}

/* Otherwise an alert-ind false only says that no alert comes with this call or emergency. */
static gboolean
is_cancellation (const McpttNotice *self)
{
  const McpttInfo *info = self->info;

  if (info->emergency == MCPTT_FLAG_TRUE || info->imminent_peril == MCPTT_FLAG_TRUE)
    return self->carrier == MCPTT_CARRIER_MESSAGE && info->originated_by != NULL;

  return self->carrier != MCPTT_CARRIER_INVITE || info->originated_by != NULL;
}

static void
read_alert (McpttNotice *self)
{
  switch (self->info->alert)
    {
    case MCPTT_FLAG_ABSENT:
      break;

    case MCPTT_FLAG_TRUE: /* step 1 */
      mark_raised (self);
      break;

    case MCPTT_FLAG_UNREADABLE:
      mark_unidentified (self, _ ("The alert indicator is encrypted or garbled."));
      break;

    case MCPTT_FLAG_FALSE: /* step 2 */
      if (!is_cancellation (self))
        break;

      self->user = get_cancelled_user (self);
      if (self->user != NULL && (self->group != NULL || self->alert_kind == MCPTT_ALERT_PRIVATE))
        self->alert = MCPTT_ALERT_NEWS_CANCELLED;
      else
        self->problem =
            g_strdup (_ ("A cancellation does not say whose alert it ends, or on which group."));
      break;
    }
}

static gboolean
has_session_type (const McpttInfo *info, const char *type)
{
  return info->session_type != NULL && g_ascii_strcasecmp (info->session_type, type) == 0;
}

static void
read_addressees (McpttNotice *self, const char *own_id)
{
  const McpttInfo *info = self->info;
  /* Some servers give the group only where the others name the recipient. */
  const char *group = info->calling_group != NULL || mcptt_uri_equal (info->request_uri, own_id)
                          ? info->calling_group
                          : info->request_uri;

  if (self->carrier == MCPTT_CARRIER_REINVITE || self->group != NULL)
    return;

  if (info->adhoc_alert != MCPTT_FLAG_ABSENT || info->adhoc_emergency != MCPTT_FLAG_ABSENT
      || has_session_type (info, "adhoc"))
    self->alert_kind = MCPTT_ALERT_AD_HOC;
  else if (has_session_type (info, "private") || has_session_type (info, "first-to-answer")
           || (group == NULL && info->request_uri != NULL && info->session_type == NULL))
    self->alert_kind = MCPTT_ALERT_PRIVATE;

  if (self->alert_kind != MCPTT_ALERT_PRIVATE)
    self->group = tc_text_or_null (group);
}

static void
read_group_state (McpttNotice *self)
{
  const McpttInfo *info = self->info;

  if (self->group != NULL)
    {
      self->emergency = info->emergency;
      /* An emergency call supersedes an imminent peril call (10.1.1.2.1.6). */
      self->imminent_peril =
          self->carrier != MCPTT_CARRIER_MESSAGE && info->emergency == MCPTT_FLAG_TRUE
              ? MCPTT_FLAG_FALSE
              : info->imminent_peril;
    }
  else if (self->call != MCPTT_PRIORITY_NORMAL && self->alert == MCPTT_ALERT_NEWS_NONE)
    mark_unidentified (self, _ ("Somebody is in an emergency, on no group that can be read."));

  if (self->problem == NULL
      && (self->group == NULL || info->emergency == MCPTT_FLAG_UNREADABLE
          || info->imminent_peril == MCPTT_FLAG_UNREADABLE))
    self->problem = g_strdup (_ ("A change of a group’s state is incomplete or encrypted."));
}

/* Its false goes also to a recipient who has only ceased to meet the criteria (12.1A.3.3). In a
 * new call, false merely describes an ordinary one. */
static void
read_ad_hoc (McpttNotice *self)
{
  const McpttInfo *info = self->info;

  if (info->adhoc_alert == MCPTT_FLAG_TRUE || info->alert == MCPTT_FLAG_TRUE
      || self->call != MCPTT_PRIORITY_NORMAL)
    mark_raised (self);
  else if (may_be_true (info->adhoc_alert) || may_be_true (info->alert))
    mark_unidentified (self, _ ("The alert indicator is encrypted or garbled."));
  else if (self->carrier == MCPTT_CARRIER_MESSAGE && !may_be_true (info->adhoc_emergency))
    {
      self->alert = MCPTT_ALERT_NEWS_WITHDRAWN;
      self->user = get_cancelled_user (self);
    }
}

static void
read_notification (McpttNotice *self, const char *own_id)
{
  const McpttInfo *info = self->info;

  self->kind = MCPTT_NOTICE_EMERGENCY;
  self->sender = tc_text_or_null (info->calling_user);
  self->call = mcptt_priority_of (info->emergency == MCPTT_FLAG_TRUE
                                      || info->adhoc_emergency == MCPTT_FLAG_TRUE,
                                  info->imminent_peril == MCPTT_FLAG_TRUE);
  read_addressees (self, own_id);

  if (self->alert_kind == MCPTT_ALERT_AD_HOC)
    read_ad_hoc (self);
  else
    read_alert (self);

  /* The sender of a cancellation only tells of the group's state, and is in no danger. */
  if (self->alert == MCPTT_ALERT_NEWS_CANCELLED)
    self->call = MCPTT_PRIORITY_NORMAL;

  /* A private call has no group whose state could stand for it, so it counts as an alert. */
  if (self->alert_kind == MCPTT_ALERT_GROUP)
    read_group_state (self);
  else if (self->alert == MCPTT_ALERT_NEWS_NONE && self->call != MCPTT_PRIORITY_NORMAL)
    mark_raised (self);

  if (self->alert == MCPTT_ALERT_NEWS_NONE && self->call == MCPTT_PRIORITY_NORMAL
      && (may_be_true (info->emergency) || may_be_true (info->imminent_peril)
          || may_be_true (info->adhoc_emergency)))
    mark_unidentified (self, _ ("The emergency indicator is encrypted or garbled."));
}

static gboolean
claims_emergency (const McpttInfo *info)
{
  return may_be_true (info->alert) || may_be_true (info->emergency)
         || may_be_true (info->imminent_peril) || may_be_true (info->adhoc_alert)
         || may_be_true (info->adhoc_emergency);
}

/* Returns whether the mcptt-info part says anything about alerts. */
static gboolean
read_info (McpttNotice *self, const char *own_id)
{
  const McpttInfo *info = self->info;

  /* Receipts come first: with alert-ind true and our own name, they look like alerts. */
  if (may_be_true (info->alert_rcvd) || may_be_true (info->emergency_rcvd)
      || may_be_true (info->adhoc_alert_rcvd))
    self->kind = MCPTT_NOTICE_RECEIPT;
  else if (!claims_emergency (info)
           && (info->alert_area != MCPTT_FLAG_ABSENT || info->group_area != MCPTT_FLAG_ABSENT))
    {
      self->kind = MCPTT_NOTICE_AREA;
      self->group = tc_text_or_null (info->associated_group != NULL ? info->associated_group
                                                                    : info->calling_group);
    }
  else if (mcptt_info_has_indicator (info) || info->adhoc_alert != MCPTT_FLAG_ABSENT
           || info->adhoc_emergency != MCPTT_FLAG_ABSENT)
    read_notification (self, own_id);
  else
    return FALSE;

  return TRUE;
}

static void
reject (McpttNotice *self, McpttNoticeKind kind, const char *problem, const char *content_type,
        GBytes *body)
{
  /* In the body as a whole, an encoding or another service's part may hide the claim. */
  g_autoptr (GBytes) part = tc_mime_find (content_type, body, MCPTT_TYPE_INFO);

  self->kind = kind;
  self->problem = g_strdup (problem);
  if (mcptt_body_claims_emergency (part) || mcptt_body_claims_emergency (body))
    self->alert = MCPTT_ALERT_NEWS_UNIDENTIFIED;
}

static McpttNotice *
read_body (McpttCarrier carrier, const char *content_type, GBytes *body, const char *own_id,
           const char *group)
{
  TcMimePart parts[] = { { MCPTT_TYPE_INFO }, { MCPTT_TYPE_LOCATION } };
  g_autoptr (GBytes) info = NULL;
  g_autoptr (GBytes) location = NULL;
  g_autoptr (GError) error = NULL;
  McpttNotice *self = g_new0 (McpttNotice, 1);

  self->carrier = carrier;
  self->group = group;
  if (carrier == MCPTT_CARRIER_REINVITE && group == NULL)
    self->alert_kind = MCPTT_ALERT_PRIVATE;

  if (body != NULL && g_bytes_get_size (body) > MCPTT_MAX_BODY_SIZE)
    {
      reject (self, MCPTT_NOTICE_MALFORMED, _ ("The body is over the limit of 64 KiB."),
              content_type, body);
      return self;
    }

  tc_mime_find_parts (content_type, body, parts, G_N_ELEMENTS (parts));
  info = parts[0].data;
  location = parts[1].data;
  self->info = info != NULL ? mcptt_info_parse (info, &error) : NULL;

  if (error != NULL)
    reject (self, MCPTT_NOTICE_MALFORMED, error->message, content_type, body);
  else if (self->info == NULL && (location == NULL || mcptt_body_claims_emergency (body)))
    reject (self, MCPTT_NOTICE_FOREIGN, _ ("The message has no mcptt-info part."), content_type,
            body);
  else if ((self->info == NULL || !read_info (self, own_id)) && location != NULL)
    {
      self->location = mcptt_location_parse (location, &error);
      if (self->location != NULL)
        self->kind = MCPTT_NOTICE_LOCATION;
      else
        reject (self, MCPTT_NOTICE_MALFORMED, error->message, content_type, body);
    }

  if (self->alert == MCPTT_ALERT_NEWS_RAISED || self->alert == MCPTT_ALERT_NEWS_UNIDENTIFIED
      || self->call != MCPTT_PRIORITY_NORMAL || carrier != MCPTT_CARRIER_MESSAGE)
    self->position = mcptt_location_read_position (location);

  return self;
}

McpttNotice *
mcptt_notice_read (const char *content_type, GBytes *body, const char *own_id)
{
  return read_body (MCPTT_CARRIER_MESSAGE, content_type, body, own_id, NULL);
}

McpttNotice *
mcptt_notice_read_invite (const char *content_type, GBytes *body, const char *own_id,
                          const char *call_group)
{
  return read_body (call_group != NULL ? MCPTT_CARRIER_REINVITE : MCPTT_CARRIER_INVITE,
                    content_type, body, own_id, call_group);
}

McpttNotice *
mcptt_notice_read_private (const char *content_type, GBytes *body, const char *own_id)
{
  return read_body (MCPTT_CARRIER_REINVITE, content_type, body, own_id, NULL);
}

void
mcptt_notice_take_priority (McpttNotice *self, McpttPriority priority, const char *own_id)
{
  McpttInfo *info = self->info;
  gboolean is_new_call = self->carrier == MCPTT_CARRIER_INVITE;

  if (priority == MCPTT_PRIORITY_NORMAL || self->alert != MCPTT_ALERT_NEWS_NONE)
    return;

  if (info == NULL && is_new_call)
    mark_unidentified (self,
                       _ ("A call has an emergency’s priority, but no sender that can be read."));

  /* The refresh of a session keeps its priority, and names nobody. */
  if (info == NULL || (!is_new_call && info->calling_user == NULL)
      || info->emergency != MCPTT_FLAG_ABSENT || info->imminent_peril != MCPTT_FLAG_ABSENT
      || info->adhoc_emergency != MCPTT_FLAG_ABSENT)
    return;

  *(priority == MCPTT_PRIORITY_EMERGENCY ? &info->emergency : &info->imminent_peril) =
      MCPTT_FLAG_TRUE;
  g_clear_pointer (&self->problem, g_free);
  read_notification (self, own_id);
}

void
mcptt_notice_free (McpttNotice *self)
{
  g_clear_pointer (&self->info, mcptt_info_free);
  g_clear_pointer (&self->location, mcptt_location_free);
  g_free (self->problem);
  g_free (self->alert_id);
  g_free (self);
}
