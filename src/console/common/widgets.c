/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "console/common/widgets.h"

#include "base/text.h"

void
tc_widget_set_css_classes (GtkWidget *widget, const char *first, const char *second)
{
  const char *wanted[] = { first != NULL ? first : second, first != NULL ? second : NULL, NULL };
  g_auto (GStrv) present = gtk_widget_get_css_classes (widget);

  /* Changing a class restyles the widget, which is slow, and most calls change none. */
  for (guint i = 0; present[i] != NULL; i++)
    if (!g_strv_contains (wanted, present[i]))
      gtk_widget_remove_css_class (widget, present[i]);
  for (guint i = 0; wanted[i] != NULL; i++)
    gtk_widget_add_css_class (widget, wanted[i]);
}

void
tc_label_set_text_or_hide (GtkLabel *label, const char *text)
{
  g_autofree char *shown = tc_text_shorten (text != NULL ? text : "", TC_LONGEST_LABEL);

  if (!g_str_equal (gtk_label_get_text (label), shown))
    gtk_label_set_text (label, shown);
  gtk_widget_set_visible (GTK_WIDGET (label), !tc_text_is_empty (text));
}

void
tc_label_set_verdict (GtkLabel *label, const char *style, const char *text)
{
  tc_label_set_text_or_hide (label, text);
  tc_widget_set_css_classes (GTK_WIDGET (label), "verdict", style);
}

void
tc_image_set_icon_name (GtkImage *image, const char *name)
{
  if (g_strcmp0 (gtk_image_get_icon_name (image), name) != 0)
    gtk_image_set_from_icon_name (image, name);
}

void
tc_accessible_set_label (gpointer accessible, const char *name)
{
  gtk_accessible_update_property (accessible, GTK_ACCESSIBLE_PROPERTY_LABEL, name, -1);
}

void
tc_drop_down_set_label (GtkDropDown *drop_down, const char *name)
{
  tc_accessible_set_label (drop_down, name);
  tc_accessible_set_label (gtk_widget_get_first_child (GTK_WIDGET (drop_down)), name);
}
