server_sources = files(
  'admission.c',
  'areas.c',
  'attempt.c',
  'authenticator.c',
  'backlog.c',
  'call.c',
  'change.c',
  'conference.c',
  'config.c',
  'controlling.c',
  'cursor.c',
  'delivery.c',
  'feed-record.c',
  'feed.c',
  'forwarder.c',
  'group-log.c',
  'group-logs.c',
  'leg.c',
  'locate.c',
  'notification.c',
  'participating.c',
  'presence.c',
  'private-calls.c',
  'rate-limit.c',
  'record.c',
  'registrar.c',
  'registry.c',
  'relay.c',
  'reply.c',
  'route.c',
  'scheduler.c',
  'server.c',
  'site-loader.c',
  'site.c',
  'store.c',
  'user-record.c',
  'user.c',
)

subdir('import')

server_lib = static_library(
  'server',
  server_sources,
  dependencies: [geo_dep, mcptt_dep, media_dep, sip_dep, json_dep, sqlite_dep],
)

server_dep = declare_dependency(link_with: server_lib, dependencies: [geo_dep, mcptt_dep, media_dep, sip_dep, json_dep])
