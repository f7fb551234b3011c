/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <gtk/gtk.h>

#include "desk/desk.h"

/* What lies under the panel's "More" button. It stays bound to @incident. */
GtkWidget *tc_alert_popover_new (TcDesk *desk, TcIncident *incident);
