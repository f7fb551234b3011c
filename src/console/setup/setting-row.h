/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <adwaita.h>

#include "desk/config/setting.h"

/* One setting in a form. Emits "changed". */
#define TC_TYPE_SETTING_ROW (tc_setting_row_get_type ())
G_DECLARE_FINAL_TYPE (TcSettingRow, tc_setting_row, TC, SETTING_ROW, AdwActionRow)

/* The texts of @setting are translated here. */
TcSettingRow *tc_setting_row_new (const TcSetting *setting);

/* NULL for the password. */
const char *tc_setting_row_get_key (TcSettingRow *self);
const char *tc_setting_row_get_title (TcSettingRow *self);

/* Shows what the file has, which may be NULL. */
void tc_setting_row_reset (TcSettingRow *self, const char *saved, gboolean is_locked);
const char *tc_setting_row_get_value (TcSettingRow *self);
gboolean tc_setting_row_is_changed (TcSettingRow *self);

/* Marks it as the one to correct, until it changes, and gives it the focus. */
void tc_setting_row_show_error (TcSettingRow *self);
void tc_setting_row_clear_error (TcSettingRow *self);

/* As if the user had. */
void tc_setting_row_choose (TcSettingRow *self, const char *choice);
