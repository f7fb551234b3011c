base_sources = files(
  'backoff.c',
  'data-dir.c',
  'database.c',
  'error.c',
  'file-stamp.c',
  'heap.c',
  'json-writer.c',
  'json.c',
  'key-file-editor.c',
  'key-file.c',
  'log.c',
  'mime.c',
  'private-file.c',
  'program.c',
  'text.c',
  'time-text.c',
  'worker.c',
)

base_lib = static_library(
  'base',
  base_sources,
  config_h,
  include_directories: src_include,
  dependencies: [gio_dep, json_dep, sqlite_dep],
)

base_dep = declare_dependency(
  link_with: base_lib,
  include_directories: src_include,
  dependencies: [gio_dep, math_dep],
)
