# What is on the wire. The server needs no more than this, and so no codec.
media_sources = files(
  'amr.c',
  'peer.c',
  'ports.c',
  'rtp.c',
  'thread.c',
)

media_lib = static_library('media', media_sources, dependencies: mcptt_dep)
media_dep = declare_dependency(link_with: media_lib, dependencies: mcptt_dep)

subdir('audio')
