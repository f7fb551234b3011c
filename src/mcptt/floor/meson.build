mcptt_sources += files(
  'message.c',
  'participant.c',
  'server.c',
)
