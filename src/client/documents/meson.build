client_sources += files(
  'document.c',
  'files.c',
  'xcap.c',
)
