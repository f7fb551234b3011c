/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "server/server.h"

#include <glib/gi18n.h>

#include "mcptt/body.h"
#include "mcptt/uri.h"
#include "server/admission.h"
#include "server/areas.h"
#include "server/authenticator.h"
#include "server/participating.h"
#include "server/presence.h"
#include "server/registrar.h"
#include "server/reply.h"

struct _TcServer
{
  TcServerConfig *config;
  TcSite *site;
  TcStore *store;
  TcSipAgent *agent;
  TcAuthenticator *authenticator; /* NULL without passwords */
  TcAdmission *admission;
  TcRegistry *registry;
  TcPresence *presence;
  TcControlling *controlling;
};

/* The caller is who authenticated. If that is nobody we know, @request is answered. */
static const TcSubscriber *
authenticate (TcServer *self, TcSipMessage *request, const TcSipAddress *core)
{
  const TcSubscriber *subscriber = NULL;

  if (core != NULL)
    {
      const char *const *asserted = tc_sip_message_get_asserted (request);

      /* A third-party REGISTER names the user in To (TS 24.229 5.4.1.7). */
      if (tc_sip_message_get_method (request) == TC_SIP_REGISTER)
        subscriber =
            mcptt_uri_lookup (self->site->by_public_identity, tc_sip_message_get_to (request));
      else if (*asserted == NULL)
        {
          tc_reply_fault (request, 403, _ ("The core has not asserted an identity."));
          return NULL;
        }

      for (; subscriber == NULL && *asserted != NULL; asserted++)
        subscriber = mcptt_uri_lookup (self->site->by_public_identity, *asserted);
    }
  else if (self->authenticator != NULL)
    return tc_authenticator_check (self->authenticator, self->site, request);
  else if (self->config->core->len > 0)
    {
      tc_sip_message_reply (request, 403, NULL);
      return NULL;
    }
  else
    subscriber =
        mcptt_uri_lookup (self->site->by_public_identity, tc_sip_message_get_from (request));

  if (subscriber == NULL)
    tc_reply (request, 404, MCPTT_WARNING_USER_UNKNOWN, NULL);

  return subscriber;
}

static void
reply_with_methods (TcSipMessage *request, guint status)
{
  g_auto (TcSipContent) content = { NULL };

  tc_sip_content_add_header (
      &content, "Allow",
      "ACK, BYE, CANCEL, INFO, INVITE, MESSAGE, OPTIONS, PUBLISH, REGISTER, SUBSCRIBE, UPDATE");
  tc_sip_message_reply (request, status, &content);
}

/* A client that we could not reach where it now is, or that has missed something, must sign on. */
static void
answer_keep_alive (TcServer *self, const TcSubscriber *subscriber, TcSipMessage *request,
                   const TcSipAddress *core)
{
  TcUser *user = tc_registry_find (self->registry, subscriber->profile->id);
  TcRoute route = tc_registrar_get_route (request, core);
  const TcDevice *device = user != NULL ? tc_user_find_device_at (user, &route) : NULL;

  if (device == NULL || device->must_sign_on)
    tc_reply (request, 404, MCPTT_WARNING_USER_UNKNOWN, NULL);
  else
    reply_with_methods (request, 200);
}

static void
serve (TcServer *self, const TcSubscriber *subscriber, TcSipMessage *request, const McpttInfo *info,
       const TcSipAddress *core)
{
  TcSipMethod method = tc_sip_message_get_method (request);
  TcRoute route = tc_registrar_get_route (request, core);
  TcUser *newcomer = NULL;
  TcUser *user;

  if (method == TC_SIP_REGISTER)
    newcomer = tc_registrar_handle (self->registry, subscriber, request, core);
  else if (core != NULL)
    newcomer = tc_registrar_follow_core (self->registry, subscriber, request, core);

  if (newcomer != NULL)
    tc_areas_request_reports (newcomer);
  if (method == TC_SIP_REGISTER)
    return;

  /* 12.1.2.1 steps 2 and 2a */
  user = tc_registry_find (self->registry, subscriber->profile->id);
  if (user == NULL)
    tc_reply (request, 404, MCPTT_WARNING_USER_UNKNOWN, NULL);
  else if (method == TC_SIP_PUBLISH)
    tc_presence_publish (user, request, info);
  else if (method == TC_SIP_SUBSCRIBE)
    tc_presence_subscribe (self->presence, user, request, info, &route);
  else
    tc_participating_handle (self->controlling, user, request, info, &route);
}

static gboolean
is_for_the_service (TcSipMessage *request)
{
  switch (tc_sip_message_get_method (request))
    {
    case TC_SIP_REGISTER:
    case TC_SIP_MESSAGE:
    case TC_SIP_PUBLISH:
    case TC_SIP_SUBSCRIBE:
      return TRUE;
    case TC_SIP_OPTIONS:
      return tc_sip_message_get_header (request, "P-Preferred-Service") != NULL
             || tc_sip_message_get_header (request, "P-Asserted-Service") != NULL;
    default:
      return tc_sip_method_is_for_calls (tc_sip_message_get_method (request));
    }
}

static void
on_request (TcSipMessage *request, gpointer data)
{
  TcServer *self = data;
  const TcSipAddress *core =
      tc_server_config_find_core (self->config, tc_sip_message_get_source (request));
  gboolean is_options = tc_sip_message_get_method (request) == TC_SIP_OPTIONS;
  GBytes *body = tc_sip_message_get_body (request);

  g_autoptr (McpttInfo) info = NULL;
  g_autoptr (GError) error = NULL;
  const TcSubscriber *subscriber;

  if (!is_for_the_service (request))
    {
      reply_with_methods (request, is_options ? 200 : 405);
      return;
    }

  subscriber = authenticate (self, request, core);
  if (subscriber == NULL)
    return;

  if (is_options)
    {
      answer_keep_alive (self, subscriber, request, core);
      return;
    }

  if (body != NULL && g_bytes_get_size (body) > MCPTT_MAX_BODY_SIZE)
    {
      tc_reply_fault (request, 413, _ ("The body is over the limit of 64 KiB."));
      return;
    }

  info = mcptt_info_from_body (tc_sip_message_get_content_type (request), body, &error);
  if (error != NULL)
    tc_reply_fault (request, 400, error->message);
  else if (tc_admission_admit (self->admission, request, info, subscriber->profile))
    serve (self, subscriber, request, info, core);
}

static void
on_user_changed (TcUser *user, const TcPublished *published, gpointer data)
{
  TcServer *self = data;

  tc_presence_notify (self->presence, user, published);
  tc_controlling_review (self->controlling, user);
}

static void
on_replay (TcDevice *device, const char *group, gpointer data)
{
  tc_controlling_replay (((TcServer *) data)->controlling, device, group);
}

static void
use_site (TcServer *self, TcSite *site)
{
  tc_registry_set_site (self->registry, site);
  g_clear_pointer (&self->site, tc_site_free);
  self->site = site;
}

TcServer *
tc_server_new (TcServerConfig *config, GError **error)
{
  static const TcRegistryHandlers handlers = { on_user_changed, on_replay };
  g_autoptr (TcServer) self = g_new0 (TcServer, 1);
  g_autoptr (TcSite) site = tc_site_load (config, error);

  self->config = config;
  self->store = site != NULL ? tc_store_open (config->data_dir, error) : NULL;
  self->agent =
      self->store != NULL ? tc_sip_agent_new (&config->listen, on_request, self, error) : NULL;
  if (self->agent == NULL)
    return NULL;

  if (config->passwords != NULL)
    {
      g_autofree char *realm = mcptt_uri_get_host (config->psi);

      self->authenticator = tc_authenticator_new (self->agent, realm);
    }

  self->admission = tc_admission_new (config->capacity);
  self->presence = tc_presence_new (self->agent);
  self->registry = tc_registry_new (config, self->agent, self->store, &handlers, self);
  self->controlling = tc_controlling_new (config, self->registry, self->store);
  use_site (self, g_steal_pointer (&site));

  return tc_controlling_restore (self->controlling, error)
                 && tc_registry_restore (self->registry, error)
             ? g_steal_pointer (&self)
             : NULL;
}

void
tc_server_free (TcServer *self)
{
  g_clear_pointer (&self->controlling, tc_controlling_free);
  g_clear_pointer (&self->registry, tc_registry_free);
  g_clear_pointer (&self->presence, tc_presence_free);
  g_clear_pointer (&self->admission, tc_admission_free);
  g_clear_pointer (&self->authenticator, tc_authenticator_free);
  g_clear_pointer (&self->agent, tc_sip_agent_close);
  g_clear_pointer (&self->store, tc_store_close);
  g_clear_pointer (&self->site, tc_site_free);
  tc_server_config_free (self->config);
  g_free (self);
}

const TcSipAddress *
tc_server_get_address (TcServer *self)
{
  return tc_sip_agent_get_address (self->agent);
}

gboolean
tc_server_reload (TcServer *self, GError **error)
{
  TcSite *site = tc_site_load (self->config, error);
  gboolean had_areas = self->site->areas->len > 0;

  if (site == NULL)
    return FALSE;

  use_site (self, site);
  if (!had_areas)
    tc_registry_foreach (self->registry, tc_areas_request_reports);

  return TRUE;
}
