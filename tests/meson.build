# tests/run runs these case by case, beside the tests in Python. "meson test" runs them too.
unit_tests = {
  'alerting': mcptt_dep,
  'board': desk_dep,
  'caches': record_dep,
  'config-draft': desk_dep,
  'control': mcptt_dep,
  'documents': [geo_dep, sip_dep],
  'exit': sip_dep,
  'forward': desk_dep,
  'media': audio_dep,
  'notice': mcptt_dep,
  'off-network': mcptt_dep,
  'position': mcptt_dep,
  'properties': desk_dep,
}

foreach name, dependencies : unit_tests
  program = executable('test-' + name, 'unit' / 'test-@0@.c'.format(name), dependencies: dependencies)
  test(name, program, protocol: 'tap')
endforeach

subdir('fuzz')
subdir('maps')
subdir('simulation')
subdir('voice')
subdir('bench')
