desk_sources += files(
  'client-id.c',
  'config-calls.c',
  'config-draft.c',
  'config-forward.c',
  'config-operator.c',
  'config.c',
  'procedures.c',
  'setting.c',
)
