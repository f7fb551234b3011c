console_deps = [record_dep, adwaita_dep, shumate_dep, pulse_dep]

console_sources = files(
  'application.c',
  'exercise.c',
  'keys.c',
  'room-button.c',
  'side-window.c',
  'window.c',
)

subdir('alarm')
subdir('common')
subdir('history')
subdir('live')
subdir('map')
subdir('panel')
subdir('setup')
subdir('units')
subdir('voice')

console_lib = static_library(
  'console',
  console_sources,
  config_h,
  data_resources,
  ui_resources,
  dependencies: console_deps,
)

console_dep = declare_dependency(link_whole: console_lib, dependencies: console_deps)
