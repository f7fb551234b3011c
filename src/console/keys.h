/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <gtk/gtk.h>

/* The keys for working alerts. They act in every window, dialog and popover of the program,
 * wherever the focus is, on the actions of @desk_window. */
void tc_keys_install (GtkWindow *desk_window);

/* As GDK names it; NULL for none. */
void tc_keys_set_talk_key (const char *name);
