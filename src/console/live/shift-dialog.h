/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <gtk/gtk.h>

#include "console/history/history.h"

/* Asks who takes over the desk, and tells them what is open, what happened in the last shift, and
 * when the desk could not hear. */
void tc_shift_dialog_present (GtkWindow *parent, TcHistory *history);
