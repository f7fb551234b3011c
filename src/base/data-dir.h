/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <glib.h>

/* The sole claim on a data folder. The kernel drops it however the process ends. */
typedef struct _TcDataDir TcDataDir;

/* Makes the folder if need be. Fails with TC_ERROR_IN_USE if another process has claimed it. */
TcDataDir *tc_data_dir_claim (const char *path, GError **error);
void tc_data_dir_release (TcDataDir *self);

/* Whether some process has the claim. Asking never gets in the way of one that wants it. */
gboolean tc_data_dir_is_claimed (const char *path);
