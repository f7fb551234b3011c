console_sources += files(
  'chart.c',
  'details-window.c',
  'filter-bar.c',
  'history-row.c',
  'history-search.c',
  'history-view.c',
  'history.c',
  'pdf.c',
  'report-map.c',
  'report.c',
  'save-bar.c',
  'timeline.c',
)
