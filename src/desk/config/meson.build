desk_sources += files(
  'config-draft.c',
  'config-operator.c',
  'config.c',
  'setting.c',
)
