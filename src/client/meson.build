client_lib = static_library(
  'client',
  'account.c',
  'answer.c',
  'calls.c',
  'client.c',
  'connection.c',
  'lease.c',
  'link.c',
  'membership.c',
  'multicast.c',
  'off-network.c',
  'reporter.c',
  dependencies: [mcptt_dep, sip_dep],
)

client_dep = declare_dependency(link_with: client_lib, dependencies: [mcptt_dep, sip_dep])
