/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "server/site.h"

/* TcSiteLoader reads a new set of documents on a worker, which for a large site takes seconds, and
 * logs the outcome. */
typedef struct _TcSiteLoader TcSiteLoader;

/* Takes the new @site, and returns the old one for the loader to free. */
typedef TcSite *(*TcSiteLoaderFunc) (TcSite *site, gpointer data);

TcSiteLoader *tc_site_loader_new (TcServerConfig *config, TcSiteLoaderFunc on_loaded,
                                  gpointer data);
void tc_site_loader_free (TcSiteLoader *self);

/* Calls that come while it is reading make it read once more. */
void tc_site_loader_start (TcSiteLoader *self);
