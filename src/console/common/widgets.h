/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <gtk/gtk.h>

/* Helpers for GTK's own widgets. The setters leave a widget alone if it shows the value already. */

/* A click this soon after something has slid under the pointer was meant for what was there. */
#define TC_REACTION_MS 700

/* Laying out more characters than this in one label would hold up the window. */
#define TC_LONGEST_LABEL 4000

/* Gives @widget these two style classes and no others. Either may be NULL. */
void tc_widget_set_css_classes (GtkWidget *widget, const char *first, const char *second);

/* Shows @text as text, as far as TC_LONGEST_LABEL, or hides the label if there is none. */
void tc_label_set_text_or_hide (GtkLabel *label, const char *text);
/* Says how something went. @style and @text may be NULL. */
void tc_label_set_verdict (GtkLabel *label, const char *style, const char *text);

void tc_image_set_icon_name (GtkImage *image, const char *name);

void tc_accessible_set_label (gpointer accessible, const char *name);
/* A drop-down's focus goes to the button inside it, so this labels both. */
void tc_drop_down_set_label (GtkDropDown *drop_down, const char *name);

/* Calls @func with @widget whenever it comes into view, and every second while it stays there. */
typedef void (*TcEachSecondFunc) (GtkWidget *widget);
void tc_widget_call_each_second (GtkWidget *widget, TcEachSecondFunc func);

/* Has @widget ignore the pointer for TC_REACTION_MS, because something in it has moved. */
void tc_widget_guard_against_slip (GtkWidget *widget);

/* Takes the keyboard's focus away if it is in @widget, which now stands for something else. */
void tc_widget_drop_focus (GtkWidget *widget);
