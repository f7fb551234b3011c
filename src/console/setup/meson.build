console_sources += files(
  'check-list.c',
  'diagnostics-view.c',
  'setting-form.c',
  'setting-row.c',
  'setup-view.c',
)
