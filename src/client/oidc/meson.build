client_sources += files(
  'login.c',
  'openid.c',
  'redirect.c',
  'token-store.c',
  'tokens.c',
)
