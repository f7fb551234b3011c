/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "server/config.h"

#include <glib/gi18n.h>

#include "base/key-file.h"
#include "base/text.h"
#include "mcptt/uri.h"

#define DEFAULT_CAPACITY 2000
#define DEFAULT_TALK_LIMIT_S 30
#define LONGEST_TALK_LIMIT_S 300
#define MAX_PARTNERS 64
#define PARTNER_SECTION "partner "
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

static gboolean
read_media_ports (TcKeyFile *file, TcPortRange *range, GError **error)
{
  const char *text = tc_key_file_get (file, "server/media-ports");
  g_auto (GStrv) ends = text != NULL ? g_regex_split_simple ("-|–", text, 0, 0) : NULL;
  guint64 first = 0;
  guint64 last = 0;

  if (ends == NULL)
    return TRUE;
  if (g_strv_length (ends) != 2 || !tc_text_to_unsigned (ends[0], G_MAXUINT16, &first)
      || !tc_text_to_unsigned (ends[1], G_MAXUINT16, &last) || first == 0
      || first + first % 2 + TC_PORTS_PER_CALL > last + 1)
    return tc_key_file_reject (
        file, "server/media-ports",
        _ ("Write a range such as “40000-40399”. Each call takes four ports, from an even one."),
        error);

  *range = (TcPortRange){ (guint16) first, (guint16) last };
  return TRUE;
}

/* A wrong address must show now, and not in the first emergency. */
static gboolean
read_media_address (TcKeyFile *file, TcSipAddress *address, GError **error)
{
  const char *text = tc_key_file_get (file, "server/media-address");
  g_autoptr (TcPorts) trial = NULL;

  if (text == NULL)
    return TRUE;
  if (tc_sip_address_parse (address, text, 0) && address->port == 0)
    trial = tc_ports_open (address->host, (TcPortRange){ 0 }, NULL);

  return trial != NULL
         || tc_key_file_reject (file, "server/media-address",
                                _ ("Write a numeric address of this machine, without a port."),
                                error);
}

static gboolean
read_media (TcKeyFile *file, TcServerConfig *self, GError **error)
{
  static const char *const priorities[] = { "emergency", "dispatcher", NULL };
  TcServerMedia *media = &self->media;

  *media = (TcServerMedia){ .address = self->listen, .talk_limit = DEFAULT_TALK_LIMIT_S };
  return read_media_address (file, &media->address, error)
         && read_media_ports (file, &media->ports, error)
         && tc_key_file_get_number (file, "server/talk-limit", 1, LONGEST_TALK_LIMIT_S,
                                    &media->talk_limit, error)
         && tc_key_file_get_choice (file, "server/floor-priority", priorities,
                                    &media->floor_priority, error);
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

static void
partner_free (gpointer data)
{
  TcPartner *partner = data;

  g_free (partner->name);
  g_free (partner->domain);
  g_free (partner->psi);
  g_free (partner);
}

static const TcPartner *
find_by_domain (const TcServerConfig *self, const char *domain)
{
  for (guint i = 0; i < self->partners->len; i++)
    if (g_ascii_strcasecmp (((TcPartner *) self->partners->pdata[i])->domain, domain) == 0)
      return self->partners->pdata[i];

  return NULL;
}

static gboolean
read_partner_domain (TcKeyFile *file, const TcServerConfig *self, const char *section,
                     TcPartner *partner, GError **error)
{
  g_autofree char *key = g_strconcat (section, "/domain", NULL);
  g_autofree char *own = mcptt_uri_get_host (self->psi);
  const char *domain = tc_key_file_require (file, key, "partner.example", error);
  TcSipAddress host;

  if (domain == NULL)
    return FALSE;
  if (!tc_sip_address_parse (&host, domain, 0))
    return tc_key_file_reject (
        file, key, _ ("Write the host of the partner’s MCPTT IDs, as in “partner.example”."),
        error);
  if (g_ascii_strcasecmp (domain, own) == 0 || find_by_domain (self, domain) != NULL)
    return tc_key_file_reject (
        file, key, _ ("This domain is our own or another partner’s. Each system needs its own."),
        error);

  partner->domain = g_ascii_strdown (domain, -1);
  return TRUE;
}

static gboolean
read_psi (TcKeyFile *file, const char *section, char **out_psi, GError **error)
{
  g_autofree char *key = g_strconcat (section, "/psi", NULL);

  *out_psi = g_strdup (tc_key_file_require (
      file, key,
      g_str_equal (section, "server") ? "sip:mcptt@mc.example" : "sip:mcptt@partner.example",
      error));
  if (*out_psi == NULL)
    return FALSE;

  return tc_sip_uri_is_valid (*out_psi)
         || tc_key_file_reject (file, key, _ ("Write a URI such as “sip:name@mc.example”."), error);
}

static gboolean
is_same_socket (const TcSipAddress *a, const TcSipAddress *b)
{
  return g_str_equal (a->host, b->host) && a->port == b->port;
}

/* The address is all that tells a partner from a stranger, from the core and from other partners.
 */
static gboolean
read_partner_address (TcKeyFile *file, const TcServerConfig *self, const char *section,
                      TcPartner *partner, GError **error)
{
  g_autofree char *key = g_strconcat (section, "/address", NULL);
  const char *text = tc_key_file_require (file, key, "192.0.2.20:5060", error);
  TcSipAddress *address = &partner->address;
  gboolean is_taken = FALSE;

  if (text == NULL)
    return FALSE;
  if (!(g_str_has_prefix (text, "sip:") ? tc_sip_address_parse_uri (address, text)
                                        : tc_sip_address_parse (address, text, TC_SIP_DEFAULT_PORT))
      || !tc_sip_address_is_numeric (address) || address->transport == TC_SIP_TLS)
    return tc_key_file_reject (file, key,
                               _ ("Write a numeric address, as in “192.0.2.20:5060” or "
                                  "“sip:192.0.2.20:5060;transport=tcp”."),
                               error);

  for (guint i = 0; i < self->partners->len; i++)
    is_taken |= is_same_socket (address, &((TcPartner *) self->partners->pdata[i])->address);
  for (guint i = 0; i < self->core->len; i++)
    is_taken |= is_same_socket (address, &g_array_index (self->core, TcSipAddress, i));

  return !is_taken
         || tc_key_file_reject (
             file, key, _ ("This address is the core’s or another partner’s. Each needs its own."),
             error);
}

static gboolean
read_partner (TcKeyFile *file, TcServerConfig *self, const char *section, GError **error)
{
  TcPartner *partner = g_new0 (TcPartner, 1);

  partner->name = g_strstrip (g_strdup (section + strlen (PARTNER_SECTION)));
  if (!read_partner_domain (file, self, section, partner, error)
      || !read_psi (file, section, &partner->psi, error)
      || !read_partner_address (file, self, section, partner, error))
    {
      partner_free (partner);
      return FALSE;
    }

  g_ptr_array_add (self->partners, partner);
  return TRUE;
}

static gboolean
read_partners (TcKeyFile *file, TcServerConfig *self, GError **error)
{
  g_auto (GStrv) keys = tc_key_file_list_keys (file);
  g_autoptr (GHashTable) sections = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);

  for (GStrv key = keys; *key != NULL; key++)
    {
      char *section;

      if (!g_str_has_prefix (*key, PARTNER_SECTION))
        continue;

      section = g_strndup (*key, (gsize) (strrchr (*key, '/') - *key));
      if (!g_hash_table_add (sections, section))
        continue;
      if (self->partners->len == MAX_PARTNERS)
        return tc_key_file_reject (
            file, *key, _ ("There are more than 64 partners, which is the limit."), error);
      if (!read_partner (file, self, section, error))
        return FALSE;
    }

  return TRUE;
}

TcServerConfig *
tc_server_config_load (const char *path, GError **error)
{
  g_autoptr (TcKeyFile) file = tc_key_file_load (path, error);
  g_autoptr (TcServerConfig) self = NULL;

  if (file == NULL)
    return NULL;

  self = g_rc_box_new0 (TcServerConfig);
  self->core = g_array_new (FALSE, FALSE, sizeof (TcSipAddress));
  self->partners = g_ptr_array_new_with_free_func (partner_free);
  self->passwords = tc_key_file_get_path (file, "server/passwords");
  self->identities = tc_key_file_get_path (file, "server/identities");
  self->areas = tc_key_file_get_path (file, "server/areas");
  self->capacity = DEFAULT_CAPACITY;

  if (!read_psi (file, "server", &self->psi, error) || !read_addresses (file, self, error)
      || !read_partners (file, self, error) || !read_role (file, self, error)
      || !read_media (file, self, error)
      || !require_path (file, "server/profiles", "profiles", &self->profiles, error)
      || !require_path (file, "server/groups", "groups", &self->groups, error)
      || !require_path (file, "server/data-dir", "data", &self->data_dir, error)
      || !tc_key_file_get_number (file, "server/tng2", 0, LONGEST_TNG2_S, &self->tng2, error)
      || !tc_key_file_get_number (file, "server/capacity", 1, 1000000, &self->capacity, error))
    return NULL;

  self->warnings = tc_key_file_list_unknown (file);
  return g_steal_pointer (&self);
}

TcServerConfig *
tc_server_config_ref (TcServerConfig *self)
{
  return g_rc_box_acquire (self);
}

static void
config_clear (gpointer data)
{
  TcServerConfig *self = data;

  g_free (self->psi);
  g_free (self->profiles);
  g_free (self->groups);
  g_free (self->data_dir);
  g_free (self->passwords);
  g_free (self->identities);
  g_free (self->areas);
  g_array_unref (self->core);
  g_ptr_array_unref (self->partners);
  g_strfreev (self->warnings);
}

void
tc_server_config_unref (TcServerConfig *self)
{
  g_rc_box_release_full (self, config_clear);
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

const TcPartner *
tc_server_config_find_partner (const TcServerConfig *self, TcSipMessage *request)
{
  const TcSipAddress *source = tc_sip_message_get_source (request);

  /* A connection comes from any port, so there the Via must name the partner's. */
  TcSipAddress sender =
      source->transport == TC_SIP_UDP ? *source : tc_sip_message_get_return_address (request);

  for (guint i = 0; i < self->partners->len; i++)
    if (is_same_socket (&((TcPartner *) self->partners->pdata[i])->address, &sender))
      return self->partners->pdata[i];

  return NULL;
}

const TcPartner *
tc_server_config_find_home (const TcServerConfig *self, const char *uri)
{
  g_autofree char *key = self->partners->len > 0 && uri != NULL ? mcptt_uri_key (uri) : NULL;
  g_autofree char *host =
      key != NULL && strchr (key, '@') != NULL ? mcptt_uri_get_host (key) : NULL;

  return host != NULL ? find_by_domain (self, host) : NULL;
}
