/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <glib.h>

/* Finds the parts of a message's body, and joins parts into one. */

typedef struct
{
  const char *type;
  GBytes *data; /* NULL if there is no such part */
} TcMimePart;

/* The first part of media type @wanted, however deep in multiparts, or NULL. Its transfer
 * encoding is undone, and a legacy charset made UTF-8. @content_type and @body may be NULL. */
GBytes *tc_mime_find (const char *content_type, GBytes *body, const char *wanted);
/* Likewise for several types in one pass. The caller unrefs the data that this fills in. */
void tc_mime_find_parts (const char *content_type, GBytes *body, TcMimePart *parts, gsize n_parts);

/* What a person would read in all the parts, with every encoding undone. @content_type and
 * @transfer_encoding may be NULL. */
char *tc_mime_to_text (const char *content_type, const char *transfer_encoding, GBytes *body);

/* The only part as it is, or a multipart/mixed of several. NULL if there is none. */
GBytes *tc_mime_join (const TcMimePart *parts, gsize n_parts, char **out_content_type);
