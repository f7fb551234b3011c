console_sources += files(
  'background.c',
  'dialogs.c',
  'file-chooser.c',
  'refresh-throttle.c',
  'throttled-list.c',
  'user-settings.c',
  'widgets.c',
)
