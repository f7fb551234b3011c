/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "console/alarm/attention-bar.h"

#include <glib/gi18n.h>

#include "base/program.h"
#include "console/alarm/fault-text.h"
#include "console/common/refresh-throttle.h"
#include "console/common/urgency.h"
#include "console/common/widgets.h"

struct _TcAttentionBar
{
  GtkBox parent_instance;

  GtkImage *icon;
  GtkLabel *label;

  TcDesk *desk;
};

G_DEFINE_FINAL_TYPE (TcAttentionBar, tc_attention_bar, GTK_TYPE_BOX)

static void
update (TcAttentionBar *self)
{
  TcBoard *board = tc_desk_get_board (self->desk);
  guint ringing = tc_board_get_state (board)->unacknowledged;
  g_autofree char *text = NULL;

  if (ringing > 0)
    {
      g_autoptr (TcIncident) oldest = g_list_model_get_item (tc_board_get_incidents (board), 0);

      text = g_strdup_printf (ngettext ("%u alert needs acknowledging: %s",
                                        "%u alerts need acknowledging. The oldest: %s", ringing),
                              ringing, tc_incident_get_title (oldest));
    }
  else
    text = g_strdelimit (tc_fault_text_describe_all (self->desk), "\n", ' ');

  tc_label_set_text_or_hide (self->label, text);
  tc_image_set_icon_name (self->icon, ringing > 0 ? tc_urgency_get_icon_name (TC_URGENCY_RINGING)
                                                  : "tc-fault-symbolic");
  tc_widget_set_css_classes (GTK_WIDGET (self), "banner",
                             ringing > 0 ? tc_urgency_get_css_class (TC_URGENCY_RINGING) : "deaf");
  gtk_widget_set_visible (GTK_WIDGET (self), *text != '\0');
}

void
tc_attention_bar_set_desk (TcAttentionBar *self, TcDesk *desk)
{
  self->desk = g_object_ref (desk);

  g_signal_connect_object (tc_refresh_throttle_get_for_board (tc_desk_get_board (desk)), "refresh",
                           G_CALLBACK (update), self, G_CONNECT_SWAPPED);
  g_signal_connect_object (tc_desk_get_faults (desk), "changed", G_CALLBACK (update), self,
                           G_CONNECT_SWAPPED);
  update (self);
}

static void
tc_attention_bar_dispose (GObject *object)
{
  TcAttentionBar *self = TC_ATTENTION_BAR (object);

  g_clear_object (&self->desk);

  G_OBJECT_CLASS (tc_attention_bar_parent_class)->dispose (object);
}

static void
tc_attention_bar_class_init (TcAttentionBarClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->dispose = tc_attention_bar_dispose;

  gtk_widget_class_set_template_from_resource (widget_class, TC_RESOURCES "alarm/attention-bar.ui");
  gtk_widget_class_bind_template_child (widget_class, TcAttentionBar, icon);
  gtk_widget_class_bind_template_child (widget_class, TcAttentionBar, label);
}

static void
tc_attention_bar_init (TcAttentionBar *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
}
