mcptt_lib = static_library(
  'mcptt',
  'alerting.c',
  'control.c',
  'group-state.c',
  'group.c',
  'info.c',
  'location.c',
  'monp.c',
  'notice.c',
  'off-network.c',
  'position.c',
  'presence.c',
  'priority.c',
  'profile.c',
  'refusal.c',
  'request.c',
  'rights.c',
  'uri.c',
  'xml.c',
  dependencies: [base_dep, xml_dep],
)

mcptt_dep = declare_dependency(link_with: mcptt_lib, dependencies: base_dep)
