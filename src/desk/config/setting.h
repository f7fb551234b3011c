/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <glib.h>

/* The keys of a desk's configuration, as a form shows them. Texts are untranslated. */

typedef enum
{
  TC_SETTING_TEXT,
  TC_SETTING_CHOICE,
  TC_SETTING_FILE,
  TC_SETTING_FILES,
  TC_SETTING_FOLDER,
  TC_SETTING_PASSWORD,
} TcSettingKind;

typedef struct
{
  const char *key; /* NULL for the password, which is not in the file */
  const char *title;
  const char *hint;    /* may be NULL, as may the next */
  const char *example; /* of a choice: its words with spaces between, the default first */
  TcSettingKind kind;
  gboolean is_copied; /* when it comes through the document portal */
} TcSetting;

typedef struct
{
  const char *title;
  const char *hint;          /* may be NULL */
  const TcSetting *settings; /* up to one with no title */
} TcSettingGroup;

/* Up to one with no title. */
extern const TcSettingGroup tc_setting_groups[];

/* NULL if there is none. */
const TcSetting *tc_setting_find (const char *key);

/* Whether it is one of the keys that a form shows only if the file has them. */
gboolean tc_setting_is_minor (const char *key);
