/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "server/import/seal.h"

/* A TcInventory is what a site's folder holds before an import: which files the importer has made,
 * and whom the others describe. Paths are relative to the folder. */

typedef enum
{
  TC_SITE_PROFILE,
  TC_SITE_GROUP,
  TC_SITE_DESK, /* its configuration */
  TC_N_SITE_FILE_KINDS
} TcSiteFileKind;

typedef struct
{
  char *path;
  char *id; /* as its path has it */
  TcSeal seal;
  char *group_name;   /* NULL unless it is a group's document that can be read */
  gboolean is_wanted; /* by this import; for the importer to set */
} TcSiteFile;

typedef struct
{
  char *folder;
  char *domain;                           /* of the last import, or NULL */
  GPtrArray *files[TC_N_SITE_FILE_KINDS]; /* TcSiteFile, in the order of their paths */
  GHashTable *by_path;
  GHashTable *foreign; /* URI key → the TcSiteFile, not ours, that describes that user or group */
} TcInventory;

/* A @folder that does not exist is empty. A document that cannot be read adds to @warnings. */
TcInventory *tc_inventory_take (const char *folder, GPtrArray *warnings, GError **error);
void tc_inventory_free (TcInventory *self);

/* The path of the file of that @kind for @id. */
char *tc_inventory_make_path (TcSiteFileKind kind, const char *id);

/* NULL if there is no such file. */
TcSiteFile *tc_inventory_find (const TcInventory *self, TcSiteFileKind kind, const char *id);

/* Reads any other file. *@out_text is NULL if there is none. */
gboolean tc_inventory_read_text (const TcInventory *self, const char *path, char **out_text,
                                 GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (TcInventory, tc_inventory_free)
