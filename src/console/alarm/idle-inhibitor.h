/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <gtk/gtk.h>

/* Keeps the screen from blanking and the machine from suspending, until the program ends. */
void tc_inhibit_idle (GtkWindow *window);
