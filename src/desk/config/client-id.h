/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <glib.h>

/* The ID of this installation's MCPTT client. It is made once, and kept in the data folder. */
char *tc_client_id_load (const char *data_dir);
