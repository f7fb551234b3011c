desk_sources += files(
  'colleagues.c',
  'database.c',
  'exchange.c',
  'inbox.c',
  'outbox.c',
  'room.c',
  'rows.c',
)
