geo_sources = files(
  'address.c',
  'feature.c',
  'gazetteer.c',
  'geojson.c',
  'json-cursor.c',
  'layer.c',
  'map-file.c',
  'mbtiles.c',
  'mvt.c',
  'outline.c',
  'places.c',
  'pmtiles.c',
  'position-text.c',
  'search-text.c',
  'shape.c',
  'site-map.c',
  'street-map.c',
  'street-schema.c',
  'street-tile.c',
  'tile-archive.c',
  'tile-file.c',
  'tile-url.c',
)

geo_lib = static_library(
  'geo',
  geo_sources,
  'generated/vector-tile.pb-c.c',
  dependencies: [mcptt_dep, json_dep, protobuf_dep, sqlite_dep],
)

geo_dep = declare_dependency(link_with: geo_lib, dependencies: [mcptt_dep, json_dep])
