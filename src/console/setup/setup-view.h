/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <gtk/gtk.h>

/* The form for a configuration file, with Test Connection and the way to save it. */
#define TC_TYPE_SETUP_VIEW (tc_setup_view_get_type ())
G_DECLARE_FINAL_TYPE (TcSetupView, tc_setup_view, TC, SETUP_VIEW, GtkBox)

/* Off duty, saving leads on to "app.go-on-duty". On duty it never touches the running desk. */
TcSetupView *tc_setup_view_new (const char *path, gboolean is_on_duty);

gboolean tc_setup_view_has_unsaved (TcSetupView *self);
