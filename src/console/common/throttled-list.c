/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "console/common/throttled-list.h"

/* Rows are handed over about a screenful at a time. */
#define FIRST_ROWS 8
#define ROWS_A_STEP 2
#define CALM_STEP_MS 40
/* Past this many items, a list view makes no more rows. */
#define ROWS_OF_A_VIEW 210

struct _TcThrottledList
{
  GObject parent_instance;

  GListModel *source;
  TcRefreshThrottle *throttle;
  GtkAdjustment *scroll; /* may be NULL */
  GListStore *items;
  guint valid; /* so many of the items are still the source's first */
  guint timer;
};

static void tc_throttled_list_model_init (GListModelInterface *interface);

G_DEFINE_FINAL_TYPE_WITH_CODE (TcThrottledList, tc_throttled_list, G_TYPE_OBJECT,
                               G_IMPLEMENT_INTERFACE (G_TYPE_LIST_MODEL,
                                                      tc_throttled_list_model_init))

static guint
get_n_items (GListModel *model)
{
  return g_list_model_get_n_items (G_LIST_MODEL (TC_THROTTLED_LIST (model)->items));
}

static gpointer
get_item (GListModel *model, guint position)
{
  return g_list_model_get_item (G_LIST_MODEL (TC_THROTTLED_LIST (model)->items), position);
}

static GType
get_item_type (GListModel *model)
{
  return G_TYPE_OBJECT;
}

static void
splice (TcThrottledList *self, guint position, guint removed, guint added)
{
  g_autoptr (GPtrArray) items = g_ptr_array_new_full (added, g_object_unref);

  for (guint i = 0; i < added; i++)
    g_ptr_array_add (items, g_list_model_get_item (self->source, position + i));

  self->valid = get_n_items (G_LIST_MODEL (self)) - removed + added;
  if (removed + added > 0)
    g_list_store_splice (self->items, position, removed, items->pdata, added);
}

static gboolean on_step (gpointer data);

/* Replaces what is out of date, and adds at least @more items to what is not. */
static void
catch_up (TcThrottledList *self, guint more)
{
  guint whole = g_list_model_get_n_items (self->source);
  guint stale = get_n_items (G_LIST_MODEL (self)) - self->valid;
  gboolean is_scrolled = self->scroll != NULL && gtk_adjustment_get_value (self->scroll) > 0;
  guint length = MAX (
      self->valid + (is_scrolled ? stale + more : MAX (more, MIN (stale, FIRST_ROWS))), FIRST_ROWS);

  length = length >= ROWS_OF_A_VIEW ? whole : MIN (length, whole);
  splice (self, self->valid, stale, length - self->valid);
  if (length < whole && self->timer == 0 && !tc_refresh_throttle_is_flooded (self->throttle))
    self->timer = g_timeout_add (CALM_STEP_MS, on_step, self);
}

static gboolean
on_step (gpointer data)
{
  TcThrottledList *self = data;

  self->timer = 0;
  if (!tc_refresh_throttle_is_flooded (self->throttle))
    catch_up (self, ROWS_A_STEP);

  return G_SOURCE_REMOVE;
}

static void
on_refresh (TcThrottledList *self)
{
  catch_up (self, tc_refresh_throttle_is_flooded (self->throttle) ? ROWS_A_STEP : 0);
}

static void
on_source_changed (TcThrottledList *self, guint position, guint removed, guint added)
{
  guint length = get_n_items (G_LIST_MODEL (self));

  if (tc_refresh_throttle_is_flooded (self->throttle) || self->valid < length)
    self->valid = MIN (self->valid, position);
  else if (position <= length && removed + added <= FIRST_ROWS)
    splice (self, position, MIN (removed, length - position), added);
  else if (position <= length)
    {
      self->valid = position;
      catch_up (self, FIRST_ROWS);
    }
}

void
tc_throttled_list_follow_scrolling (TcThrottledList *self, GtkAdjustment *scroll)
{
  g_set_object (&self->scroll, scroll);
}

void
tc_throttled_list_reach (TcThrottledList *self, guint position)
{
  catch_up (self, position < self->valid ? 0 : position + 1 - self->valid);
}

TcThrottledList *
tc_throttled_list_new (GListModel *source, TcRefreshThrottle *throttle)
{
  TcThrottledList *self = g_object_new (TC_TYPE_THROTTLED_LIST, NULL);

  self->source = g_object_ref (source);
  self->throttle = g_object_ref (throttle);
  g_signal_connect_object (source, "items-changed", G_CALLBACK (on_source_changed), self,
                           G_CONNECT_SWAPPED);
  g_signal_connect_object (throttle, "refresh", G_CALLBACK (on_refresh), self, G_CONNECT_SWAPPED);
  catch_up (self, 0);
  return self;
}

static void
tc_throttled_list_finalize (GObject *object)
{
  TcThrottledList *self = TC_THROTTLED_LIST (object);

  g_clear_handle_id (&self->timer, g_source_remove);
  g_clear_object (&self->scroll);
  g_object_unref (self->items);
  g_object_unref (self->source);
  g_object_unref (self->throttle);

  G_OBJECT_CLASS (tc_throttled_list_parent_class)->finalize (object);
}

static void
tc_throttled_list_model_init (GListModelInterface *interface)
{
  interface->get_item_type = get_item_type;
  interface->get_n_items = get_n_items;
  interface->get_item = get_item;
}

static void
tc_throttled_list_class_init (TcThrottledListClass *klass)
{
  G_OBJECT_CLASS (klass)->finalize = tc_throttled_list_finalize;
}

static void
tc_throttled_list_init (TcThrottledList *self)
{
  self->items = g_list_store_new (G_TYPE_OBJECT);
  g_signal_connect_swapped (self->items, "items-changed", G_CALLBACK (g_list_model_items_changed),
                            self);
}
