/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "client/account.h"

/* TcDocumentFiles follows the account's profile and group documents where they are files. It looks
 * at them and reads them on a worker, and keeps the old ones while the new are bad. */
typedef struct _TcDocumentFiles TcDocumentFiles;

/* The account's documents have changed, or the problem has. */
typedef void (*TcDocumentFilesFunc) (gpointer data);

TcDocumentFiles *tc_document_files_new (TcAccount *account, TcDocumentFilesFunc on_changed,
                                        gpointer data);
void tc_document_files_free (TcDocumentFiles *self);

/* Whether any of the files has changed since the start. */
gboolean tc_document_files_have_changed (TcDocumentFiles *self);

/* What is out of date and why, in plain words, or NULL. */
const char *tc_document_files_get_problem (TcDocumentFiles *self);
