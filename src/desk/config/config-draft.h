/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "desk/config/config.h"

/* Changes to a configuration file. They are made to the file as it is when they are tried or saved,
 * so that nobody else's are lost. Any thread may do either. */
typedef struct _TcDraft TcDraft;

/* Where a user's own configuration belongs. */
char *tc_draft_get_default_path (void);

/* Why the file is not this user's to change, or NULL. */
const char *tc_draft_check_lock (const char *path);

TcDraft *tc_draft_new (const char *path);
void tc_draft_free (TcDraft *self);

/* An empty @value takes the key out. */
void tc_draft_set (TcDraft *self, const char *key, const char *value);

/* The configuration that would result. Nothing is written. */
TcConfig *tc_draft_try (TcDraft *self, GError **error);

/* Likewise, and writes it if it loads. */
TcConfig *tc_draft_save (TcDraft *self, GError **error);
