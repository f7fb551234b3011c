/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <adwaita.h>

#include "desk/desk.h"

/* Chooses and tests the speaker and the microphone for calls. A choice holds at once, and is
 * written to the configuration. */
#define TC_TYPE_DEVICES_DIALOG (tc_devices_dialog_get_type ())
G_DECLARE_FINAL_TYPE (TcDevicesDialog, tc_devices_dialog, TC, DEVICES_DIALOG, AdwMessageDialog)

void tc_devices_dialog_present (GtkWindow *parent, TcDesk *desk);
