/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "base/key-file.h"
#include "client/account.h"

/* Reads the keys that name the operator's web services into @account's login and xcap. The rest of
 * [account] must have been read. */
gboolean tc_config_read_operator (TcKeyFile *file, TcAccount *account, const char *data_dir,
                                  GError **error);
