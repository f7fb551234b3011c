/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "console/history/filter-bar.h"

#include <glib/gi18n.h>

#include "base/program.h"
#include "base/text.h"
#include "console/common/widgets.h"

/* The periods, in the order of the template's list. */
typedef enum
{
  PERIOD_ANY,
  PERIOD_DAY,
  PERIOD_WEEK,
  PERIOD_MONTH,
  PERIOD_YEAR,
  PERIOD_THIS_MONTH,
  PERIOD_LAST_MONTH,
  PERIOD_BETWEEN
} Period;

/* A list of groups or users. Each GtkStringObject but the first carries its URI's key. */
typedef struct
{
  GListStore *store;
  GHashTable *keys;
} Choices;

struct _TcFilterBar
{
  GtkBox parent_instance;

  GtkEditable *search;
  GtkDropDown *period;
  GtkDropDown *group;
  GtkDropDown *user;
  GtkDropDown *outcome;
  GtkWidget *between;
  GtkEditable *from;
  GtkEditable *to;
  GtkLabel *problem;

  Choices groups;
  Choices users;
};

G_DEFINE_FINAL_TYPE (TcFilterBar, tc_filter_bar, GTK_TYPE_BOX)

static guint changed_signal;
static guint done_signal;

static const char *
get_key (gconstpointer choice)
{
  return choice != NULL ? g_object_get_data ((GObject *) choice, "key") : NULL;
}

static int
compare_choices (gconstpointer a, gconstpointer b, gpointer data)
{
  if (get_key (a) == NULL || get_key (b) == NULL)
    return get_key (a) == NULL ? -1 : 1;

  return g_utf8_collate (gtk_string_object_get_string ((GtkStringObject *) a),
                         gtk_string_object_get_string ((GtkStringObject *) b));
}

static void
add_choice (Choices *choices, const char *key, const char *label)
{
  g_autoptr (GtkStringObject) choice = NULL;

  if (key == NULL || g_hash_table_contains (choices->keys, key))
    return;

  choice = gtk_string_object_new (label);
  g_object_set_data_full (G_OBJECT (choice), "key", g_strdup (key), g_free);
  g_hash_table_add (choices->keys, (gpointer) get_key (choice));
  g_list_store_insert_sorted (choices->store, choice, compare_choices, NULL);
}

void
tc_filter_bar_offer (TcFilterBar *self, const GArray *parties)
{
  for (guint i = 0; i < parties->len; i++)
    {
      const TcParty *party = &g_array_index (parties, TcParty, i);

      add_choice (party->is_user ? &self->users : &self->groups, party->key, party->label);
    }
}

void
tc_filter_bar_read (TcFilterBar *self, TcFilter *filter)
{
  static const int days[] = {
    [PERIOD_DAY] = 1, [PERIOD_WEEK] = 7, [PERIOD_MONTH] = 30, [PERIOD_YEAR] = 365
  };
  Period period = gtk_drop_down_get_selected (self->period);
  gint64 now = g_get_real_time ();
  g_autoptr (GError) error = NULL;

  tc_filter_clear (filter);
  tc_filter_set_search (filter, gtk_editable_get_text (self->search));
  filter->group_key = g_strdup (get_key (gtk_drop_down_get_selected_item (self->group)));
  filter->user_key = g_strdup (get_key (gtk_drop_down_get_selected_item (self->user)));
  filter->outcome = gtk_drop_down_get_selected (self->outcome);

  if (period > PERIOD_ANY && period <= PERIOD_YEAR)
    filter->from = now - days[period] * G_TIME_SPAN_DAY;
  else if (period == PERIOD_THIS_MONTH || period == PERIOD_LAST_MONTH)
    {
      int offset = period == PERIOD_LAST_MONTH ? -1 : 0;

      filter->from = tc_step_find_start (now, TC_STEP_MONTH, offset);
      filter->to = tc_step_find_start (now, TC_STEP_MONTH, offset + 1);
    }
  else if (period == PERIOD_BETWEEN
           && !tc_filter_set_period (filter, tc_text_or_null (gtk_editable_get_text (self->from)),
                                     tc_text_or_null (gtk_editable_get_text (self->to)), &error))
    filter->to = G_MININT64;

  gtk_widget_set_visible (self->between, period == PERIOD_BETWEEN);
  tc_label_set_text_or_hide (self->problem, error != NULL ? error->message : NULL);
}

gboolean
tc_filter_bar_has_period (TcFilterBar *self)
{
  return !gtk_widget_get_visible (GTK_WIDGET (self->problem));
}

void
tc_filter_bar_search (TcFilterBar *self)
{
  gtk_widget_grab_focus (GTK_WIDGET (self->search));
  gtk_editable_select_region (self->search, 0, -1);
}

void
tc_filter_bar_reset (TcFilterBar *self)
{
  gtk_editable_set_text (self->search, "");
  gtk_drop_down_set_selected (self->period, PERIOD_ANY);
  gtk_drop_down_set_selected (self->group, 0);
  gtk_drop_down_set_selected (self->user, 0);
  gtk_drop_down_set_selected (self->outcome, TC_WANT_ANY);
  tc_filter_bar_search (self);
}

static void
on_changed (TcFilterBar *self)
{
  g_signal_emit (self, changed_signal, 0);
}

static void
on_search_activated (TcFilterBar *self)
{
  g_signal_emit (self, done_signal, 0);
}

static void
on_search_stopped (TcFilterBar *self)
{
  gtk_editable_set_text (self->search, "");
}

static void
set_up_choices (Choices *choices, GtkDropDown *list, const char *any)
{
  g_autoptr (GtkStringObject) first = gtk_string_object_new (any);

  choices->store = g_list_store_new (GTK_TYPE_STRING_OBJECT);
  choices->keys = g_hash_table_new (g_str_hash, g_str_equal);
  g_list_store_append (choices->store, first);
  gtk_drop_down_set_model (list, G_LIST_MODEL (choices->store));
}

static void
clear_choices (Choices *choices)
{
  g_hash_table_unref (choices->keys);
  g_object_unref (choices->store);
}

static void
tc_filter_bar_finalize (GObject *object)
{
  clear_choices (&TC_FILTER_BAR (object)->groups);
  clear_choices (&TC_FILTER_BAR (object)->users);

  G_OBJECT_CLASS (tc_filter_bar_parent_class)->finalize (object);
}

static void
tc_filter_bar_class_init (TcFilterBarClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->finalize = tc_filter_bar_finalize;

  changed_signal = g_signal_new ("changed", TC_TYPE_FILTER_BAR, G_SIGNAL_RUN_LAST, 0, NULL, NULL,
                                 NULL, G_TYPE_NONE, 0);
  done_signal = g_signal_new ("done", TC_TYPE_FILTER_BAR, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                              G_TYPE_NONE, 0);

  gtk_widget_class_set_template_from_resource (widget_class, TC_RESOURCES "history/filter-bar.ui");
  gtk_widget_class_bind_template_child (widget_class, TcFilterBar, search);
  gtk_widget_class_bind_template_child (widget_class, TcFilterBar, period);
  gtk_widget_class_bind_template_child (widget_class, TcFilterBar, group);
  gtk_widget_class_bind_template_child (widget_class, TcFilterBar, user);
  gtk_widget_class_bind_template_child (widget_class, TcFilterBar, outcome);
  gtk_widget_class_bind_template_child (widget_class, TcFilterBar, between);
  gtk_widget_class_bind_template_child (widget_class, TcFilterBar, from);
  gtk_widget_class_bind_template_child (widget_class, TcFilterBar, to);
  gtk_widget_class_bind_template_child (widget_class, TcFilterBar, problem);
  gtk_widget_class_bind_template_callback (widget_class, on_changed);
  gtk_widget_class_bind_template_callback (widget_class, on_search_activated);
  gtk_widget_class_bind_template_callback (widget_class, on_search_stopped);
}

static void
tc_filter_bar_init (TcFilterBar *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
  set_up_choices (&self->groups, self->group, _ ("Any group"));
  set_up_choices (&self->users, self->user, _ ("Any user"));
  tc_drop_down_set_label (self->period, _ ("Time"));
  tc_drop_down_set_label (self->group, _ ("Group"));
  tc_drop_down_set_label (self->user, _ ("User"));
  tc_drop_down_set_label (self->outcome, _ ("Outcome"));
}
