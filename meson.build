project(
  'tocsin',
  'c',
  version: '0.1.0',
  license: 'GPL-3.0-or-later',
  meson_version: '>= 1.0.0',
  default_options: ['c_std=gnu11', 'warning_level=2', 'buildtype=debugoptimized', 'b_pie=true'],
)

gnome = import('gnome')
i18n = import('i18n')
cc = meson.get_compiler('c')

app_id = 'org.tocsin.Tocsin'

gio_dep = dependency('gio-unix-2.0', version: '>= 2.74', include_type: 'system')
json_dep = dependency('json-glib-1.0', version: '>= 1.6', include_type: 'system')
xml_dep = dependency('libxml-2.0', include_type: 'system')
sqlite_dep = dependency('sqlite3', version: '>= 3.37', include_type: 'system')
protobuf_dep = dependency('libprotobuf-c', version: '>= 1.4', include_type: 'system')
sofia_dep = dependency('sofia-sip-ua-glib', version: '>= 1.12.11', include_type: 'system')
adwaita_dep = dependency('libadwaita-1', version: '>= 1.2', include_type: 'system')
shumate_dep = dependency('shumate-1.0', version: '>= 1.0', include_type: 'system')
pulse_dep = dependency('libpulse-mainloop-glib', include_type: 'system')
amr_encoder_dep = dependency('vo-amrwbenc', include_type: 'system')
amr_decoder_dep = dependency('opencore-amrwb', include_type: 'system')
secret_dep = dependency('libsecret-1', include_type: 'system')
soup_dep = dependency('libsoup-3.0', version: '>= 3.2', include_type: 'system')
pq_dep = dependency('libpq', version: '>= 14', include_type: 'system')
math_dep = cc.find_library('m')

# The version macros make the compiler spot API that Debian 12 lacks.
add_project_arguments(
  '-D_GNU_SOURCE',
  '-DG_LOG_DOMAIN="tocsin"',
  '-DGLIB_VERSION_MIN_REQUIRED=GLIB_VERSION_2_74',
  '-DGLIB_VERSION_MAX_ALLOWED=GLIB_VERSION_2_74',
  '-DGDK_VERSION_MIN_REQUIRED=GDK_VERSION_4_8',
  '-DGDK_VERSION_MAX_ALLOWED=GDK_VERSION_4_8',
  '-DADW_VERSION_MIN_REQUIRED=ADW_VERSION_1_2',
  '-DADW_VERSION_MAX_ALLOWED=ADW_VERSION_1_2',
  cc.get_supported_arguments(
    '-Wno-unused-parameter',
    '-Wno-missing-field-initializers',
    '-Wformat=2',
    '-Wmissing-prototypes',
    '-Wshadow',
    '-Wstrict-prototypes',
    '-Wvla',
    '-Wwrite-strings',
    '-fcf-protection',
    '-fstack-clash-protection',
    '-fstack-protector-strong',
  ),
  language: 'c',
)

# It needs the optimiser, and would hide calls from the sanitizers.
if get_option('optimization') not in ['0', 'plain'] and get_option('b_sanitize') == 'none'
  add_project_arguments('-U_FORTIFY_SOURCE', '-D_FORTIFY_SOURCE=2', language: 'c')
endif
# Every symbol is bound at the start, so a call need not go through the PLT.
add_project_arguments(cc.get_supported_arguments('-fno-plt'), language: 'c')
add_project_link_arguments(
  cc.get_supported_link_arguments('-Wl,-z,relro', '-Wl,-z,now', '-Wl,-z,noexecstack'),
  language: 'c',
)

subdir('data')
subdir('data/settings')
subdir('ui')
subdir('src')
subdir('po')
subdir('tests')
subdir('tests/preload')
