desk_sources += files(
  'roster.c',
  'unit-locator.c',
  'unit.c',
)
