desk_sources += files(
  'check.c',
  'support-bundle.c',
)
