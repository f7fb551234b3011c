/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "console/setup/check-list.h"

#include "base/text.h"
#include "console/common/widgets.h"

static GtkListBoxRow *
add_row (GtkListBox *list)
{
  GtkBox *box = g_object_new (GTK_TYPE_BOX, "spacing", 10, NULL);
  GtkListBoxRow *row =
      g_object_new (GTK_TYPE_LIST_BOX_ROW, "child", box, "activatable", FALSE, NULL);

  gtk_box_append (box,
                  g_object_new (GTK_TYPE_LABEL, "valign", GTK_ALIGN_START, "width-chars", 8, NULL));
  gtk_box_append (box,
                  g_object_new (GTK_TYPE_LABEL, "xalign", 0.0, "hexpand", TRUE, "wrap", TRUE,
                                "wrap-mode", PANGO_WRAP_WORD_CHAR, "max-width-chars", 1, NULL));
  gtk_list_box_append (list, GTK_WIDGET (row));
  return row;
}

static void
show_line (GtkListBoxRow *row, const TcCheckLine *line)
{
  static const char *const styles[] = {
    [TC_VERDICT_OK] = "passed",
    [TC_VERDICT_FAILED] = "fault",
    [TC_VERDICT_ALERT] = "emergency",
  };
  GtkWidget *verdict = gtk_widget_get_first_child (gtk_list_box_row_get_child (row));
  g_autofree char *text = tc_text_printable (line->text);
  g_autofree char *name = g_strdup_printf ("%s: %s", tc_verdict_get_word (line->verdict), text);

  tc_label_set_text_or_hide (GTK_LABEL (verdict), tc_verdict_get_word (line->verdict));
  tc_widget_set_css_classes (verdict, "state", styles[line->verdict]);
  tc_label_set_text_or_hide (GTK_LABEL (gtk_widget_get_next_sibling (verdict)), text);
  tc_accessible_set_label (row, name);
}

void
tc_check_list_show (GtkListBox *list, const GArray *lines)
{
  GtkListBoxRow *row;

  for (guint i = 0; i < lines->len; i++)
    {
      row = gtk_list_box_get_row_at_index (list, (int) i);
      show_line (row != NULL ? row : add_row (list), &g_array_index (lines, TcCheckLine, i));
    }

  while ((row = gtk_list_box_get_row_at_index (list, (int) lines->len)) != NULL)
    gtk_list_box_remove (list, GTK_WIDGET (row));

  gtk_widget_set_visible (GTK_WIDGET (list), lines->len > 0);
}
