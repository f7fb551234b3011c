/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "client/off-network/off-network.h"

#include <glib/gi18n.h>

#include "base/error.h"
#include "base/text.h"
#include "base/timer.h"
#include "client/off-network/multicast.h"
#include "mcptt/uri.h"

#define INTERFACE_CHECK_S 2

struct _TcOffNetwork
{
  const TcAccount *account;
  const TcListener *listener;
  const TcOffNetworkHandlers *handlers;
  gpointer data;

  McpttOffNetwork *machine;
  GPtrArray *known_groups; /* to the machine, which keeps a group that has left the profile */
  guint revision;          /* of the account's documents */
  guint timer;
  GBytes *datagram; /* the one being read */
  guint64 counts[MCPTT_N_DATAGRAM_FATES];

  GHashTable *sockets; /* by address, which groups may share */
  guint interface_index;
  guint check_timer;
  char *problem;
  gboolean has_reported;
};

/* The multicast address is empty for a group whose document no longer has one. */
static const char *
get_address (TcOffNetwork *self, const char *group)
{
  const McpttGroup *document = mcptt_uri_lookup (self->account->groups, group);

  return document != NULL && document->multicast_address != NULL ? document->multicast_address : "";
}

static void
on_effect (McpttOffEffect effect, const McpttMonp *message, gpointer data)
{
  TcOffNetwork *self = data;
  TcMulticast *socket =
      effect == MCPTT_OFF_SEND
          ? g_hash_table_lookup (self->sockets, get_address (self, message->group))
          : NULL;

  if (effect != MCPTT_OFF_SEND)
    self->listener->heard_off_network (effect, message, self->datagram, self->listener->data);
  else if (socket != NULL)
    {
      g_autoptr (GBytes) datagram = mcptt_monp_encode (message);
      g_autoptr (GError) error = NULL;

      /* A datagram that cannot be sent is like one lost on the air: TFE2 sends it again, and the
       * missing ACK tells the user. */
      if (!tc_multicast_send (socket, datagram, &error))
        g_debug ("%s", error->message);
    }
}

static void
on_finished (McpttRequest *request, gpointer data)
{
  TcOffNetwork *self = data;

  self->handlers->finished (request, self->data);
}

static gboolean
on_deadline (gpointer data)
{
  TcOffNetwork *self = data;

  self->timer = 0;
  mcptt_off_network_on_time (self->machine, g_get_monotonic_time ());
  tc_off_network_reschedule (self);
  return G_SOURCE_REMOVE;
}

void
tc_off_network_reschedule (TcOffNetwork *self)
{
  tc_timer_set (&self->timer, mcptt_off_network_get_deadline (self->machine), on_deadline, self);
}

static void
on_datagram (const guint8 *datagram, gsize length, gpointer data)
{
  TcOffNetwork *self = data;

  self->datagram = g_bytes_new (datagram, length);
  self->counts[mcptt_off_network_receive (self->machine, datagram, length,
                                          g_get_monotonic_time ())]++;
  g_clear_pointer (&self->datagram, g_bytes_unref);
  tc_off_network_reschedule (self);
}

/* One address that cannot be joined does not keep us from the others. */
static void
open_sockets (TcOffNetwork *self, GError **error)
{
  const GPtrArray *groups = self->account->off_network.groups;

  for (guint i = 0; i < groups->len; i++)
    {
      const char *address = get_address (self, groups->pdata[i]);
      g_autoptr (GError) cause = NULL;
      TcMulticast *socket =
          g_hash_table_contains (self->sockets, address)
              ? NULL
              : tc_multicast_open (self->interface_index, address, on_datagram, self, &cause);

      if (socket != NULL)
        g_hash_table_insert (self->sockets, g_strdup (address), socket);
      else if (cause != NULL && *error == NULL)
        g_propagate_prefixed_error (error, g_steal_pointer (&cause), _ ("%s cannot be joined: "),
                                    address);
    }
}

static gboolean
on_interface_check (gpointer data)
{
  TcOffNetwork *self = data;
  g_autoptr (GError) error = NULL;
  guint index = tc_multicast_find_interface (self->account->off_network.interface, &error);

  if (index != self->interface_index)
    g_hash_table_remove_all (self->sockets);
  self->interface_index = index;
  if (index != 0)
    open_sockets (self, &error);
  if (error == NULL && self->account->off_network.groups->len == 0)
    g_set_error_literal (&error, TC_ERROR, TC_ERROR_FAILED,
                         _ ("No group’s document names a multicast address."));

  if (!self->has_reported || g_strcmp0 (self->problem, error != NULL ? error->message : NULL) != 0)
    {
      self->has_reported = TRUE;
      tc_text_set (&self->problem, error != NULL ? error->message : NULL);
      self->handlers->health_changed (self->problem, self->data);
    }

  return G_SOURCE_CONTINUE;
}

static gboolean
is_unused (gpointer address, gpointer socket, gpointer data)
{
  TcOffNetwork *self = data;
  const GPtrArray *groups = self->account->off_network.groups;

  for (guint i = 0; i < groups->len; i++)
    if (g_str_equal (get_address (self, groups->pdata[i]), address))
      return FALSE;

  return TRUE;
}

static void
add_groups (TcOffNetwork *self)
{
  const GPtrArray *groups = self->account->off_network.groups;

  self->revision = self->account->revision;
  for (guint i = 0; i < groups->len; i++)
    if (mcptt_uris_add (self->known_groups, groups->pdata[i]))
      mcptt_off_network_add_group (self->machine, groups->pdata[i]);
}

void
tc_off_network_follow_documents (TcOffNetwork *self)
{
  if (self->revision == self->account->revision)
    return;

  add_groups (self);
  g_hash_table_foreach_remove (self->sockets, is_unused, self);
  on_interface_check (self);
}

void
tc_off_network_start (TcOffNetwork *self)
{
  self->check_timer = g_timeout_add_seconds (INTERFACE_CHECK_S, on_interface_check, self);
  on_interface_check (self);
}

TcOffNetwork *
tc_off_network_new (const TcAccount *account, const TcListener *listener,
                    const TcOffNetworkHandlers *handlers, gpointer data)
{
  static const McpttOffHandlers machine_handlers = { on_effect, on_finished };
  const TcOffNetworkSetup *setup = &account->off_network;
  TcOffNetwork *self = g_new (TcOffNetwork, 1);

  *self = (TcOffNetwork){ account, listener, handlers, data };
  self->sockets =
      g_hash_table_new_full (g_str_hash, g_str_equal, g_free, (GDestroyNotify) tc_multicast_close);
  self->machine = mcptt_off_network_new (
      &(McpttOffSettings){ account->mcptt_id, g_intern_string (account->profile->org), setup->tfe1,
                           setup->tfe2 },
      &machine_handlers, self);
  mcptt_off_network_set_position (self->machine, &account->position);
  self->known_groups = g_ptr_array_new_with_free_func (g_free);
  add_groups (self);

  return self;
}

void
tc_off_network_free (TcOffNetwork *self)
{
  g_clear_handle_id (&self->timer, g_source_remove);
  g_clear_handle_id (&self->check_timer, g_source_remove);
  g_hash_table_unref (self->sockets);
  mcptt_off_network_free (self->machine);
  g_ptr_array_unref (self->known_groups);
  g_free (self->problem);
  g_free (self);
}

McpttOffNetwork *
tc_off_network_get_machine (TcOffNetwork *self)
{
  return self->machine;
}

guint64
tc_off_network_count (TcOffNetwork *self, McpttDatagramFate fate)
{
  return self->counts[fate];
}

gboolean
tc_off_network_has_tried (TcOffNetwork *self)
{
  return self->has_reported;
}

const char *
tc_off_network_get_problem (TcOffNetwork *self)
{
  return self->problem;
}
