/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <glib.h>

/* The same string for two URIs that name the same party (RFC 3261 19.1.4, RFC 3966 4).
 * "user@host" with no scheme is taken as a SIP URI. */
char *mcptt_uri_key (const char *uri);

/* FALSE if either is NULL. */
gboolean mcptt_uri_equal (const char *a, const char *b);

/* Looks @uri up in a table whose keys come from mcptt_uri_key(). @uri may be NULL. */
gpointer mcptt_uri_lookup (GHashTable *table, const char *uri);

/* Lists of URIs as sets. The array owns its strings. Add and remove say whether it changed. */
gboolean mcptt_uris_contain (const GPtrArray *uris, const char *uri);
gboolean mcptt_uris_add (GPtrArray *uris, const char *uri);
gboolean mcptt_uris_remove (GPtrArray *uris, const char *uri);

/* "unit7" and "mc.example" of "sip:unit7@mc.example". Without a host, both give the whole name. */
char *mcptt_uri_get_user (const char *uri);
char *mcptt_uri_get_host (const char *uri);
