server_sources = files(
  'admission.c',
  'areas.c',
  'authenticator.c',
  'call.c',
  'config.c',
  'controlling.c',
  'letter.c',
  'locate.c',
  'notification.c',
  'outbox.c',
  'outstanding.c',
  'participating.c',
  'presence.c',
  'rate-limit.c',
  'registrar.c',
  'registry.c',
  'reply.c',
  'server.c',
  'site.c',
  'store.c',
  'user-record.c',
  'user.c',
)

server_lib = static_library(
  'server',
  server_sources,
  dependencies: [geo_dep, mcptt_dep, sip_dep, json_dep, sqlite_dep],
)

server_dep = declare_dependency(link_with: server_lib, dependencies: [geo_dep, mcptt_dep, sip_dep, json_dep])
