shared_module('shifted-clock', 'shifted-clock.c', override_options: ['b_sanitize=none'])
