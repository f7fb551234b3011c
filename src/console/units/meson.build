console_sources += files(
  'unit-row.c',
  'units-view.c',
)
