client_lib = static_library(
  'client',
  'account.c',
  'answer.c',
  'calls.c',
  'client.c',
  'connection.c',
  'keyring.c',
  'lease.c',
  'link.c',
  'locator.c',
  'membership.c',
  'multicast.c',
  'off-network.c',
  'proxies.c',
  'reporter.c',
  'step.c',
  config_h,
  dependencies: [mcptt_dep, sip_dep, secret_dep],
)

client_dep = declare_dependency(link_with: client_lib, dependencies: [mcptt_dep, sip_dep])
