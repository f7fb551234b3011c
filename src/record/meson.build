record_sources = files(
  'archive.c',
  'atomic-file.c',
  'availability.c',
  'export.c',
  'facts.c',
  'filter.c',
  'index.c',
  'query.c',
  'record.c',
  'statistics.c',
  'summary-json.c',
  'summary.c',
  'tally.c',
  'timestamp.c',
)

record_lib = static_library(
  'record',
  record_sources,
  dependencies: [desk_dep, sqlite_dep],
)

record_dep = declare_dependency(link_with: record_lib, dependencies: desk_dep)
