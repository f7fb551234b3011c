/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "geo/address.h"

#include <glib/gi18n.h>

#include "geo/shape.h"

/* All in metres. */
#define FARTHEST_STREET 1000
#define ON_STREET 25
#define FARTHEST_HOUSE 50
#define FARTHEST_DISTRICT 1000
#define FARTHEST_TOWN 10000
/* Help comes by road, above ground. These count as so much farther away than they are. */
#define PATH_HANDICAP 20
#define TUNNEL_HANDICAP 40
/* A house that is not this much nearer to one street than to the next might belong to either. */
#define CORNER_MARGIN 5
#define MAX_HOUSES 16

#define TOWN_ZOOM 10
#define CLOSEST_ZOOM 16

typedef struct
{
  TcWorldPoint here;
  double metre;        /* in the world's units */
  GPtrArray *features; /* the named ones around here */
  GPtrArray *tiles;    /* which own them */
} Surroundings;

static void
consider (Surroundings *around, const TcFeature *feature, const TcWorldBox *box)
{
  double shift = tc_world_box_get_shift (&feature->box, box);

  if (feature->name != NULL && tc_world_box_meets (&feature->box, shift, box))
    g_ptr_array_add (around->features, (gpointer) feature);
}

static gboolean
add_tiles (Surroundings *around, TcSiteMap *map, int zoom, double metres, GError **error)
{
  const TcTileFileInfo *info = tc_tile_file_get_info (map->tiles_file);
  TcWorldBox box = tc_world_box_around (around->here, metres * around->metre);
  GError *cause = NULL;
  GPtrArray *tiles = tc_street_map_get_tiles (map->streets, &box,
                                              CLAMP (zoom, info->min_zoom, info->max_zoom), &cause);

  for (guint i = 0; i < tiles->len; i++)
    {
      const GArray *named = ((TcStreetTile *) tiles->pdata[i])->named;

      for (guint j = 0; j < named->len; j++)
        consider (around, &g_array_index (named, TcFeature, j), &box);
    }

  g_ptr_array_extend_and_steal (around->tiles, tiles);
  if (cause != NULL)
    g_propagate_error (error, cause);

  return cause == NULL;
}

static double
measure (const Surroundings *around, const TcFeature *feature, TcWorldPoint from)
{
  return tc_feature_get_distance (feature, from, NULL) / around->metre;
}

static double
get_handicap (const TcFeature *road)
{
  return (road->class == TC_CLASS_PATH || road->class == TC_CLASS_SITE_LINE ? PATH_HANDICAP : 0)
         + (road->is_tunnel ? TUNNEL_HANDICAP : 0);
}

static const TcFeature *
find_street (const Surroundings *around)
{
  const TcFeature *street = NULL;
  double best = FARTHEST_STREET;

  for (guint i = 0; i < around->features->len; i++)
    {
      const TcFeature *road = around->features->pdata[i];
      double score = tc_feature_is_road (road)
                         ? measure (around, road, around->here) + get_handicap (road)
                         : G_MAXDOUBLE;

      if (score < best)
        {
          best = score;
          street = road;
        }
    }

  return street;
}

/* Tiles do not say which street a number belongs to, so it must plainly stand by this one. */
static gboolean
stands_by (const Surroundings *around, const TcFeature *house, const char *street)
{
  double to_street = G_MAXDOUBLE;
  double to_others = G_MAXDOUBLE;

  for (guint i = 0; i < around->features->len; i++)
    {
      const TcFeature *road = around->features->pdata[i];

      if (tc_feature_is_road (road))
        {
          double *least = g_str_equal (road->name, street) ? &to_street : &to_others;
          double metres = measure (around, road, house->points[0]) + get_handicap (road);

          *least = MIN (*least, metres);
        }
    }

  return to_street + CORNER_MARGIN < to_others;
}

static const TcFeature *
find_nearest (const Surroundings *around, TcFeatureClass first, TcFeatureClass last, double metres)
{
  const TcFeature *nearest = NULL;

  for (guint i = 0; i < around->features->len; i++)
    {
      const TcFeature *feature = around->features->pdata[i];

      if (feature->class >= first && feature->class <= last
          && measure (around, feature, around->here) < metres)
        {
          metres = measure (around, feature, around->here);
          nearest = feature;
        }
    }

  return nearest;
}

static const char *
find_number (Surroundings *around, const char *street)
{
  for (int tries = 0; tries < MAX_HOUSES; tries++)
    {
      const TcFeature *house =
          find_nearest (around, TC_CLASS_HOUSE_NUMBER, TC_CLASS_HOUSE_NUMBER, FARTHEST_HOUSE);

      if (house == NULL || stands_by (around, house, street))
        return house != NULL ? house->name : NULL;

      g_ptr_array_remove (around->features, (gpointer) house);
    }

  return NULL;
}

static const char *
find_locality (Surroundings *around, TcSiteMap *map)
{
  const TcFeature *place =
      find_nearest (around, TC_CLASS_CITY, TC_CLASS_DISTRICT, FARTHEST_DISTRICT);
  const TcFeature *district =
      find_nearest (around, TC_CLASS_DISTRICT, TC_CLASS_DISTRICT, FARTHEST_DISTRICT);

  if (district != NULL)
    return district->name;
  if (place == NULL && add_tiles (around, map, TOWN_ZOOM, FARTHEST_TOWN, NULL))
    place = find_nearest (around, TC_CLASS_CITY, TC_CLASS_TOWN, FARTHEST_TOWN);

  return place != NULL ? place->name : NULL;
}

TcAddress *
tc_site_map_reverse_geocode (TcSiteMap *self, const McpttPosition *position, GError **error)
{
  g_autoptr (GPtrArray) features = g_ptr_array_new ();
  g_autoptr (GPtrArray) tiles =
      g_ptr_array_new_with_free_func ((GDestroyNotify) tc_street_tile_unref);
  Surroundings around = { .features = features, .tiles = tiles };
  const TcFeature *street;
  gboolean has_streets;
  TcAddress *address;
  TcWorldBox box;

  g_return_val_if_fail (self != NULL && position != NULL, NULL);

  if (position->fix != MCPTT_FIX_KNOWN)
    return g_new0 (TcAddress, 1);

  around.here = tc_world_from_degrees (position->latitude, position->longitude);
  around.metre = tc_world_from_metres (1, position->latitude);
  box = tc_world_box_around (around.here, FARTHEST_STREET * around.metre);

  /* Beyond the file's bounds, the nearest street is not in it. */
  has_streets = tc_site_map_has_streets_at (self, around.here);
  if (has_streets && !add_tiles (&around, self, CLOSEST_ZOOM, FARTHEST_STREET, error))
    return NULL;
  for (guint i = 0; i < self->layers->len; i++)
    consider (&around, &((TcGeoShape *) self->layers->pdata[i])->projected, &box);

  address = g_new0 (TcAddress, 1);
  street = find_street (&around);
  if (street != NULL)
    {
      address->street = g_strdup (street->name);
      address->street_m = (guint) lround (measure (&around, street, around.here));
    }
  if (street != NULL && address->street_m <= ON_STREET)
    address->number = g_strdup (find_number (&around, street->name));
  if (has_streets)
    address->locality = g_strdup (find_locality (&around, self));

  return address;
}

void
tc_address_free (TcAddress *self)
{
  g_free (self->street);
  g_free (self->number);
  g_free (self->locality);
  g_free (self);
}

char *
tc_address_describe (const TcAddress *self)
{
  g_return_val_if_fail (self != NULL, NULL);

  if (self->street != NULL && self->street_m > ON_STREET)
    /* Translators: the caller's distance from a street. */
    return g_strdup_printf (_ ("%u m from %s"), (self->street_m + 5) / 10 * 10, self->street);
  if (self->street != NULL && self->number != NULL)
    /* Translators: a street, and the number of a house that is close to the caller. */
    return g_strdup_printf (_ ("%s, near no. %s"), self->street, self->number);

  return g_strdup (self->street);
}
