/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "sip/message-template.h"

#include "sip/agent-private.h"
#include "sip/dialog-private.h"

#include <sofia-sip/msg_header.h>
#include <sofia-sip/sip_tag.h>

/* What a copy's own headers take, parsed and encoded. */
#define HEADERS_SIZE 2560

struct _TcSipMessageTemplate
{
  TcSipAgent *agent;
  char *from;
  TcSipContent shared;

  /* Made for the first copy: a long queue of these would take several times the memory. */
  msg_t *original;
  sip_from_t *from_header;
};

TcSipMessageTemplate *
tc_sip_message_template_new (TcSipAgent *agent, const char *from, const TcSipContent *shared)
{
  TcSipMessageTemplate *self = g_new (TcSipMessageTemplate, 1);

  *self = (TcSipMessageTemplate){ tc_sip_agent_ref (agent), g_strconcat ("<", from, ">", NULL) };
  tc_sip_content_append (&self->shared, shared);
  return self;
}

void
tc_sip_message_template_free (TcSipMessageTemplate *self)
{
  g_clear_pointer (&self->original, msg_destroy);
  tc_sip_content_clear (&self->shared);
  g_free (self->from);
  tc_sip_agent_unref (self->agent);
  g_free (self);
}

static void
make_original (TcSipMessageTemplate *self)
{
  msg_t *msg = nta_msg_create (self->agent->stack->nta, 0);

  self->from_header = sip_from_make (msg_home (msg), self->from);

  /* Nothing is encoded without a request line. Each copy replaces it. */
  if (self->from_header != NULL
      && sip_add_tl (msg, sip_object (msg), SIPTAG_REQUEST_STR ("MESSAGE sip:invalid SIP/2.0"),
                     SIPTAG_MAX_FORWARDS_STR ("70"), SIPTAG_CSEQ_STR ("1 MESSAGE"), TAG_END ())
             >= 0
      && tc_sip_add_content (msg, &self->shared) && msg_serialize (msg, NULL) == 0
      && msg_prepare (msg) >= 0)
    self->original = msg;
  else
    msg_destroy (msg);
}

static gboolean
insert (msg_t *msg, gpointer header)
{
  return header != NULL && msg_header_insert (msg, NULL, header) == 0;
}

static gboolean
address_copy (TcSipMessageTemplate *self, msg_t *msg, const char *to)
{
  su_home_t *home = msg_home (msg);
  g_autofree char *to_header = g_strconcat ("<", to, ">", NULL);
  sip_from_t *from = sip_from_copy (home, self->from_header);
  g_autofree char *call_id = g_uuid_string_random ();

  return insert (msg, sip_request_create (home, SIP_METHOD_MESSAGE, URL_STRING_MAKE (to), NULL))
         && from != NULL
         && sip_from_add_param (home, from,
                                nta_agent_newtag (home, "tag=%s", self->agent->stack->nta))
                == 0
         && insert (msg, from) && insert (msg, sip_to_make (home, to_header))
         && insert (msg, sip_call_id_make (home, call_id));
}

static gboolean
complete_copy (TcSipMessageTemplate *self, msg_t *msg, const char *to, const TcSipContent *own)
{
  /* One block for it all. Dozens, scattered over the heap, would each miss the cache. */
  su_home_preload (msg_home (msg), 1, (isize_t) (HEADERS_SIZE + g_bytes_get_size (own->body)));
  return address_copy (self, msg, to) && tc_sip_add_content (msg, own);
}

TcSipDialog *
tc_sip_message_template_send (TcSipMessageTemplate *self, const char *to,
                              const TcSipAddress *next_hop, const TcSipContent *own,
                              TcSipResultFunc on_result, gpointer data)
{
  msg_t *msg;

  if (self->original == NULL)
    make_original (self);

  msg = msg_copy (self->original);
  if (msg != NULL && !complete_copy (self, msg, to, own))
    g_clear_pointer (&msg, msg_destroy);

  return tc_sip_dialog_send_alone (self->agent, msg, next_hop, on_result, data);
}
