server_sources += files(
  'compose.c',
  'csv.c',
  'identify.c',
  'import.c',
  'inventory.c',
  'passwords.c',
  'plan.c',
  'roster.c',
  'seal.c',
  'service.c',
  'table.c',
  'transaction.c',
)
