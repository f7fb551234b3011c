/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "geo/street-tile.h"

#include "geo/street-schema.h"

/* A feature whose arrays may still move. */
typedef struct
{
  TcFeature feature;
  guint first_point;
  guint first_path;
  gboolean is_painted;
} Draft;

/* One line of a named road. */
typedef struct
{
  TcFeature road;
  guint first_point;
  guint n_points;
  gboolean is_taken;
} Piece;

typedef struct
{
  Piece *piece;
  TcWorldPoint point;
  gboolean is_last;
} PieceEnd;

typedef struct
{
  TcStreetTile *tile;
  const char *layer_name;
  const TcSchemaLayer *layer;
  GArray *drafts;
  GArray *pieces;
} Builder;

static TcWorldPoint
get_point (const Builder *builder, guint index)
{
  return g_array_index (builder->tile->points, TcWorldPoint, index);
}

static const char *
keep_name (Builder *builder, const char *name)
{
  builder->tile->size += strlen (name);
  return g_string_chunk_insert_const (builder->tile->names, name);
}

static Draft
start_draft (const Builder *builder, TcFeature feature)
{
  return (Draft){ .feature = feature,
                  .first_point = builder->tile->points->len,
                  .first_path = builder->tile->path_ends->len };
}

/* Gives it all the points and paths that have been added since its start. */
static void
measure_draft (const Builder *builder, Draft *draft)
{
  draft->feature.n_paths = builder->tile->path_ends->len - draft->first_path;
  draft->feature.box = TC_WORLD_BOX_EMPTY;
  for (guint i = draft->first_point; i < builder->tile->points->len; i++)
    tc_world_box_add (&draft->feature.box, get_point (builder, i));
}

static void
add_single_path (Builder *builder, TcFeature feature, const TcWorldPoint *points, guint n_points)
{
  Draft draft = start_draft (builder, feature);

  g_array_append_vals (builder->tile->points, points, n_points);
  g_array_append_val (builder->tile->path_ends, n_points);
  measure_draft (builder, &draft);
  g_array_append_val (builder->drafts, draft);
}

static void
add_pieces (Builder *builder, const Draft *road)
{
  const guint *ends = &g_array_index (builder->tile->path_ends, guint, road->first_path);

  for (guint i = 0, start = 0; i < road->feature.n_paths; start = ends[i++])
    g_array_append_vals (builder->pieces,
                         &(Piece){ .road = road->feature,
                                   .first_point = road->first_point + start,
                                   .n_points = ends[i] - start },
                         1);
}

static void
add_feature (Builder *builder, const TcMvtFeature *source, const TcSchemaReading *reading)
{
  TcStreetTile *tile = builder->tile;
  Draft draft = start_draft (builder, (TcFeature){ .kind = tc_mvt_feature_get_kind (source),
                                                   .class = reading->class,
                                                   .is_tunnel = reading->is_tunnel });

  if (!tc_mvt_feature_read_geometry (source, &tile->box, tile->points, tile->path_ends))
    return;

  measure_draft (builder, &draft);
  draft.is_painted = reading->is_painted;
  draft.feature.name = reading->name != NULL ? keep_name (builder, reading->name) : NULL;
  if (draft.feature.name != NULL && tc_feature_is_road (&draft.feature))
    {
      add_pieces (builder, &draft);
      draft.feature.name = NULL;
    }
  if (draft.is_painted || draft.feature.name != NULL)
    g_array_append_val (builder->drafts, draft);

  if (reading->house_number != NULL)
    {
      TcWorldPoint door = draft.feature.kind == TC_GEO_POINT
                              ? get_point (builder, draft.first_point)
                              : tc_world_box_get_centre (&draft.feature.box);

      add_single_path (builder,
                       (TcFeature){ .kind = TC_GEO_POINT,
                                    .class = TC_CLASS_HOUSE_NUMBER,
                                    .name = keep_name (builder, reading->house_number) },
                       &door, 1);
    }
}

static void
on_feature (const TcMvtFeature *source, gpointer data)
{
  Builder *builder = data;
  TcSchemaReading reading;

  if (builder->layer_name != tc_mvt_feature_get_layer (source))
    {
      builder->layer_name = tc_mvt_feature_get_layer (source);
      builder->layer = tc_street_schema_find_layer (builder->layer_name);
    }
  if (builder->layer == NULL)
    return;

  reading = tc_street_schema_read (builder->layer, source);
  if (reading.is_painted || reading.name != NULL || reading.house_number != NULL)
    add_feature (builder, source, &reading);

  g_free (reading.name);
  g_free (reading.house_number);
}

static guint
hash_end (gconstpointer data)
{
  const PieceEnd *end = data;
  double mixed = end->point.x + end->point.y * G_PI;

  return g_double_hash (&mixed) ^ g_direct_hash (end->piece->road.name);
}

static gboolean
ends_meet (gconstpointer a, gconstpointer b)
{
  const PieceEnd *one = a;
  const PieceEnd *other = b;

  return one->point.x == other->point.x && one->point.y == other->point.y
         && one->piece->road.name == other->piece->road.name
         && one->piece->road.class == other->piece->road.class
         && one->piece->road.is_tunnel == other->piece->road.is_tunnel;
}

/* For each of the @ends, which come in pairs, the index of one that it meets, or -1. */
static int *
pair_ends (const PieceEnd *ends, guint count)
{
  g_autoptr (GHashTable) waiting = g_hash_table_new (hash_end, ends_meet);
  int *partners = g_new (int, count);

  for (guint i = 0; i < count; i++)
    {
      const PieceEnd *other = g_hash_table_lookup (waiting, &ends[i]);

      partners[i] = other != NULL ? (int) (other - ends) : -1;
      if (other != NULL)
        {
          partners[other - ends] = (int) i;
          g_hash_table_remove (waiting, other);
        }
      else
        g_hash_table_add (waiting, (gpointer) &ends[i]);
    }

  return partners;
}

static void
add_chain (Builder *builder, const PieceEnd *ends, const int *partners, int first)
{
  g_autoptr (GArray) line = g_array_new (FALSE, FALSE, sizeof (TcWorldPoint));

  for (int at = first; at >= 0 && !ends[at].piece->is_taken; at = partners[at ^ 1])
    {
      Piece *piece = ends[at].piece;

      piece->is_taken = TRUE;
      for (guint i = line->len > 0; i < piece->n_points; i++)
        {
          TcWorldPoint point = get_point (
              builder, piece->first_point + (ends[at].is_last ? piece->n_points - 1 - i : i));

          g_array_append_val (line, point);
        }
    }

  add_single_path (builder, ends[first].piece->road, &g_array_index (line, TcWorldPoint, 0),
                   line->len);
}

/* A street comes cut up at every junction, into pieces that are too short for its name. */
static void
join_pieces (Builder *builder)
{
  guint count = 2 * builder->pieces->len;
  g_autofree PieceEnd *ends = g_new (PieceEnd, count);
  g_autofree int *partners = NULL;

  for (guint i = 0; i < count; i++)
    {
      Piece *piece = &g_array_index (builder->pieces, Piece, i / 2);
      guint index = piece->first_point + i % 2 * (piece->n_points - 1);

      ends[i] =
          (PieceEnd){ .piece = piece, .point = get_point (builder, index), .is_last = i % 2 == 1 };
    }

  /* From the loose ends first. What is left then runs in circles. */
  partners = pair_ends (ends, count);
  for (int circles = FALSE; circles <= TRUE; circles++)
    for (guint i = 0; i < count; i++)
      if (!ends[i].piece->is_taken && (circles || partners[i] < 0))
        add_chain (builder, ends, partners, (int) i);
}

static void
finish (Builder *builder)
{
  TcStreetTile *tile = builder->tile;

  for (guint i = 0; i < builder->drafts->len; i++)
    {
      Draft *draft = &g_array_index (builder->drafts, Draft, i);

      draft->feature.points = &g_array_index (tile->points, TcWorldPoint, draft->first_point);
      draft->feature.path_ends = &g_array_index (tile->path_ends, guint, draft->first_path);
      if (draft->is_painted)
        g_array_append_val (tile->painted, draft->feature);
      if (draft->feature.name != NULL)
        g_array_append_val (tile->named, draft->feature);
    }

  tile->size += 4096 + (tile->painted->len + tile->named->len) * sizeof (TcFeature)
                + tile->points->len * sizeof (TcWorldPoint) + tile->path_ends->len * sizeof (guint);
}

TcStreetTile *
tc_street_tile_decode (GBytes *mvt, TcTileId id, GError **error)
{
  g_autoptr (TcStreetTile) self = g_atomic_rc_box_new (TcStreetTile);
  g_autoptr (GArray) drafts = g_array_new (FALSE, FALSE, sizeof (Draft));
  g_autoptr (GArray) pieces = g_array_new (FALSE, FALSE, sizeof (Piece));
  Builder builder = { .tile = self, .drafts = drafts, .pieces = pieces };

  *self = (TcStreetTile){ .box = tc_tile_get_box (id),
                          .painted = g_array_new (FALSE, FALSE, sizeof (TcFeature)),
                          .named = g_array_new (FALSE, FALSE, sizeof (TcFeature)),
                          .points = g_array_new (FALSE, FALSE, sizeof (TcWorldPoint)),
                          .path_ends = g_array_new (FALSE, FALSE, sizeof (guint)),
                          .names = g_string_chunk_new (1024) };
  if (!tc_mvt_read (mvt, on_feature, &builder, error))
    return NULL;

  join_pieces (&builder);
  finish (&builder);
  return g_steal_pointer (&self);
}

TcStreetTile *
tc_street_tile_ref (TcStreetTile *self)
{
  return g_atomic_rc_box_acquire (self);
}

static void
street_tile_clear (gpointer data)
{
  TcStreetTile *self = data;

  g_array_unref (self->painted);
  g_array_unref (self->named);
  g_array_unref (self->points);
  g_array_unref (self->path_ends);
  g_string_chunk_free (self->names);
}

void
tc_street_tile_unref (TcStreetTile *self)
{
  g_atomic_rc_box_release_full (self, street_tile_clear);
}
