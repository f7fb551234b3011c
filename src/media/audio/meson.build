audio_sources = files(
  'audio.c',
  'channel.c',
  'clip.c',
  'codec.c',
  'devices.c',
  'engine.c',
  'jitter-buffer.c',
  'mixer.c',
  'receiver.c',
  'sender.c',
  'sound-server.c',
  'spurt.c',
  'survey.c',
  'tone.c',
  'wav.c',
)

audio_lib = static_library(
  'audio',
  audio_sources,
  config_h,
  dependencies: [media_dep, amr_decoder_dep, amr_encoder_dep, math_dep, pulse_dep],
)

audio_dep = declare_dependency(link_with: audio_lib, dependencies: [media_dep, math_dep])
