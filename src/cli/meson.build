cli_sources = files(
  'call-commands.c',
  'check.c',
  'commands.c',
  'export.c',
  'lines.c',
  'login-command.c',
  'map-commands.c',
  'outcome-command.c',
  'output.c',
  'password.c',
  'summary-command.c',
  'verify.c',
  'voice-lines.c',
  'watch.c',
)

cli_lib = static_library(
  'cli',
  cli_sources,
  dependencies: record_dep,
)

cli_dep = declare_dependency(link_with: cli_lib, dependencies: record_dep)
