/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "server/server.h"

#include <glib/gi18n.h>

#include "base/text.h"
#include "mcptt/body.h"
#include "mcptt/uri.h"
#include "server/admission.h"
#include "server/areas.h"
#include "server/authenticator.h"
#include "server/participating.h"
#include "server/presence.h"
#include "server/registrar.h"
#include "server/reply.h"
#include "server/site-loader.h"

struct _TcServer
{
  TcServerConfig *config;
  TcSite *site;
  TcSiteLoader *site_loader;
  TcStore *store;
  TcSipAgent *agent;
  TcSipClientTransactions *transactions;
  TcAuthenticator *authenticator; /* NULL without passwords */
  TcAdmission *admission;
  TcRegistry *registry;
  TcPresence *presence;
  TcDelivery *delivery;
  TcRelay *relay;
  TcControlling *controlling;
  TcPrivateCalls *private_calls;
  TcForwarder *forwarder;
  TcParticipating participating;
};

/* A core asserts an identity on the first request of a dialog only (TS 24.229 5.2.6.3). */
static const TcSubscriber *
find_dialog_owner (TcServer *self, TcSipMessage *request)
{
  TcSipSession *session = tc_sip_session_find (request);
  const char *user =
      session != NULL
          ? tc_leg_from_session (session)->user
          : tc_presence_get_subscriber (self->presence, tc_sip_message_get_dialog (request));
  const TcSubscriber *subscriber = mcptt_uri_lookup (self->site->subscribers, user);

  if (subscriber == NULL)
    tc_sip_message_reply (request, 481, NULL);

  return subscriber;
}

/* The first of @identities that is a user's. */
static const TcSubscriber *
find_subscriber (TcServer *self, TcSipMessage *request, const char *const *identities)
{
  const TcSubscriber *subscriber = NULL;

  for (; subscriber == NULL && *identities != NULL; identities++)
    subscriber = mcptt_uri_lookup (self->site->by_public_identity, *identities);

  if (subscriber == NULL)
    tc_reply (request, 404, MCPTT_WARNING_USER_UNKNOWN);

  return subscriber;
}

static const TcSubscriber *
believe_core (TcServer *self, TcSipMessage *request)
{
  const char *const *asserted = tc_sip_message_get_asserted (request);

  /* A third-party REGISTER names the user in To (TS 24.229 5.4.1.7). */
  if (tc_sip_message_get_method (request) == TC_SIP_REGISTER)
    return find_subscriber (self, request,
                            (const char *[]){ tc_sip_message_get_to (request), NULL });
  if (*asserted != NULL)
    return find_subscriber (self, request, asserted);
  if (tc_sip_message_claims_dialog (request))
    return find_dialog_owner (self, request);

  tc_reply_fault (request, 403, _ ("The core has not asserted an identity."));
  return NULL;
}

/* The caller is who authenticated. If that is nobody we know, @request is answered. */
static const TcSubscriber *
authenticate (TcServer *self, TcSipMessage *request, const TcSipAddress *core)
{
  if (core != NULL)
    return believe_core (self, request);
  if (self->authenticator != NULL)
    return tc_authenticator_check (self->authenticator, self->site, request);
  if (self->config->core->len == 0)
    return find_subscriber (self, request,
                            (const char *[]){ tc_sip_message_get_from (request), NULL });

  tc_sip_message_reply (request, 403, NULL);
  return NULL;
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

/* Behind a core we cannot always tell a user's devices apart, and then any may be the sender. */
static gboolean
is_signed_on (TcUser *user, TcSipMessage *request, const TcSipAddress *core)
{
  TcRoute route = tc_route_from_request (request, core);
  const TcDevice *sender = tc_user_find_sender (user, request, &route, NULL);

  if (sender != NULL)
    return !sender->must_sign_on;

  for (guint i = 0; core != NULL && i < user->devices->len; i++)
    {
      const TcDevice *device = user->devices->pdata[i];

      if (device->is_behind_core && !device->must_sign_on
          && g_str_equal (device->route.address.host, route.address.host))
        return TRUE;
    }

  return FALSE;
}

/* A client that we could not reach where it now is, or that has missed something, must sign on. */
static void
answer_keep_alive (TcServer *self, const TcSubscriber *subscriber, TcSipMessage *request,
                   const TcSipAddress *core)
{
  TcUser *user = tc_registry_find (self->registry, subscriber->profile->id);

  if (user != NULL && is_signed_on (user, request, core))
    reply_with_methods (request, 200);
  else
    tc_reply (request, 404, MCPTT_WARNING_USER_UNKNOWN);
}

static void
serve (TcServer *self, const TcSubscriber *subscriber, TcSipMessage *request, const McpttInfo *info,
       const TcSipAddress *core)
{
  TcSipMethod method = tc_sip_message_get_method (request);
  TcRoute route = tc_route_from_request (request, core);
  const TcDevice *newcomer = NULL;
  TcUser *user;

  /* A dialog may outlast its device's binding, and must not bring that back. */
  if (method == TC_SIP_REGISTER)
    newcomer = tc_registrar_handle (self->registry, subscriber, request, core);
  else if (core != NULL && !tc_sip_message_claims_dialog (request))
    newcomer = tc_registrar_follow_core (self->registry, subscriber, request, core,
                                         info != NULL ? info->client_id : NULL);

  if (newcomer != NULL)
    tc_areas_configure (self->delivery, newcomer->user, newcomer);
  if (method == TC_SIP_REGISTER)
    return;

  /* 12.1.2.1 steps 2 and 2a */
  user = tc_registry_find (self->registry, subscriber->profile->id);
  if (user == NULL)
    tc_reply (request, 404, MCPTT_WARNING_USER_UNKNOWN);
  else if (method == TC_SIP_PUBLISH)
    tc_presence_publish (user, request, info);
  else if (method == TC_SIP_SUBSCRIBE)
    tc_presence_subscribe (self->presence, user, request, info, &route);
  else
    tc_participating_originate (&self->participating, user, request, info, &route);
}

/* FALSE if @request has been refused. It need not have an mcptt-info part. */
static gboolean
read_info (TcSipMessage *request, McpttInfo **out_info)
{
  GBytes *body = tc_sip_message_get_body (request);
  g_autoptr (GError) error = NULL;

  if (body != NULL && g_bytes_get_size (body) > MCPTT_MAX_BODY_SIZE)
    {
      tc_reply_fault (request, 413, _ ("The body is over the limit of 64 KiB."));
      return FALSE;
    }

  *out_info = mcptt_info_from_body (tc_sip_message_get_content_type (request), body, &error);
  if (error != NULL)
    tc_reply_fault (request, 400, error->message);

  return error == NULL;
}

static void
serve_user (TcServer *self, TcSipMessage *request)
{
  const TcSipAddress *core =
      tc_server_config_find_core (self->config, tc_sip_message_get_source (request));
  const TcSubscriber *subscriber = authenticate (self, request, core);
  g_autoptr (McpttInfo) info = NULL;

  if (subscriber == NULL)
    return;

  if (tc_sip_message_get_method (request) == TC_SIP_OPTIONS)
    answer_keep_alive (self, subscriber, request, core);
  else if (read_info (request, &info)
           && tc_admission_admit (self->admission, request, info, subscriber->profile->id,
                                  subscriber->profile->rights))
    serve (self, subscriber, request, info, core);
}

/* 12.1.3: a request of one of the partner's users on one of our groups. */
static void
serve_partner_user (TcServer *self, const TcPartner *partner, TcSipMessage *request,
                    const McpttInfo *info)
{
  TcUser *sender = tc_registry_find (self->registry, info->calling_user);

  if (tc_server_config_find_home (self->config, info->calling_user) != partner)
    tc_reply_fault (request, 403, _ ("A partner speaks for the users of its own domain only."));
  else if (sender == NULL)
    tc_reply (request, 403, MCPTT_WARNING_NOT_AFFILIATED);
  else if (tc_admission_admit (self->admission, request, info, sender->id,
                               sender->subscriber->profile->rights | MCPTT_RIGHT_RAISE_ALERT))
    tc_participating_originate (&self->participating, sender, request, info,
                                &(TcRoute){ .address = partner->address });
}

/* A partner addresses either one of our groups or one of our users. We pass nothing through. */
static void
serve_partner (TcServer *self, const TcPartner *partner, TcSipMessage *request)
{
  g_autoptr (McpttInfo) info = NULL;
  TcUser *recipient;

  if (tc_sip_message_get_method (request) != TC_SIP_MESSAGE)
    {
      tc_reply_fault (request, 403,
                      _ ("Only MESSAGE is taken from a partner. Calls and affiliations do not "
                         "cross between systems."));
      return;
    }

  if (!read_info (request, &info))
    return;

  recipient = info != NULL ? tc_registry_find (self->registry, info->request_uri) : NULL;
  if (info == NULL)
    tc_reply_fault (request, 415, _ ("The message has no mcptt-info part."));
  else if (tc_server_config_find_home (self->config, info->request_uri) != NULL)
    tc_reply_fault (request, 404, _ ("This user or group does not live on this system."));
  else if (mcptt_uri_lookup (self->site->groups, info->request_uri) != NULL)
    serve_partner_user (self, partner, request, info);
  else if (recipient == NULL && info->calling_group == NULL && info->alert_rcvd == MCPTT_FLAG_ABSENT
           && info->emergency_rcvd == MCPTT_FLAG_ABSENT)
    tc_reply (request, 404, MCPTT_WARNING_NO_SUCH_GROUP);
  else if (!tc_admission_admit (self->admission, request, info, partner->psi,
                                MCPTT_RIGHT_RAISE_ALERT | MCPTT_RIGHT_START_EMERGENCY))
    return;
  else if (recipient != NULL)
    tc_participating_terminate (&self->participating, partner, recipient, request, info);
  else if (mcptt_uri_lookup (self->site->subscribers, info->request_uri) == NULL
           || !tc_participating_keep_for_absent (&self->participating, partner, request, info))
    tc_reply (request, 404, MCPTT_WARNING_NONE); /* 12.1.2.2 and 12.1.2.3 step 3 */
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
  const TcPartner *partner = tc_server_config_find_partner (self->config, request);
  gboolean is_options = tc_sip_message_get_method (request) == TC_SIP_OPTIONS;

  if (!is_for_the_service (request) || (is_options && partner != NULL))
    reply_with_methods (request, is_options ? 200 : 405);
  else if (partner != NULL)
    serve_partner (self, partner, request);
  else
    serve_user (self, request);
}

static void
on_user_changed (TcUser *user, const TcPublished *published, gpointer data)
{
  TcServer *self = data;

  tc_presence_notify (self->presence, user, published);
  tc_delivery_follow_user (self->delivery, user);
  tc_controlling_review (self->controlling, user);
}

static gboolean
send_in_call (const TcReader *reader, const TcNotification *notification, TcAttempt *attempt,
              gpointer data)
{
  return tc_controlling_send_in_call (((TcServer *) data)->controlling, reader, notification,
                                      attempt);
}

/* Its next keep-alive makes it sign on again, and its next REGISTER begins a new session. */
static void
on_gap (const TcReader *reader, gpointer data)
{
  TcUser *user = tc_registry_find (((TcServer *) data)->registry, reader->user);
  TcDevice *device = tc_user_find_device (user, reader->device);

  device->must_sign_on = TRUE;
  g_clear_pointer (&device->call_id, g_free);
}

static void
configure_all_devices (TcServer *self)
{
  g_autoptr (GList) users = tc_registry_list (self->registry);

  for (GList *l = users; l != NULL; l = l->next)
    if (((TcUser *) l->data)->subscriber->partner == NULL)
      tc_areas_configure (self->delivery, l->data, NULL);
}

static TcSite *
on_site_loaded (TcSite *site, gpointer data)
{
  TcServer *self = data;
  TcSite *old = self->site;

  self->site = site;
  tc_registry_set_site (self->registry, site);
  if ((old->areas->len > 0) != (site->areas->len > 0))
    configure_all_devices (self);

  return old;
}

static void
create_functions (TcServer *self)
{
  static const TcDeliveryHandlers handlers = { .send_in_call = send_in_call, .on_gap = on_gap };
  TcServerConfig *config = self->config;
  g_autofree char *realm = mcptt_uri_get_host (config->psi);

  self->site_loader = tc_site_loader_new (config, on_site_loaded, self);
  self->transactions = tc_sip_client_transactions_new (self->agent);
  self->authenticator =
      config->passwords != NULL ? tc_authenticator_new (self->agent, realm) : NULL;
  self->admission = tc_admission_new (config->capacity);
  self->presence = tc_presence_new (self->agent);
  self->registry =
      tc_registry_new (config, self->site, self->agent, self->store, on_user_changed, self);
  self->delivery =
      tc_delivery_new (config, self->agent, self->transactions, self->store, &handlers, self);
  self->relay = tc_relay_new (config);
  self->controlling =
      tc_controlling_new (config, self->registry, self->delivery, self->store, self->relay);
  self->private_calls = tc_private_calls_new (self->registry, self->relay);
  self->forwarder = tc_forwarder_new (config, self->registry, self->delivery, self->transactions);
  self->participating = (TcParticipating){
    .config = config,
    .store = self->store,
    .registry = self->registry,
    .delivery = self->delivery,
    .controlling = self->controlling,
    .private_calls = self->private_calls,
    .forwarder = self->forwarder,
  };
}

TcServer *
tc_server_new (TcServerConfig *config, GError **error)
{
  g_autoptr (TcServer) self = NULL;

  g_return_val_if_fail (config != NULL, NULL);

  self = g_new0 (TcServer, 1);
  self->config = config;
  self->site = tc_site_load (config, error);
  self->store = self->site != NULL ? tc_store_open (config->data_dir, error) : NULL;
  self->agent =
      self->store != NULL ? tc_sip_agent_new (&config->listen, on_request, self, error) : NULL;
  if (self->agent == NULL)
    return NULL;

  create_functions (self);
  if (!tc_delivery_restore (self->delivery, error) || !tc_registry_restore (self->registry, error))
    {
      tc_store_discard (self->store);
      return NULL;
    }

  tc_controlling_resume (self->controlling);
  return g_steal_pointer (&self);
}

void
tc_server_free (TcServer *self)
{
  g_clear_pointer (&self->site_loader, tc_site_loader_free);
  g_clear_pointer (&self->forwarder, tc_forwarder_free);
  g_clear_pointer (&self->delivery, tc_delivery_free);
  g_clear_pointer (&self->store, tc_store_close);
  g_clear_pointer (&self->controlling, tc_controlling_free);
  g_clear_pointer (&self->private_calls, tc_private_calls_free);
  g_clear_pointer (&self->relay, tc_relay_free);
  g_clear_pointer (&self->registry, tc_registry_free);
  g_clear_pointer (&self->presence, tc_presence_free);
  g_clear_pointer (&self->admission, tc_admission_free);
  g_clear_pointer (&self->authenticator, tc_authenticator_free);
  g_clear_pointer (&self->transactions, tc_sip_client_transactions_free);
  g_clear_pointer (&self->agent, tc_sip_agent_close);
  g_clear_pointer (&self->site, tc_site_free);
  tc_server_config_unref (self->config);
  g_free (self);
}

const TcSipAddress *
tc_server_get_address (TcServer *self)
{
  return tc_sip_agent_get_address (self->agent);
}

void
tc_server_reload (TcServer *self)
{
  tc_site_loader_start (self->site_loader);
}
