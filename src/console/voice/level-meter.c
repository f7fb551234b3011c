/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "console/voice/level-meter.h"

#include <glib/gi18n.h>

#include "console/common/widgets.h"

#define INTERVAL_MS 80

struct _TcLevelMeter
{
  AdwBin parent_instance;

  GtkProgressBar *bar;
  TcVoice *voice;
  TcSoundRole role;
  guint timer;
};

G_DEFINE_FINAL_TYPE (TcLevelMeter, tc_level_meter, ADW_TYPE_BIN)

static gboolean
on_interval (gpointer data)
{
  TcLevelMeter *self = data;

  gtk_progress_bar_set_fraction (self->bar, tc_voice_get_level (self->voice, self->role));
  return G_SOURCE_CONTINUE;
}

void
tc_level_meter_follow (TcLevelMeter *self, TcVoice *voice, TcSoundRole role)
{
  g_set_object (&self->voice, voice);
  self->role = role;

  if (voice != NULL && self->timer == 0)
    self->timer = g_timeout_add (INTERVAL_MS, on_interval, self);
  else if (voice == NULL && self->timer != 0)
    {
      g_clear_handle_id (&self->timer, g_source_remove);
      gtk_progress_bar_set_fraction (self->bar, 0);
    }
}

static void
tc_level_meter_dispose (GObject *object)
{
  g_clear_handle_id (&TC_LEVEL_METER (object)->timer, g_source_remove);
  g_clear_object (&TC_LEVEL_METER (object)->voice);

  G_OBJECT_CLASS (tc_level_meter_parent_class)->dispose (object);
}

static void
tc_level_meter_class_init (TcLevelMeterClass *klass)
{
  G_OBJECT_CLASS (klass)->dispose = tc_level_meter_dispose;
}

static void
tc_level_meter_init (TcLevelMeter *self)
{
  self->bar = g_object_new (GTK_TYPE_PROGRESS_BAR, "valign", GTK_ALIGN_CENTER, NULL);
  tc_accessible_set_label (self->bar, _ ("Sound level"));
  adw_bin_set_child (ADW_BIN (self), GTK_WIDGET (self->bar));
}
