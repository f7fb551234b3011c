if cc.has_function('sip_content_encoding_Xflate', dependencies: sofia_dep)
  error('This sofia-sip destroys gzip bodies, and so would lose alerts. Configure it with ac_cv_lib_z_compress=no.')
endif

sip_sources = files(
  'acceptor.c',
  'address.c',
  'agent.c',
  'authenticator.c',
  'certificate.c',
  'client-transactions.c',
  'content.c',
  'dialog.c',
  'digest.c',
  'dump.c',
  'message.c',
  'random.c',
  'root.c',
  'server-transactions.c',
  'session.c',
  'sockets.c',
  'sofia-compat.c',
  'sofia.c',
  'stack.c',
  'tls.c',
  'trace.c',
  'tunnel.c',
)

sip_lib = static_library(
  'sip',
  sip_sources,
  c_args: '-DSOFIA_IS_OLD=@0@'.format(sofia_dep.version().version_compare('< 1.13.4').to_int()),
  dependencies: [base_dep, sofia_dep],
)

sip_dep = declare_dependency(link_with: sip_lib, dependencies: base_dep)
