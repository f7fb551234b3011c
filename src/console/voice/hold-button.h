/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <gtk/gtk.h>

/* Calls @func when @button goes down, by pointer, touch or the space bar, and again when it comes
 * up. Losing the focus, the sensitivity or the screen counts as coming up. */
typedef void (*TcHeldFunc) (gpointer data, gboolean is_held);
void tc_button_call_while_held (GtkButton *button, TcHeldFunc func, gpointer data);
