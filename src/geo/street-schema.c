/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "geo/street-schema.h"

#include "base/text.h"

typedef enum
{
  THEME_LAND,
  THEME_WATER,
  THEME_PIERS,
  THEME_BUILDINGS,
  THEME_ROADS,
  THEME_PLACES,
  THEME_POINTS_OF_INTEREST,
  THEME_ADDRESSES,
} Theme;

struct _TcSchemaLayer
{
  const char *name;
  Theme theme;
  gboolean only_names;
};

static const TcSchemaLayer layers[] = {
  /* Protomaps */
  { "buildings", THEME_BUILDINGS },
  { "landuse", THEME_LAND },
  { "natural", THEME_LAND },
  { "physical_line", THEME_WATER },
  { "physical_point", THEME_WATER },
  { "places", THEME_PLACES },
  { "pois", THEME_POINTS_OF_INTEREST },
  { "roads", THEME_ROADS },
  { "transit", THEME_ROADS },
  { "water", THEME_WATER },

  /* OpenMapTiles, besides */
  { "building", THEME_BUILDINGS },
  { "housenumber", THEME_ADDRESSES },
  { "landcover", THEME_LAND },
  { "place", THEME_PLACES },
  { "poi", THEME_POINTS_OF_INTEREST },
  { "transportation", THEME_ROADS },
  { "transportation_name", THEME_ROADS, .only_names = TRUE },
  { "water_name", THEME_WATER, .only_names = TRUE },
  { "waterway", THEME_WATER },

  /* Shortbread, besides */
  { "addresses", THEME_ADDRESSES },
  { "land", THEME_LAND },
  { "ocean", THEME_WATER },
  { "pier_lines", THEME_PIERS },
  { "pier_polygons", THEME_PIERS },
  { "place_labels", THEME_PLACES },
  { "public_transport", THEME_POINTS_OF_INTEREST },
  { "street_labels", THEME_ROADS, .only_names = TRUE },
  { "street_polygons", THEME_ROADS },
  { "streets", THEME_ROADS },
  { "streets_polygons_labels", THEME_POINTS_OF_INTEREST },
  { "water_lines", THEME_WATER },
  { "water_lines_labels", THEME_WATER, .only_names = TRUE },
  { "water_polygons", THEME_WATER },
  { "water_polygons_labels", THEME_WATER, .only_names = TRUE },
};

/* Each kind has a space on both sides. */
static const struct
{
  Theme theme;
  TcFeatureClass class;
  const char *kinds;
} rules[] = {
  { THEME_LAND, TC_CLASS_GREEN,
    " allotments cemetery forest garden golf_course grass grassland grave_yard heath meadow"
    " orchard park pitch playground recreation_ground scrub village_green vineyard wood " },
  { THEME_LAND, TC_CLASS_PIER, " pier " },
  { THEME_LAND, TC_CLASS_SQUARE, " pedestrian " },

  { THEME_ROADS, TC_CLASS_MOTORWAY, " highway motorway motorway_link trunk trunk_link " },
  { THEME_ROADS, TC_CLASS_MAIN_ROAD,
    " major_road medium_road primary primary_link secondary secondary_link tertiary"
    " tertiary_link " },
  { THEME_ROADS, TC_CLASS_STREET,
    " busway living_street minor minor_road pedestrian residential road unclassified " },
  { THEME_ROADS, TC_CLASS_SERVICE_ROAD, " alley driveway other parking_aisle service track " },
  { THEME_ROADS, TC_CLASS_PATH, " bridleway cycleway footway path steps " },
  { THEME_ROADS, TC_CLASS_TRAMWAY, " funicular monorail tram " },
  { THEME_ROADS, TC_CLASS_RAILWAY, " light_rail narrow_gauge rail subway transit " },
  { THEME_ROADS, TC_CLASS_PIER, " pier " },

  { THEME_PLACES, TC_CLASS_CITY, " capital city state_capital " },
  { THEME_PLACES, TC_CLASS_TOWN, " town village " },
  { THEME_PLACES, TC_CLASS_DISTRICT,
    " borough hamlet locality macrohood neighbourhood quarter suburb " },

  { THEME_POINTS_OF_INTEREST, TC_CLASS_LANDMARK,
    " aerodrome ferry_terminal fire_station halt hospital park pedestrian place_of_worship police"
    " school stadium station town_hall townhall " },
};

static const char *const detail_keys[] = { "kind_detail", "pmap:kind_detail", "subclass", NULL };
static const char *const kind_keys[] = { "kind", "pmap:kind", "class", "amenity", NULL };
static const char *const name_keys[] = { "name", "name:latin", NULL };
static const char *const road_name_keys[] = { "name", "name:latin", "ref", NULL };
static const char *const number_keys[] = { "housenumber", "addr_housenumber", "house_number",
                                           "number", NULL };

const TcSchemaLayer *
tc_street_schema_find_layer (const char *name)
{
  for (gsize i = 0; i < G_N_ELEMENTS (layers); i++)
    if (g_str_equal (name, layers[i].name))
      return &layers[i];

  return NULL;
}

gboolean
tc_street_schema_knows_layer (const char *name)
{
  return tc_street_schema_find_layer (name) != NULL;
}

static const char *
get_first (const TcMvtFeature *feature, const char *const *keys)
{
  const char *value = NULL;

  for (; value == NULL && *keys != NULL; keys++)
    value = tc_mvt_feature_get_string (feature, *keys);

  return value;
}

static char *
dup_first (const TcMvtFeature *feature, const char *const *keys)
{
  char *text = NULL;

  for (; text == NULL && *keys != NULL; keys++)
    text = tc_mvt_feature_dup_text (feature, *keys);

  return text;
}

static gboolean
is_among (const char *kind, const char *kinds)
{
  if (tc_text_is_empty (kind))
    return FALSE;

  for (const char *p = kinds; (p = strstr (p + 1, kind)) != NULL;)
    if (p[-1] == ' ' && p[strlen (kind)] == ' ')
      return TRUE;

  return FALSE;
}

/* The finer kind counts if we know it: a pedestrian street is filed under paths. */
static TcFeatureClass
apply_rules (Theme theme, const TcMvtFeature *feature, TcFeatureClass otherwise)
{
  const char *kinds[] = { get_first (feature, detail_keys), get_first (feature, kind_keys) };

  for (gsize k = 0; k < G_N_ELEMENTS (kinds); k++)
    for (gsize i = 0; kinds[k] != NULL && i < G_N_ELEMENTS (rules); i++)
      if (rules[i].theme == theme && is_among (kinds[k], rules[i].kinds))
        return rules[i].class;

  return otherwise;
}

static TcFeatureClass
classify_road (const TcMvtFeature *feature)
{
  TcFeatureClass class = apply_rules (THEME_ROADS, feature, TC_CLASS_NONE);

  if (is_among (get_first (feature, detail_keys), " abandoned corridor disused platform razed "))
    return TC_CLASS_NONE;
  if (tc_mvt_feature_get_kind (feature) == TC_GEO_LINE || class == TC_CLASS_PIER)
    return class;

  return tc_mvt_feature_get_kind (feature) == TC_GEO_POLYGON && class != TC_CLASS_NONE
             ? TC_CLASS_SQUARE
             : TC_CLASS_NONE;
}

static TcFeatureClass
classify (Theme theme, const TcMvtFeature *feature)
{
  TcGeoKind kind = tc_mvt_feature_get_kind (feature);

  switch (theme)
    {
    case THEME_LAND:
      return kind == TC_GEO_POLYGON ? apply_rules (theme, feature, TC_CLASS_NONE) : TC_CLASS_NONE;
    case THEME_WATER:
      return is_among (get_first (feature, kind_keys), " cliff glacier peak ridge ")
                 ? TC_CLASS_NONE
                 : TC_CLASS_WATER;
    case THEME_PIERS:
      return TC_CLASS_PIER;
    case THEME_BUILDINGS:
      return kind == TC_GEO_POLYGON && !is_among (get_first (feature, kind_keys), " building_part ")
                 ? TC_CLASS_BUILDING
                 : TC_CLASS_NONE;
    case THEME_ROADS:
      return classify_road (feature);
    case THEME_PLACES:
      return apply_rules (theme, feature, TC_CLASS_NONE);
    case THEME_POINTS_OF_INTEREST:
      return apply_rules (theme, feature, TC_CLASS_AMENITY);
    case THEME_ADDRESSES:
      break;
    }

  return TC_CLASS_NONE;
}

static gboolean
is_tunnel (const TcMvtFeature *feature)
{
  return tc_mvt_feature_get_flag (feature, "tunnel")
         || tc_mvt_feature_get_flag (feature, "is_tunnel")
         || g_strcmp0 (tc_mvt_feature_get_string (feature, "brunnel"), "tunnel") == 0;
}

TcSchemaReading
tc_street_schema_read (const TcSchemaLayer *layer, const TcMvtFeature *feature)
{
  TcGeoKind kind = tc_mvt_feature_get_kind (feature);
  TcFeatureClass class = classify (layer->theme, feature);
  gboolean is_road = class >= TC_CLASS_PATH && class <= TC_CLASS_MOTORWAY;
  TcSchemaReading reading = {
    .class = class,
    .is_painted = class != TC_CLASS_NONE && class <= TC_CLASS_RAILWAY && kind != TC_GEO_POINT
                  && !layer->only_names,
    .is_tunnel =
        (layer->theme == THEME_ROADS || layer->theme == THEME_WATER) && is_tunnel (feature),
  };

  /* Nobody is found by a railway's name. An area is cut at the tile's edge, so its name comes as
   * a point. */
  if (is_road)
    reading.name = dup_first (feature, road_name_keys);
  else if ((class == TC_CLASS_WATER || class > TC_CLASS_RAILWAY) && kind != TC_GEO_POLYGON)
    reading.name = dup_first (feature, name_keys);

  if (layer->theme == THEME_ADDRESSES || layer->theme == THEME_BUILDINGS)
    reading.house_number = dup_first (feature, number_keys);

  /* What runs underground would only puzzle, unless one can drive there. */
  if (reading.is_tunnel && (!is_road || class < TC_CLASS_STREET))
    reading.is_painted = FALSE;

  return reading;
}
