client_sources += files(
  'location-reporter.c',
  'locator.c',
)
