/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "client/account.h"
#include "desk/config/config-calls.h"
#include "desk/config/config-forward.h"
#include "desk/config/procedures.h"
#include "geo/site-map.h"

typedef struct
{
  char *database;      /* a libpq URI; NULL for a desk that works alone */
  char *password_file; /* may be NULL */
} TcRoomSetup;

/* A desk's configuration file, with the documents and secrets that it names. */
typedef struct
{
  char *path;
  TcAccount account;
  char *data_dir;
  guint escalate_after; /* seconds, as are the next three; 0 for never */
  guint remind_after;
  guint tone_pause; /* 0 forbids it */
  guint track_interval;
  gboolean tracks_alerts;
  guint max_alerts; /* on the board */

  TcProcedures *procedures;
  char *procedures_problem; /* why they are the built-in ones and not the site's, or NULL */
  TcRoomSetup room;
  TcVoiceSetup voice;
  GPtrArray *forwards; /* TcForwardSetups */
  TcSiteMap *map;
  GStrv warnings;
} TcConfig;

/* tocsin/tocsin.conf in the XDG configuration folders, or NULL. */
char *tc_config_find (void);

/* Fails with TC_ERROR_INPUT. */
TcConfig *tc_config_load (const char *path, GError **error);
/* Likewise, as if the file at @path held @bytes. Any thread may call either. */
TcConfig *tc_config_parse (GBytes *bytes, const char *path, GError **error);
void tc_config_free (TcConfig *self);

/* Keeps it until one more tc_config_free(), for a job that may outlast its owner. */
TcConfig *tc_config_hold (const TcConfig *self);

char *tc_config_get_journal_path (const TcConfig *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (TcConfig, tc_config_free)
