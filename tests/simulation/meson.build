# Desks, server and radios over a bad link. The recorder is the real one, so station.c stands in for
# the journal and the SIP message that it calls on.
wrapped = [
  'tc_pending_response_get_request',
  'tc_pending_response_get_status',
  'tc_journal_append',
  'tc_journal_hold',
  'tc_sip_message_dump',
]

simulation = executable(
  'simulation',
  'main.c',
  'network.c',
  'server.c',
  'station.c',
  'world.c',
  dependencies: desk_dep,
  link_args: '-Wl,--wrap=' + ',--wrap='.join(wrapped),
  override_options: 'b_lto=false',
)
test('simulation', simulation, args: ['1', '500'])

# The link against a failing network. test_link_simulation.py runs it.
executable(
  'link-simulation',
  'link/clock.c',
  'link/core.c',
  'link/main.c',
  dependencies: desk_dep,
  export_dynamic: true,
)

# Floor control over a bad link. test_floor_simulation.py runs it.
executable('floor-simulation', 'floor.c', dependencies: mcptt_dep)
