client_sources += files(
  'calls.c',
)
