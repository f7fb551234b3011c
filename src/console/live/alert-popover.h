/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <gtk/gtk.h>

#include "desk/desk.h"

/* What lies under a card's "More" button. It stays bound to @incident. */
GtkWidget *tc_alert_popover_new (TcDesk *desk, TcIncident *incident);
