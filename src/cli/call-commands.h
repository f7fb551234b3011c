/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "desk/desk.h"

/* The commands of `watch` that are about calls. With FALSE and no error, @words did not fit the
 * command's usage. */

gboolean tc_command_call (TcDesk *desk, char **words, GError **error);
gboolean tc_command_leave (TcDesk *desk, char **words, GError **error);
gboolean tc_command_talk (TcDesk *desk, char **words, GError **error);
gboolean tc_command_release (TcDesk *desk, char **words, GError **error);
