desk_sources += files(
  'event.c',
  'journal-file.c',
  'journal-reader.c',
  'journal-scan.c',
  'journal.c',
)
