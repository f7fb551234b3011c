/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "server/backlog.h"

#include "mcptt/uri.h"

#define MAX_NOTIFICATIONS 256

static const GTimeSpan lifetimes[] = {
  [TC_DELIVER_PERSISTENTLY] = G_TIME_SPAN_DAY,
  [TC_DELIVER_WHILE_FRESH] = 5 * G_TIME_SPAN_MINUTE,
  [TC_DELIVER_ONCE] = 30 * G_TIME_SPAN_SECOND,
};

/* The items about one user's alert on one group, about one group's state, or in no log. While its
 * first item is under way, it is in none of the backlog's queues. */
typedef struct _TcSubject
{
  TcQueueLink link;
  char *key;
  GQueue items;
} Subject;

struct _TcBacklog
{
  GHashTable *subjects; /* by key */
  GQueue ready;
  GQueue held;
  GQueue deferred;
};

static void
item_free (gpointer data)
{
  TcBacklogItem *item = data;

  g_clear_pointer (&item->change, tc_change_unref);
  g_clear_pointer (&item->notification, tc_notification_free);
  g_free (item->delivery_id);
  g_free (item);
}

static void
subject_free (gpointer data)
{
  Subject *subject = data;

  tc_queue_link_move (&subject->link, NULL);
  g_queue_clear_full (&subject->items, item_free);
  g_free (subject->key);
  g_free (subject);
}

static char *
make_key (const TcCursor *cursor, const TcChange *change)
{
  const char *user = tc_change_get_user (change);
  g_autofree char *user_key = user != NULL ? mcptt_uri_key (user) : NULL;

  return g_strconcat (cursor->log->group, " ", user_key, NULL);
}

static gboolean
is_obsolete (const TcBacklogItem *item)
{
  if (item->change == NULL)
    return g_get_monotonic_time () > item->deadline
           || (item->mode == TC_DELIVER_ONCE && item->attempts > 0);

  return item->is_resent ? !item->change->stands : !tc_cursor_needs (item->cursor, item->change);
}

static gboolean
is_held (const TcBacklogItem *item)
{
  return item->change != NULL && item->change->is_held;
}

static void
add_item (TcBacklog *self, const char *key, const TcBacklogItem *values)
{
  Subject *subject = g_hash_table_lookup (self->subjects, key);
  TcBacklogItem *item = g_memdup2 (values, sizeof *values);

  if (subject == NULL)
    {
      subject = g_new (Subject, 1);
      *subject = (Subject){ .link.list.data = subject, .key = g_strdup (key) };
      g_hash_table_insert (self->subjects, subject->key, subject);
      tc_queue_link_move (&subject->link, &self->ready);
    }
  else if (subject->link.queue == &self->held)
    tc_queue_link_move (&subject->link, &self->ready);

  /* The first item may be under way. Behind it, a stuck subject must not grow without end. */
  while (subject->items.length > 1 && is_obsolete (subject->items.tail->data))
    item_free (g_queue_pop_tail (&subject->items));
  while (subject->items.length > 1
         && (is_obsolete (subject->items.head->next->data)
             || (item->change == NULL && subject->items.length >= MAX_NOTIFICATIONS)))
    item_free (g_queue_pop_nth (&subject->items, 1));

  item->subject = subject;
  g_queue_push_tail (&subject->items, item);
}

void
tc_backlog_add_change (TcBacklog *self, TcCursor *cursor, TcChange *change, gboolean is_resent)
{
  g_autofree char *key = make_key (cursor, change);

  add_item (self, key,
            &(TcBacklogItem){
                .change = tc_change_ref (change), .cursor = cursor, .is_resent = is_resent });
}

void
tc_backlog_add_notification (TcBacklog *self, const TcNotification *notification,
                             TcDeliveryMode mode)
{
  /* What is tried only once is urgent, and has a subject of its own. */
  add_item (self, mode == TC_DELIVER_ONCE ? "once" : "repeated",
            &(TcBacklogItem){ .notification = tc_notification_copy (notification),
                              .mode = mode,
                              .deadline = g_get_monotonic_time () + lifetimes[mode] });
}

TcBacklogItem *
tc_backlog_begin (TcBacklog *self)
{
  Subject *subject;

  while ((subject = tc_queue_link_pop (&self->ready)) != NULL)
    {
      TcBacklogItem *item;

      while ((item = g_queue_peek_head (&subject->items)) != NULL && is_obsolete (item))
        item_free (g_queue_pop_head (&subject->items));

      if (item == NULL)
        g_hash_table_remove (self->subjects, subject->key);
      else if (is_held (item))
        tc_queue_link_move (&subject->link, &self->held);
      else
        return item;
    }

  return NULL;
}

TcBacklogItem *
tc_backlog_begin_companion (TcBacklog *self, const TcBacklogItem *item)
{
  const TcChange *companion = item->change != NULL ? item->change->companion : NULL;
  g_autofree char *key = companion != NULL ? make_key (item->cursor, companion) : NULL;
  Subject *subject = key != NULL ? g_hash_table_lookup (self->subjects, key) : NULL;
  TcBacklogItem *first = subject != NULL ? g_queue_peek_head (&subject->items) : NULL;

  if (first == NULL || first->change != companion || subject->link.queue != &self->ready
      || is_obsolete (first) || is_held (first))
    return NULL;

  tc_queue_link_move (&subject->link, NULL);
  return first;
}

void
tc_backlog_finish (TcBacklog *self, TcBacklogItem *item)
{
  Subject *subject = item->subject;

  item_free (g_queue_pop_head (&subject->items));
  if (g_queue_is_empty (&subject->items))
    g_hash_table_remove (self->subjects, subject->key);
  else
    tc_queue_link_move (&subject->link, &self->ready);
}

void
tc_backlog_retry (TcBacklog *self, TcBacklogItem *item)
{
  tc_queue_link_move (&item->subject->link, &self->ready);
}

void
tc_backlog_defer (TcBacklog *self, TcBacklogItem *item)
{
  if (is_obsolete (item))
    tc_backlog_finish (self, item);
  else
    tc_queue_link_move (&item->subject->link, &self->deferred);
}

void
tc_backlog_resume (TcBacklog *self, guint count)
{
  for (; count > 0 && tc_backlog_has_deferred (self); count--)
    tc_queue_link_move (&((Subject *) g_queue_peek_head (&self->deferred))->link, &self->ready);
}

gboolean
tc_backlog_has_deferred (TcBacklog *self)
{
  return !g_queue_is_empty (&self->deferred);
}

/* They reach the disk in their order, so one that still waits speaks for those behind it. */
gboolean
tc_backlog_release (TcBacklog *self)
{
  Subject *subject;

  while ((subject = g_queue_peek_head (&self->held)) != NULL
         && !is_held (g_queue_peek_head (&subject->items)))
    tc_queue_link_move (&subject->link, &self->ready);

  return subject != NULL;
}

guint
tc_backlog_count_subjects (TcBacklog *self)
{
  return g_hash_table_size (self->subjects);
}

GPtrArray *
tc_backlog_list_changes (TcBacklog *self)
{
  GPtrArray *items = g_ptr_array_new ();
  GHashTableIter iter;
  gpointer subject;

  g_hash_table_iter_init (&iter, self->subjects);
  while (g_hash_table_iter_next (&iter, NULL, &subject))
    for (const GList *l = ((Subject *) subject)->items.head; l != NULL; l = l->next)
      if (((TcBacklogItem *) l->data)->change != NULL)
        g_ptr_array_add (items, l->data);

  return items;
}

TcBacklog *
tc_backlog_new (void)
{
  TcBacklog *self = g_new0 (TcBacklog, 1);

  self->subjects = g_hash_table_new_full (g_str_hash, g_str_equal, NULL, subject_free);
  return self;
}

void
tc_backlog_free (TcBacklog *self)
{
  g_hash_table_unref (self->subjects);
  g_free (self);
}
