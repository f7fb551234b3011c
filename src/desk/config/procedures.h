/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "desk/board/incident.h"

/* The site's checklists: one for each kind of incident, and optionally for each group.
 * docs/configuration.md gives the file's format. */
typedef struct _TcProcedures TcProcedures;

#define TC_MAX_STEPS 30
#define TC_LONGEST_STEP 200 /* characters */

/* Only the built-in checklists. */
TcProcedures *tc_procedures_new (void);

/* Fails with TC_ERROR_INPUT, naming the line of @path. */
TcProcedures *tc_procedures_parse (GBytes *bytes, const char *path, GError **error);
void tc_procedures_free (TcProcedures *self);

/* The steps for @incident, in order. */
GStrv tc_procedures_list_steps (const TcProcedures *self, const TcIncidentState *incident);

/* A line for each of the site's checklists: its heading and its steps. */
GStrv tc_procedures_describe (const TcProcedures *self);

/* The groups that headings name, and that are none of @account's. */
GStrv tc_procedures_list_unknown_groups (const TcProcedures *self, const TcAccount *account);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (TcProcedures, tc_procedures_free)
