desk_sources += files(
  'check-forward.c',
  'check-lines.c',
  'check-map.c',
  'check-room.c',
  'check.c',
  'support-bundle.c',
)
