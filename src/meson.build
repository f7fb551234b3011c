src_include = include_directories('.')

config_h = configure_file(
  output: 'config.h',
  configuration: {
    'APP_ID': '"@0@"'.format(app_id),
    'GETTEXT_PACKAGE': '"@0@"'.format(meson.project_name()),
    'LOCALEDIR': '"@0@"'.format(get_option('prefix') / get_option('localedir')),
    'PACKAGE_VERSION': '"@0@"'.format(meson.project_version()),
  },
)

# Each folder links only against those above it here.
subdir('base')
subdir('mcptt')
subdir('sip')
subdir('media')
subdir('geo')
subdir('client')
subdir('desk')
subdir('record')
subdir('server')
subdir('cli')
subdir('console')

# Side by side, in the build folder as when installed: the exercise finds the others next to itself.
asan_support = get_option('b_sanitize').contains('address') ? ['../tests/keep-quarks.c'] : []
programs = [
  executable(
    'tocsin',
    'console/main.c',
    asan_support,
    dependencies: console_dep,
    export_dynamic: asan_support.length() > 0,
    install: true,
  ),
  executable('tocsin-cli', 'cli/main.c', dependencies: cli_dep, install: true),
  executable('tocsin-server', 'server/main.c', dependencies: server_dep, install: true),
]
