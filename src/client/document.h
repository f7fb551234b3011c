/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "client/account.h"

/* The account's documents that come by XCAP, each with its last good copy in the data folder. */

typedef enum
{
  TC_DOCUMENT_PROFILE,
  TC_DOCUMENT_GROUP,
  TC_DOCUMENT_SERVICE_CONFIG,
} TcDocumentKind;

typedef struct
{
  TcDocumentKind kind;
  char *group; /* NULL for the other kinds */
  char *url;
  char *path;       /* of the copy */
  char *etag;       /* may be NULL */
  char *checksum;   /* of what the account has; NULL if it has nothing */
  gint64 confirmed; /* the Unix time at which the server last vouched for that */
  gboolean is_unsaved;
} TcDocument;

/* Makes account->xcap.documents, the profile first, and gives the account their copies. A copy that
 * cannot be used counts as none. This writes nothing, so it is safe beside a running desk. */
void tc_documents_restore (TcAccount *account);

/* Gives @account the server's @xml, unless that is broken, and keeps a copy. A new profile changes
 * the list of documents after it. @etag may be NULL. */
gboolean tc_document_take (TcDocument *self, TcAccount *account, GBytes *xml, const char *etag,
                           GError **error);

/* The server has said that it has not changed. */
void tc_document_confirm (TcDocument *self);
