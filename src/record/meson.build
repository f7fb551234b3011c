record_lib = static_library(
  'record',
  'archive.c',
  'export.c',
  'facts.c',
  'filter.c',
  'index.c',
  'query.c',
  'record.c',
  'stamp.c',
  'statistics.c',
  'whole-file.c',
  dependencies: [desk_dep, sqlite_dep],
)

record_dep = declare_dependency(link_with: record_lib, dependencies: desk_dep)
