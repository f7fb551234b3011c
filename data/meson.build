data_resources = gnome.compile_resources('data-resources', 'data.gresource.xml', c_name: 'tc_data')

install_data(app_id + '.svg', install_dir: get_option('datadir') / 'icons/hicolor/scalable/apps')
install_data(app_id + '-symbolic.svg', install_dir: get_option('datadir') / 'icons/hicolor/symbolic/apps')

i18n.merge_file(
  input: app_id + '.desktop.in',
  output: app_id + '.desktop',
  type: 'desktop',
  po_dir: '../po',
  install: true,
  install_dir: get_option('datadir') / 'applications',
)

i18n.merge_file(
  input: configure_file(
    input: app_id + '.metainfo.xml.in',
    output: '@PLAINNAME@',
    configuration: {'SCREENSHOTS_URL': get_option('screenshots_url')},
  ),
  output: app_id + '.metainfo.xml',
  po_dir: '../po',
  install: true,
  install_dir: get_option('datadir') / 'metainfo',
)

install_man('man/tocsin.1', 'man/tocsin-cli.1', 'man/tocsin-server.1', 'man/tocsin.conf.5')
install_subdir('../docs', strip_directory: true, install_dir: get_option('datadir') / 'doc/tocsin')

install_data('forward-chat.json', 'room.sql', install_dir: get_option('datadir') / 'tocsin')
install_data('server/kamailio.cfg', 'server/roster.csv', install_dir: get_option('datadir') / 'tocsin')

# systemd looks in lib, whatever the libdir.
configure_file(
  input: 'server/tocsin-server.service.in',
  output: '@BASENAME@',
  configuration: {'BINDIR': get_option('prefix') / get_option('bindir')},
  install_dir: 'lib/systemd/system',
)
install_data('server/tocsin.sysusers', rename: 'tocsin.conf', install_dir: 'lib/sysusers.d')
