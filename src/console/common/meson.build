console_sources += files(
  'dialogs.c',
  'file-chooser.c',
  'incident-text.c',
  'outcome-buttons.c',
  'owner-question.c',
  'refresh-throttle.c',
  'row-factory.c',
  'status-text.c',
  'throttled-list.c',
  'urgency.c',
  'user-settings.c',
  'widgets.c',
)
