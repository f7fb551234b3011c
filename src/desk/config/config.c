/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "desk/config/config.h"

#include <glib/gi18n.h>

#include "base/error.h"
#include "base/key-file.h"
#include "base/text.h"
#include "client/documents/document.h"
#include "desk/config/config-operator.h"
#include "mcptt/off-network.h"
#include "mcptt/uri.h"

#define DEFAULT_KEEP_ALIVE_S 15
#define DEFAULT_ESCALATION_S 30
#define DEFAULT_REMINDER_S 300
#define DEFAULT_PAUSE_S 20
#define LONGEST_PAUSE_S 60
#define DEFAULT_TRACKING_S 10
#define DEFAULT_MAX_ALERTS 100000

char *
tc_config_find (void)
{
  const char *const *system_dirs = g_get_system_config_dirs ();

  for (const char *dir = g_get_user_config_dir (); dir != NULL; dir = *system_dirs++)
    {
      g_autofree char *path = g_build_filename (dir, "tocsin", "tocsin.conf", NULL);

      if (g_file_test (path, G_FILE_TEST_EXISTS))
        return g_steal_pointer (&path);
    }

  return NULL;
}

/* A key with an @example is required. */
static gboolean
read_uri (TcKeyFile *file, const char *key, const char *example, char **out_uri, GError **error)
{
  const char *uri = example != NULL ? tc_key_file_require (file, key, example, error)
                                    : tc_key_file_get (file, key);

  if (uri == NULL)
    return example == NULL;
  if (!tc_sip_uri_is_valid (uri))
    return tc_key_file_reject (file, key, _ ("Write a URI such as “sip:name@mc.example”."), error);

  *out_uri = g_strdup (uri);
  return TRUE;
}

/* The secret is read when it is needed. This only makes sure that it can be. */
static gboolean
read_secret_path (TcKeyFile *file, const char *key, char **out_path, GError **error)
{
  g_autoptr (GError) cause = NULL;

  *out_path = tc_key_file_get_path (file, key);
  if (*out_path != NULL)
    g_free (tc_file_read_secret (*out_path, &cause));

  return cause == NULL || tc_key_file_reject (file, key, cause->message, error);
}

static gboolean
needs_server (TcKeyFile *file)
{
  return tc_key_file_get (file, "off-network/interface") == NULL
         || tc_key_file_get (file, "account/proxy") != NULL;
}

static GStrv
list_realms (TcKeyFile *file, const TcAccount *account)
{
  const char *const uris[] = { account->public_identity, account->mcptt_id, account->psi };
  const char *realm = tc_key_file_get (file, "account/realm");
  g_autoptr (GStrvBuilder) realms = g_strv_builder_new ();

  if (realm != NULL)
    g_strv_builder_add (realms, realm);

  for (gsize i = 0; realm == NULL && i < G_N_ELEMENTS (uris); i++)
    {
      g_autofree char *host = uris[i] != NULL ? mcptt_uri_get_host (uris[i]) : NULL;

      if (!tc_text_is_empty (host))
        g_strv_builder_add (realms, host);
    }

  return g_strv_builder_end (realms);
}

static gboolean
read_certificate_path (TcKeyFile *file, const char *key, gboolean with_key, char **out_path,
                       GError **error)
{
  g_autofree char *path = tc_key_file_get_path (file, key);
  g_autoptr (GTlsCertificate) certificate = NULL;
  g_autoptr (GError) cause = NULL;

  if (path == NULL)
    return TRUE;

  certificate = with_key ? g_tls_certificate_new_from_files (path, path, &cause)
                         : g_tls_certificate_new_from_file (path, &cause);
  if (certificate == NULL)
    {
      g_autofree char *fix = g_strdup_printf (
          with_key ? _ ("%s. Name a PEM file with the certificate and its unencrypted key.")
                   : _ ("%s. Name a PEM file of certificates."),
          cause->message);

      return tc_key_file_reject (file, key, fix, error);
    }

  *out_path = g_canonicalize_filename (path, NULL);
  return TRUE;
}

static gboolean
read_tls (TcKeyFile *file, TcAccount *account, GError **error)
{
  guint secure = 0;

  for (guint i = 0; i < account->proxies->len; i++)
    secure += g_array_index (account->proxies, TcSipAddress, i).transport == TC_SIP_TLS;
  if (secure > 0 && secure < account->proxies->len)
    return tc_key_file_reject (
        file, "account/proxy",
        _ ("Use tls for all or for none, or whoever blocks it could force the desk to do without."),
        error);

  if (!read_certificate_path (file, "account/ca-file", FALSE, &account->tls.ca_file, error)
      || !read_certificate_path (file, "account/certificate-file", TRUE,
                                 &account->tls.certificate_file, error))
    return FALSE;

  if (account->tls.ca_file == NULL)
    account->tls.ca_file = g_strdup (TC_SYSTEM_CA_FILE);
  return TRUE;
}

static gboolean
read_identity (TcKeyFile *file, TcAccount *account, GError **error)
{
  if (!read_uri (file, "account/mcptt-id", "sip:desk1@mc.example", &account->mcptt_id, error)
      || !read_uri (file, "account/psi", needs_server (file) ? "sip:mcptt@mc.example" : NULL,
                    &account->psi, error)
      || !read_uri (file, "account/public-identity", NULL, &account->public_identity, error)
      || !read_uri (file, "account/functional-alias", NULL, &account->alias, error)
      || !read_secret_path (file, "account/password-file", &account->password_file, error)
      || !read_secret_path (file, "account/access-token-file", &account->access_token_file, error))
    return FALSE;

  if (account->public_identity == NULL)
    account->public_identity = g_strdup (account->mcptt_id);

  account->username = g_strdup (tc_key_file_get (file, "account/username"));
  if (account->username == NULL)
    account->username = mcptt_uri_get_user (account->public_identity);

  account->realms = list_realms (file, account);
  account->client_id = g_strdup (tc_key_file_get (file, "account/client-id"));
  if (account->client_id != NULL
      && !g_regex_match_simple ("^[A-Za-z0-9:._@+-]+$", account->client_id, 0, 0))
    return tc_key_file_reject (file, "account/client-id", _ ("Write a URN such as “urn:uuid:…”."),
                               error);

  return TRUE;
}

static gboolean
read_network (TcKeyFile *file, TcAccount *account, GError **error)
{
  g_auto (GStrv) proxies = tc_key_file_get_words (file, "account/proxy");
  g_auto (GStrv) trusted = tc_key_file_get_words (file, "account/trusted");
  const char *listen = tc_key_file_get (file, "account/listen");
  TcSipAddress address;

  if (needs_server (file)
      && tc_key_file_require (file, "account/proxy", "sip:127.0.0.1:5060;transport=udp", error)
             == NULL)
    return FALSE;

  for (guint i = 0; proxies[i] != NULL; i++)
    {
      if (!tc_sip_address_parse_uri (&address, proxies[i]))
        return tc_key_file_reject (file, "account/proxy",
                                   _ ("Write “sip:HOST:PORT;transport=udp”, with udp, tcp or tls, "
                                      "and spaces between several."),
                                   error);

      g_array_append_val (account->proxies, address);
    }

  for (guint i = 0; trusted[i] != NULL; i++)
    {
      if (!tc_sip_address_parse (&address, trusted[i], 0))
        return tc_key_file_reject (file, "account/trusted",
                                   _ ("Write addresses or host names, with spaces between them."),
                                   error);
      g_array_append_val (account->trusted, address);
    }

  if (listen != NULL
      && (!tc_sip_address_parse (&account->listen, listen, 0)
          || !tc_sip_address_is_numeric (&account->listen)))
    return tc_key_file_reject (
        file, "account/listen",
        _ ("Write an address of this machine and a port, as in “127.0.0.1:5070”."), error);

  account->keep_alive = DEFAULT_KEEP_ALIVE_S;
  return tc_key_file_get_number (file, "account/keep-alive", 0, 3600, &account->keep_alive, error);
}

static gboolean
read_behaviour (TcKeyFile *file, TcAccount *account, GError **error)
{
  static const char *const dialects[] = { "standard", "bare", NULL };
  static const char *const rights_sources[] = { "profile", "server", NULL };
  const char *position = tc_key_file_get (file, "desk/position");
  g_autoptr (GError) cause = NULL;

  if (position != NULL && !mcptt_position_parse (position, &account->position, &cause))
    return tc_key_file_reject (file, "desk/position", cause->message, error);

  return tc_key_file_get_choice (file, "account/dialect", dialects, &account->dialect, error)
         && tc_key_file_get_choice (file, "account/rights", rights_sources, &account->rights,
                                    error);
}

static gboolean
read_numbers (TcKeyFile *file, TcConfig *self, GError **error)
{
  self->escalate_after = DEFAULT_ESCALATION_S;
  self->remind_after = DEFAULT_REMINDER_S;
  self->tone_pause = DEFAULT_PAUSE_S;
  self->track_interval = DEFAULT_TRACKING_S;
  self->max_alerts = DEFAULT_MAX_ALERTS;

  return tc_key_file_get_number (file, "desk/max-alerts", 10, 10 * DEFAULT_MAX_ALERTS,
                                 &self->max_alerts, error)
         && tc_key_file_get_number (file, "alarm/escalate-after", 0, 3600, &self->escalate_after,
                                    error)
         && tc_key_file_get_number (file, "alarm/remind-after", 0, 86400, &self->remind_after,
                                    error)
         && tc_key_file_get_boolean (file, "map/track-alerts", &self->tracks_alerts, error)
         && tc_key_file_get_number (file, "alarm/pause", 0, LONGEST_PAUSE_S, &self->tone_pause,
                                    error)
         && tc_key_file_get_number (file, "map/track-interval", 1, 3600, &self->track_interval,
                                    error);
}

/* A desk must ring whatever is wrong with its checklists. */
static void
read_procedures (TcKeyFile *file, TcConfig *self)
{
  g_autofree char *path = tc_key_file_get_path (file, "desk/procedures");
  g_autoptr (GError) error = NULL;
  g_autoptr (GBytes) bytes = path != NULL ? tc_file_read (path, &error) : NULL;

  self->procedures = bytes != NULL ? tc_procedures_parse (bytes, path, &error) : NULL;
  if (self->procedures == NULL)
    self->procedures = tc_procedures_new ();
  if (error != NULL)
    self->procedures_problem =
        g_strdup_printf (_ ("The built-in checklists are in use. %s"), error->message);
}

static gboolean
read_profile (TcKeyFile *file, TcAccount *account, GError **error)
{
  g_autofree char *profile = tc_key_file_get_path (file, "documents/user-profile");

  if (tc_key_file_require (file, "documents/user-profile", "profile.xml", error) == NULL)
    return FALSE;
  if (!g_file_test (profile, G_FILE_TEST_EXISTS))
    return tc_key_file_reject (file, "documents/user-profile",
                               _ ("There is no such file. Check the path."), error);

  tc_file_stamp_init (&account->profile_file, profile);
  account->profile = mcptt_profile_load (profile, error);
  if (account->profile == NULL)
    return FALSE;

  if (!mcptt_uri_equal (account->profile->id, account->mcptt_id))
    {
      g_autofree char *fix = g_strdup_printf (
          _ ("That is the profile of %s, and the mcptt-id is %s. Make the two agree."),
          account->profile->id, account->mcptt_id);

      return tc_key_file_reject (file, "documents/user-profile", fix, error);
    }

  return TRUE;
}

/* An XCAP root takes the place of the files that it serves. */
static gboolean
read_documents (TcKeyFile *file, TcAccount *account, GError **error)
{
  g_autofree char *groups = tc_key_file_get_path (file, "documents/groups");

  if (account->xcap.profile_url == NULL && !read_profile (file, account, error))
    return FALSE;

  if (groups == NULL || account->xcap.group_url != NULL)
    account->groups = mcptt_group_table_new ();
  else if (g_file_test (groups, G_FILE_TEST_IS_DIR))
    {
      tc_file_stamp_init (&account->groups_folder, groups);
      account->groups = mcptt_group_load_folder (groups, error);
    }
  else
    tc_key_file_reject (file, "documents/groups", _ ("There is no such folder. Check the path."),
                        error);

  if (account->groups != NULL
      && (account->xcap.profile_url != NULL || account->xcap.group_url != NULL))
    tc_documents_restore (account);
  return account->groups != NULL;
}

static gboolean
read_off_network (TcKeyFile *file, TcAccount *account, GError **error)
{
  TcOffNetworkSetup *setup = &account->off_network;

  *setup = (TcOffNetworkSetup){ g_strdup (tc_key_file_get (file, "off-network/interface")),
                                MCPTT_TFE1_DEFAULT, MCPTT_TFE2_DEFAULT };
  if (!tc_key_file_get_number (file, "off-network/tfe1", 1, G_MAXUINT16, &setup->tfe1, error)
      || !tc_key_file_get_number (file, "off-network/tfe2", 1, G_MAXUINT8, &setup->tfe2, error))
    return FALSE;
  if (setup->interface == NULL)
    return TRUE;

  /* The documents' schema admits more than Annex B does, and operators use it. */
  setup->tfe1 = MIN (setup->tfe1, MCPTT_TFE1_MAX);
  setup->tfe2 = MIN (setup->tfe2, MCPTT_TFE2_MAX);

  setup->groups = g_ptr_array_new_with_free_func (g_free);
  tc_account_list_off_network_groups (account);
  return setup->groups->len > 0 || account->xcap.documents != NULL
         || tc_key_file_reject (file, "off-network/interface",
                                _ ("None of the profile’s groups has an "
                                   "<off-network-IP-multicast-address> in its document. Add one."),
                                error);
}

static GStrv
list_warnings (TcKeyFile *file, const TcConfig *self)
{
  const TcAccount *account = &self->account;
  g_autoptr (GStrvBuilder) warnings = g_strv_builder_new ();
  g_auto (GStrv) unknown = NULL;

  if (account->xcap.profile_url != NULL && tc_key_file_get (file, "documents/user-profile") != NULL)
    g_strv_builder_add (warnings,
                        _ ("user-profile in [documents] is ignored, because there is a cms-root."));
  if (account->xcap.group_url != NULL && tc_key_file_get (file, "documents/groups") != NULL)
    g_strv_builder_add (warnings,
                        _ ("groups in [documents] is ignored, because there is a gms-root."));

  if (self->procedures_problem != NULL)
    g_strv_builder_add (warnings, self->procedures_problem);
  if (self->tracks_alerts && !account->lacks_profile
      && tc_account_check_right (account, MCPTT_RIGHT_LOCATE) != NULL)
    g_strv_builder_add (warnings, _ ("track-alerts in [map] does nothing, because the user profile "
                                     "does not allow locating users."));

  unknown = tc_key_file_list_unknown (file);
  g_strv_builder_addv (warnings, (const char **) unknown);
  if (!account->lacks_profile && !account->profile->has_ruleset
      && account->rights == TC_RIGHTS_FROM_PROFILE)
    g_strv_builder_add (warnings, _ ("The user profile has no ruleset, so it allows nothing. Set "
                                     "“rights=server” in [account] to let the server decide."));

  return g_strv_builder_end (warnings);
}

TcConfig *
tc_config_load (const char *path, GError **error)
{
  g_autoptr (GBytes) bytes = tc_file_read (path, error);

  return bytes != NULL ? tc_config_parse (bytes, path, error) : NULL;
}

TcConfig *
tc_config_parse (GBytes *bytes, const char *path, GError **error)
{
  g_autoptr (TcKeyFile) file = tc_key_file_parse (bytes, path, error);
  g_autoptr (TcConfig) self = NULL;

  if (file == NULL)
    return NULL;

  self = g_atomic_rc_box_new0 (TcConfig);
  self->path = g_strdup (path);
  self->account.proxies = g_array_new (FALSE, FALSE, sizeof (TcSipAddress));
  self->account.trusted = g_array_new (FALSE, FALSE, sizeof (TcSipAddress));

  self->data_dir = tc_key_file_get_path (file, "desk/data-dir");
  if (self->data_dir == NULL)
    self->data_dir = g_build_filename (g_get_user_data_dir (), "tocsin", NULL);

  self->map = tc_site_map_load (file);
  read_procedures (file, self);
  /* What is wrong with these is the room's fault to tell: the desk must start all the same. */
  self->room = (TcRoomSetup){ g_strdup (tc_key_file_get (file, "room/database")),
                              tc_key_file_get_path (file, "room/password-file") };
  if (!read_identity (file, &self->account, error) || !read_network (file, &self->account, error)
      || !read_tls (file, &self->account, error) || !read_behaviour (file, &self->account, error)
      || !tc_config_read_calls (file, &self->account, &self->voice, error)
      || !read_numbers (file, self, error)
      || !tc_config_read_operator (file, &self->account, self->data_dir, error)
      || !read_documents (file, &self->account, error)
      || !read_off_network (file, &self->account, error))
    return NULL;

  self->forwards = tc_config_read_forwards (file, self->account.mcptt_id, error);
  if (self->forwards == NULL)
    return NULL;

  self->warnings = list_warnings (file, self);
  return g_steal_pointer (&self);
}

static void
config_clear (gpointer data)
{
  TcConfig *self = data;

  tc_account_clear (&self->account);
  tc_voice_setup_clear (&self->voice);
  g_clear_pointer (&self->procedures, tc_procedures_free);
  g_free (self->procedures_problem);
  g_free (self->room.database);
  g_free (self->room.password_file);
  g_free (self->path);
  g_free (self->data_dir);
  g_clear_pointer (&self->map, tc_site_map_unref);
  g_strfreev (self->warnings);
  g_clear_pointer (&self->forwards, g_ptr_array_unref);
}

void
tc_config_free (TcConfig *self)
{
  g_atomic_rc_box_release_full (self, config_clear);
}

TcConfig *
tc_config_hold (const TcConfig *self)
{
  return g_atomic_rc_box_acquire ((TcConfig *) self);
}

char *
tc_config_get_journal_path (const TcConfig *self)
{
  return g_build_filename (self->data_dir, "journal.sqlite", NULL);
}
