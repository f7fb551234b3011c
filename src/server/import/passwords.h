/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <glib.h>

/* TcPasswords edits the server's password file. The lines of other users, and comments, stay. */
typedef struct _TcPasswords TcPasswords;

/* @text is NULL for a new file. A line names a user by the ID, with or without @domain. */
TcPasswords *tc_passwords_new (const char *text, const char *domain);
void tc_passwords_free (TcPasswords *self);

/* The user's password, which is made now if there is none. */
const char *tc_passwords_ensure (TcPasswords *self, const char *id);
void tc_passwords_remove (TcPasswords *self, const char *id);

/* NULL if nothing has changed. */
GString *tc_passwords_to_text (TcPasswords *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (TcPasswords, tc_passwords_free)
