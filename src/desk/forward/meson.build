desk_sources += files(
  'backlog.c',
  'cap.c',
  'cursor.c',
  'fault-log.c',
  'forwarding.c',
  'message.c',
  'request.c',
  'signature.c',
  'target.c',
  'template.c',
  'topic.c',
  'values.c',
)
