/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <glib.h>

/* Tocsin's one error domain, and helpers that keep a peer's words printable in a message. */

#define TC_ERROR (tc_error_quark ())

typedef enum
{
  TC_ERROR_FAILED,
  TC_ERROR_INPUT, /* a configuration, document or message that somebody has to fix */
  TC_ERROR_IN_USE,
  TC_ERROR_DAMAGED,
  TC_ERROR_NOT_OURS, /* a file of another program, or of a newer release */
} TcError;

GQuark tc_error_quark (void);

/* As g_set_error(), for a message that quotes a peer. Always returns FALSE. */
gboolean tc_error_set (GError **error, TcError code, const char *format, ...) G_GNUC_PRINTF (3, 4);

/* Sets TC_ERROR_INPUT as "origin:line: message"; line 0 is left out. Always returns FALSE. */
gboolean tc_error_at (GError **error, const char *origin, long line, const char *format, ...)
    G_GNUC_PRINTF (4, 5);
