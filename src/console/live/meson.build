console_sources += files(
  'alert-card.c',
  'alert-list.c',
  'alert-popover.c',
  'cancel-dialog.c',
  'duty-dialogs.c',
  'group-row.c',
  'live-actions.c',
  'live-view.c',
  'status-bars.c',
  'status-text.c',
)
