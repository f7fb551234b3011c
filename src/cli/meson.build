cli_lib = static_library('cli', 'check.c', 'commands.c', 'export.c', 'lines.c', 'login-command.c', 'output.c', 'password.c', 'watch.c', dependencies: record_dep)

cli_dep = declare_dependency(link_with: cli_lib, dependencies: record_dep)
