/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <glib.h>

/* The headers and body that a caller adds to a request or a response. Start it as { NULL }. */
typedef struct
{
  GString *headers;
  char *type; /* NULL if the headers name it */
  GBytes *body;
} TcSipContent;

/* Line breaks in the value become spaces, so that it cannot start another header. */
void tc_sip_content_add_header (TcSipContent *self, const char *name, const char *format, ...)
    G_GNUC_PRINTF (3, 4);

void tc_sip_content_set_body (TcSipContent *self, const char *type, GBytes *body);

/* Adds all of @other, which may be NULL. */
void tc_sip_content_append (TcSipContent *self, const TcSipContent *other);
void tc_sip_content_clear (TcSipContent *self);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (TcSipContent, tc_sip_content_clear)
