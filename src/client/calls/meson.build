client_sources += files(
  'calls.c',
  'incoming.c',
  'policy.c',
)
