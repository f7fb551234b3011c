bare = executable('bare', 'bare.c', dependencies: [sofia_dep, gio_dep], build_by_default: false)
responder = executable('responder', 'responder.c', dependencies: gio_dep, build_by_default: false)
probe = executable(
  'probe',
  'probe.c',
  dependencies: console_dep,
  link_args: '-Wl,--wrap=tc_desk_start,--wrap=tc_history_search_new,--wrap=shumate_tile_get_x',
  override_options: 'b_lto=false',
  build_by_default: false,
)

foreach name : ['intake', 'instructions', 'window', 'map', 'journal', 'fan_out', 'delivery', 'memory', 'scaling', 'room', 'roster', 'voice']
  benchmark(
    name,
    find_program('/usr/bin/python3', 'python3'),
    args: ['-m', 'bench.' + name],
    env: {'PYTHONPATH': meson.project_source_root() / 'tests', 'TOCSIN_BUILD': meson.project_build_root()},
    depends: [bare, probe, responder, programs],
    timeout: 1800,
    verbose: true,
  )
endforeach
