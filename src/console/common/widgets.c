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

typedef struct
{
  GtkWidget *widget;
  TcEachSecondFunc func;
  guint id;
} Timer;

static void
timer_free (gpointer data)
{
  Timer *timer = data;

  g_clear_handle_id (&timer->id, g_source_remove);
  g_free (timer);
}

static Timer *
ensure_timer (GtkWidget *widget, const char *name)
{
  Timer *timer = g_object_get_data (G_OBJECT (widget), name);

  if (timer == NULL)
    {
      timer = g_new0 (Timer, 1);
      timer->widget = widget;
      g_object_set_data_full (G_OBJECT (widget), name, timer, timer_free);
    }

  return timer;
}

static gboolean
on_second (gpointer data)
{
  const Timer *timer = data;

  timer->func (timer->widget);
  return G_SOURCE_CONTINUE;
}

static void
on_mapped (Timer *timer)
{
  timer->func (timer->widget);
  timer->id = g_timeout_add_seconds (1, on_second, timer);
}

static void
on_unmapped (Timer *timer)
{
  g_clear_handle_id (&timer->id, g_source_remove);
}

void
tc_widget_call_each_second (GtkWidget *widget, TcEachSecondFunc func)
{
  Timer *timer = ensure_timer (widget, "each-second");

  timer->func = func;
  g_signal_connect_swapped (widget, "map", G_CALLBACK (on_mapped), timer);
  g_signal_connect_swapped (widget, "unmap", G_CALLBACK (on_unmapped), timer);
}

static gboolean
on_guard_over (gpointer data)
{
  Timer *timer = data;

  timer->id = 0;
  gtk_widget_set_can_target (timer->widget, TRUE);
  return G_SOURCE_REMOVE;
}

void
tc_widget_guard_against_slip (GtkWidget *widget)
{
  Timer *timer = ensure_timer (widget, "slip-guard");

  gtk_widget_set_can_target (widget, FALSE);
  g_clear_handle_id (&timer->id, g_source_remove);
  timer->id = g_timeout_add (TC_REACTION_MS, on_guard_over, timer);
}

void
tc_widget_drop_focus (GtkWidget *widget)
{
  GtkRoot *root = gtk_widget_get_root (widget);
  GtkWidget *focus = root != NULL ? gtk_root_get_focus (root) : NULL;

  if (focus != NULL && (focus == widget || gtk_widget_is_ancestor (focus, widget)))
    gtk_root_set_focus (root, NULL);
}
