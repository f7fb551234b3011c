/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <gtk/gtk.h>

/* The desktop's own file chooser, opened so that an alert stays within reach. */

/* @paths is NULL if nothing was chosen, and empty if it was not on this computer. */
typedef void (*TcChosenFunc) (GtkWidget *owner, GStrv paths);

/* The desktop's own file chooser, through its portal in a sandbox. It is not modal, so that an
 * alert stays within reach, and it goes when @owner is unrealized. An owner has one at a time, and
 * gets NULL for a second. Set it up, then show it. */
GtkFileChooserNative *tc_file_chooser_new (GtkWidget *owner, const char *title,
                                           GtkFileChooserAction action, TcChosenFunc on_chosen);
