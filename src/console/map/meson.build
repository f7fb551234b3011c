console_sources += files(
  'base-map.c',
  'clusters.c',
  'map-layers.c',
  'map-view.c',
  'marker-layer.c',
  'painter.c',
  'tile-source.c',
)
