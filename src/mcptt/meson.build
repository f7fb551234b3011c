mcptt_sources = files(
  'alerting.c',
  'claim.c',
  'control.c',
  'group-state.c',
  'group.c',
  'info.c',
  'locate.c',
  'location.c',
  'media.c',
  'monp.c',
  'notice.c',
  'off-network.c',
  'position.c',
  'presence.c',
  'priority.c',
  'private-call.c',
  'profile.c',
  'refusal.c',
  'reginfo.c',
  'request.c',
  'rights.c',
  'sdp-text.c',
  'sdp.c',
  'service-config.c',
  'uri.c',
  'xml.c',
)

subdir('alerting')
subdir('floor')

mcptt_lib = static_library(
  'mcptt',
  mcptt_sources,
  dependencies: [base_dep, xml_dep],
)

mcptt_dep = declare_dependency(link_with: mcptt_lib, dependencies: base_dep)
