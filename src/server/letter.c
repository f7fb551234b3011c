/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "server/letter.h"

#include "base/mime.h"
#include "mcptt/body.h"
#include "mcptt/service.h"
#include "sip/message-template.h"

/* Nothing that a peer wrote comes before it in the body. */
#define BLANK "urn:recipient"

struct _TcLetter
{
  TcSipMessageTemplate *template;
  GBytes *body;
  gsize blank; /* its offset */
  TcDeliveryMode mode;
};

TcLetter *
tc_letter_new (TcSipAgent *agent, const char *from, const TcSipContent *headers,
               const McpttInfo *info, GBytes *location, TcDeliveryMode mode)
{
  TcLetter *self = g_rc_box_new (TcLetter);
  g_auto (TcSipContent) shared = { NULL };
  g_autofree char *type = NULL;
  g_autoptr (GBytes) xml = NULL;
  McpttInfo with_blank = *info;
  const char *text;
  gsize size = 0;

  with_blank.request_uri = BLANK;
  xml = mcptt_info_write (&with_blank, MCPTT_DIALECT_STANDARD);
  self->body = tc_mime_join (
      (TcMimePart[]){ { MCPTT_TYPE_INFO, xml }, { MCPTT_TYPE_LOCATION, location } }, 2, &type);
  text = g_bytes_get_data (self->body, &size);
  self->blank = (gsize) ((const char *) memmem (text, size, BLANK, strlen (BLANK)) - text);

  tc_sip_content_append (&shared, headers);
  tc_sip_content_add_header (&shared, "Content-Type", "%s", type);
  self->template = tc_sip_message_template_new (agent, from, &shared);
  self->mode = mode;
  return self;
}

TcLetter *
tc_letter_ref (TcLetter *self)
{
  return g_rc_box_acquire (self);
}

static void
letter_clear (gpointer data)
{
  TcLetter *self = data;

  tc_sip_message_template_free (self->template);
  g_bytes_unref (self->body);
}

void
tc_letter_unref (TcLetter *self)
{
  g_rc_box_release_full (self, letter_clear);
}

TcDeliveryMode
tc_letter_get_mode (TcLetter *self)
{
  return self->mode;
}

static GBytes *
fill_blank (TcLetter *self, const char *mcptt_id)
{
  g_autofree char *value = mcptt_info_escape (mcptt_id);
  gsize size = 0;
  const char *text = g_bytes_get_data (self->body, &size);
  gsize rest = self->blank + strlen (BLANK);
  GString *body = g_string_sized_new (size + strlen (value));

  g_string_append_len (body, text, (gssize) self->blank);
  g_string_append (body, value);
  g_string_append_len (body, text + rest, (gssize) (size - rest));
  return g_string_free_to_bytes (body);
}

TcSipDialog *
tc_letter_send (TcLetter *self, const TcEnvelope *envelope, TcSipResultFunc on_result,
                gpointer data)
{
  g_auto (TcSipContent) own = { .body = fill_blank (self, envelope->mcptt_id) };

  tc_sip_content_add_header (&own, MCPTT_DELIVERY_ID_HEADER, "%s", envelope->delivery_id);
  return tc_sip_message_template_send (self->template, envelope->public_identity,
                                       &envelope->next_hop, &own, on_result, data);
}
