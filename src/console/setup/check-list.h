/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <gtk/gtk.h>

#include "desk/diagnostics/check.h"

/* Makes @list show these TcCheckLines, and hides it if there are none. Rows are reused, so that the
 * focus stays where it is. */
void tc_check_list_show (GtkListBox *list, const GArray *lines);
