/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "console/common/row-factory.h"

typedef struct
{
  TcRowNewFunc create;
  TcRowBindFunc bind;
  gpointer data;
} Rows;

static void
on_setup (GtkSignalListItemFactory *factory, GtkListItem *item, const Rows *rows)
{
  gtk_list_item_set_child (item, rows->create (rows->data));
  gtk_list_item_set_activatable (item, FALSE);
}

/* GTK 4.8 binds every row again whenever one above it comes or goes. */
static void
on_bind (GtkSignalListItemFactory *factory, GtkListItem *item, const Rows *rows)
{
  GtkWidget *row = gtk_list_item_get_child (item);
  gpointer shown = gtk_list_item_get_item (item);

  if (g_object_get_data (G_OBJECT (row), "shown") == shown)
    return;

  g_object_set_data_full (G_OBJECT (row), "shown", g_object_ref (shown), g_object_unref);
  rows->bind (row, NULL);
  rows->bind (row, shown);
}

void
tc_list_view_set_row_factory (GtkListView *list, TcRowNewFunc create, TcRowBindFunc bind,
                              gpointer data)
{
  g_autoptr (GtkListItemFactory) factory = gtk_signal_list_item_factory_new ();
  Rows *rows = g_new (Rows, 1);

  *rows = (Rows){ create, bind, data };
  g_object_set_data_full (G_OBJECT (factory), "rows", rows, g_free);
  g_signal_connect (factory, "setup", G_CALLBACK (on_setup), rows);
  g_signal_connect (factory, "bind", G_CALLBACK (on_bind), rows);
  gtk_list_view_set_factory (list, factory);
}
