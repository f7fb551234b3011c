/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "desk/config/config.h"

/* Changes to a configuration file. They are made to the file as it is when they are tried or saved,
 * so that nobody else's are lost. Any thread may do either. */
typedef struct _TcConfigDraft TcConfigDraft;

/* Where a user's own configuration belongs. */
char *tc_config_draft_get_default_path (void);

/* Why the file is not this user's to change, or NULL. */
const char *tc_config_draft_check_lock (const char *path);

TcConfigDraft *tc_config_draft_new (const char *path);
void tc_config_draft_free (TcConfigDraft *self);

/* An empty @value takes the key out. */
void tc_config_draft_set (TcConfigDraft *self, const char *key, const char *value);

/* The configuration that would result. Nothing is written. */
TcConfig *tc_config_draft_try (TcConfigDraft *self, GError **error);

/* Likewise, and writes it if it loads. */
TcConfig *tc_config_draft_save (TcConfigDraft *self, GError **error);
