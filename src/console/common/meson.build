console_sources += files(
  'dialogs.c',
  'file-chooser.c',
  'refresh-throttle.c',
  'row-factory.c',
  'throttled-list.c',
  'urgency.c',
  'user-settings.c',
  'widgets.c',
)
