/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "media/amr.h"

#define REQUEST_BITS 4
#define ENTRY_BITS 6 /* "another follows", the type, and "undamaged" */
#define FOLLOWS_BIT 0x20
#define ENTRY_SHIFT 2 /* from an entry to a frame's first byte */
#define TYPE_SHIFT 3
#define UNDAMAGED_BIT 0x04
#define RESERVED (-1)

static const int frame_bits[16] = { 132, 177, 253,      285,      317,      365,      397, 461,
                                    477, 40,  RESERVED, RESERVED, RESERVED, RESERVED, 0,   0 };

/* A place in a payload. The octet-aligned layout pads each item to a whole byte. */
typedef struct
{
  gsize bit;
  gboolean is_aligned;
} Cursor;

static void
end_item (Cursor *cursor)
{
  if (cursor->is_aligned)
    cursor->bit = (cursor->bit + 7) / 8 * 8;
}

/* Copies an item of @count bits to the start of @out. FALSE if the payload is too short. */
static gboolean
read_item (Cursor *cursor, const guint8 *bytes, gsize size, guint count, guint8 *out)
{
  if (cursor->bit + count > size * 8)
    return FALSE;

  for (guint taken; count > 0; count -= taken, cursor->bit += taken)
    {
      gsize at = cursor->bit / 8;
      guint window = (guint) bytes[at] << 8 | (at + 1 < size ? bytes[at + 1] : 0);

      taken = MIN (count, 8);
      *out++ = (guint8) (window >> (8 - cursor->bit % 8) & 0xff00 >> taken);
    }

  end_item (cursor);
  return TRUE;
}

/* The reverse, into zeroed @bytes. */
static void
write_item (Cursor *cursor, guint8 *bytes, guint count, const guint8 *item)
{
  for (guint taken; count > 0; count -= taken, cursor->bit += taken)
    {
      guint offset = cursor->bit % 8;
      guint8 value;

      taken = MIN (count, 8);
      value = (guint8) (*item++ & 0xff00 >> taken);
      bytes[cursor->bit / 8] |= value >> offset;
      if (offset + taken > 8)
        bytes[cursor->bit / 8 + 1] |= (guint8) (value << (8 - offset));
    }

  end_item (cursor);
}

TcAmrFrame
tc_amr_frame_make_empty (TcAmrType type)
{
  return (TcAmrFrame){ { (guint8) (type << TYPE_SHIFT | UNDAMAGED_BIT) } };
}

TcAmrType
tc_amr_frame_get_type (const TcAmrFrame *self)
{
  return self->bytes[0] >> TYPE_SHIFT & 0x0f;
}

gboolean
tc_amr_frame_is_damaged (const TcAmrFrame *self)
{
  return (self->bytes[0] & UNDAMAGED_BIT) == 0;
}

static int
count_bits (const TcAmrFrame *frame)
{
  return frame_bits[tc_amr_frame_get_type (frame)];
}

gsize
tc_amr_frame_get_size (const TcAmrFrame *self)
{
  return count_bits (self) != RESERVED ? 1 + (gsize) (count_bits (self) + 7) / 8 : 0;
}

static gboolean
unpack_as (TcAmrPayload *self, McpttLayout layout, const guint8 *bytes, gsize size)
{
  Cursor cursor = { .is_aligned = layout == MCPTT_LAYOUT_OCTET_ALIGNED };
  guint8 item = 0;

  if (!read_item (&cursor, bytes, size, REQUEST_BITS, &item))
    return FALSE;

  self->mode_request = item >> (8 - REQUEST_BITS);
  self->n_frames = 0;
  do
    {
      if (self->n_frames == TC_AMR_MAX_FRAMES
          || !read_item (&cursor, bytes, size, ENTRY_BITS, &item))
        return FALSE;
      self->frames[self->n_frames++] = (TcAmrFrame){ { item & ~(FOLLOWS_BIT << ENTRY_SHIFT) } };
    }
  while ((item & FOLLOWS_BIT << ENTRY_SHIFT) != 0);

  for (TcAmrFrame *frame = self->frames; frame < self->frames + self->n_frames; frame++)
    if (count_bits (frame) == RESERVED
        || !read_item (&cursor, bytes, size, (guint) count_bits (frame), frame->bytes + 1))
      return FALSE;

  return (cursor.bit + 7) / 8 == size;
}

gboolean
tc_amr_unpack (TcAmrPayload *self, McpttLayout *layout, const guint8 *bytes, gsize size)
{
  for (McpttLayout candidate = 0; candidate < MCPTT_LAYOUT_UNKNOWN; candidate++)
    if ((*layout == candidate || *layout == MCPTT_LAYOUT_UNKNOWN)
        && unpack_as (self, candidate, bytes, size))
      {
        /* A payload without speech can fit both. */
        if (tc_amr_frame_get_type (self->frames) <= TC_AMR_SID)
          *layout = candidate;
        return TRUE;
      }

  return FALSE;
}

gsize
tc_amr_pack (const TcAmrPayload *self, McpttLayout layout, guint8 out[TC_AMR_MAX_PAYLOAD_SIZE])
{
  Cursor cursor = { .is_aligned = layout == MCPTT_LAYOUT_OCTET_ALIGNED };
  guint8 item = (guint8) (self->mode_request << (8 - REQUEST_BITS));

  memset (out, 0, TC_AMR_MAX_PAYLOAD_SIZE);
  write_item (&cursor, out, REQUEST_BITS, &item);
  for (guint i = 0; i < self->n_frames; i++)
    {
      item = self->frames[i].bytes[0] | (i + 1 < self->n_frames ? FOLLOWS_BIT << ENTRY_SHIFT : 0);
      write_item (&cursor, out, ENTRY_BITS, &item);
    }
  for (guint i = 0; i < self->n_frames; i++)
    write_item (&cursor, out, (guint) MAX (count_bits (&self->frames[i]), 0),
                self->frames[i].bytes + 1);

  return (cursor.bit + 7) / 8;
}

guint
tc_amr_choose_mode (guint mode_set, guint mode_request)
{
  guint allowed = mode_set != 0 ? mode_set : (2U << TC_AMR_HIGHEST_MODE) - 1;
  int mode = g_bit_nth_msf (allowed, (int) MIN (mode_request, TC_AMR_HIGHEST_MODE) + 1);

  return (guint) (mode >= 0 ? mode : g_bit_nth_lsf (allowed, -1));
}
