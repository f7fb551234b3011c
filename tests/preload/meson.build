shared_module('shifted-clock', 'shifted-clock.c', override_options: ['b_sanitize=none'])
shared_module('stalled-disk', 'stalled-disk.c', override_options: ['b_sanitize=none'])
