/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "server/notification.h"

#include "base/clock.h"
#include "mcptt/body.h"
#include "mcptt/service.h"

/* Nothing that a peer wrote comes before it in the body. */
#define BLANK "urn:recipient"

/* 6.3.3.1.12 */
TcNotification
tc_notification_from_changes (const char *group, const TcChange *alert, const TcChange *state,
                              gboolean is_replay)
{
  TcNotification self = { .info.calling_group = group };

  g_return_val_if_fail (alert != NULL || state != NULL, self);

  self.serial =
      (alert != NULL ? alert : state)->seq << 2 | (state != NULL) << 1 | (is_replay != FALSE);

  if (state != NULL)
    {
      self.info.calling_user = state->by;
      self.info.emergency = state->indicators.emergency;
      self.info.imminent_peril = state->indicators.imminent_peril;
    }

  if (alert != NULL)
    {
      self.info.calling_user = alert->by;
      self.info.alert = alert->indicators.alert;
      self.info.originated_by = alert->originated_by;
      self.info.org = alert->org;
      self.info.alias = alert->alias;
      self.info.priority = alert->priority;
      self.location = is_replay || !alert->has_earlier_location ? alert->location : NULL;
      self.alert_id = alert->alert_id;
      self.time = alert->time;
    }

  return self;
}

TcNotification *
tc_notification_copy (const TcNotification *self)
{
  TcNotification *copy = g_memdup2 (self, sizeof *self);
  McpttInfo *info = &copy->info;
  const char **texts[] = {
    &info->access_token,  &info->session_type, &info->request_uri,       &info->calling_user,
    &info->calling_group, &info->org,          &info->client_id,         &info->associated_group,
    &info->originated_by, &info->alias,        &info->priority,          &info->request_type,
    &copy->alert_id,      &copy->delivery_id,  &copy->asserted_identity,
  };

  info->storage = g_ptr_array_new_with_free_func (g_free);
  for (gsize i = 0; i < G_N_ELEMENTS (texts); i++)
    if (*texts[i] != NULL)
      {
        char *text = g_strdup (*texts[i]);

        g_ptr_array_add (info->storage, text);
        *texts[i] = text;
      }

  if (copy->location != NULL)
    g_bytes_ref (copy->location);
  return copy;
}

void
tc_notification_free (TcNotification *self)
{
  g_ptr_array_unref (self->info.storage);
  g_clear_pointer (&self->location, g_bytes_unref);
  g_free (self);
}

/* Those that differ from one recipient, or one moment, to the next. */
static void
add_own_headers (const TcNotification *self, TcSipContent *content)
{
  if (self->delivery_id != NULL)
    tc_sip_content_add_header (content, MCPTT_DELIVERY_ID_HEADER, "%s", self->delivery_id);
  if (self->time != 0)
    tc_sip_content_add_header (content, MCPTT_ALERT_AGE_HEADER, "%" G_GINT64_FORMAT,
                               (tc_clock_now () - self->time) / G_TIME_SPAN_MILLISECOND);
}

/* 6.3.3.1.11, 6.3.3.1.20 and 6.3.2.2.11 */
GBytes *
tc_notification_write_parts (const TcNotification *self, const char *psi, const char *recipient,
                             TcSipContent *content)
{
  McpttInfo info = self->info;

  tc_sip_content_add_header (content, "Accept-Contact", "%s", MCPTT_ACCEPT_ICSI);
  tc_sip_content_add_header (content, "Accept-Contact", "%s", MCPTT_ACCEPT_FEATURE);
  tc_sip_content_add_header (content, "P-Asserted-Service", "%s", MCPTT_ICSI);
  tc_sip_content_add_header (content, "P-Asserted-Identity", "<%s>",
                             self->asserted_identity != NULL ? self->asserted_identity : psi);

  if (self->alert_id != NULL)
    tc_sip_content_add_header (content, MCPTT_ALERT_ID_HEADER, "%s", self->alert_id);
  add_own_headers (self, content);

  info.request_uri = recipient;
  return mcptt_info_write (&info, MCPTT_DIALECT_STANDARD);
}

void
tc_notification_write (const TcNotification *self, const char *psi, const char *recipient,
                       TcSipContent *content)
{
  g_autoptr (GBytes) xml = tc_notification_write_parts (self, psi, recipient, content);

  content->body = tc_mime_join (
      (TcMimePart[]){ { MCPTT_TYPE_INFO, xml }, { MCPTT_TYPE_LOCATION, self->location } }, 2,
      &content->type);
}

static void
make_template (const TcNotification *self, const char *psi, TcMessageTemplate *template)
{
  TcNotification shared = *self;
  gsize size = 0;
  const char *body;

  shared.delivery_id = NULL;
  shared.time = 0;
  tc_sip_content_clear (&template->content);
  tc_notification_write (&shared, psi, BLANK, &template->content);

  body = g_bytes_get_data (template->content.body, &size);
  template->blank = (gsize) ((const char *) memmem (body, size, BLANK, strlen (BLANK)) - body);
  template->serial = self->serial;
}

void
tc_notification_write_from_template (const TcNotification *self, const char *psi,
                                     const char *recipient, TcMessageTemplate *template,
                                     TcSipContent *content)
{
  g_autofree char *value = mcptt_info_escape (recipient);
  gsize size = 0;
  const char *shared;
  gsize rest;
  GString *body;

  if (self->serial == 0 || self->serial != template->serial)
    make_template (self, psi, template);

  shared = g_bytes_get_data (template->content.body, &size);
  rest = template->blank + strlen (BLANK);
  body = g_string_sized_new (size + strlen (value));
  g_string_append_len (body, shared, (gssize) template->blank);
  g_string_append (body, value);
  g_string_append_len (body, shared + rest, (gssize) (size - rest));

  tc_sip_content_append (content, &template->content);
  add_own_headers (self, content);
  g_bytes_unref (content->body);
  content->body = g_string_free_to_bytes (body);
}
