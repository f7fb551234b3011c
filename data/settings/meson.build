schema = files(app_id + '.gschema.xml')

install_data(schema, install_dir: get_option('datadir') / 'glib-2.0/schemas')
gnome.post_install(glib_compile_schemas: true)

# For the build folder, and for a tree that is staged with DESTDIR and run where it stands.
custom_target(
  'gschemas.compiled',
  output: 'gschemas.compiled',
  command: [find_program('glib-compile-schemas'), '--strict', '--targetdir', '@OUTDIR@', meson.current_source_dir()],
  depend_files: schema,
  install: true,
  install_dir: get_option('datadir') / 'tocsin/schemas',
)
