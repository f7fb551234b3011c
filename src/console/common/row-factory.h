/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <gtk/gtk.h>

/* A list item factory that binds a row again only when its item has changed. */

typedef GtkWidget *(*TcRowNewFunc) (gpointer data);
/* @item is NULL when the row is put away. */
typedef void (*TcRowBindFunc) (GtkWidget *row, gpointer item);

void tc_list_view_set_row_factory (GtkListView *list, TcRowNewFunc create, TcRowBindFunc bind,
                                   gpointer data);
