console_sources += files(
  'alert-filter.c',
  'alert-list.c',
  'alert-row.c',
  'cancel-dialog.c',
  'duty-dialogs.c',
  'group-row.c',
  'headline.c',
  'live-actions.c',
  'live-view.c',
  'shift-dialog.c',
  'status-bars.c',
)
