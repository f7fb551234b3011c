desk_sources += files(
  'check-voice.c',
  'recording.c',
  'speech-store.c',
  'voice-calls.c',
  'voice-playback.c',
  'voice.c',
)
