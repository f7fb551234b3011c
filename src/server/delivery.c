/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "server/delivery.h"

#include "base/clock.h"
#include "mcptt/uri.h"
#include "server/feed-record.h"

/* After a crash, a device may be told again what it answered in this last while. */
#define SAVE_DELAY_MS 250
#define PRUNE_PERIOD_S 60
#define MAX_FEEDS_OF_A_USER 32

struct _TcDelivery
{
  const TcServerConfig *config;
  TcStore *store;
  const TcDeliveryHandlers *handlers;
  gpointer data;

  TcGroupLogs *logs;
  TcFeedContext context;
  GHashTable *feeds; /* the user's URI key → GPtrArray of TcFeed */
  guint save_timer;
  guint prune_timer;
};

/* The ends of one request, on their way to the disk. */
typedef struct
{
  TcDelivery *delivery;
  TcChange *changes[2];
} Hold;

static GPtrArray *
get_feeds (TcDelivery *self, const char *user)
{
  GPtrArray *feeds = mcptt_uri_lookup (self->feeds, user);

  if (feeds == NULL)
    {
      feeds = g_ptr_array_new_with_free_func ((GDestroyNotify) tc_feed_free);
      g_hash_table_insert (self->feeds, mcptt_uri_key (user), feeds);
    }

  return feeds;
}

static TcFeed *
find_feed (const GPtrArray *feeds, const TcDevice *device)
{
  for (guint i = 0; i < feeds->len; i++)
    if (g_str_equal (((TcFeed *) feeds->pdata[i])->reader.device, device->key))
      return feeds->pdata[i];

  return NULL;
}

static void
store_feed (TcDelivery *self, const TcFeed *feed, JsonObject *record)
{
  g_autofree char *user_key = mcptt_uri_key (feed->reader.user);
  g_autofree char *key = g_strconcat (user_key, " ", feed->reader.device, NULL);

  tc_store_put (self->store, TC_STORE_FEED, key, record);
}

static void
save_feed (TcDelivery *self, TcFeed *feed)
{
  g_autoptr (JsonObject) record = tc_feed_record_write (feed);

  tc_queue_link_move (&feed->unsaved_link, NULL);
  store_feed (self, feed, record);
}

static void
save_all (TcDelivery *self)
{
  while (!g_queue_is_empty (&self->context.unsaved))
    save_feed (self, g_queue_peek_head (&self->context.unsaved));
}

static gboolean
on_save_due (gpointer data)
{
  TcDelivery *self = data;

  self->save_timer = 0;
  save_all (self);
  return G_SOURCE_REMOVE;
}

static void
on_progress (gpointer data)
{
  TcDelivery *self = data;

  if (self->save_timer == 0)
    self->save_timer = g_timeout_add (SAVE_DELAY_MS, on_save_due, self);
}

static void
on_gap (const TcReader *reader, gpointer data)
{
  TcDelivery *self = data;

  self->handlers->on_gap (reader, self->data);
}

static void
forget_feed (TcDelivery *self, GPtrArray *feeds, TcFeed *feed)
{
  store_feed (self, feed, NULL);
  g_ptr_array_remove (feeds, feed);
}

static TcFeed *
find_longest_away (const GPtrArray *feeds)
{
  TcFeed *found = NULL;

  for (guint i = 0; i < feeds->len; i++)
    {
      TcFeed *feed = feeds->pdata[i];

      if (feed->sending == NULL && (found == NULL || feed->away_since < found->away_since))
        found = feed;
    }

  return found;
}

/* A device that we do not know may be an old one under a new Contact. So it starts where the user's
 * furthest device has got, and with no such device at the end of the log. */
static TcCursor *
ensure_cursor (const GPtrArray *feeds, TcFeed *feed, TcGroupLog *log)
{
  TcCursor *cursor = g_hash_table_lookup (feed->cursors, log);
  gboolean has_sibling = FALSE;
  guint64 furthest = 0;

  if (cursor != NULL)
    return cursor;

  for (guint i = 0; i < feeds->len; i++)
    {
      TcFeed *sibling = feeds->pdata[i];
      const TcCursor *theirs = g_hash_table_lookup (sibling->cursors, log);
      guint64 delivered = theirs != NULL ? tc_feed_get_delivered (sibling, theirs) : 0;

      has_sibling |= theirs != NULL;
      furthest = MAX (furthest, delivered);
    }

  return tc_feed_add_cursor (feed, log, has_sibling ? furthest : tc_group_log_get_end (log));
}

/* A partner decides for itself who hears of its groups (12.1.2.2 asks for no affiliation). */
static GHashTable *
list_logs_of (TcDelivery *self, TcUser *user)
{
  g_autoptr (GPtrArray) groups = tc_user_list_held (user, MCPTT_PRESENCE_AFFILIATION);
  g_autoptr (GList) partner_logs = tc_group_logs_list (self->logs, user->id);
  GHashTable *logs = g_hash_table_new (NULL, NULL);

  for (guint i = 0; i < groups->len; i++)
    if (tc_server_config_find_home (self->config, groups->pdata[i]) == NULL)
      g_hash_table_add (logs, tc_group_logs_ensure (self->logs, groups->pdata[i], NULL));
  for (GList *l = partner_logs; l != NULL; l = l->next)
    g_hash_table_add (logs, l->data);

  return logs;
}

static void
follow_device (TcDelivery *self, GPtrArray *feeds, TcDevice *device, GHashTable *logs)
{
  const TcSubscriber *subscriber = device->user->subscriber;
  g_autofree char *uri = tc_device_get_uri (device);
  TcFeed *feed = find_feed (feeds, device);
  GHashTableIter iter;
  gpointer log;

  if (feed == NULL)
    {
      feed = tc_feed_new (&self->context, device->user->id, device->key);
      g_ptr_array_add (feeds, feed);
    }

  g_hash_table_iter_init (&iter, logs);
  while (g_hash_table_iter_next (&iter, &log, NULL))
    ensure_cursor (feeds, feed, log);

  feed->reader.is_desk = (subscriber->profile->rights & MCPTT_RIGHT_END_EMERGENCY) != 0;
  tc_feed_attach (
      feed,
      &(TcTarget){ .uri = uri,
                   .to = subscriber->partner != NULL ? uri : subscriber->public_identity,
                   .route = device->route },
      device->is_new_session);
  tc_feed_set_affiliations (feed, logs);
  device->is_new_session = FALSE;

  /* A new cursor must be on disk no later than the first alert that it owes the device. */
  if (feed->unsaved_link.queue != NULL)
    save_feed (self, feed);
}

void
tc_delivery_follow_user (TcDelivery *self, TcUser *user)
{
  g_autoptr (GHashTable) logs = list_logs_of (self, user);
  GPtrArray *feeds = get_feeds (self, user->id);

  for (guint i = 0; i < feeds->len; i++)
    {
      TcFeed *feed = feeds->pdata[i];

      if (feed->sending != NULL && tc_user_find_device (user, feed->reader.device) == NULL)
        tc_feed_detach (feed);
    }

  for (guint i = 0; i < user->devices->len; i++)
    follow_device (self, feeds, user->devices->pdata[i], logs);

  while (feeds->len > MAX_FEEDS_OF_A_USER)
    forget_feed (self, feeds, find_longest_away (feeds));
}

/* Gives each of the user's devices a cursor on @log, also those that are away. */
static void
ensure_cursors (TcDelivery *self, const char *user, TcGroupLog *log)
{
  const GPtrArray *feeds = mcptt_uri_lookup (self->feeds, user);

  for (guint i = 0; feeds != NULL && i < feeds->len; i++)
    if (!g_hash_table_contains (((TcFeed *) feeds->pdata[i])->cursors, log))
      {
        ensure_cursor (feeds, feeds->pdata[i], log);
        save_feed (self, feeds->pdata[i]);
      }
}

TcGroupLog *
tc_delivery_get_partner_log (TcDelivery *self, const char *group, TcUser *user)
{
  TcGroupLog *log = tc_group_logs_ensure (self->logs, group, user->id);

  if (tc_group_log_get_end (log) == 0)
    {
      ensure_cursors (self, user->id, log);
      tc_delivery_follow_user (self, user);
    }

  return log;
}

static void
hold_free (gpointer data)
{
  Hold *hold = data;

  for (gsize i = 0; i < G_N_ELEMENTS (hold->changes); i++)
    g_clear_pointer (&hold->changes[i], tc_change_unref);
  g_free (hold);
}

static void
on_ends_committed (gpointer data)
{
  Hold *hold = data;
  GQueue *feeds = &hold->delivery->context.awaiting_disk;

  for (gsize i = 0; i < G_N_ELEMENTS (hold->changes); i++)
    if (hold->changes[i] != NULL)
      hold->changes[i]->is_held = FALSE;

  while (!g_queue_is_empty (feeds))
    tc_feed_wake (tc_queue_link_pop (feeds));
}

/* Users learn that their own alert has ended even if they have left the group since. */
static void
follow_own_alert (TcDelivery *self, TcGroupLog *log, const char *user)
{
  const GPtrArray *feeds = mcptt_uri_lookup (self->feeds, user);

  for (guint i = 0; feeds != NULL && i < feeds->len; i++)
    {
      TcCursor *cursor = g_hash_table_lookup (((TcFeed *) feeds->pdata[i])->cursors, log);

      if (cursor != NULL)
        tc_feed_follow (feeds->pdata[i], cursor);
    }
}

void
tc_delivery_publish (TcDelivery *self, TcGroupLog *log, const McpttInfo *info,
                     const TcChangeDetails *details)
{
  g_autoptr (TcChange) alert = tc_change_new_for_alert (info, details);
  g_autoptr (TcChange) state = tc_change_new_for_group (info, details);
  TcChange *changes[] = { alert, state };
  Hold hold = { .delivery = self };
  TcCursor *cursor;

  if (alert != NULL && state != NULL)
    alert->companion = tc_change_ref (state);
  if (info->alert == MCPTT_FLAG_FALSE && log->recipient == NULL
      && tc_group_log_get_alert (log, tc_change_get_user (alert)) != NULL)
    ensure_cursors (self, tc_change_get_user (alert), log);

  for (gsize i = 0; i < G_N_ELEMENTS (changes); i++)
    if (changes[i] != NULL)
      {
        changes[i]->is_held = !tc_change_is_start (changes[i]);
        hold.changes[i] = changes[i]->is_held ? tc_change_ref (changes[i]) : NULL;
        tc_group_logs_append (self->logs, log, changes[i]);
      }

  while ((cursor = tc_queue_link_pop (&log->waiting)) != NULL)
    tc_feed_follow (cursor->owner, cursor);
  if (info->alert == MCPTT_FLAG_FALSE)
    follow_own_alert (self, log, tc_change_get_user (alert));

  if (hold.changes[0] != NULL || hold.changes[1] != NULL)
    tc_store_commit (self->store, on_ends_committed, g_memdup2 (&hold, sizeof hold), hold_free);
}

void
tc_delivery_resend (TcDelivery *self, TcGroupLog *log, TcChange *alert, const TcUser *user)
{
  const GPtrArray *feeds = get_feeds (self, user->id);

  g_return_if_fail (alert != NULL && alert->stands);

  for (guint i = 0; i < user->devices->len; i++)
    {
      TcFeed *feed = find_feed (feeds, user->devices->pdata[i]);
      TcCursor *cursor = ensure_cursor (feeds, feed, log);

      /* A cursor that has yet to come to the alert must bring it in its turn, after older ends. */
      if (cursor->is_affiliated && cursor->position < alert->seq && tc_cursor_needs (cursor, alert))
        continue;

      tc_backlog_add_change (feed->backlog, cursor, alert, TRUE);
      tc_feed_wake (feed);
    }
}

void
tc_delivery_send (TcDelivery *self, const TcUser *user, const TcDevice *device,
                  const TcNotification *notification, TcDeliveryMode mode)
{
  const GPtrArray *feeds = get_feeds (self, user->id);

  for (guint i = 0; i < user->devices->len; i++)
    if (device == NULL || device == user->devices->pdata[i])
      {
        TcFeed *feed = find_feed (feeds, user->devices->pdata[i]);

        tc_backlog_add_notification (feed->backlog, notification, mode);
        tc_feed_wake (feed);
      }
}

/* Lowers each log's entry in @passed to what @feed has had of it. */
static void
note_progress (TcFeed *feed, GHashTable *passed)
{
  GHashTableIter iter;
  gpointer log;
  gpointer cursor;

  g_hash_table_iter_init (&iter, feed->cursors);
  while (g_hash_table_iter_next (&iter, &log, &cursor))
    {
      guint64 delivered = tc_feed_get_delivered (feed, cursor);
      const guint64 *lowest = g_hash_table_lookup (passed, log);

      if (lowest == NULL || delivered < *lowest)
        g_hash_table_insert (passed, log, g_memdup2 (&delivered, sizeof delivered));
    }
}

static gboolean
on_prune_due (gpointer data)
{
  TcDelivery *self = data;
  g_autoptr (GHashTable) passed = g_hash_table_new_full (NULL, NULL, NULL, g_free);
  g_autoptr (GList) logs = tc_group_logs_list_all (self->logs);
  GHashTableIter iter;
  gpointer value;

  g_hash_table_iter_init (&iter, self->feeds);
  while (g_hash_table_iter_next (&iter, NULL, &value))
    {
      GPtrArray *feeds = value;
      TcFeed *absent = find_longest_away (feeds);

      if (absent != NULL && tc_clock_now () - absent->away_since > TC_LONGEST_ABSENCE)
        forget_feed (self, feeds, absent);
      g_ptr_array_foreach (feeds, (GFunc) note_progress, passed);
    }

  for (GList *l = logs; l != NULL; l = l->next)
    {
      const guint64 *lowest = g_hash_table_lookup (passed, l->data);

      tc_group_log_prune (l->data, lowest != NULL ? *lowest : G_MAXUINT64);
    }

  return G_SOURCE_CONTINUE;
}

static void
restore_feed (JsonObject *record, gpointer data)
{
  TcDelivery *self = data;
  TcFeed *feed = tc_feed_record_read (record, &self->context, self->logs);

  if (feed != NULL)
    g_ptr_array_add (get_feeds (self, feed->reader.user), feed);
}

gboolean
tc_delivery_restore (TcDelivery *self, GError **error)
{
  return tc_group_logs_restore (self->logs, error)
         && tc_store_read (self->store, TC_STORE_FEED, restore_feed, self, error);
}

TcGroupLogs *
tc_delivery_get_logs (TcDelivery *self)
{
  return self->logs;
}

TcDelivery *
tc_delivery_new (const TcServerConfig *config, TcSipAgent *agent,
                 TcSipClientTransactions *transactions, TcStore *store,
                 const TcDeliveryHandlers *handlers, gpointer data)
{
  TcDelivery *self = g_new (TcDelivery, 1);

  *self = (TcDelivery){
    .config = config,
    .store = store,
    .handlers = handlers,
    .data = data,
    .logs = tc_group_logs_new (store),
    .context = {
      .sender = { .psi = config->psi,
                  .agent = agent,
                  .transactions = transactions,
                  .send_in_call = handlers->send_in_call,
                  .call_data = data },
      .scheduler = tc_scheduler_new ((TcSchedulerFunc) tc_feed_run),
      .on_progress = on_progress,
      .on_gap = on_gap,
      .data = self,
    },
    .feeds = g_hash_table_new_full (g_str_hash, g_str_equal, g_free,
                                    (GDestroyNotify) g_ptr_array_unref),
    .prune_timer = g_timeout_add_seconds (PRUNE_PERIOD_S, on_prune_due, self),
  };
  return self;
}

void
tc_delivery_free (TcDelivery *self)
{
  save_all (self);
  g_clear_handle_id (&self->save_timer, g_source_remove);
  g_source_remove (self->prune_timer);
  g_hash_table_unref (self->feeds);
  tc_sip_content_clear (&self->context.sender.template.content);
  tc_scheduler_free (self->context.scheduler);
  tc_group_logs_free (self->logs);
  g_free (self);
}
