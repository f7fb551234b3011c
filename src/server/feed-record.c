/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "server/feed-record.h"

#include "base/clock.h"
#include "server/record.h"

static JsonObject *
add_log (JsonArray *array, const TcGroupLog *log)
{
  JsonObject *object = tc_record_add_object (array);

  tc_json_set_text (object, "group", log->group);
  tc_json_set_text (object, "recipient", log->recipient);
  return object;
}

static TcGroupLog *
read_log (JsonObject *object, TcGroupLogs *logs)
{
  const char *group = tc_json_get_text (object, "group");

  return group != NULL ? tc_group_logs_ensure (logs, group, tc_json_get_text (object, "recipient"))
                       : NULL;
}

JsonObject *
tc_feed_record_write (TcFeed *feed)
{
  g_autoptr (GPtrArray) items = tc_backlog_list_changes (feed->backlog);
  g_autoptr (GList) all_cursors = g_hash_table_get_values (feed->cursors);
  JsonObject *record = json_object_new ();
  JsonArray *cursors = tc_record_add_array (record, "cursors");
  JsonArray *backlog = tc_record_add_array (record, "backlog");

  tc_json_set_text (record, "user", feed->reader.user);
  tc_json_set_text (record, "device", feed->reader.device);
  if (feed->sending == NULL)
    tc_json_set_number (record, "away_since", tc_clock_to_wall (feed->away_since));

  for (GList *l = all_cursors; l != NULL; l = l->next)
    {
      const TcCursor *cursor = l->data;
      JsonObject *object = add_log (cursors, cursor->log);

      tc_json_set_number (object, "affiliated", cursor->is_affiliated);
      tc_json_set_number (object, "position", (gint64) cursor->position);
      tc_json_set_number (object, "replay_end", (gint64) cursor->replay_end);
      tc_json_set_number (object, "own_end", (gint64) cursor->own_end);
    }

  for (guint i = 0; i < items->len; i++)
    {
      const TcBacklogItem *item = items->pdata[i];
      JsonObject *object = add_log (backlog, item->cursor->log);

      tc_json_set_number (object, "seq", (gint64) item->change->seq);
      tc_json_set_number (object, "resent", item->is_resent);
    }

  return record;
}

static void
read_cursor (TcFeed *feed, JsonObject *object, TcGroupLogs *logs)
{
  TcGroupLog *log = read_log (object, logs);
  TcCursor *cursor;

  if (log == NULL)
    return;

  cursor = tc_feed_add_cursor (feed, log, (guint64) tc_json_get_number (object, "position"));
  cursor->is_affiliated = tc_json_get_number (object, "affiliated") != 0;
  cursor->replay_end = (guint64) tc_json_get_number (object, "replay_end");
  cursor->own_end = (guint64) tc_json_get_number (object, "own_end");

  /* The changes that it has passed may all have been pruned. */
  tc_group_logs_reserve (logs, MAX (tc_cursor_get_progress (cursor), cursor->own_end));
}

static void
read_item (TcFeed *feed, JsonObject *object, TcGroupLogs *logs)
{
  TcCursor *cursor = g_hash_table_lookup (feed->cursors, read_log (object, logs));
  guint64 seq = (guint64) tc_json_get_number (object, "seq");
  TcChange *change = cursor != NULL ? tc_group_log_get (cursor->log, seq) : NULL;

  if (change != NULL)
    tc_backlog_add_change (feed->backlog, cursor, change,
                           tc_json_get_number (object, "resent") != 0);
}

TcFeed *
tc_feed_record_read (JsonObject *record, TcFeedContext *context, TcGroupLogs *logs)
{
  const char *user = tc_json_get_text (record, "user");
  const char *device = tc_json_get_text (record, "device");
  JsonNode *cursors = tc_json_get_member (record, "cursors");
  JsonNode *backlog = tc_json_get_member (record, "backlog");
  gint64 away_since = tc_json_get_number (record, "away_since");
  TcFeed *feed;

  if (user == NULL || device == NULL)
    return NULL;

  feed = tc_feed_new (context, user, device);
  if (away_since != 0)
    feed->away_since = tc_clock_from_wall (away_since);

  /* Until the device is back and its profile has been looked at, nothing is thrown away. */
  feed->reader.is_desk = TRUE;

  for (guint i = 0; i < tc_json_count (cursors); i++)
    read_cursor (feed, tc_json_as_object (tc_json_at (cursors, i)), logs);
  for (guint i = 0; i < tc_json_count (backlog); i++)
    read_item (feed, tc_json_as_object (tc_json_at (backlog, i)), logs);

  return feed;
}
