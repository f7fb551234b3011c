/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "sip/acceptor.h"

#include <linux/tcp.h>
#include <sys/resource.h>

#include "sip/sockets.h"

#include <sofia-sip/tport.h>

#define MAX_STRANGERS 128
#define STRANGER_IDLE_MS 32000
#define MAX_UNREAD_REFUSALS 4
/* These are kept free for files, such as those of a reload. */
#define SPARE_DESCRIPTORS 16
#define SMALLEST_BATCH 8

#define PAUSE_MS 2
#define FULL_PAUSE_MS 250
#define SWEEP_MS 2000

typedef struct
{
  tport_t *transport;
  GPollFD watch;
} Listener;

struct _TcSipAcceptor
{
  GSource source;
  nta_agent_t *nta;
  GArray *listeners; /* an agent that listens on every address has one for each */
  guint16 port;

  GHashTable *known; /* the set of "host:port" of those who are no strangers */
  gboolean is_paused;
  guint allowance; /* how many more may be accepted before the next sweep */
  guint timer;
};

typedef struct
{
  const TcSipSocket *socket;
  guint from_same_host;
  gboolean has_spoken;
  guint idle_ms;
} Stranger;

static Stranger
inspect (const TcSipSocket *socket)
{
  struct tcp_info info = { 0 };

  (void) getsockopt (socket->fd, IPPROTO_TCP, TCP_INFO, &info, &(socklen_t){ sizeof info });
  return (Stranger){ .socket = socket,
                     .has_spoken = info.tcpi_bytes_received > 0,
                     .idle_ms = info.tcpi_last_data_recv };
}

/* Those who are least likely to be a device in the middle of signing on come first. */
static int
compare_strangers (gconstpointer first, gconstpointer second)
{
  const Stranger *a = first;
  const Stranger *b = second;

  if (a->from_same_host != b->from_same_host)
    return a->from_same_host > b->from_same_host ? -1 : 1;
  if (a->has_spoken != b->has_spoken)
    return a->has_spoken ? 1 : -1;

  return (a->idle_ms < b->idle_ms) - (a->idle_ms > b->idle_ms);
}

/* It also forgets the known connections that have closed. */
static GArray *
list_strangers (TcSipAcceptor *self, const GArray *sockets)
{
  g_autoptr (GHashTable) were_known = self->known;
  GArray *found = g_array_new (FALSE, FALSE, sizeof (Stranger));
  Stranger *strangers;

  self->known = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);
  for (guint i = 0; i < sockets->len; i++)
    {
      const TcSipSocket *socket = &g_array_index (sockets, TcSipSocket, i);
      g_autofree char *name = NULL;

      if (socket->local.transport != TC_SIP_TCP || socket->local.port != self->port
          || socket->peer.port == 0)
        continue;

      name = tc_sip_address_to_string (&socket->peer);
      if (g_hash_table_contains (were_known, name))
        g_hash_table_add (self->known, g_steal_pointer (&name));
      else
        g_array_append_vals (found, (Stranger[]){ inspect (socket) }, 1);
    }

  strangers = (Stranger *) found->data;
  for (guint i = 0; i < found->len; i++)
    for (guint j = 0; j < found->len; j++)
      strangers[i].from_same_host +=
          g_str_equal (strangers[i].socket->peer.host, strangers[j].socket->peer.host);

  g_array_sort (found, compare_strangers);
  return found;
}

static void
disconnect (TcSipAcceptor *self, const TcSipSocket *socket)
{
  tport_t *connection = tc_sip_find_connection (self->nta, &socket->peer);

  /* The stack does not find one that is half closed, but closes it when it sees the rest go. */
  if (connection != NULL)
    tport_shutdown (connection, 2);
  else
    shutdown (socket->fd, SHUT_RDWR);
}

static gint64
get_descriptor_limit (void)
{
  struct rlimit limit = { RLIM_INFINITY };

  (void) getrlimit (RLIMIT_NOFILE, &limit);
  return (gint64) MIN (limit.rlim_cur, G_MAXINT);
}

/* Closes what is idle or too much, and sets the allowance. Returns how many strangers are left. */
static guint
sweep (TcSipAcceptor *self)
{
  guint n_open = 0;
  g_autoptr (GArray) sockets = tc_sip_list_sockets (&n_open);
  g_autoptr (GArray) strangers = list_strangers (self, sockets);
  gint64 room = get_descriptor_limit () - n_open - SPARE_DESCRIPTORS;
  guint left = strangers->len;

  for (guint i = 0; i < strangers->len; i++)
    {
      const Stranger *stranger = &g_array_index (strangers, Stranger, i);

      if (left > MAX_STRANGERS || room < SMALLEST_BATCH || stranger->idle_ms >= STRANGER_IDLE_MS)
        {
          disconnect (self, stranger->socket);
          left--;
          room++;
        }
    }

  /* A sweep takes longer the more is open, so the batches between sweeps grow likewise. */
  self->allowance = (guint) CLAMP (room, 0, MAX (n_open / 16, SMALLEST_BATCH));
  return left;
}

static void
set_paused (TcSipAcceptor *self, gboolean is_paused)
{
  self->is_paused = is_paused;
  for (guint i = 0; i < self->listeners->len; i++)
    {
      Listener *listener = &g_array_index (self->listeners, Listener, i);

      (is_paused ? tport_stall : tport_continue) (listener->transport);
      listener->watch.events = is_paused ? 0 : G_IO_IN;
    }
}

static gboolean
on_sweep_due (gpointer data)
{
  TcSipAcceptor *self = data;
  gboolean is_more_to_come = sweep (self) > 0 || self->is_paused;

  set_paused (self, self->allowance == 0);
  self->timer = 0;
  if (self->is_paused || is_more_to_come)
    self->timer = g_timeout_add (self->is_paused ? FULL_PAUSE_MS : SWEEP_MS, on_sweep_due, self);
  else
    self->allowance = 0;

  return G_SOURCE_REMOVE;
}

/* The stack accepts one connection in each turn of the main loop in which there is one. */
static gboolean
is_allowance_spent (GSource *source)
{
  TcSipAcceptor *self = (TcSipAcceptor *) source;

  for (guint i = 0; i < self->listeners->len; i++)
    {
      if (!(g_array_index (self->listeners, Listener, i).watch.revents & G_IO_IN))
        continue;
      if (self->allowance == 0)
        return TRUE;

      self->allowance--;
    }

  return FALSE;
}

/* During the pause, the stack serves its other sockets. */
static gboolean
pause_for_sweep (GSource *source, GSourceFunc callback, gpointer data)
{
  TcSipAcceptor *self = (TcSipAcceptor *) source;

  set_paused (self, TRUE);
  g_clear_handle_id (&self->timer, g_source_remove);
  self->timer = g_timeout_add (PAUSE_MS, on_sweep_due, self);
  return G_SOURCE_CONTINUE;
}

static GArray *
find_listeners (nta_agent_t *nta)
{
  GArray *listeners = g_array_new (FALSE, FALSE, sizeof (Listener));

  for (tport_t *transport = tport_primaries (nta_agent_tports (nta)); transport != NULL;
       transport = tport_next (transport))
    {
      Listener listener = { .transport = transport, .watch.events = G_IO_IN };
      TcSipAddress local = { .transport = TC_SIP_TCP };

      if (!tport_is_tcp (transport) || tport_is_public (transport))
        continue;

      tc_sip_address_set_native (&local, tport_get_address (transport)->ai_addr);
      listener.watch.fd = tc_sip_find_socket (&local, NULL);
      g_array_append_val (listeners, listener);
    }

  return listeners;
}

TcSipAcceptor *
tc_sip_acceptor_new (nta_agent_t *nta, guint16 port)
{
  static GSourceFuncs funcs = { .check = is_allowance_spent, .dispatch = pause_for_sweep };
  TcSipAcceptor *self = (TcSipAcceptor *) g_source_new (&funcs, sizeof (TcSipAcceptor));

  self->nta = nta;
  self->listeners = find_listeners (nta);
  self->port = port;
  self->known = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);

  for (guint i = 0; i < self->listeners->len; i++)
    g_source_add_poll (&self->source, &g_array_index (self->listeners, Listener, i).watch);
  g_source_set_priority (&self->source, G_PRIORITY_HIGH);
  g_source_attach (&self->source, NULL);
  return self;
}

void
tc_sip_acceptor_free (TcSipAcceptor *self)
{
  g_clear_handle_id (&self->timer, g_source_remove);
  g_source_destroy (&self->source);
  g_hash_table_unref (self->known);
  g_array_unref (self->listeners);
  g_source_unref (&self->source);
}

void
tc_sip_acceptor_note_granted (TcSipAcceptor *self, const TcSipAddress *peer)
{
  g_hash_table_add (self->known, tc_sip_address_to_string (peer));
}

/* Answers that a stranger does not read would pile up in the stack's queue. */
void
tc_sip_acceptor_note_refused (TcSipAcceptor *self, const TcSipAddress *peer)
{
  g_autofree char *name = tc_sip_address_to_string (peer);
  const tport_t *connection = tc_sip_find_connection (self->nta, peer);

  if (connection != NULL && tport_queuelen (connection) > MAX_UNREAD_REFUSALS
      && !g_hash_table_contains (self->known, name))
    tc_sip_reset_connections (peer);
}
