/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <gtk/gtk.h>

#include "desk/board/incident.h"

/* What cards, markers and rows have in common. */

/* A click this soon after something has slid under the pointer was meant for what was there. */
#define TC_REACTION_MS 700

/* From the least pressing to the most. */
typedef enum
{
  TC_URGENCY_ACKNOWLEDGED,
  TC_URGENCY_ENDED,
  TC_URGENCY_RINGING
} TcUrgency;

TcUrgency tc_urgency_for_incident (TcIncident *incident);
const char *tc_urgency_get_icon_name (TcUrgency urgency);
const char *tc_urgency_get_css_class (TcUrgency urgency);

/* Gives @widget these two style classes and no others. Either may be NULL. */
void tc_widget_set_css_classes (GtkWidget *widget, const char *first, const char *second);

/* Shows @text as text, or hides the label if there is none. */
void tc_label_set_text_or_hide (GtkLabel *label, const char *text);

/* Says how something went. @style and @text may be NULL. */
void tc_label_set_verdict (GtkLabel *label, const char *style, const char *text);

void tc_image_set_icon_name (GtkImage *image, const char *name);
void tc_accessible_set_label (gpointer accessible, const char *name);

/* The focus goes to the button inside it, which needs the name too. */
void tc_drop_down_set_label (GtkDropDown *drop_down, const char *name);

/* Adds @item, unless it is NULL or empty, after @separator. */
void tc_text_append_item (GString *text, const char *separator, const char *item);

/* Adds a line on how an attempt to end something stands, if there is anything to say. */
void tc_status_text_add_outcome (GString *lines, McpttOutcome outcome, const char *reason);
void tc_status_text_add_unconfirmed (GString *lines, gint64 since);

typedef GtkWidget *(*TcRowNewFunc) (gpointer data);
/* @item is NULL when the row is put away. */
typedef void (*TcRowBindFunc) (GtkWidget *row, gpointer item);

void tc_list_view_set_row_factory (GtkListView *list, TcRowNewFunc create, TcRowBindFunc bind,
                                   gpointer data);
