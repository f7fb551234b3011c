console_sources += files(
  'alarm.c',
  'attention-bar.c',
  'fault-text.c',
  'idle-inhibitor.c',
  'notifier.c',
  'speaker.c',
)
