/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "server/group-log.h"

#include "base/clock.h"
#include "mcptt/uri.h"

/* One user's changes cannot push out another's. */
#define MAX_CHANGES_OF_A_USER 2000
#define MAX_CHANGES 100000

/* A press is recognised for this long after everybody has had it, in case its client retries. */
#define RETRY_SPAN G_TIME_SPAN_HOUR

static int
compare_seqs (gconstpointer a, gconstpointer b, gpointer unused)
{
  guint64 first = *(const guint64 *) a;
  guint64 second = *(const guint64 *) b;

  return (first > second) - (first < second);
}

static TcChange *
get_change (GTreeNode *node)
{
  return node != NULL ? g_tree_node_value (node) : NULL;
}

static void
store_change (TcGroupLog *self, const TcChange *change, JsonObject *record)
{
  g_autofree char *key = g_strdup_printf ("%020" G_GUINT64_FORMAT, change->seq);

  tc_store_put (self->store, TC_STORE_CHANGE, key, record);
}

/* The changes that are about the same thing as @change: one user's alert, or the group's state. */
static GQueue *
get_history (TcGroupLog *self, const TcChange *change)
{
  const char *user = tc_change_get_user (change);
  GQueue *history = user != NULL ? mcptt_uri_lookup (self->alerts, user) : &self->states;

  if (history == NULL)
    {
      history = g_queue_new ();
      g_hash_table_insert (self->alerts, mcptt_uri_key (user), history);
    }

  return history;
}

static void
retire (TcGroupLog *self, TcChange *change)
{
  change->stands = FALSE;
  g_tree_remove (self->standing, &change->seq);
}

static void
remove_change (TcGroupLog *self, TcChange *change)
{
  GQueue *history = get_history (self, change);

  g_queue_remove (history, change);
  if (g_queue_is_empty (history) && history != &self->states)
    {
      g_autofree char *key = mcptt_uri_key (tc_change_get_user (change));

      g_hash_table_remove (self->alerts, key);
    }

  retire (self, change);
  change->is_removed = TRUE;
  store_change (self, change, NULL);
  g_tree_remove (self->changes, &change->seq);
}

static gboolean
has_same_indicators (const TcChange *a, const TcChange *b)
{
  return a != NULL && b != NULL && a->indicators.alert == b->indicators.alert
         && a->indicators.emergency == b->indicators.emergency
         && a->indicators.imminent_peril == b->indicators.imminent_peril;
}

/* The first of a run stays where it is, so that to press again never delays an alert. */
static void
supersede_alert (TcGroupLog *self, GQueue *history, const TcChange *change)
{
  TcChange *last = g_queue_peek_tail (history);

  if (last == NULL)
    return;

  retire (self, last);
  if (has_same_indicators (last, change) && history->length > 1
      && has_same_indicators (history->tail->prev->data, change))
    remove_change (self, last);
}

static gboolean
ends_state (const TcChange *change, const TcChange *start)
{
  return (change->indicators.emergency == MCPTT_FLAG_FALSE
          && start->indicators.emergency == MCPTT_FLAG_TRUE)
         || (change->indicators.imminent_peril == MCPTT_FLAG_FALSE
             && start->indicators.imminent_peril == MCPTT_FLAG_TRUE);
}

/* Each user who starts or joins an emergency stands with it, once. */
static void
supersede_states (TcGroupLog *self, const TcChange *change)
{
  GList *next = NULL;

  for (GList *l = self->states.head; l != NULL; l = next)
    {
      TcChange *earlier = l->data;

      next = l->next;
      if (earlier->stands && ends_state (change, earlier))
        retire (self, earlier);
      else if (earlier->stands && has_same_indicators (earlier, change)
               && mcptt_uri_equal (earlier->by, change->by))
        remove_change (self, earlier);
    }
}

static void
set_last (TcChange **field, TcChange *change)
{
  g_clear_pointer (field, tc_change_unref);
  *field = tc_change_ref (change);
}

static void
trim_history (TcGroupLog *self, GQueue *history)
{
  for (GList *l = history->head; history->length > MAX_CHANGES_OF_A_USER && l != NULL; l = l->next)
    if (!tc_group_log_is_current (self, l->data))
      {
        remove_change (self, l->data);
        return;
      }
}

void
tc_group_log_restore (TcGroupLog *self, TcChange *change)
{
  GQueue *history;

  g_return_if_fail (change->seq > tc_group_log_get_end (self));

  history = get_history (self, change);
  if (history == &self->states)
    supersede_states (self, change);
  else
    supersede_alert (self, history, change);

  if (change->indicators.emergency != MCPTT_FLAG_ABSENT)
    set_last (&self->last_emergency, change);
  if (change->indicators.imminent_peril != MCPTT_FLAG_ABSENT)
    set_last (&self->last_peril, change);

  change->stands = tc_change_is_start (change);
  if (change->stands)
    g_tree_insert (self->standing, &change->seq, change);
  g_tree_insert (self->changes, &change->seq, tc_change_ref (change));
  g_queue_push_tail (history, change);
  trim_history (self, history);
}

/* Completes @change with what it owes to those before it. */
static void
continue_history (TcGroupLog *self, TcChange *change)
{
  const TcChange *alert = tc_group_log_get_alert (self, tc_change_get_user (change));
  const TcChange *emergency = tc_group_log_get_emergency (self);

  if (alert != NULL && change->indicators.alert == MCPTT_FLAG_TRUE)
    tc_change_repeat (change, alert);
  else if (alert != NULL)
    {
      g_free (change->alert_id);
      change->alert_id = g_strdup (alert->alert_id);
    }

  if (emergency != NULL)
    change->emergency_time = emergency->emergency_time;

  /* A start never waits for the disk, so the ends before it cannot either. */
  if (tc_change_is_start (change))
    for (GList *l = get_history (self, change)->tail; l != NULL && ((TcChange *) l->data)->is_held;
         l = l->prev)
      ((TcChange *) l->data)->is_held = FALSE;
}

void
tc_group_log_append (TcGroupLog *self, TcChange *change)
{
  g_autoptr (JsonObject) record = json_object_new ();

  continue_history (self, change);
  tc_group_log_restore (self, change);

  tc_json_set_text (record, "group", self->group);
  tc_json_set_text (record, "recipient", self->recipient);
  tc_change_write (change, record);
  store_change (self, change, record);
}

/* Oldest first, so that no end goes before the start that it has ended. */
void
tc_group_log_prune (TcGroupLog *self, guint64 passed)
{
  gint64 now = tc_clock_now ();
  guint64 seq = 0;
  TcChange *change;

  while ((change = tc_group_log_get_next (self, seq)) != NULL)
    {
      GTimeSpan age = now - change->arrival_time;

      seq = change->seq;
      if (age < (seq <= passed ? RETRY_SPAN : TC_LONGEST_ABSENCE)
          && g_tree_nnodes (self->changes) - g_tree_nnodes (self->standing) <= MAX_CHANGES)
        break;

      if (!change->stands)
        remove_change (self, change);
    }
}

TcChange *
tc_group_log_get (TcGroupLog *self, guint64 seq)
{
  return g_tree_lookup (self->changes, &seq);
}

TcChange *
tc_group_log_get_next (TcGroupLog *self, guint64 seq)
{
  return get_change (g_tree_upper_bound (self->changes, &seq));
}

TcChange *
tc_group_log_get_next_standing (TcGroupLog *self, guint64 seq)
{
  return get_change (g_tree_upper_bound (self->standing, &seq));
}

TcChange *
tc_group_log_get_last_change (TcGroupLog *self, const char *user)
{
  GQueue *history = mcptt_uri_lookup (self->alerts, user);

  return history != NULL ? g_queue_peek_tail (history) : NULL;
}

TcChange *
tc_group_log_get_last_press (TcGroupLog *self, const char *user)
{
  const GQueue *history = mcptt_uri_lookup (self->alerts, user);

  for (const GList *l = history != NULL ? history->tail : NULL; l != NULL; l = l->prev)
    if (tc_change_is_start (l->data))
      return l->data;

  return NULL;
}

guint64
tc_group_log_get_end (TcGroupLog *self)
{
  const TcChange *last = get_change (g_tree_node_last (self->changes));

  return last != NULL ? last->seq : 0;
}

gboolean
tc_group_log_is_current (TcGroupLog *self, const TcChange *change)
{
  return change->stands || change == self->last_emergency || change == self->last_peril
         || change == tc_group_log_get_last_change (self, tc_change_get_user (change));
}

gboolean
tc_group_log_has_press (TcGroupLog *self, const char *user, const char *alert_id)
{
  const GQueue *history = alert_id != NULL ? mcptt_uri_lookup (self->alerts, user) : NULL;

  for (const GList *l = history != NULL ? history->tail : NULL; l != NULL; l = l->prev)
    if (tc_change_has_press (l->data, alert_id))
      return TRUE;

  return FALSE;
}

TcChange *
tc_group_log_get_alert (TcGroupLog *self, const char *user)
{
  TcChange *last = tc_group_log_get_last_change (self, user);

  return last != NULL && last->stands ? last : NULL;
}

TcChange *
tc_group_log_get_emergency (TcGroupLog *self)
{
  TcChange *last = self->last_emergency;

  return last != NULL && last->indicators.emergency == MCPTT_FLAG_TRUE ? last : NULL;
}

TcChange *
tc_group_log_get_peril (TcGroupLog *self)
{
  TcChange *last = self->last_peril;

  return last != NULL && last->indicators.imminent_peril == MCPTT_FLAG_TRUE ? last : NULL;
}

TcGroupLog *
tc_group_log_new (TcStore *store, const char *group, const char *recipient)
{
  TcGroupLog *self;

  g_return_val_if_fail (store != NULL && group != NULL, NULL);

  self = g_new (TcGroupLog, 1);
  *self = (TcGroupLog){
    .group = g_strdup (group),
    .recipient = g_strdup (recipient),
    .store = store,
    .changes = g_tree_new_full (compare_seqs, NULL, NULL, (GDestroyNotify) tc_change_unref),
    .standing = g_tree_new_with_data (compare_seqs, NULL),
    .alerts =
        g_hash_table_new_full (g_str_hash, g_str_equal, g_free, (GDestroyNotify) g_queue_free),
  };
  return self;
}

void
tc_group_log_free (TcGroupLog *self)
{
  g_hash_table_unref (self->alerts);
  g_queue_clear (&self->states);
  g_tree_unref (self->standing);
  g_tree_unref (self->changes);
  g_clear_pointer (&self->last_emergency, tc_change_unref);
  g_clear_pointer (&self->last_peril, tc_change_unref);
  g_free (self->group);
  g_free (self->recipient);
  g_free (self);
}
