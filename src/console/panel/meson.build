console_sources += files(
  'alert-popover.c',
  'checklist.c',
  'incident-log.c',
  'incident-panel.c',
  'nearest-units.c',
  'owner-bar.c',
)
