fuzz_targets_dep = declare_dependency(
  sources: files('desk-targets.c', 'roster-target.c', 'targets.c', 'voice-targets.c'),
  dependencies: [desk_dep, server_dep],
)

executable('replay', 'replay.c', dependencies: fuzz_targets_dep)

# Only clang can link this one. tests/fuzz/run asks for it by name.
executable(
  'fuzzer',
  'fuzzer.c',
  dependencies: fuzz_targets_dep,
  link_args: '-fsanitize=fuzzer',
  build_by_default: false,
)
