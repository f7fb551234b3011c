desk_deps = [audio_dep, client_dep, geo_dep, json_dep, pq_dep, sqlite_dep, xml_dep]

desk_sources = files(
  'account-log.c',
  'desk-actions.c',
  'desk-calls.c',
  'desk.c',
  'escalation.c',
  'faults.c',
  'geocoder.c',
  'idle-detector.c',
  'lines.c',
  'overload.c',
  'position-tracker.c',
  'recorder.c',
  'recovery.c',
  'reminders.c',
)

subdir('board')
subdir('config')
subdir('diagnostics')
subdir('forward')
subdir('journal')
subdir('room')
subdir('units')
subdir('voice')

desk_lib = static_library(
  'desk',
  desk_sources,
  dependencies: desk_deps,
)

desk_dep = declare_dependency(link_with: desk_lib, dependencies: desk_deps)
