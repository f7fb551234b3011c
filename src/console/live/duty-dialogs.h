/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "console/alarm/alarm.h"
#include <gtk/gtk.h>

/* What a dispatcher sets on taking over. */

void tc_dialog_sound (GtkWindow *parent, TcAlarm *alarm);
