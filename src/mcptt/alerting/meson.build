mcptt_sources += files(
  'cancel.c',
  'exchange.c',
  'own-state.c',
  'raise.c',
  'receipt.c',
)
