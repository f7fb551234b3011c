/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <adwaita.h>

#include "desk/config/config-draft.h"

/* A row for each setting, and one for each other key of the file. Emits "changed". */
#define TC_TYPE_SETTING_FORM (tc_setting_form_get_type ())
G_DECLARE_FINAL_TYPE (TcSettingForm, tc_setting_form, TC, SETTING_FORM, AdwPreferencesPage)

/* Shows what the file has. Returns what the user must know about it, or NULL. */
char *tc_setting_form_load (TcSettingForm *self, const char *path);

/* Apart from the password. */
gboolean tc_setting_form_is_changed (TcSettingForm *self);
void tc_setting_form_fill_draft (TcSettingForm *self, TcConfigDraft *draft);

/* NULL if none was typed. */
const char *tc_setting_form_get_password (TcSettingForm *self);
void tc_setting_form_clear_password (TcSettingForm *self);

/* Leads to the row that @error is about, and returns it in the form's own terms. */
char *tc_setting_form_show_error (TcSettingForm *self, const GError *error);
void tc_setting_form_clear_error (TcSettingForm *self);
