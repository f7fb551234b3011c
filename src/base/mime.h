/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <glib.h>

/* The first part of media type @wanted, however deep in multiparts, or NULL. Its transfer
 * encoding is undone, and a legacy charset made UTF-8. @content_type and @body may be NULL. */
GBytes *tc_mime_find (const char *content_type, GBytes *body, const char *wanted);

typedef struct
{
  const char *type;
  GBytes *data; /* NULL leaves the part out */
} TcMimePart;

/* The only part as it is, or a multipart/mixed of several. NULL if there is none. */
GBytes *tc_mime_join (const TcMimePart *parts, gsize n_parts, char **out_content_type);
