/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "server/config.h"

#include <glib/gi18n.h>

#include "base/key-file.h"

#define DEFAULT_CAPACITY 2000
#define LONGEST_TNG2_S (7 * 24 * 3600)

static gboolean
read_addresses (TcKeyFile *file, TcServerConfig *self, GError **error)
{
  const char *listen = tc_key_file_require (file, "server/listen", "127.0.0.1:5060", error);
  g_auto (GStrv) core = tc_key_file_get_words (file, "server/core");
  TcSipAddress address;

  if (listen == NULL)
    return FALSE;
  if (!tc_sip_address_parse (&self->listen, listen, TC_SIP_DEFAULT_PORT)
      || !tc_sip_address_is_numeric (&self->listen))
    return tc_key_file_reject (
        file, "server/listen",
        _ ("Write an address of this machine and a port, as in “127.0.0.1:5060”."), error);

  for (guint i = 0; core[i] != NULL; i++)
    {
      if (!tc_sip_address_parse (&address, core[i], 0) || !tc_sip_address_is_numeric (&address))
        return tc_key_file_reject (file, "server/core",
                                   _ ("Write numeric addresses, with spaces between them."), error);
      g_array_append_val (self->core, address);
    }

  if (self->passwords == NULL && self->core->len == 0
      && !tc_sip_address_is_loopback (&self->listen))
    return tc_key_file_reject (file, "server/listen",
                               _ ("With neither “passwords” nor “core”, anybody could pose as any "
                                  "user. Set one of them, or listen on loopback."),
                               error);

  return TRUE;
}

/* The interworking function differs in one thing: it need not send Resource-Priority (TS 29.379
 * 106.3.3.1.6 steps 3a and 4a), and so sends only the values that it is given. */
static gboolean
read_role (TcKeyFile *file, TcServerConfig *self, GError **error)
{
  enum
  {
    ROLE_CONTROLLING,
    ROLE_IWF
  };

  static const char *const roles[] = { "controlling", "iwf", NULL };
  guint role = ROLE_CONTROLLING;

  return tc_key_file_get_choice (file, "server/role", roles, &role, error)
         && mcptt_priorities_read (&self->priorities, file, "server", role != ROLE_IWF, error);
}

static gboolean
require_path (TcKeyFile *file, const char *key, const char *example, char **out_path,
              GError **error)
{
  *out_path = tc_key_file_get_path (file, key);
  return tc_key_file_require (file, key, example, error) != NULL;
}

TcServerConfig *
tc_server_config_load (const char *path, GError **error)
{
  g_autoptr (TcKeyFile) file = tc_key_file_load (path, error);
  g_autoptr (TcServerConfig) self = NULL;

  if (file == NULL)
    return NULL;

  self = g_new0 (TcServerConfig, 1);
  self->core = g_array_new (FALSE, FALSE, sizeof (TcSipAddress));
  self->passwords = tc_key_file_get_path (file, "server/passwords");
  self->identities = tc_key_file_get_path (file, "server/identities");
  self->areas = tc_key_file_get_path (file, "server/areas");
  self->capacity = DEFAULT_CAPACITY;

  self->psi = g_strdup (tc_key_file_require (file, "server/psi", "sip:mcptt@mc.example", error));
  if (self->psi == NULL)
    return NULL;
  if (!tc_sip_uri_is_valid (self->psi))
    {
      tc_key_file_reject (file, "server/psi", _ ("Write a URI such as “sip:name@mc.example”."),
                          error);
      return NULL;
    }

  if (!read_addresses (file, self, error) || !read_role (file, self, error)
      || !require_path (file, "server/profiles", "profiles", &self->profiles, error)
      || !require_path (file, "server/groups", "groups", &self->groups, error)
      || !require_path (file, "server/data-dir", "data", &self->data_dir, error)
      || !tc_key_file_get_number (file, "server/tng2", 0, LONGEST_TNG2_S, &self->tng2, error)
      || !tc_key_file_get_number (file, "server/capacity", 1, 1000000, &self->capacity, error))
    return NULL;

  self->warnings = tc_key_file_list_unknown (file);
  return g_steal_pointer (&self);
}

void
tc_server_config_free (TcServerConfig *self)
{
  g_free (self->psi);
  g_free (self->profiles);
  g_free (self->groups);
  g_free (self->data_dir);
  g_free (self->passwords);
  g_free (self->identities);
  g_free (self->areas);
  g_array_unref (self->core);
  g_strfreev (self->warnings);
  g_free (self);
}

const TcSipAddress *
tc_server_config_find_core (const TcServerConfig *self, const TcSipAddress *source)
{
  for (guint i = 0; i < self->core->len; i++)
    {
      const TcSipAddress *core = &g_array_index (self->core, TcSipAddress, i);

      /* A connection comes from any port. */
      if (g_str_equal (core->host, source->host)
          && (core->port == 0 || core->port == source->port || source->transport != TC_SIP_UDP))
        return core;
    }

  return NULL;
}
