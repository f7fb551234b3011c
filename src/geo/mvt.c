/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "geo/mvt.h"

#include <glib/gi18n.h>

#include "base/error.h"
#include "geo/generated/vector-tile.pb-c.h"

/* Two bytes of a tile can ask for a hundred. Central Paris takes a tenth of this. */
#define MAX_UNPACKED_BYTES ((gsize) 64 * 1024 * 1024)
#define BLOCK_SIZE ((gsize) 64 * 1024)
#define ALIGNMENT 8

typedef enum
{
  COMMAND_MOVE_TO = 1,
  COMMAND_LINE_TO = 2,
  COMMAND_CLOSE_PATH = 7
} Command;

struct _TcMvtFeature
{
  const TcPb__Layer *layer;
  const TcPb__Feature *message;
};

/* Memory for protobuf-c that has a limit, and is freed all at once. */
typedef struct
{
  GPtrArray *blocks;
  guint8 *next;
  gsize left;
  gsize total;
} Arena;

static void *
arena_allocate (void *data, size_t wanted)
{
  Arena *arena = data;
  gsize size = (MIN (wanted, MAX_UNPACKED_BYTES) / ALIGNMENT + 1) * ALIGNMENT;

  if (size > arena->left)
    {
      arena->total += MAX (size, BLOCK_SIZE);
      if (arena->total > MAX_UNPACKED_BYTES)
        return NULL;

      arena->left = MAX (size, BLOCK_SIZE);
      arena->next = g_malloc (arena->left);
      g_ptr_array_add (arena->blocks, arena->next);
    }

  arena->left -= size;
  arena->next += size;
  return arena->next - size;
}

static void
arena_keep (void *data, void *pointer)
{
}

gboolean
tc_mvt_read (GBytes *tile, TcMvtFunc func, gpointer data, GError **error)
{
  g_autoptr (GPtrArray) blocks = g_ptr_array_new_with_free_func (g_free);
  Arena arena = { .blocks = blocks };
  ProtobufCAllocator allocator = { .alloc = arena_allocate,
                                   .free = arena_keep,
                                   .allocator_data = &arena };
  const TcPb__Tile *message;

  g_return_val_if_fail (tile != NULL && func != NULL, FALSE);

  message =
      tc_pb__tile__unpack (&allocator, g_bytes_get_size (tile), g_bytes_get_data (tile, NULL));
  if (message == NULL)
    return tc_error_set (error, TC_ERROR_INPUT, "%s",
                         arena.total > MAX_UNPACKED_BYTES
                             ? _ ("a tile unpacks to over the limit of 64 MiB")
                             : _ ("a vector tile is damaged"));

  for (gsize i = 0; i < message->n_layers; i++)
    {
      const TcPb__Layer *layer = message->layers[i];

      for (gsize j = 0; layer->name != NULL && layer->extent > 0 && j < layer->n_features; j++)
        if (layer->features[j]->type >= 1 && layer->features[j]->type <= 3)
          func (&(TcMvtFeature){ .layer = layer, .message = layer->features[j] }, data);
    }

  return TRUE;
}

const char *
tc_mvt_feature_get_layer (const TcMvtFeature *self)
{
  return self->layer->name;
}

TcGeoKind
tc_mvt_feature_get_kind (const TcMvtFeature *self)
{
  static const TcGeoKind kinds[] = { [1] = TC_GEO_POINT, [2] = TC_GEO_LINE, [3] = TC_GEO_POLYGON };

  return kinds[self->message->type];
}

static const TcPb__Value *
find_value (const TcMvtFeature *self, const char *key)
{
  const TcPb__Layer *layer = self->layer;
  const guint32 *tags = self->message->tags;

  for (gsize i = 0; i + 1 < self->message->n_tags; i += 2)
    if (tags[i] < layer->n_keys && tags[i + 1] < layer->n_values && *layer->keys[tags[i]] == *key
        && strcmp (layer->keys[tags[i]], key) == 0)
      return layer->values[tags[i + 1]];

  return NULL;
}

const char *
tc_mvt_feature_get_string (const TcMvtFeature *self, const char *key)
{
  const TcPb__Value *value = find_value (self, key);

  return value != NULL ? value->text : NULL;
}

char *
tc_mvt_feature_dup_text (const TcMvtFeature *self, const char *key)
{
  const TcPb__Value *value = find_value (self, key);
  char number[G_ASCII_DTOSTR_BUF_SIZE];

  if (value == NULL)
    return NULL;
  if (value->has_single)
    return g_strdup (g_ascii_formatd (number, sizeof number, "%.7g", value->single));
  if (value->has_real)
    return g_strdup (g_ascii_formatd (number, sizeof number, "%.15g", value->real));
  if (value->has_integer || value->has_zigzag)
    return g_strdup_printf ("%" G_GINT64_FORMAT,
                            value->has_integer ? value->integer : value->zigzag);
  if (value->has_natural)
    return g_strdup_printf ("%" G_GUINT64_FORMAT, value->natural);
  if (value->has_flag)
    return g_strdup (value->flag ? "true" : "false");

  return tc_feature_make_name (value->text);
}

gboolean
tc_mvt_feature_get_flag (const TcMvtFeature *self, const char *key)
{
  const TcPb__Value *value = find_value (self, key);

  if (value != NULL && value->text != NULL)
    return !g_strv_contains ((const char *[]){ "", "0", "false", "no", NULL }, value->text);

  return value != NULL
         && (value->flag || value->integer != 0 || value->natural != 0 || value->zigzag != 0);
}

static double
unzigzag (guint32 step)
{
  return (step & 1) != 0 ? -1.0 - (step >> 1) : step >> 1;
}

static gboolean
run_commands (const TcMvtFeature *self, const TcWorldBox *box, GArray *points, GArray *path_ends)
{
  const guint32 *words = self->message->geometry;
  gsize length = self->message->n_geometry;
  gboolean is_points = tc_mvt_feature_get_kind (self) == TC_GEO_POINT;
  double unit = (box->max.x - box->min.x) / self->layer->extent;
  TcWorldPoint cursor = { 0 };
  guint n_points = 0;

  for (gsize i = 0; i < length;)
    {
      Command command = words[i] & 7;
      guint count = words[i++] >> 3;

      /* Rings are closed by whoever uses them. */
      if (command == COMMAND_CLOSE_PATH)
        continue;
      if (count > (length - i) / 2
          || (command != COMMAND_MOVE_TO && (command != COMMAND_LINE_TO || n_points == 0)))
        return FALSE;

      for (; count > 0; count--, i += 2, n_points++)
        {
          if (command == COMMAND_MOVE_TO && n_points > 0 && !is_points)
            g_array_append_val (path_ends, n_points);

          cursor.x += unzigzag (words[i]);
          cursor.y += unzigzag (words[i + 1]);
          g_array_append_vals (
              points, &(TcWorldPoint){ box->min.x + cursor.x * unit, box->min.y + cursor.y * unit },
              1);
        }
    }

  g_array_append_val (path_ends, n_points);
  return n_points > 0;
}

gboolean
tc_mvt_feature_read_geometry (const TcMvtFeature *self, const TcWorldBox *box, GArray *points,
                              GArray *path_ends)
{
  guint n_points = points->len;
  guint n_paths = path_ends->len;

  if (run_commands (self, box, points, path_ends))
    return TRUE;

  g_array_set_size (points, n_points);
  g_array_set_size (path_ends, n_paths);
  return FALSE;
}
