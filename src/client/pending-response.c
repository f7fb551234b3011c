/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "client/pending-response.h"

struct _TcPendingResponse
{
  TcSipMessage *request;
  guint status;
  TcPendingResponseFunc func;
  gpointer data;
};

TcPendingResponse *
tc_pending_response_new_full (TcSipMessage *request, guint status, TcPendingResponseFunc func,
                              gpointer data)
{
  TcPendingResponse *self = g_new (TcPendingResponse, 1);

  *self = (TcPendingResponse){ tc_sip_message_ref (request), status, func, data };
  return self;
}

TcPendingResponse *
tc_pending_response_new (TcSipMessage *request, guint status)
{
  return tc_pending_response_new_full (request, status, NULL, NULL);
}

TcSipMessage *
tc_pending_response_get_request (TcPendingResponse *self)
{
  return self->request;
}

guint
tc_pending_response_get_status (TcPendingResponse *self)
{
  return self->status;
}

void
tc_pending_response_send (TcPendingResponse *self)
{
  if (self->func != NULL)
    self->func (self->request, self->data);
  else
    tc_sip_message_reply (self->request, self->status, NULL);

  tc_sip_message_unref (self->request);
  g_free (self);
}
