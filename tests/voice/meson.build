# tocsin-cli watch, with commands for what only the window does with voice.
executable(
  'driver',
  'driver.c',
  dependencies: cli_dep,
  link_args: '-Wl,--wrap=tc_commands_run',
  override_options: 'b_lto=false',
)

executable('encode', 'encode.c', dependencies: audio_dep, build_by_default: false)
