console_deps = [desk_dep, adwaita_dep, shumate_dep, pulse_dep]

console_lib = static_library(
  'console',
  'alarm.c',
  'alert-card.c',
  'alert-list.c',
  'application.c',
  'base-map.c',
  'cancel-dialog.c',
  'clusters.c',
  'dialogs.c',
  'exercise.c',
  'group-row.c',
  'live-view.c',
  'look.c',
  'map-view.c',
  'marker-layer.c',
  'outline.c',
  'painter.c',
  'speaker.c',
  'status-bars.c',
  'window.c',
  config_h,
  data_resources,
  ui_resources,
  dependencies: console_deps,
)

console_dep = declare_dependency(link_whole: console_lib, dependencies: console_deps)
