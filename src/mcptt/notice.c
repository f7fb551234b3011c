/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "mcptt/notice.h"

#include <glib/gi18n.h>

#include "base/text.h"
#include "mcptt/body.h"
#include "mcptt/uri.h"

/* The bytes in lower case, without the NULs of UTF-16 or of damage. */
static char *
flatten (GBytes *body)
{
  gsize length = 0;
  const char *data = body != NULL ? g_bytes_get_data (body, &length) : NULL;
  GString *text = g_string_sized_new (length);

  for (gsize i = 0; i < length; i++)
    if (data[i] != '\0')
      g_string_append_c (text, g_ascii_tolower (data[i]));

  return g_string_free (text, FALSE);
}

/* Whether @text, which starts inside a tag, goes on to a false value. */
static gboolean
value_is_false (const char *text)
{
  for (guint tags = 0; tags < 2; tags++)
    {
      text += strcspn (text, ">");
      text += strspn (text, "> \t\r\n");
      if (*text != '<')
        break;
    }

  return g_str_has_prefix (text, "false") || *text == '0';
}

/* Whether @text opens an element @name, with any prefix, that is not plainly false. */
static gboolean
claims (const char *text, const char *name)
{
  for (const char *open = strchr (text, '<'); open != NULL; open = strchr (open + 1, '<'))
    {
      const char *local = open + 1;
      gsize length = strcspn (local, ":<>/ \t\r\n");

      if (local[length] == ':')
        {
          local += length + 1;
          length = strcspn (local, "<>/ \t\r\n");
        }

      if (length == strlen (name) && strncmp (local, name, length) == 0 && !value_is_false (local))
        return TRUE;
    }

  return FALSE;
}

/* Whether text that no parser accepts has an <alert-ind> that is not plainly false. */
static gboolean
claims_alert (GBytes *body)
{
  g_autofree char *text = flatten (body);

  /* Receipts have one too, and so do the alerts of the other mission-critical services. */
  if (claims (text, "alert-ind-rcvd") || claims (text, "emergency-ind-rcvd"))
    return FALSE;
  if (strstr (text, "mcpttinfo") == NULL
      && (strstr (text, "mcdatainfo") != NULL || strstr (text, "mcvideoinfo") != NULL))
    return FALSE;

  return claims (text, "alert-ind");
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
  const McpttInfo *info = self->info;

  switch (info->alert)
    {
    case MCPTT_FLAG_ABSENT:
      break;

    case MCPTT_FLAG_TRUE: /* step 1 */
      self->user = self->sender;
      self->alert = self->user != NULL && self->group != NULL ? MCPTT_ALERT_NEWS_RAISED
                                                              : MCPTT_ALERT_NEWS_UNIDENTIFIED;
      if (self->alert == MCPTT_ALERT_NEWS_UNIDENTIFIED)
        self->problem = g_strdup (self->user == NULL ? _ ("The sender is missing or encrypted.")
                                                     : _ ("The group is missing or encrypted."));
      break;

    case MCPTT_FLAG_UNREADABLE:
      self->user = self->sender;
      self->alert = MCPTT_ALERT_NEWS_UNIDENTIFIED;
      self->problem = g_strdup (_ ("The alert indicator is encrypted or garbled."));
      break;

    case MCPTT_FLAG_FALSE: /* step 2 */
      if (!is_cancellation (self))
        break;

      /* An unreadable <originated-by> must not fall back on the sender's own alert. */
      self->user =
          info->originated_by != NULL ? tc_text_or_null (info->originated_by) : self->sender;
      if (self->user != NULL && self->group != NULL)
        self->alert = MCPTT_ALERT_NEWS_CANCELLED;
      else
        self->problem =
            g_strdup (_ ("A cancellation does not say whose alert it ends, or on which group."));
      break;
    }
}

static void
read_notification (McpttNotice *self, const char *own_id)
{
  const McpttInfo *info = self->info;

  self->kind = MCPTT_NOTICE_EMERGENCY;
  self->sender = tc_text_or_null (info->calling_user);

  /* Some servers give the group only where the others name the recipient. */
  if (self->group == NULL
      && (info->calling_group != NULL || !mcptt_uri_equal (info->request_uri, own_id)))
    self->group =
        tc_text_or_null (info->calling_group != NULL ? info->calling_group : info->request_uri);

  read_alert (self);

  if (self->group != NULL)
    {
      self->emergency = info->emergency;
      /* An emergency call supersedes an imminent peril call (10.1.1.2.1.6). */
      self->imminent_peril =
          self->carrier != MCPTT_CARRIER_MESSAGE && info->emergency == MCPTT_FLAG_TRUE
              ? MCPTT_FLAG_FALSE
              : info->imminent_peril;
    }
  else if (info->emergency == MCPTT_FLAG_TRUE && self->alert == MCPTT_ALERT_NEWS_NONE)
    {
      self->alert = MCPTT_ALERT_NEWS_UNIDENTIFIED;
      self->user = self->sender;
      tc_text_set (&self->problem,
                   _ ("Somebody is in an emergency, on no group that can be read."));
    }

  if (self->problem == NULL
      && (self->group == NULL || info->emergency == MCPTT_FLAG_UNREADABLE
          || info->imminent_peril == MCPTT_FLAG_UNREADABLE))
    self->problem = g_strdup (_ ("A change of a group’s state is incomplete or encrypted."));
}

/* Returns whether the mcptt-info part says anything about alerts. */
static gboolean
read_info (McpttNotice *self, const char *own_id)
{
  const McpttInfo *info = self->info;

  /* Receipts come first: with alert-ind true and our own name, they look like alerts. */
  if (info->alert_rcvd >= MCPTT_FLAG_TRUE || info->emergency_rcvd >= MCPTT_FLAG_TRUE)
    self->kind = MCPTT_NOTICE_RECEIPT;
  else if (info->alert != MCPTT_FLAG_TRUE
           && (info->alert_area != MCPTT_FLAG_ABSENT || info->group_area != MCPTT_FLAG_ABSENT))
    {
      self->kind = MCPTT_NOTICE_AREA;
      self->group = tc_text_or_null (info->associated_group != NULL ? info->associated_group
                                                                    : info->calling_group);
    }
  else if (mcptt_info_has_indicator (info))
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
  if (claims_alert (part) || claims_alert (body))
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
  else if (self->info == NULL && (location == NULL || claims_alert (body)))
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
      || self->emergency == MCPTT_FLAG_TRUE)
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

void
mcptt_notice_free (McpttNotice *self)
{
  g_clear_pointer (&self->info, mcptt_info_free);
  g_clear_pointer (&self->location, mcptt_location_free);
  g_free (self->problem);
  g_free (self->alert_id);
  g_free (self);
}
