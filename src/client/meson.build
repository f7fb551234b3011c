client_sources = files(
  'account.c',
  'addressee.c',
  'client-incoming.c',
  'client.c',
  'https.c',
  'keyring.c',
  'pending-response.c',
  'raiser.c',
  'reason.c',
  'sent-tokens.c',
)

subdir('calls')
subdir('documents')
subdir('link')
subdir('location')
subdir('off-network')
subdir('oidc')

client_lib = static_library(
  'client',
  client_sources,
  config_h,
  dependencies: [mcptt_dep, media_dep, sip_dep, json_dep, secret_dep, soup_dep],
)

client_dep = declare_dependency(link_with: client_lib, dependencies: [mcptt_dep, media_dep, sip_dep])
