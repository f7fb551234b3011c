/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "sip/address.h"

/* A TcImportService is where a site's desks find its server. */
typedef struct
{
  gboolean is_configured; /* the folder has a server.conf, from which the rest has been read */
  char *psi;
  TcSipAddress listen;
  TcSipAddress proxy;
} TcImportService;

/* @listen is the address for a new server.conf, or NULL. Doubts are added to @warnings. */
gboolean tc_import_service_init (TcImportService *self, const char *folder, const char *domain,
                                 const char *listen, GPtrArray *warnings, GError **error);
void tc_import_service_clear (TcImportService *self);
