geo_sources = files(
  'geojson.c',
  'mbtiles.c',
  'outline.c',
  'places.c',
  'position-text.c',
  'site-map.c',
)

geo_lib = static_library(
  'geo',
  geo_sources,
  dependencies: [mcptt_dep, json_dep, sqlite_dep],
)

geo_dep = declare_dependency(link_with: geo_lib, dependencies: [mcptt_dep, json_dep])
