/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <glib.h>

/* Structs to bytes and back, for this machine's caches. Each function writes the field or reads
 * it, so one list of calls describes both ways. Bad bytes give harmless values, and fail the pack.
 * GVariant would take twenty times as long, and a checkpoint is packed on the main thread.
 */
typedef struct
{
  GByteArray *written; /* NULL when reading */
  const guint8 *next;
  gsize left;
  guint used; /* of what is written */
  gboolean failed;
} TcPack;

/* Raise it when anything is packed or folded differently: the caches are then made anew. */
#define TC_PACK_LAYOUT 5

TcPack tc_pack_begin_writing (void);
GBytes *tc_pack_end_writing (TcPack *self);

/* @bytes must outlive the pack. The end says whether they were sound, and all used. */
TcPack tc_pack_begin_reading (GBytes *bytes);
gboolean tc_pack_end_reading (TcPack *self);

static inline gboolean
tc_pack_is_reading (const TcPack *self)
{
  return self->written == NULL;
}

void tc_pack_int64 (TcPack *self, gint64 *field);
void tc_pack_int (TcPack *self, int *field);
void tc_pack_double (TcPack *self, double *field);
void tc_pack_boolean (TcPack *self, gboolean *field);

/* An enum or a count, from 0 to @last. */
void tc_pack_unsigned (TcPack *self, guint *field, guint last);

/* The string may be NULL. */
void tc_pack_string (TcPack *self, char **field);

/* Before a list: returns @length when writing, and the stored one when reading. */
guint tc_pack_length (TcPack *self, guint length);

/* Reading adds to the array. */
void tc_pack_strings (TcPack *self, GPtrArray *strings);
