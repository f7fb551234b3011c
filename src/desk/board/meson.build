desk_sources += files(
  'activity.c',
  'board-actions.c',
  'board-calls.c',
  'board-incidents.c',
  'board-pack.c',
  'board.c',
  'call-text.c',
  'checkpoint.c',
  'group.c',
  'incident.c',
  'pack.c',
  'pending-events.c',
)
