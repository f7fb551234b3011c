/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "server/presence.h"

#include <glib/gi18n.h>

#include "base/text.h"
#include "mcptt/body.h"
#include "mcptt/service.h"
#include "mcptt/uri.h"
#include "server/reply.h"

#define DEFAULT_EXPIRES_S 3600
#define MAX_SUBSCRIPTIONS 32

typedef struct
{
  TcPresence *presence;
  GPtrArray *siblings; /* all of the user's, this one included */
  McpttPresenceKind kind;
  TcSipDialog *dialog;
  char *target;
  char *contact;
  gint64 expires;
  GBytes *told; /* the last state, without a p-id */
  GBytes *next; /* waits for the NOTIFY under way */
  guint timer;
} Subscription;

struct _TcPresence
{
  TcSipAgent *agent;
  GHashTable *subscriptions; /* URI key → GPtrArray of Subscription */
  GHashTable *subscribers;   /* TcSipDialog → the ID of the user whose subscription it is */
};

static void
subscription_free (gpointer data)
{
  Subscription *subscription = data;

  g_clear_handle_id (&subscription->timer, g_source_remove);
  g_hash_table_remove (subscription->presence->subscribers, subscription->dialog);
  tc_sip_dialog_free (subscription->dialog);
  g_clear_pointer (&subscription->told, g_bytes_unref);
  g_clear_pointer (&subscription->next, g_bytes_unref);
  g_free (subscription->target);
  g_free (subscription->contact);
  g_free (subscription);
}

static void on_notify_result (TcSipDialog *dialog, const TcSipResult *result, gpointer data);

/* One at a time, so that an old state cannot overtake a new one. */
static void
send_notify (Subscription *subscription)
{
  g_auto (TcSipContent) content = { NULL };
  gint64 seconds = tc_expiry_to_seconds (subscription->expires);

  if (subscription->next == NULL || tc_sip_dialog_is_busy (subscription->dialog))
    return;

  tc_sip_content_add_header (&content, "Event", "presence");
  tc_sip_content_add_header (&content, "Contact", "<%s>", subscription->contact);
  if (seconds > 0)
    tc_sip_content_add_header (&content, "Subscription-State", "active;expires=%u",
                               (guint) seconds);
  else
    tc_sip_content_add_header (&content, "Subscription-State", "terminated;reason=timeout");
  tc_sip_content_set_body (&content, MCPTT_TYPE_PRESENCE, subscription->next);
  g_clear_pointer (&subscription->next, g_bytes_unref);

  tc_sip_dialog_send (subscription->dialog, TC_SIP_NOTIFY, subscription->target, &content,
                      TC_SIP_FULL_TIMEOUT, on_notify_result, subscription);
}

static void
on_notify_result (TcSipDialog *dialog, const TcSipResult *result, gpointer data)
{
  Subscription *subscription = data;

  if (!tc_sip_result_is_success (result)
      || (subscription->next == NULL && subscription->timer == 0
          && tc_expiry_to_seconds (subscription->expires) == 0))
    g_ptr_array_remove (subscription->siblings, subscription);
  else
    send_notify (subscription);
}

static GBytes *
write_state (TcUser *user, McpttPresenceKind kind, const char *p_id)
{
  g_autoptr (McpttPresence) presence = mcptt_presence_new (kind, user->id, p_id);

  for (guint i = 0; i < user->publications->len; i++)
    {
      const TcPublication *publication = user->publications->pdata[i];

      if (publication->kind == kind)
        mcptt_presence_add (presence, publication->client_id, publication->uris, TRUE);
    }

  return mcptt_presence_write (presence, MCPTT_DIALECT_STANDARD);
}

static void
queue_notify (Subscription *subscription, GBytes *body)
{
  g_clear_pointer (&subscription->next, g_bytes_unref);
  subscription->next = g_bytes_ref (body);
  send_notify (subscription);
}

static void
tell (Subscription *subscription, TcUser *user, const char *p_id, gboolean even_if_unchanged)
{
  g_autoptr (GBytes) state = write_state (user, subscription->kind, NULL);
  g_autoptr (GBytes) body = NULL;

  if (!even_if_unchanged && g_bytes_equal (state, subscription->told))
    return;

  body = write_state (user, subscription->kind, p_id);
  g_clear_pointer (&subscription->told, g_bytes_unref);
  subscription->told = g_steal_pointer (&state);
  queue_notify (subscription, body);
}

static gboolean
on_expired (gpointer data)
{
  Subscription *subscription = data;

  subscription->timer = 0;
  subscription->expires = 0;
  queue_notify (subscription, subscription->told);
  return G_SOURCE_REMOVE;
}

static void
set_lifetime (Subscription *subscription, gint64 seconds)
{
  g_clear_handle_id (&subscription->timer, g_source_remove);
  subscription->expires = tc_expiry_from_seconds (seconds);
  if (seconds > 0 && seconds < G_MAXINT / 1000)
    subscription->timer = g_timeout_add ((guint) seconds * 1000, on_expired, subscription);
}

void
tc_presence_notify (TcPresence *self, TcUser *user, const TcPublished *published)
{
  const GPtrArray *subscriptions = mcptt_uri_lookup (self->subscriptions, user->id);

  for (guint i = 0; subscriptions != NULL && i < subscriptions->len; i++)
    {
      Subscription *subscription = subscriptions->pdata[i];
      gboolean is_answer = published != NULL && published->kind == subscription->kind;

      if (subscription->expires <= g_get_monotonic_time ())
        continue;

      if (user->devices->len == 0)
        set_lifetime (subscription, 0);
      tell (subscription, user, is_answer ? published->p_id : NULL,
            is_answer || user->devices->len == 0);
    }
}

/* Answers @request unless it is for the user's own presence. */
static gboolean
check_request (TcUser *user, TcSipMessage *request, const McpttInfo *info)
{
  g_auto (TcSipContent) content = { NULL };

  if (g_strcmp0 (tc_sip_message_get_event (request), "presence") != 0)
    {
      tc_sip_content_add_header (&content, "Allow-Events", "presence");
      tc_sip_message_reply (request, 489, &content);
      return FALSE;
    }

  if (info != NULL && info->request_uri != NULL && !mcptt_uri_equal (info->request_uri, user->id))
    {
      tc_reply_fault (request, 403,
                      _ ("A user may see and change only their own affiliations and aliases."));
      return FALSE;
    }

  return TRUE;
}

static gint64
get_expires (TcSipMessage *request)
{
  gint64 seconds = tc_sip_message_get_seconds (request, "Expires");

  return seconds >= 0 ? seconds : DEFAULT_EXPIRES_S;
}

static Subscription *
add_subscription (TcPresence *self, TcUser *user, TcSipMessage *request, McpttPresenceKind kind,
                  const TcRoute *route)
{
  TcSipAddress next_hop = tc_route_get_next_hop (route, self->agent);
  GPtrArray *siblings = mcptt_uri_lookup (self->subscriptions, user->id);
  Subscription *subscription = g_new0 (Subscription, 1);

  if (siblings == NULL)
    {
      siblings = g_ptr_array_new_with_free_func (subscription_free);
      g_hash_table_insert (self->subscriptions, mcptt_uri_key (user->id), siblings);
    }

  subscription->presence = self;
  subscription->siblings = siblings;
  subscription->kind = kind;
  subscription->dialog = tc_sip_dialog_accept (self->agent, request, &next_hop);
  g_hash_table_insert (self->subscribers, subscription->dialog, g_strdup (user->id));
  subscription->target = g_strdup (user->subscriber->public_identity);
  subscription->contact = tc_sip_agent_get_contact (self->agent, &next_hop, NULL);

  if (siblings->len == MAX_SUBSCRIPTIONS)
    g_ptr_array_remove_index (siblings, 0);
  g_ptr_array_add (siblings, subscription);
  return subscription;
}

static Subscription *
find_subscription (TcPresence *self, TcUser *user, const TcSipDialog *dialog)
{
  const GPtrArray *subscriptions = mcptt_uri_lookup (self->subscriptions, user->id);

  for (guint i = 0; subscriptions != NULL && i < subscriptions->len; i++)
    {
      Subscription *subscription = subscriptions->pdata[i];

      if (subscription->dialog == dialog && tc_expiry_to_seconds (subscription->expires) > 0)
        return subscription;
    }

  return NULL;
}

void
tc_presence_subscribe (TcPresence *self, TcUser *user, TcSipMessage *request, const McpttInfo *info,
                       const TcRoute *route)
{
  gboolean for_alias =
      info != NULL && g_strcmp0 (info->request_type, MCPTT_REQUEST_TYPE_ALIAS) == 0;
  gint64 seconds = get_expires (request);
  g_auto (TcSipContent) content = { NULL };
  Subscription *subscription;

  if (!check_request (user, request, info))
    return;

  if (tc_sip_message_claims_dialog (request))
    subscription = find_subscription (self, user, tc_sip_message_get_dialog (request));
  else
    subscription = add_subscription (
        self, user, request, for_alias ? MCPTT_PRESENCE_ALIAS : MCPTT_PRESENCE_AFFILIATION, route);

  if (subscription == NULL)
    {
      tc_sip_message_reply (request, 481, NULL);
      return;
    }

  tc_sip_content_add_header (&content, "Contact", "<%s>", subscription->contact);
  tc_sip_content_add_header (&content, "Expires", "%u", (guint) seconds);
  tc_sip_message_reply (request, 200, &content);

  set_lifetime (subscription, seconds);
  tell (subscription, user, NULL, TRUE);
}

static TcPublication *
find_by_etag (TcUser *user, const char *etag)
{
  for (guint i = 0; i < user->publications->len; i++)
    if (g_strcmp0 (((TcPublication *) user->publications->pdata[i])->etag, etag) == 0)
      return user->publications->pdata[i];

  return NULL;
}

/* The body is the client's whole wanted set. What it may not hold is left out without a word: the
 * NOTIFY says what it has. */
static void
replace_uris (TcUser *user, TcPublication *publication, const McpttPresence *presence)
{
  TcPublication *implicit = tc_user_find_publication (user, publication->kind, user->id);

  if (implicit != publication)
    g_ptr_array_remove (user->publications, implicit);

  g_ptr_array_set_size (publication->uris, 0);
  for (guint i = 0; i < presence->tuples->len; i++)
    {
      const GPtrArray *wanted = ((McpttTuple *) presence->tuples->pdata[i])->listed;

      for (guint j = 0; j < wanted->len; j++)
        if (tc_user_may_hold (user, publication->kind, wanted->pdata[j]))
          mcptt_uris_add (publication->uris, wanted->pdata[j]);
    }
}

static const char *
get_client_id (TcUser *user, const McpttPresence *presence, const McpttInfo *info)
{
  const McpttTuple *tuple =
      presence != NULL && presence->tuples->len > 0 ? presence->tuples->pdata[0] : NULL;

  if (tuple != NULL && *tuple->id != '\0')
    return tuple->id;

  return info != NULL && !tc_text_is_empty (info->client_id) ? info->client_id : user->id;
}

/* Returns the new entity tag. */
static char *
accept_publication (TcSipMessage *request, gint64 seconds)
{
  g_auto (TcSipContent) content = { NULL };
  char *etag = g_uuid_string_random ();

  tc_sip_content_add_header (&content, "SIP-ETag", "%s", etag);
  tc_sip_content_add_header (&content, "Expires", "%u", (guint) seconds);
  tc_sip_message_reply (request, 200, &content);
  return etag;
}

void
tc_presence_publish (TcUser *user, TcSipMessage *request, const McpttInfo *info)
{
  g_autoptr (GBytes) xml = tc_sip_message_find_part (request, MCPTT_TYPE_PRESENCE);
  g_autoptr (GError) error = NULL;
  g_autoptr (McpttPresence) presence = xml != NULL ? mcptt_presence_parse (xml, &error) : NULL;
  const char *etag = tc_sip_message_get_header (request, "SIP-If-Match");
  TcPublication *publication = etag != NULL ? find_by_etag (user, etag) : NULL;
  gint64 seconds = get_expires (request);
  TcPublished published;

  /* Service authorisation (7.3). SIP has authenticated the user, so the token has nothing to add.
   */
  if (g_strcmp0 (tc_sip_message_get_event (request), "poc-settings") == 0)
    {
      g_free (accept_publication (request, seconds));
      return;
    }

  if (!check_request (user, request, info))
    return;

  if (etag != NULL && publication == NULL)
    {
      tc_sip_message_reply (request, 412, NULL);
      return;
    }

  if (error != NULL || (publication == NULL && presence == NULL && seconds > 0))
    {
      tc_reply_fault (request, 400,
                      error != NULL ? error->message : _ ("The publication has no PIDF body."));
      return;
    }

  if (publication == NULL)
    publication = tc_user_ensure_publication (
        user, presence != NULL ? presence->kind : MCPTT_PRESENCE_AFFILIATION,
        get_client_id (user, presence, info));

  published = (TcPublished){ publication->kind, presence != NULL ? presence->p_id : NULL };
  g_free (publication->etag);
  publication->etag = accept_publication (request, seconds);
  publication->expires = tc_expiry_from_seconds (seconds);

  if (seconds == 0)
    {
      g_ptr_array_remove (user->publications, publication);
      g_ptr_array_remove (user->publications,
                          tc_user_find_publication (user, published.kind, user->id));
    }
  else if (presence != NULL)
    replace_uris (user, publication, presence);

  tc_registry_commit (user, &published);
}

const char *
tc_presence_get_subscriber (TcPresence *self, TcSipDialog *dialog)
{
  return g_hash_table_lookup (self->subscribers, dialog);
}

TcPresence *
tc_presence_new (TcSipAgent *agent)
{
  TcPresence *self = g_new (TcPresence, 1);

  *self = (TcPresence){
    .agent = agent,
    .subscriptions =
        g_hash_table_new_full (g_str_hash, g_str_equal, g_free, (GDestroyNotify) g_ptr_array_unref),
    .subscribers = g_hash_table_new_full (NULL, NULL, NULL, g_free),
  };
  return self;
}

void
tc_presence_free (TcPresence *self)
{
  g_hash_table_unref (self->subscriptions);
  g_hash_table_unref (self->subscribers);
  g_free (self);
}
