/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <glib.h>

/* The loopback address to which the browser returns from the provider (RFC 8252 7.3). */
typedef struct _TcRedirect TcRedirect;

#define TC_DEFAULT_REDIRECT_URI "http://127.0.0.1/tocsin"

/* The browser has come with the right state, and waits for tc_redirect_answer(). */
typedef void (*TcRedirectFunc) (GHashTable *query, gpointer data);

gboolean tc_redirect_uri_is_valid (const char *uri);

/* A @uri without a port gets a free one. */
TcRedirect *tc_redirect_new (const char *uri, TcRedirectFunc func, gpointer data, GError **error);
void tc_redirect_free (TcRedirect *self);

/* The redirect URI, with the port on which it listens. */
const char *tc_redirect_get_uri (TcRedirect *self);

/* Lets one request with this @state through. */
void tc_redirect_expect (TcRedirect *self, const char *state);

/* @failure is NULL if the sign-in has worked. */
void tc_redirect_answer (TcRedirect *self, const char *failure);

/* Whether a browser has yet to be given its whole page. */
gboolean tc_redirect_is_busy (TcRedirect *self);
