/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "server/route.h"

/* Always the host that the request came from: a Contact must not aim us at a third party. The port
 * too is the source's, unless the Contact names that very host, which from behind a NAT it cannot.
 */
TcRoute
tc_route_from_request (TcSipMessage *request, const TcSipAddress *core)
{
  const TcSipAddress *source = tc_sip_message_get_source (request);
  TcRoute route = { .address = *source,
                    .connection_port = source->transport != TC_SIP_UDP ? source->port : 0 };
  TcSipAddress announced;
  TcSipContact contact;

  if (core != NULL)
    route.address.port =
        core->port != 0 ? core->port : tc_sip_message_get_return_address (request).port;
  else if (tc_sip_message_get_contact (request, 0, &contact)
           && tc_sip_address_parse_uri (&announced, contact.uri)
           && g_str_equal (announced.host, source->host))
    route.address.port = announced.port;

  return route;
}

gboolean
tc_route_equal (const TcRoute *a, const TcRoute *b)
{
  return tc_sip_address_equal (&a->address, &b->address)
         && a->connection_port == b->connection_port;
}

TcSipAddress
tc_route_get_next_hop (const TcRoute *self, TcSipAgent *agent)
{
  TcSipAddress connection = self->address;

  connection.port = self->connection_port;
  return connection.port != 0 && tc_sip_agent_is_connected (agent, &connection) ? connection
                                                                                : self->address;
}
