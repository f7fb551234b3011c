console_sources += files(
  'alarm.c',
  'attention-bar.c',
  'idle-inhibitor.c',
  'notifier.c',
  'speaker.c',
)
