/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "console/live/duty-dialogs.h"

#include <glib/gi18n.h>

#include "base/program.h"
#include "console/common/dialogs.h"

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
