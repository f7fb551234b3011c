/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "geo/gazetteer.h"

#include "geo/search-text.h"
#include "geo/shape.h"
#include "mcptt/position.h"

/* Streets are looked for in so many tiles each way at STREET_ZOOM: 30 km in central Europe. */
#define REACH 20
#define STREET_ZOOM 14
#define CLOSEST_ZOOM 15
/* Towns are looked for farther, in the tiles of every so many zoom levels. */
#define TOWN_REACH 6
#define TOWN_ZOOM_STEP 3
#define CACHE_BYTES ((gsize) 32 * 1024 * 1024)
/* Closer than this, two of one name are parts of the same thing. */
#define SAME_THING_M 2000

const char *const tc_match_kind_names[] = {
  [TC_MATCH_COORDINATES] = "coordinates",
  [TC_MATCH_SITE] = "site",
  [TC_MATCH_PLACE] = "place",
  [TC_MATCH_STREET] = "street",
  [TC_MATCH_WATER] = "water",
  [TC_MATCH_POINT_OF_INTEREST] = "poi",
};

typedef struct
{
  const char *name;
  const char *folded;
  TcMatchKind kind;
  TcWorldPoint point;
} Entry;

struct _TcGazetteer
{
  TcStreetMap *streets;
  const TcTileFileInfo *info;
  const GPtrArray *shapes;

  /* The names in the tiles that have been read, so that typing on needs no disk. */
  GMutex lock;
  GHashTable *tiles; /* from a tile's key to its Entries */
  GStringChunk *texts;
  gsize size;
};

typedef struct
{
  TcMatch match;
  TcWorldPoint point;
  TcTextFit fit;
  double distance;
} Hit;

typedef struct
{
  const char *query; /* folded */
  TcWorldPoint near;
  GCancellable *cancellable;
  GArray *hits; /* the best so far, in order */
} Search;

TcGazetteer *
tc_gazetteer_new (TcStreetMap *streets, const TcTileFileInfo *info, const GPtrArray *shapes)
{
  TcGazetteer *self = g_new (TcGazetteer, 1);

  *self = (TcGazetteer){
    .streets = streets,
    .info = info,
    .shapes = shapes,
    .tiles =
        g_hash_table_new_full (g_int64_hash, g_int64_equal, g_free, (GDestroyNotify) g_array_unref),
    .texts = g_string_chunk_new (4096),
  };
  g_mutex_init (&self->lock);
  return self;
}

void
tc_gazetteer_free (TcGazetteer *self)
{
  g_hash_table_unref (self->tiles);
  g_string_chunk_free (self->texts);
  g_mutex_clear (&self->lock);
  g_free (self);
}

static gboolean
is_better (const Hit *a, const Hit *b)
{
  if (a->fit != b->fit)
    return a->fit > b->fit;

  return a->match.kind != b->match.kind ? a->match.kind < b->match.kind : a->distance < b->distance;
}

static void
offer (Search *search, const Entry *entry, TcTextFit fit)
{
  Hit hit = { .match = { .kind = entry->kind,
                         .latitude = tc_world_get_latitude (entry->point.y),
                         .longitude = remainder (tc_world_get_longitude (entry->point.x), 360) },
              .point = entry->point,
              .fit = fit,
              .distance = tc_world_get_distance (entry->point, search->near) };
  double same = tc_world_from_metres (SAME_THING_M, hit.match.latitude);
  guint place = 0;

  for (guint i = search->hits->len; i-- > 0;)
    {
      const Hit *other = &g_array_index (search->hits, Hit, i);

      if (other->match.kind != entry->kind || !g_str_equal (other->match.name, entry->name)
          || tc_world_get_distance (other->point, entry->point) > same)
        continue;
      if (!is_better (&hit, other))
        return;
      g_array_remove_index (search->hits, i);
    }

  while (place < search->hits->len && !is_better (&hit, &g_array_index (search->hits, Hit, place)))
    place++;

  hit.match.name = g_strdup (entry->name);
  g_array_insert_val (search->hits, place, hit);
  g_array_set_size (search->hits, MIN (search->hits->len, TC_MAX_MATCHES));
}

static TcMatchKind
get_kind (const TcFeature *feature)
{
  if (tc_feature_is_road (feature))
    return TC_MATCH_STREET;
  if (feature->class >= TC_CLASS_CITY && feature->class <= TC_CLASS_DISTRICT)
    return TC_MATCH_PLACE;

  return feature->class == TC_CLASS_WATER ? TC_MATCH_WATER : TC_MATCH_POINT_OF_INTEREST;
}

static GArray *
list_entries (TcGazetteer *self, const TcStreetTile *tile)
{
  GArray *entries = g_array_new (FALSE, FALSE, sizeof (Entry));

  self->size += 128;
  for (guint i = 0; tile != NULL && i < tile->named->len; i++)
    {
      const TcFeature *feature = &g_array_index (tile->named, TcFeature, i);
      Entry entry = { .kind = get_kind (feature), .point = tc_feature_get_middle (feature) };
      g_autofree char *folded = NULL;

      if (feature->class == TC_CLASS_HOUSE_NUMBER
          || !tc_world_box_contains (&self->info->bounds, entry.point))
        continue;

      folded = tc_search_text_fold (feature->name);
      entry.name = g_string_chunk_insert (self->texts, feature->name);
      entry.folded = g_string_chunk_insert (self->texts, folded);
      self->size += sizeof entry + strlen (entry.name) + strlen (folded);
      g_array_append_val (entries, entry);
    }

  return entries;
}

/* A damaged tile counts as empty: the map says so where it shows it. */
static const GArray *
get_entries (TcGazetteer *self, TcTileId id)
{
  gint64 key = tc_tile_get_key (id);
  GArray *entries = g_hash_table_lookup (self->tiles, &key);
  g_autoptr (TcStreetTile) tile = NULL;

  if (entries != NULL)
    return entries;

  if (self->size > CACHE_BYTES)
    {
      g_hash_table_remove_all (self->tiles);
      g_string_chunk_clear (self->texts);
      self->size = 0;
    }

  tile = tc_street_map_read_tile (self->streets, id, NULL);
  entries = list_entries (self, tile);
  g_hash_table_insert (self->tiles, g_memdup2 (&key, sizeof key), entries);
  return entries;
}

typedef struct
{
  int first;
  int last;
} Range;

/* The tiles from @min to @max, or as many of them as are in reach of @near. */
static Range
get_range (double min, double max, double near, int zoom, int reach)
{
  Range all = { (int) floor (ldexp (MAX (min, 0), zoom)), (int) ceil (ldexp (max, zoom)) - 1 };
  int first = MAX (MIN ((int) floor (ldexp (near, zoom)) - reach, all.last - 2 * reach), all.first);

  return (Range){ first, MIN (first + 2 * reach, all.last) };
}

static void
search_tiles (TcGazetteer *self, Search *search, int zoom, int reach, gboolean only_places)
{
  const TcWorldBox *bounds = &self->info->bounds;
  double near_x = search->near.x - rint (search->near.x - tc_world_box_get_centre (bounds).x);
  Range columns = get_range (bounds->min.x, bounds->max.x, near_x, zoom, reach);
  Range rows = get_range (bounds->min.y, MIN (bounds->max.y, 1), search->near.y, zoom, reach);

  for (int y = rows.first; y <= rows.last; y++)
    for (int x = columns.first;
         x <= columns.last && !g_cancellable_is_cancelled (search->cancellable); x++)
      {
        const GArray *entries = get_entries (self, (TcTileId){ zoom, x % (1 << zoom), y });

        for (guint i = 0; i < entries->len; i++)
          {
            const Entry *entry = &g_array_index (entries, Entry, i);
            TcTextFit fit = !only_places || entry->kind == TC_MATCH_PLACE
                                ? tc_search_text_match (entry->folded, search->query)
                                : TC_FIT_NONE;

            if (fit != TC_FIT_NONE)
              offer (search, entry, fit);
          }
      }
}

static void
search_streets (TcGazetteer *self, Search *search)
{
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&self->lock);
  int zoom = CLAMP (CLOSEST_ZOOM, self->info->min_zoom, self->info->max_zoom);

  search_tiles (self, search, zoom, zoom > STREET_ZOOM ? 2 * REACH : REACH, FALSE);
  while ((zoom -= TOWN_ZOOM_STEP) >= self->info->min_zoom)
    search_tiles (self, search, zoom, TOWN_REACH, TRUE);
}

static void
search_layers (TcGazetteer *self, Search *search)
{
  const char *name = NULL;
  TcTextFit fit = TC_FIT_NONE;

  for (guint i = 0; i < self->shapes->len; i++)
    {
      const TcFeature *feature = &((TcGeoShape *) self->shapes->pdata[i])->projected;

      if (feature->name != NULL && feature->name != name)
        {
          g_autofree char *folded = tc_search_text_fold (feature->name);

          name = feature->name;
          fit = tc_search_text_match (folded, search->query);
        }

      if (feature->name != NULL && fit != TC_FIT_NONE)
        offer (search,
               &(Entry){ .name = name,
                         .kind = tc_feature_is_road (feature) ? TC_MATCH_STREET : TC_MATCH_SITE,
                         .point = tc_feature_get_middle (feature) },
               fit);
    }
}

static void
search_names (TcGazetteer *self, Search *search, const char *query)
{
  search->query = query;
  if (*query != '\0')
    search_layers (self, search);
  if (*query != '\0' && self->streets != NULL)
    search_streets (self, search);
}

/* Also for a Hit, which begins with one. */
static void
match_clear (gpointer match)
{
  g_free (((TcMatch *) match)->name);
}

GArray *
tc_gazetteer_find (TcGazetteer *self, const char *text, TcWorldPoint near,
                   GCancellable *cancellable)
{
  g_autoptr (GArray) hits = g_array_new (FALSE, FALSE, sizeof (Hit));
  Search search = { .near = near, .cancellable = cancellable, .hits = hits };
  g_autofree char *typed = tc_feature_make_name (text);
  g_autofree char *query = tc_search_text_fold (typed != NULL ? typed : "");
  g_autofree char *head = typed != NULL ? g_strndup (typed, strcspn (typed, ",/&")) : g_strdup ("");
  g_autofree char *folded_head = tc_search_text_fold (head);
  g_autofree char *street = tc_search_text_drop_numbers (folded_head);
  GArray *matches = g_array_new (FALSE, FALSE, sizeof (TcMatch));
  McpttPosition position;

  g_array_set_clear_func (hits, match_clear);
  g_array_set_clear_func (matches, match_clear);
  if (typed != NULL && tc_search_text_parse_position (typed, &position))
    return g_array_append_vals (matches,
                                &(TcMatch){ .name = mcptt_position_describe (&position),
                                            .kind = TC_MATCH_COORDINATES,
                                            .latitude = position.latitude,
                                            .longitude = position.longitude },
                                1);

  /* Tiles do not tie a number to its street, so an address or a corner leads to the first street.
   */
  search_names (self, &search, query);
  if (hits->len == 0 && !g_str_equal (street, query))
    search_names (self, &search, street);

  for (guint i = 0; i < hits->len; i++)
    {
      g_array_append_val (matches, g_array_index (hits, Hit, i).match);
      g_array_index (hits, Hit, i).match.name = NULL;
    }

  return matches;
}
