client_sources += files(
  'connection.c',
  'lease.c',
  'link-keep-alive.c',
  'link-progress.c',
  'link-sign-on.c',
  'link-state.c',
  'link-token.c',
  'link.c',
  'membership.c',
  'proxies.c',
  'sign-on-step.c',
)
