client_sources += files(
  'connection.c',
  'lease.c',
  'link.c',
  'membership.c',
  'proxies.c',
  'sign-on-step.c',
)
