/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "sip/server-transactions.h"

#include <sofia-sip/msg_header.h>
#include <sofia-sip/nta_stateless.h>
#include <sofia-sip/sip_status.h>

#include "sip/trace-private.h"

#define TAG_LENGTH 13
#define TIMER_J (32 * G_TIME_SPAN_SECOND)

struct _TcSipServerTransaction
{
  char *key;
  char *branch;
  tport_t *transport; /* a primary one, which lasts as long as the stack */

  guint status; /* 0 until it is answered */
  TcSipContent content;
  char to_tag[TAG_LENGTH + 1];
  gint64 expires;
};

struct _TcSipServerTransactions
{
  nta_agent_t *nta;
  GHashTable *entries; /* by key */
  GQueue answered;     /* oldest first */
  guint timer;
};

static void
entry_free (gpointer data)
{
  TcSipServerTransaction *entry = data;

  tc_sip_content_clear (&entry->content);
  g_free (entry->branch);
  g_free (entry->key);
  g_free (entry);
}

TcSipServerTransactions *
tc_sip_server_transactions_new (nta_agent_t *nta)
{
  TcSipServerTransactions *self = g_new (TcSipServerTransactions, 1);

  *self = (TcSipServerTransactions){ nta, g_hash_table_new_full (g_str_hash, g_str_equal, NULL,
                                                                 entry_free) };
  return self;
}

void
tc_sip_server_transactions_free (TcSipServerTransactions *self)
{
  g_clear_handle_id (&self->timer, g_source_remove);
  g_queue_clear (&self->answered);
  g_hash_table_unref (self->entries);
  g_free (self);
}

static const char *
or_empty (const char *text)
{
  return text != NULL ? text : "";
}

/* FNV's multiplication, on eight bytes at a time: g_bytes_hash() is 3% of an alert's cost. */
static guint
hash_body (const sip_payload_t *payload)
{
  gsize size = payload != NULL ? payload->pl_len : 0;
  guint64 hash = size;

  for (gsize i = 0; i < size; i += sizeof hash)
    {
      guint64 word = 0;

      if (size - i >= sizeof word)
        memcpy (&word, payload->pl_data + i, sizeof word);
      else
        memcpy (&word, payload->pl_data + i, size - i);
      hash = (hash ^ word) * G_GUINT64_CONSTANT (0x100000001b3);
      hash ^= hash >> 32;
    }

  return (guint) hash;
}

/* With the body, so that a sender who is careless with these headers loses no alert by it. */
char *
tc_sip_server_transactions_make_key (const sip_t *sip)
{
  /* Only a request with no To tag can have come by two paths (8.2.2.2). */
  const char *branch = sip->sip_to->a_tag != NULL ? sip->sip_via->v_branch : NULL;

  return g_strdup_printf ("%s %s %u %x %s", sip->sip_call_id->i_id, or_empty (sip->sip_from->a_tag),
                          sip->sip_cseq->cs_seq, hash_body (sip->sip_payload), or_empty (branch));
}

static msg_t *
build_response (TcSipServerTransactions *self, const TcSipServerTransaction *entry,
                const sip_t *request, const TcSipContent *content)
{
  msg_t *response = nta_msg_create (self->nta, 0);
  sip_t *sip = sip_object (response);

  if (response == NULL)
    return NULL;

  sip->sip_to = sip_to_dup (msg_home (response), request->sip_to);
  if (request->sip_to->a_tag == NULL)
    sip_to_tag (msg_home (response), sip->sip_to, entry->to_tag);
  if (!tc_sip_add_content (response, content))
    g_debug ("A header of a response was left out");

  return response;
}

static void
respond (TcSipServerTransactions *self, const TcSipServerTransaction *entry, msg_t *request,
         tport_t *transport, guint status, const TcSipContent *content)
{
  msg_t *response = build_response (self, entry, sip_object (request), content);

  /* As with the stack's own transactions, what is only repeated is not traced. */
  if (entry->status == 0)
    tc_sip_trace_add (TC_SIP_SENT, response);
  nta_msg_mreply (self->nta, response, sip_object (response), (int) status,
                  sip_status_phrase ((int) status), msg_ref_create (request),
                  NTATAG_TPORT (transport), TAG_END ());
}

gboolean
tc_sip_server_transactions_absorb (TcSipServerTransactions *self, const char *key, msg_t *request,
                                   tport_t *transport)
{
  const sip_t *sip = sip_object (request);
  const TcSipServerTransaction *entry = g_hash_table_lookup (self->entries, key);

  if (entry == NULL)
    return FALSE;

  /* With another branch it has come by a second path. */
  if (g_ascii_strcasecmp (or_empty (sip->sip_via->v_branch), entry->branch) != 0)
    respond (self, entry, request, transport, 482, NULL);
  else if (entry->status != 0)
    respond (self, entry, request, transport, entry->status, &entry->content);

  return TRUE;
}

TcSipServerTransaction *
tc_sip_server_transactions_add (TcSipServerTransactions *self, const char *key, msg_t *request,
                                tport_t *transport)
{
  const sip_t *sip = sip_object (request);
  TcSipServerTransaction *entry = g_new (TcSipServerTransaction, 1);

  *entry = (TcSipServerTransaction){ g_strdup (key), g_strdup (or_empty (sip->sip_via->v_branch)),
                                     transport };
  msg_random_token (entry->to_tag, TAG_LENGTH, NULL, 0);
  g_hash_table_insert (self->entries, entry->key, entry);
  return entry;
}

static gboolean
expire (gpointer data)
{
  TcSipServerTransactions *self = data;
  gint64 now = g_get_monotonic_time ();
  const TcSipServerTransaction *oldest;

  while ((oldest = g_queue_peek_head (&self->answered)) != NULL && oldest->expires <= now)
    {
      g_queue_pop_head (&self->answered);
      g_hash_table_remove (self->entries, oldest->key);
    }

  if (oldest == NULL)
    self->timer = 0;
  return self->timer != 0;
}

void
tc_sip_server_transactions_respond (TcSipServerTransactions *self, TcSipServerTransaction *entry,
                                    msg_t *request, guint status, const TcSipContent *content)
{
  respond (self, entry, request, entry->transport, status, content);

  entry->status = status;
  entry->expires = g_get_monotonic_time () + TIMER_J;
  tc_sip_content_append (&entry->content, content);
  g_queue_push_tail (&self->answered, entry);
  if (self->timer == 0)
    self->timer = g_timeout_add_seconds (1, expire, self);
}

gsize
tc_sip_server_transaction_get_size (const TcSipServerTransaction *entry)
{
  return 2 * sizeof *entry + strlen (entry->key) + strlen (entry->branch);
}

void
tc_sip_server_transactions_respond_once (TcSipServerTransactions *self,
                                         TcSipServerTransaction *entry, msg_t *request,
                                         guint status, const TcSipContent *content)
{
  respond (self, entry, request, entry->transport, status, content);
  g_hash_table_remove (self->entries, entry->key);
}

void
tc_sip_server_transactions_respond_statelessly (TcSipServerTransactions *self, msg_t *request,
                                                tport_t *transport, guint status,
                                                const TcSipContent *content)
{
  TcSipServerTransaction entry = { NULL };

  /* A retransmission must get the same tag. */
  g_snprintf (entry.to_tag, sizeof entry.to_tag, "%x", sip_object (request)->sip_call_id->i_hash);
  respond (self, &entry, request, transport, status, content);
}
