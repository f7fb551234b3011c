/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "core.h"

#include <glib-unix.h>

#include "mcptt/body.h"
#include "mcptt/presence.h"
#include "mcptt/reginfo.h"

#define PUBLIC_HOST "198.51.100.7"
#define REGISTRATION_S 600
#define LONGEST_DELAY_MS 200
#define LONGEST_RESTART_S 40

typedef struct
{
  char *call_id; /* NULL if there is none */
  char *subscriber;
  guint mapping;
} Subscription;

struct _SimCore
{
  SimCoreKind kind;
  const TcAccount *account;
  GRand *rand;

  GSocket *socket;
  GSocketAddress *desk;
  guint reader;
  GQueue on_the_way; /* the datagrams to the desk, in their order */
  guint sender;
  double loss;
  guint mapping; /* the desk's port outside the NAT */
  guint cseq;

  gint64 core_up_time;
  guint registered_flow;    /* 0 if there is no registration */
  guint registered_contact; /* its port */
  gint64 registration_end;
  Subscription reg;

  gint64 server_up_time;
  gboolean is_affiliated;
  gboolean knows_user;
  Subscription presence;
};

static char *
get_header (const char *message, const char *name)
{
  g_autofree char *label = g_strdup_printf ("\r\n%s: ", name);
  const char *value = strstr (message, label);

  if (value == NULL)
    return g_strdup ("");

  value += strlen (label);
  return g_strndup (value, strcspn (value, "\r"));
}

static gboolean
on_arrival (gpointer data)
{
  SimCore *self = data;
  g_autofree char *message = g_queue_pop_head (&self->on_the_way);

  g_socket_send_to (self->socket, self->desk, message, strlen (message), NULL, NULL);
  if (self->on_the_way.length == 0)
    self->sender = 0;
  return self->sender != 0;
}

/* Takes @message. */
static void
send_to_desk (SimCore *self, char *message)
{
  g_queue_push_tail (&self->on_the_way, message);
  if (self->sender == 0)
    self->sender = g_timeout_add ((guint) g_rand_int_range (self->rand, 1, LONGEST_DELAY_MS),
                                  on_arrival, self);
}

static void
reply (SimCore *self, const char *request, guint status, const char *headers)
{
  g_autofree char *via = get_header (request, "Via");
  g_autofree char *from = get_header (request, "From");
  g_autofree char *to = get_header (request, "To");
  g_autofree char *call_id = get_header (request, "Call-ID");
  g_autofree char *cseq = get_header (request, "CSeq");
  g_autofree char *seen = g_strdup_printf (";received=" PUBLIC_HOST ";rport=%u", self->mapping);
  g_autoptr (GString) stamped = g_string_new (via);

  g_string_replace (stamped, ";rport", seen, 1);
  if (g_rand_double (self->rand) >= self->loss)
    send_to_desk (self, g_strdup_printf ("SIP/2.0 %u X\r\nVia: %s\r\nFrom: %s\r\nTo: %s%s\r\n"
                                         "Call-ID: %s\r\nCSeq: %s\r\n%sContent-Length: 0\r\n\r\n",
                                         status, stamped->str, from, to,
                                         strstr (to, "tag=") != NULL ? "" : ";tag=core", call_id,
                                         cseq, headers));
}

static void
notify (SimCore *self, const Subscription *subscription, const char *type, const char *body)
{
  if (subscription->call_id == NULL || subscription->mapping != self->mapping)
    return;

  self->cseq++;
  send_to_desk (
      self,
      g_strdup_printf ("NOTIFY sip:desk SIP/2.0\r\nVia: SIP/2.0/UDP 127.0.0.1:%u;branch=z9hG4bK%u"
                       "\r\nFrom: <sip:core>;tag=core\r\nTo: %s\r\nCall-ID: %s\r\n"
                       "CSeq: %u NOTIFY\r\nSubscription-State: active\r\nContent-Type: %s\r\n"
                       "Content-Length: %zu\r\n\r\n%s",
                       sim_core_get_port (self), self->cseq, subscription->subscriber,
                       subscription->call_id, self->cseq, type, strlen (body), body));
}

static void
notify_registration (SimCore *self)
{
  g_autofree char *xml = g_strdup_printf (
      "<reginfo state='full'><registration aor='%s' state='%s'><contact state='active'>"
      "<uri>sip:desk1@" PUBLIC_HOST ":%u;transport=udp</uri></contact></registration></reginfo>",
      self->account->public_identity, self->registered_flow != 0 ? "active" : "terminated",
      self->registered_contact);

  notify (self, &self->reg, MCPTT_TYPE_REGINFO, xml);
}

static void
notify_affiliation (SimCore *self)
{
  g_autoptr (McpttPresence) presence =
      mcptt_presence_new (MCPTT_PRESENCE_AFFILIATION, self->account->mcptt_id, "p");
  g_autoptr (GBytes) xml = NULL;
  g_autofree char *text = NULL;

  if (self->is_affiliated)
    mcptt_presence_add (presence, self->account->client_id, self->account->profile->groups, TRUE);
  xml = mcptt_presence_write (presence, MCPTT_DIALECT_STANDARD);
  text = g_strndup (g_bytes_get_data (xml, NULL), g_bytes_get_size (xml));
  notify (self, &self->presence, MCPTT_TYPE_PRESENCE, text);
}

static void
forget (Subscription *subscription)
{
  g_free (subscription->call_id);
  g_free (subscription->subscriber);
  *subscription = (Subscription){ NULL };
}

static void
subscribe (SimCore *self, Subscription *subscription, const char *request)
{
  g_autofree char *to = get_header (request, "To");
  g_autofree char *call_id = get_header (request, "Call-ID");

  if (strstr (to, "tag=") != NULL && g_strcmp0 (call_id, subscription->call_id) != 0)
    {
      reply (self, request, 481, "");
      return;
    }

  forget (subscription);
  *subscription = (Subscription){ .call_id = g_steal_pointer (&call_id),
                                  .subscriber = get_header (request, "From"),
                                  .mapping = self->mapping };
  reply (self, request, 200, "Contact: <sip:core>\r\n");
}

static void
serve (SimCore *self, const char *request)
{
  if (g_get_monotonic_time () < self->server_up_time)
    return;

  if (g_str_has_prefix (request, "OPTIONS") && !self->knows_user)
    reply (self, request, 404, "Warning: 399 server \"141 user unknown\"\r\n");
  else if (g_str_has_prefix (request, "SUBSCRIBE"))
    {
      subscribe (self, &self->presence, request);
      notify_affiliation (self);
    }
  else
    reply (self, request, 200, "");

  if (g_str_has_prefix (request, "PUBLISH") && strstr (request, "Event: presence") != NULL)
    {
      self->is_affiliated = self->knows_user = TRUE;
      notify_affiliation (self);
    }
}

static void
take_register (SimCore *self, const char *request)
{
  g_autofree char *contact = get_header (request, "Contact");
  const char *host = strstr (contact, PUBLIC_HOST ":");

  self->registered_flow = self->mapping;
  self->registered_contact =
      host != NULL ? (guint) g_ascii_strtoull (host + strlen (PUBLIC_HOST ":"), NULL, 10) : 0;
  self->registration_end = g_get_monotonic_time () + REGISTRATION_S * G_TIME_SPAN_SECOND;
  reply (self, request, 200, "Expires: " G_STRINGIFY (REGISTRATION_S) "\r\n");

  /* The server hears of it by a third-party REGISTER. */
  if (g_get_monotonic_time () >= self->server_up_time && self->presence.call_id == NULL)
    self->knows_user = TRUE;
}

static gboolean
is_flow_registered (SimCore *self)
{
  return self->registered_flow == self->mapping && g_get_monotonic_time () < self->registration_end;
}

static void
route (SimCore *self, const char *request)
{
  gboolean is_options = g_str_has_prefix (request, "OPTIONS");
  gboolean is_reg = strstr (request, "Event: reg") != NULL;

  if (g_str_has_prefix (request, "REGISTER"))
    take_register (self, request);
  else if ((self->kind != SIM_CORE_LENIENT && !is_flow_registered (self))
           || (is_options && self->kind == SIM_CORE_FORBIDS_OPTIONS))
    reply (self, request, 403, "");
  else if (is_reg && self->kind == SIM_CORE_LENIENT)
    {
      subscribe (self, &self->reg, request);
      notify_registration (self);
    }
  else if (is_reg)
    reply (self, request, 489, "");
  else if (g_str_has_prefix (request, "OPTIONS sip:mc.example "))
    reply (self, request, 200, "");
  else if (!is_options || self->kind != SIM_CORE_DROPS_OPTIONS)
    serve (self, request);
}

static gboolean
on_datagram (int fd, GIOCondition condition, gpointer data)
{
  SimCore *self = data;
  char message[8192] = "";

  g_clear_object (&self->desk);
  g_socket_receive_from (self->socket, &self->desk, message, sizeof message - 1, NULL, NULL);
  if (!g_str_has_prefix (message, "SIP/") && g_get_monotonic_time () >= self->core_up_time
      && g_rand_double (self->rand) >= self->loss)
    route (self, message);

  return G_SOURCE_CONTINUE;
}

static gint64
pick_end_of_restart (SimCore *self, guint shortest_s)
{
  return g_get_monotonic_time ()
         + g_rand_int_range (self->rand, (int) shortest_s, LONGEST_RESTART_S) * G_TIME_SPAN_SECOND;
}

void
sim_core_cause (SimCore *self, SimFault fault)
{
  switch (fault)
    {
    case SIM_FAULT_NEW_MAPPING:
      self->mapping++;
      break;

    case SIM_FAULT_FORGOTTEN:
      self->registered_flow = 0;
      notify_registration (self);
      break;

    /* A lenient core that restarted between two probes would give no sign of it at all. */
    case SIM_FAULT_CORE_RESTART:
      self->core_up_time =
          MAX (self->core_up_time,
               pick_end_of_restart (self, self->kind == SIM_CORE_LENIENT ? self->account->keep_alive
                                                                         : 0));
      self->registered_flow = 0;
      forget (&self->reg);
      break;

    default:
      self->server_up_time = pick_end_of_restart (self, 0);
      self->is_affiliated = self->knows_user = FALSE;
      forget (&self->presence);
    }
}

gboolean
sim_core_can_reach_desk (SimCore *self)
{
  return is_flow_registered (self) && self->registered_contact == self->mapping
         && self->is_affiliated;
}

guint16
sim_core_get_port (SimCore *self)
{
  g_autoptr (GSocketAddress) address = g_socket_get_local_address (self->socket, NULL);

  return g_inet_socket_address_get_port (G_INET_SOCKET_ADDRESS (address));
}

void
sim_core_set_loss (SimCore *self, double share)
{
  self->loss = share;
}

SimCore *
sim_core_new (SimCoreKind kind, const TcAccount *account, GRand *rand)
{
  g_autoptr (GSocketAddress) loopback = g_inet_socket_address_new_from_string ("127.0.0.1", 0);
  SimCore *self = g_new (SimCore, 1);

  *self = (SimCore){ .kind = kind, .account = account, .rand = rand, .mapping = 20000 };
  self->socket =
      g_socket_new (G_SOCKET_FAMILY_IPV4, G_SOCKET_TYPE_DATAGRAM, G_SOCKET_PROTOCOL_UDP, NULL);
  g_assert_true (g_socket_bind (self->socket, loopback, FALSE, NULL));
  self->reader = g_unix_fd_add (g_socket_get_fd (self->socket), G_IO_IN, on_datagram, self);
  return self;
}

void
sim_core_free (SimCore *self)
{
  g_clear_handle_id (&self->reader, g_source_remove);
  g_clear_handle_id (&self->sender, g_source_remove);
  g_queue_clear_full (&self->on_the_way, g_free);
  g_clear_object (&self->desk);
  g_object_unref (self->socket);
  forget (&self->reg);
  forget (&self->presence);
  g_free (self);
}
