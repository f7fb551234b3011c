/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "desk/board/pack.h"

#include <string.h>

#define SPARE 512

TcPack
tc_pack_begin_writing (void)
{
  return (TcPack){ .written = g_byte_array_new () };
}

GBytes *
tc_pack_end_writing (TcPack *self)
{
  g_byte_array_set_size (self->written, self->used);
  return g_byte_array_free_to_bytes (g_steal_pointer (&self->written));
}

TcPack
tc_pack_begin_reading (GBytes *bytes)
{
  TcPack self = { NULL };

  if (bytes != NULL)
    self.next = g_bytes_get_data (bytes, &self.left);

  return self;
}

gboolean
tc_pack_end_reading (TcPack *self)
{
  return !self->failed && self->left == 0;
}

/* The array grows ahead of the fields: g_byte_array_append() would cost more than all the rest. */
static inline void
write_bytes (TcPack *self, gconstpointer field, guint size)
{
  if (self->written->len - self->used < size)
    g_byte_array_set_size (self->written, self->used + size + SPARE);

  memcpy (self->written->data + self->used, field, size);
  self->used += size;
}

static inline void
pack_bytes (TcPack *self, gpointer field, guint size)
{
  if (!tc_pack_is_reading (self))
    write_bytes (self, field, size);
  else if (self->failed || self->next == NULL || size > self->left)
    {
      self->failed = TRUE;
      memset (field, 0, size);
    }
  else
    {
      memcpy (field, self->next, size);
      self->next += size;
      self->left -= size;
    }
}

void
tc_pack_int64 (TcPack *self, gint64 *field)
{
  pack_bytes (self, field, sizeof *field);
}

void
tc_pack_int (TcPack *self, int *field)
{
  pack_bytes (self, field, sizeof *field);
}

void
tc_pack_double (TcPack *self, double *field)
{
  pack_bytes (self, field, sizeof *field);
}

void
tc_pack_unsigned (TcPack *self, guint *field, guint last)
{
  pack_bytes (self, field, sizeof *field);
  if (tc_pack_is_reading (self) && *field > last)
    {
      self->failed = TRUE;
      *field = 0;
    }
}

void
tc_pack_boolean (TcPack *self, gboolean *field)
{
  guint8 byte = *field != FALSE;

  pack_bytes (self, &byte, sizeof byte);
  *field = byte != 0;
}

guint
tc_pack_length (TcPack *self, guint length)
{
  /* Each item takes a byte at least, so a bad length cannot ask for much memory. */
  tc_pack_unsigned (self, &length, (guint) MIN (self->left, G_MAXUINT));
  return length;
}

void
tc_pack_string (TcPack *self, char **field)
{
  guint size = tc_pack_length (self, *field != NULL ? (guint) strlen (*field) + 1 : 0);

  if (tc_pack_is_reading (self))
    {
      g_free (*field);
      *field = size > 0 ? g_malloc0 (size) : NULL;
    }

  if (*field != NULL)
    pack_bytes (self, *field, size - 1);
}

void
tc_pack_strings (TcPack *self, GPtrArray *strings)
{
  for (guint i = 0, length = tc_pack_length (self, strings->len); i < length; i++)
    {
      char *text = tc_pack_is_reading (self) ? NULL : strings->pdata[i];

      tc_pack_string (self, &text);
      if (tc_pack_is_reading (self) && text != NULL)
        g_ptr_array_add (strings, text);
    }
}
