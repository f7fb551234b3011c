/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "client/account.h"

/* A desk's configuration file, with the documents and secrets that it names. */
typedef struct
{
  char *path;
  TcAccount account;
  char *data_dir;
  char *tiles; /* a URL template, or NULL */
  char *tiles_credit;
  GPtrArray *layers; /* the site's TcGeoShapes */
  GStrv warnings;
} TcConfig;

/* tocsin/tocsin.conf in the XDG configuration folders, or NULL. */
char *tc_config_find (void);

/* Fails with TC_ERROR_INPUT. */
TcConfig *tc_config_load (const char *path, GError **error);
void tc_config_free (TcConfig *self);

char *tc_config_get_journal_path (const TcConfig *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (TcConfig, tc_config_free)
