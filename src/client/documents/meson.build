client_sources += files(
  'document.c',
  'xcap.c',
)
