/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "desk/voice/voice.h"

struct _TcVoice
{
  GObject parent_instance;
};

G_DEFINE_FINAL_TYPE (TcVoice, tc_voice, G_TYPE_OBJECT)

TcVoice *
tc_voice_new (const TcConfig *config, TcClient *client, TcBoard *board, TcJournal *journal,
              TcFaults *faults)
{
  return g_object_new (TC_TYPE_VOICE, NULL);
}

void
tc_voice_start (TcVoice *self)
{
}

void
tc_voice_stop (TcVoice *self)
{
}

static void
tc_voice_class_init (TcVoiceClass *klass)
{
}

static void
tc_voice_init (TcVoice *self)
{
}
