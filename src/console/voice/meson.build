console_sources += files(
  'call-bar.c',
  'devices-dialog.c',
  'hold-button.c',
  'level-meter.c',
  'talk-bar.c',
)
