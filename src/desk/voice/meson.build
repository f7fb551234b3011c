desk_sources += files(
  'voice.c',
)
