/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <glib.h>

/* A TcRoster is a site's users and groups, as its spreadsheet lists them. */

typedef enum
{
  TC_ROLE_RADIO,
  TC_ROLE_DISPATCHER
} TcRole;

/* As in the spreadsheet; NULL-terminated. */
extern const char *const tc_role_names[];

typedef struct
{
  char *id; /* the user part of the MCPTT ID, which is also safe as a file's name */
  char *name;
  char *organisation; /* may be empty, as may the next */
  char *phone;
  TcRole role;
  GPtrArray *groups; /* TcRosterGroup, in the cell's order; at least one */
  guint row;
} TcRosterUser;

typedef struct
{
  char *id; /* NULL until it has been given one */
  char *name;
  GPtrArray *members; /* TcRosterUser */
  guint row;          /* the first that names it */
} TcRosterGroup;

typedef struct
{
  char *origin;
  char *domain;
  GPtrArray *users;    /* TcRosterUser */
  GPtrArray *groups;   /* TcRosterGroup */
  GPtrArray *warnings; /* sentences */
} TcRoster;

/* @origin names @csv in errors. */
TcRoster *tc_roster_parse (GBytes *csv, const char *origin, const char *domain, GError **error);
void tc_roster_free (TcRoster *self);

/* Puts the users and each group's members in the order of their IDs. Sorting the spreadsheet then
 * changes no document. */
void tc_roster_sort (TcRoster *self);

/* The URI of the user or the group with that @id. */
char *tc_roster_dup_uri (const TcRoster *self, const char *id);

/* The same string for two spellings of a group's name. */
char *tc_roster_fold_name (const char *name);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (TcRoster, tc_roster_free)
