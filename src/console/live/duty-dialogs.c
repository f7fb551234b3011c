/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "console/live/duty-dialogs.h"

#include <glib/gi18n.h>

#include "base/program.h"
#include "console/common/dialogs.h"

static void
on_shift_confirmed (AdwMessageDialog *dialog, const char *response, TcDesk *desk)
{
  tc_desk_change_shift (
      desk, gtk_editable_get_text (GTK_EDITABLE (adw_message_dialog_get_extra_child (dialog))));
}

void
tc_dialog_change_shift (GtkWindow *parent, TcDesk *desk)
{
  g_autoptr (GtkBuilder) builder =
      gtk_builder_new_from_resource (TC_RESOURCES "live/shift-dialog.ui");
  AdwMessageDialog *dialog = ADW_MESSAGE_DIALOG (gtk_builder_get_object (builder, "dialog"));

  g_signal_connect_object (dialog, "response::change", G_CALLBACK (on_shift_confirmed), desk, 0);
  tc_dialog_present (dialog, parent);
  gtk_widget_grab_focus (adw_message_dialog_get_extra_child (dialog));
}

static void
on_volume_changed (GtkAdjustment *volume, TcAlarm *alarm)
{
  tc_alarm_set_volume (alarm, (guint) gtk_adjustment_get_value (volume));
}

void
tc_dialog_sound (GtkWindow *parent, TcAlarm *alarm)
{
  g_autoptr (GtkBuilder) builder =
      gtk_builder_new_from_resource (TC_RESOURCES "live/sound-dialog.ui");
  GtkAdjustment *volume = GTK_ADJUSTMENT (gtk_builder_get_object (builder, "volume"));

  gtk_adjustment_configure (volume, tc_alarm_get_volume (alarm), TC_LOWEST_VOLUME, 100, 5, 20, 0);
  g_signal_connect_object (volume, "value-changed", G_CALLBACK (on_volume_changed), alarm, 0);
  g_signal_connect_object (gtk_builder_get_object (builder, "test"), "clicked",
                           G_CALLBACK (tc_alarm_test), alarm, G_CONNECT_SWAPPED);
  tc_dialog_present (ADW_MESSAGE_DIALOG (gtk_builder_get_object (builder, "dialog")), parent);
}
