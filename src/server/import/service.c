/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "server/import/service.h"

#include <glib/gi18n.h>

#include "base/error.h"
#include "base/key-file.h"
#include "base/text.h"
#include "server/import/compose.h"

#define DEFAULT_LISTEN "127.0.0.1"

static gboolean
parse_listen (TcSipAddress *address, const char *text)
{
  return tc_sip_address_parse (address, text, TC_SIP_DEFAULT_PORT)
         && tc_sip_address_is_numeric (address);
}

static void
warn_of_other_path (TcKeyFile *file, const char *folder, const char *name, GPtrArray *warnings)
{
  g_autofree char *key = g_strconcat ("server/", name, NULL);
  g_autofree char *configured = tc_key_file_get_path (file, key);
  g_autofree char *theirs = configured != NULL ? g_canonicalize_filename (configured, NULL) : NULL;
  g_autofree char *written = g_build_filename (folder, name, NULL);
  g_autofree char *ours = g_canonicalize_filename (written, NULL);

  if (g_strcmp0 (theirs, ours) != 0)
    g_ptr_array_add (warnings, g_strdup_printf (_ ("The server will not read %s. Set “%s=%s” in "
                                                   "its server.conf."),
                                                written, name, name));
}

/* The server checks its own configuration. Here it matters only as far as the desks need it. */
static gboolean
read_config (TcImportService *self, const char *folder, const char *path, GPtrArray *warnings,
             GError **error)
{
  g_autoptr (TcKeyFile) file = tc_key_file_load (path, error);
  g_auto (GStrv) core = NULL;
  const char *listen;
  const char *psi;

  if (file == NULL)
    return FALSE;

  psi = tc_key_file_get (file, "server/psi");
  if (psi != NULL && !tc_sip_uri_is_valid (psi))
    return tc_key_file_reject (file, "server/psi", _ ("Write a URI such as “sip:name@mc.example”."),
                               error);
  if (psi != NULL)
    tc_text_set (&self->psi, psi);

  listen = tc_key_file_get (file, "server/listen");
  if (listen != NULL && !parse_listen (&self->listen, listen))
    return tc_key_file_reject (
        file, "server/listen",
        _ ("Write an address of this machine and a port, as in “127.0.0.1:5060”."), error);

  core = tc_key_file_get_words (file, "server/core");
  if (core[0] == NULL || !parse_listen (&self->proxy, core[0]))
    self->proxy = self->listen;

  warn_of_other_path (file, folder, TC_IMPORT_PROFILES, warnings);
  warn_of_other_path (file, folder, TC_IMPORT_GROUPS, warnings);
  if (core[0] == NULL)
    warn_of_other_path (file, folder, TC_IMPORT_PASSWORDS, warnings);
  return TRUE;
}

static void
make_proxy_reachable (TcSipAddress *proxy, GPtrArray *warnings)
{
  if (tc_sip_address_is_any (proxy))
    {
      g_strlcpy (proxy->host, g_get_host_name (), sizeof proxy->host);
      g_ptr_array_add (warnings, g_strdup_printf (_ ("The server listens on every address, so the "
                                                     "desks are given this machine’s name, %s."),
                                                  proxy->host));
    }

  if (proxy->port == 0)
    {
      proxy->port = TC_SIP_DEFAULT_PORT;
      g_ptr_array_add (warnings,
                       g_strdup (_ ("The server has no fixed port, so the desks are given 5060.")));
    }
}

gboolean
tc_import_service_init (TcImportService *self, const char *folder, const char *domain,
                        const char *listen, GPtrArray *warnings, GError **error)
{
  g_autofree char *path = NULL;
  TcSipAddress wanted;

  g_return_val_if_fail (self != NULL && folder != NULL && domain != NULL, FALSE);

  if (!parse_listen (&wanted, listen != NULL ? listen : DEFAULT_LISTEN))
    return tc_error_at (error, "--listen", 0,
                        _ ("Write an address of this machine and a port, as in “127.0.0.1:5060”."));

  path = g_build_filename (folder, TC_IMPORT_SERVER_CONFIG, NULL);
  *self = (TcImportService){ g_file_test (path, G_FILE_TEST_EXISTS | G_FILE_TEST_IS_SYMLINK),
                             g_strconcat ("sip:mcptt@", domain, NULL), wanted, wanted };
  if (self->is_configured && !read_config (self, folder, path, warnings, error))
    return FALSE;

  if (listen != NULL && !tc_sip_address_equal (&self->listen, &wanted))
    return tc_error_at (error, path, 0,
                        _ ("It has another address than --listen, and no import changes it. Edit "
                           "it or remove it, or leave --listen out."));

  make_proxy_reachable (&self->proxy, warnings);
  return TRUE;
}

void
tc_import_service_clear (TcImportService *self)
{
  g_clear_pointer (&self->psi, g_free);
}
