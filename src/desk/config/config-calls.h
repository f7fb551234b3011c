/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "base/key-file.h"
#include "client/account.h"

/* The sections [calls] and [voice] of a desk's configuration. */

typedef struct
{
  char *speaker; /* a PulseAudio name, "none", or NULL for the system's; likewise the next */
  char *microphone;
  char *talk_key; /* as GDK names it */
  gboolean records;
  guint keep_days; /* 0 for ever */
} TcVoiceSetup;

gboolean tc_config_read_calls (TcKeyFile *file, TcAccount *account, TcVoiceSetup *voice,
                               GError **error);
void tc_voice_setup_clear (TcVoiceSetup *self);
