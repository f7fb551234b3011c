cli_lib = static_library('cli', 'check.c', 'commands.c', 'lines.c', 'output.c', 'watch.c', dependencies: desk_dep)

cli_dep = declare_dependency(link_with: cli_lib, dependencies: desk_dep)
