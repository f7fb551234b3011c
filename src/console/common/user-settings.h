/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <gio/gio.h>

/* The user's own preferences for the window, in GSettings. A desk's configuration is not here. If
 * the schema is nowhere to be found, these do nothing. */

void tc_user_settings_bind (const char *key, gpointer object, const char *property);

/* Follows the "color-scheme" key, and gives @map an action of that name. */
void tc_user_settings_add_color_scheme (GActionMap *map);

/* Waits until the changes are stored. */
void tc_user_settings_close (void);
