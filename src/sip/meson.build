sip_lib = static_library(
  'sip',
  'address.c',
  'agent.c',
  'content.c',
  'dialog.c',
  'digest.c',
  'message.c',
  'root.c',
  'sdp.c',
  'session.c',
  'sockets.c',
  'tls.c',
  'trace.c',
  dependencies: [base_dep, sofia_dep],
)

sip_dep = declare_dependency(link_with: sip_lib, dependencies: base_dep)
