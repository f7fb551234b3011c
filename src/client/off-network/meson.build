client_sources += files(
  'multicast.c',
  'off-network.c',
)
