/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "sip/client-transactions.h"

#include <netinet/in.h>
#include <sys/socket.h>

#include "sip/agent-private.h"
#include "sip/random.h"

#define T1 (500 * G_TIME_SPAN_MILLISECOND)
#define T2 (4 * G_TIME_SPAN_SECOND)
#define TIMER_F (64 * T1)
#define TICK_MS 50

#define BRANCH_COOKIE "z9hG4bK"
#define TOKEN_LENGTH 24
#define HEADERS_SIZE 900
#define MAX_PATHS 65536

typedef union
{
  struct sockaddr any;
  struct sockaddr_in ipv4;
  struct sockaddr_in6 ipv6;
} SocketAddress;

/* The way to one host. */
typedef struct
{
  int socket; /* the stack's own, or -1 if it has none that leads there */
  char *sent_by;
  SocketAddress peer; /* without a port */
} Path;

struct _TcSipClientTransaction
{
  TcSipClientTransactions *table;
  TcSipClientResultFunc on_result;
  gpointer data;

  TcSipDialog *dialog; /* if the stack keeps this one; then the rest is unused */

  char branch[sizeof BRANCH_COOKIE + TOKEN_LENGTH];
  GString *datagram;
  int socket;
  SocketAddress destination;
  gint64 interval;
  gint64 due;
  gint64 deadline;
};

struct _TcSipClientTransactions
{
  TcSipAgent *agent;
  nta_outgoing_t *unmatched; /* takes the responses for which the stack has no transaction */
  GHashTable *by_branch;
  GHashTable *paths; /* by the peer's host */
  guint timer;
};

static void
path_free (gpointer data)
{
  Path *path = data;

  g_free (path->sent_by);
  g_free (path);
}

/* An agent that listens on every address has a socket for each. */
static int
find_socket (TcSipClientTransactions *self, const TcSipAddress *local, const char *sent_by)
{
  GHashTableIter iter;
  gpointer path;

  g_hash_table_iter_init (&iter, self->paths);
  while (g_hash_table_iter_next (&iter, NULL, &path))
    if (g_str_equal (((Path *) path)->sent_by, sent_by))
      return ((Path *) path)->socket;

  return tc_sip_find_socket (local, NULL);
}

static gboolean
parse_host (const TcSipAddress *peer, SocketAddress *out_address)
{
  g_autoptr (GSocketAddress) address = g_inet_socket_address_new_from_string (peer->host, 0);

  return address != NULL
         && g_socket_address_to_native (address, out_address, sizeof *out_address, NULL);
}

static const Path *
get_path (TcSipClientTransactions *self, const TcSipAddress *peer)
{
  Path *path = g_hash_table_lookup (self->paths, peer->host);
  TcSipAddress local;

  if (path != NULL)
    return path;

  if (g_hash_table_size (self->paths) >= MAX_PATHS)
    g_hash_table_remove_all (self->paths);

  local = tc_sip_agent_get_address_for (self->agent, peer);
  path = g_new0 (Path, 1);
  path->sent_by = tc_sip_address_to_string (&local);
  path->socket = parse_host (peer, &path->peer) ? find_socket (self, &local, path->sent_by) : -1;
  g_hash_table_insert (self->paths, g_strdup (peer->host), path);
  return path;
}

void
tc_sip_client_transaction_abandon (TcSipClientTransaction *self)
{
  if (self->dialog != NULL)
    tc_sip_dialog_free (self->dialog);
  else
    {
      g_hash_table_remove (self->table->by_branch, self->branch);
      g_string_free (self->datagram, TRUE);
    }

  g_free (self);
}

static void
complete (TcSipClientTransaction *self, const TcSipResult *result)
{
  TcSipClientResultFunc on_result = self->on_result;
  gpointer data = self->data;

  tc_sip_client_transaction_abandon (self);
  on_result (result, data);
}

/* A datagram that cannot be sent counts as lost. But the first attempt may only be telling us of
 * the ICMP error that some earlier datagram has drawn. */
static void
transmit (TcSipClientTransaction *self)
{
  for (guint attempt = 0; attempt < 2; attempt++)
    if (sendto (self->socket, self->datagram->str, self->datagram->len, MSG_DONTWAIT,
                &self->destination.any, sizeof self->destination)
        >= 0)
      break;

  self->due = g_get_monotonic_time () + self->interval;
  self->interval = MIN (2 * self->interval, T2);
}

/* One timer serves them all, because the main loop looks at each of its sources in every turn. */
static gboolean
on_tick (gpointer data)
{
  TcSipClientTransactions *self = data;
  g_autoptr (GPtrArray) timed_out = g_ptr_array_new_with_free_func (g_free);
  gint64 now = g_get_monotonic_time ();
  GHashTableIter iter;
  gpointer value;

  g_hash_table_iter_init (&iter, self->by_branch);
  while (g_hash_table_iter_next (&iter, NULL, &value))
    {
      TcSipClientTransaction *transaction = value;

      if (now >= transaction->deadline)
        g_ptr_array_add (timed_out, g_strdup (transaction->branch));
      else if (now >= transaction->due)
        transmit (transaction);
    }

  /* By branch, since one result's handler may abandon other transactions. */
  for (guint i = 0; i < timed_out->len; i++)
    if ((value = g_hash_table_lookup (self->by_branch, timed_out->pdata[i])) != NULL)
      complete (value, &(TcSipResult){ .status = 0 });

  if (g_hash_table_size (self->by_branch) == 0)
    self->timer = 0;
  return self->timer != 0;
}

static int
on_unmatched_response (void *data, nta_outgoing_t *unmatched, const sip_t *sip)
{
  TcSipClientTransactions *self = data;
  const char *branch = sip != NULL && sip->sip_via != NULL ? sip->sip_via->v_branch : NULL;
  TcSipClientTransaction *transaction =
      branch != NULL ? g_hash_table_lookup (self->by_branch, branch) : NULL;
  g_autoptr (TcSipMessage) response = NULL;

  if (transaction == NULL)
    return 0;

  if (sip->sip_status->st_status < 200)
    {
      transaction->interval = T2;
      return 0;
    }

  response = tc_sip_message_new (self->agent->stack, nta_outgoing_getresponse (unmatched));
  complete (transaction,
            &(TcSipResult){ .status = (guint) sip->sip_status->st_status, .message = response });
  return 0;
}

static void
on_dialog_result (TcSipDialog *dialog, const TcSipResult *result, gpointer transaction)
{
  complete (transaction, result);
}

/* Several times as fast as a format. */
G_GNUC_NULL_TERMINATED static void
append (GString *text, ...)
{
  const char *piece;
  va_list args;

  va_start (args, text);
  while ((piece = va_arg (args, const char *)) != NULL)
    g_string_append (text, piece);
  va_end (args);
}

static void
encode (TcSipClientTransaction *self, const TcSipOutgoingMessage *message, const Path *path)
{
  const TcSipContent *content = message->content;
  gsize size = 0;
  const char *body = content->body != NULL ? g_bytes_get_data (content->body, &size) : "";
  GString *text = g_string_sized_new (HEADERS_SIZE + size);
  char random[2 * TOKEN_LENGTH + 1];
  const char *call_id = random + TOKEN_LENGTH;
  char length[24];

  tc_sip_random_token (random, sizeof random);
  g_strlcpy (g_stpcpy (self->branch, BRANCH_COOKIE), random, TOKEN_LENGTH + 1);
  g_snprintf (length, sizeof length, "%zu", size);

  append (text, "MESSAGE ", message->uri, " SIP/2.0\r\n", NULL);
  append (text, "Via: SIP/2.0/UDP ", path->sent_by, ";rport;branch=", self->branch, "\r\n", NULL);
  append (text, "From: <", message->from, ">;tag=", call_id + TOKEN_LENGTH / 2, "\r\n", NULL);
  append (text, "To: <", message->to, ">\r\nCall-ID: ", call_id, "\r\n", NULL);
  append (text, "CSeq: 1 MESSAGE\r\nMax-Forwards: 70\r\n", NULL);
  if (content->headers != NULL)
    append (text, content->headers->str, NULL);
  if (content->type != NULL)
    append (text, "Content-Type: ", content->type, "\r\n", NULL);
  append (text, "Content-Length: ", length, "\r\n\r\n", NULL);

  self->datagram = g_string_append_len (text, body, (gssize) size);
}

TcSipClientTransaction *
tc_sip_client_transactions_send (TcSipClientTransactions *self, const TcSipOutgoingMessage *message,
                                 TcSipClientResultFunc on_result, gpointer data)
{
  TcSipClientTransaction *transaction;
  const Path *path;

  g_return_val_if_fail (message->content != NULL && on_result != NULL, NULL);

  transaction = g_new (TcSipClientTransaction, 1);
  *transaction = (TcSipClientTransaction){ .table = self, .on_result = on_result, .data = data };
  path = message->next_hop.transport == TC_SIP_UDP ? get_path (self, &message->next_hop) : NULL;

  if (path == NULL || path->socket < 0)
    {
      transaction->dialog =
          tc_sip_dialog_new (self->agent, message->from, message->to, &message->next_hop);
      tc_sip_dialog_send (transaction->dialog, TC_SIP_MESSAGE, message->uri, message->content,
                          TC_SIP_FULL_TIMEOUT, on_dialog_result, transaction);
      return transaction;
    }

  transaction->socket = path->socket;
  transaction->destination = path->peer;
  if (path->peer.any.sa_family == AF_INET)
    transaction->destination.ipv4.sin_port = g_htons (message->next_hop.port);
  else
    transaction->destination.ipv6.sin6_port = g_htons (message->next_hop.port);
  transaction->interval = T1;
  transaction->deadline = g_get_monotonic_time () + TIMER_F;
  encode (transaction, message, path);
  transmit (transaction);

  g_hash_table_insert (self->by_branch, transaction->branch, transaction);
  if (self->timer == 0)
    self->timer = g_timeout_add (TICK_MS, on_tick, self);
  return transaction;
}

TcSipClientTransactions *
tc_sip_client_transactions_new (TcSipAgent *agent)
{
  TcSipClientTransactions *self = g_new (TcSipClientTransactions, 1);

  *self = (TcSipClientTransactions){
    .agent = tc_sip_agent_ref (agent),
    .unmatched = nta_outgoing_default (agent->stack->nta, on_unmatched_response, self),
    .by_branch = g_hash_table_new (g_str_hash, g_str_equal),
    .paths = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, path_free),
  };
  return self;
}

void
tc_sip_client_transactions_free (TcSipClientTransactions *self)
{
  g_warn_if_fail (g_hash_table_size (self->by_branch) == 0);

  g_clear_handle_id (&self->timer, g_source_remove);
  nta_outgoing_destroy (self->unmatched);
  g_hash_table_unref (self->by_branch);
  g_hash_table_unref (self->paths);
  tc_sip_agent_unref (self->agent);
  g_free (self);
}
