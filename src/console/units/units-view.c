/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "console/units/units-view.h"

#include <glib/gi18n.h>

#include "base/program.h"
#include "base/text.h"
#include "console/alarm/attention-bar.h"
#include "console/common/row-factory.h"
#include "console/common/throttled-list.h"
#include "console/common/widgets.h"
#include "console/units/unit-row.h"
#include "geo/search-text.h"
#include "mcptt/uri.h"

struct _TcUnitsView
{
  GtkBox parent_instance;

  TcAttentionBar *attention;
  GtkEditable *search;
  GtkDropDown *group;
  GtkButton *locate;
  GtkLabel *remark;
  GtkListView *list;

  TcDesk *desk;
  GStrv groups; /* those of the drop-down, after its first */
  char *words;
  GtkFilterListModel *matches;
};

G_DEFINE_FINAL_TYPE (TcUnitsView, tc_units_view, GTK_TYPE_BOX)

/* NULL for all. */
static const char *
get_group (TcUnitsView *self)
{
  guint selected = gtk_drop_down_get_selected (self->group);

  return selected > 0 && selected <= g_strv_length (self->groups) ? self->groups[selected - 1]
                                                                  : NULL;
}

static gboolean
matches (gpointer unit, gpointer data)
{
  TcUnitsView *self = data;
  const TcUnitState *state = tc_unit_get_state (unit);
  g_autofree char *text = NULL;
  g_autofree char *folded = NULL;

  if (get_group (self) != NULL && !mcptt_uris_contain (state->groups, get_group (self)))
    return FALSE;
  if (tc_text_is_empty (self->words))
    return TRUE;

  text = g_strjoin (" ", tc_unit_get_title (unit), state->group_names, state->phone, NULL);
  folded = tc_search_text_fold (text);
  return tc_search_text_match (folded, self->words) != TC_FIT_NONE;
}

static void
on_filter_changed (TcUnitsView *self)
{
  const char *denial;
  const char *remark = NULL;

  if (self->matches == NULL)
    return;

  g_free (self->words);
  self->words = tc_search_text_fold (gtk_editable_get_text (self->search));
  gtk_filter_changed (gtk_filter_list_model_get_filter (self->matches),
                      GTK_FILTER_CHANGE_DIFFERENT);

  denial = tc_account_check_right (&tc_desk_get_config (self->desk)->account, MCPTT_RIGHT_LOCATE);
  if (g_list_model_get_n_items (gtk_filter_list_model_get_model (self->matches)) == 0)
    remark = _ ("The group documents list no members.");
  else if (g_list_model_get_n_items (G_LIST_MODEL (self->matches)) == 0)
    remark = _ ("No unit matches.");

  tc_label_set_text_or_hide (self->remark, remark != NULL ? remark : denial);
  gtk_widget_set_sensitive (GTK_WIDGET (self->locate), denial == NULL);
  gtk_button_set_label (self->locate,
                        get_group (self) != NULL ? _ ("Locate the Group") : _ ("Locate All"));
}

static void
on_locate (TcUnitsView *self)
{
  tc_desk_locate_units (self->desk, get_group (self));
}

static void
list_groups (TcUnitsView *self)
{
  const TcAccount *account = &tc_desk_get_config (self->desk)->account;
  g_autoptr (GtkStringList) names = gtk_string_list_new ((const char *[]){ _ ("Any group"), NULL });

  g_strfreev (self->groups);
  self->groups = tc_account_dup_groups (account);
  for (guint i = 0; self->groups[i] != NULL; i++)
    gtk_string_list_append (names, tc_account_get_group_title (account, self->groups[i]));

  gtk_drop_down_set_model (self->group, G_LIST_MODEL (names));
  on_filter_changed (self);
}

GtkWidget *
tc_units_view_new (TcDesk *desk)
{
  TcUnitsView *self = g_object_new (TC_TYPE_UNITS_VIEW, NULL);
  GListModel *units = tc_roster_get_units (tc_desk_get_roster (desk));
  g_autoptr (GtkNoSelection) selection = NULL;

  self->desk = g_object_ref (desk);
  list_groups (self);
  self->matches = gtk_filter_list_model_new (
      g_object_ref (units), GTK_FILTER (gtk_custom_filter_new (matches, self, NULL)));
  selection = gtk_no_selection_new (G_LIST_MODEL (tc_throttled_list_new (
      G_LIST_MODEL (self->matches), tc_refresh_throttle_get_for_board (tc_desk_get_board (desk)))));

  tc_attention_bar_set_desk (self->attention, desk);
  tc_list_view_set_row_factory (self->list, (TcRowNewFunc) tc_unit_row_new,
                                (TcRowBindFunc) tc_unit_row_set_unit, desk);
  gtk_list_view_set_model (self->list, GTK_SELECTION_MODEL (selection));
  g_signal_connect_object (units, "items-changed", G_CALLBACK (list_groups), self,
                           G_CONNECT_SWAPPED | G_CONNECT_AFTER);
  on_filter_changed (self);
  return GTK_WIDGET (self);
}

void
tc_units_view_search (TcUnitsView *self)
{
  gtk_widget_grab_focus (GTK_WIDGET (self->search));
}

static void
tc_units_view_dispose (GObject *object)
{
  TcUnitsView *self = TC_UNITS_VIEW (object);

  g_clear_object (&self->matches);
  g_clear_object (&self->desk);

  G_OBJECT_CLASS (tc_units_view_parent_class)->dispose (object);
}

static void
tc_units_view_finalize (GObject *object)
{
  TcUnitsView *self = TC_UNITS_VIEW (object);

  g_strfreev (self->groups);
  g_free (self->words);

  G_OBJECT_CLASS (tc_units_view_parent_class)->finalize (object);
}

static void
tc_units_view_class_init (TcUnitsViewClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->dispose = tc_units_view_dispose;
  G_OBJECT_CLASS (klass)->finalize = tc_units_view_finalize;

  g_type_ensure (TC_TYPE_ATTENTION_BAR);

  gtk_widget_class_set_template_from_resource (widget_class, TC_RESOURCES "units/units-view.ui");
  gtk_widget_class_bind_template_child (widget_class, TcUnitsView, attention);
  gtk_widget_class_bind_template_child (widget_class, TcUnitsView, search);
  gtk_widget_class_bind_template_child (widget_class, TcUnitsView, group);
  gtk_widget_class_bind_template_child (widget_class, TcUnitsView, locate);
  gtk_widget_class_bind_template_child (widget_class, TcUnitsView, remark);
  gtk_widget_class_bind_template_child (widget_class, TcUnitsView, list);
  gtk_widget_class_bind_template_callback (widget_class, on_filter_changed);
  gtk_widget_class_bind_template_callback (widget_class, on_locate);
}

static void
tc_units_view_init (TcUnitsView *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
  tc_drop_down_set_label (self->group, _ ("Group"));
}
