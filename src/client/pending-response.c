/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "client/pending-response.h"

struct _TcAnswer
{
  TcSipMessage *request;
  guint status;
  TcAnswerFunc func;
  gpointer data;
};

TcAnswer *
tc_answer_new_full (TcSipMessage *request, guint status, TcAnswerFunc func, gpointer data)
{
  TcAnswer *self = g_new (TcAnswer, 1);

  *self = (TcAnswer){ tc_sip_message_ref (request), status, func, data };
  return self;
}

TcAnswer *
tc_answer_new (TcSipMessage *request, guint status)
{
  return tc_answer_new_full (request, status, NULL, NULL);
}

TcSipMessage *
tc_answer_get_request (TcAnswer *self)
{
  return self->request;
}

guint
tc_answer_get_status (TcAnswer *self)
{
  return self->status;
}

void
tc_answer_send (TcAnswer *self)
{
  if (self->func != NULL)
    self->func (self->request, self->data);
  else
    tc_sip_message_reply (self->request, self->status, NULL);

  tc_sip_message_unref (self->request);
  g_free (self);
}
