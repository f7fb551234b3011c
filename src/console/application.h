/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <adwaita.h>

#include "base/program.h"

/* The console as a program: it makes the window, and opens, restarts and stops the desk in it. */
#define TC_TYPE_APPLICATION (tc_application_get_type ())
G_DECLARE_FINAL_TYPE (TcApplication, tc_application, TC, APPLICATION, AdwApplication)

/* @config_path may be NULL. */
TcExitStatus tc_application_run (const char *config_path, gboolean exercise);
