/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "base/private-file.h"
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
  char *path;         /* of the copy */
  char *etag;         /* may be NULL */
  char *checksum;     /* of what the account has; NULL if it has nothing */
  gint64 confirmed;   /* the Unix time at which the server last vouched for that */
  guint writes;       /* of the copy, that have yet to end */
  char *save_failure; /* of the last of them, or NULL */
} TcDocument;

/* Makes account->xcap.documents, the profile first, and gives the account their copies. A copy that
 * cannot be used counts as none. This writes nothing, so it is safe beside a running desk. */
void tc_documents_restore (TcAccount *account);

/* Makes the list of group documents agree with the profile. */
void tc_documents_follow_profile (TcAccount *account);

/* Fails unless @profile is that of @mcptt_id. Any thread may call it. */
gboolean tc_documents_check_owner (const McpttProfile *profile, const char *mcptt_id,
                                   GError **error);

/* Keeps the copies. @on_written is to call tc_documents_note_written(). */
typedef struct
{
  TcWorker *worker;
  TcFileWrittenFunc on_written;
  gpointer data;
} TcDocumentKeeper;

/* Gives @account the server's @xml, unless that is broken, and keeps a copy. A new profile changes
 * the list of documents after it. @etag may be NULL. */
gboolean tc_document_take (TcDocument *self, TcAccount *account, const TcDocumentKeeper *keeper,
                           GBytes *xml, const char *etag, GError **error);

/* The server has said that it has not changed. */
void tc_document_confirm (TcDocument *self, const TcDocumentKeeper *keeper);

/* Returns whether keeping that copy has begun or ceased to fail. */
gboolean tc_documents_note_written (TcAccount *account, const char *path, const GError *error);
