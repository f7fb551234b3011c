desk_lib = static_library(
  'desk',
  'activity.c',
  'board-incidents.c',
  'board.c',
  'check.c',
  'config-operator.c',
  'config.c',
  'desk.c',
  'event.c',
  'group.c',
  'incident.c',
  'journal-file.c',
  'journal.c',
  'mbtiles.c',
  'places.c',
  'position-text.c',
  'recorder.c',
  'time-text.c',
  'tracker.c',
  dependencies: [client_dep, json_dep, sqlite_dep],
)

desk_dep = declare_dependency(link_with: desk_lib, dependencies: [client_dep, json_dep, sqlite_dep])
