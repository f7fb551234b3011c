/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "desk/config/config-operator.h"

#include <glib/gi18n.h>

#include "client/https.h"
#include "client/oidc/openid.h"
#include "client/oidc/redirect.h"

#define DEFAULT_WARNING_S 1800
#define DEFAULT_REFRESH_S 60
#define DAY_S 86400

static char *
dup_or (TcKeyFile *file, const char *key, const char *fallback)
{
  const char *value = tc_key_file_get (file, key);

  return g_strdup (value != NULL ? value : fallback);
}

/* A root that is not set passes. */
static gboolean
check_root (TcKeyFile *file, const TcAccount *account, const char *key, GError **error)
{
  const char *url = tc_key_file_get (file, key);

  if (url != NULL && (!tc_https_url_is_valid (url) || strpbrk (url, "?{}\"<>\\") != NULL))
    return tc_key_file_reject (file, key,
                               _ ("Write an HTTPS URL such as “https://mc.example/path”."), error);

  return url == NULL || account->proxies->len > 0
         || tc_key_file_reject (file, key,
                                _ ("A desk that is only off-network signs in nowhere, and reads "
                                   "its documents from files. Remove this, or name a proxy."),
                                error);
}

/* Whether @text has only the characters of RFC 6749 Appendix A, and no comment after it. */
static gboolean
is_plain (const char *text)
{
  return text != NULL && tc_https_value_is_valid (text) && strstr (text, " #") == NULL
         && strstr (text, " ;") == NULL;
}

static gboolean
read_endpoint (TcKeyFile *file, const char *key, const char *example, char **out_url,
               GError **error)
{
  const char *url = tc_key_file_require (file, key, example, error);

  if (url == NULL)
    return FALSE;
  if (!tc_https_url_is_valid (url) || !is_plain (url))
    return tc_key_file_reject (file, key,
                               _ ("Write an HTTPS URL such as “https://mc.example/path”."), error);

  *out_url = g_strdup (url);
  return TRUE;
}

static gboolean
has_endpoints (TcKeyFile *file)
{
  return tc_key_file_get (file, "login/authorization-endpoint") != NULL
         || tc_key_file_get (file, "login/token-endpoint") != NULL;
}

/* The two take the place of discovery together. */
static gboolean
read_endpoints (TcKeyFile *file, TcLoginSetup *setup, GError **error)
{
  return !has_endpoints (file)
         || (read_endpoint (file, "login/authorization-endpoint",
                            "https://idms.mc.example/authorize", &setup->authorisation_url, error)
             && read_endpoint (file, "login/token-endpoint", "https://idms.mc.example/token",
                               &setup->token_url, error));
}

static gboolean
read_login (TcKeyFile *file, TcAccount *account, GError **error)
{
  TcLoginSetup *setup = &account->login;
  g_auto (GStrv) scopes = tc_key_file_get_words (file, "login/scope");

  setup->issuer = dup_or (file, "login/issuer", NULL);
  setup->client_id = dup_or (file, "login/client-id", NULL);
  setup->scope = *scopes != NULL ? g_strjoinv (" ", scopes) : g_strdup (TC_OPENID_SCOPE);
  setup->redirect_uri = dup_or (file, "login/redirect-uri", TC_DEFAULT_REDIRECT_URI);
  setup->warn_before = DEFAULT_WARNING_S;

  if (!tc_key_file_get_number (file, "login/warn-before", 1, DAY_S, &setup->warn_before, error))
    return FALSE;
  if (setup->issuer == NULL && setup->client_id == NULL && !has_endpoints (file))
    return TRUE;

  if (tc_key_file_require (file, "login/issuer", "https://idms.mc.example", error) == NULL
      || tc_key_file_require (file, "login/client-id", "tocsin", error) == NULL
      || !check_root (file, account, "login/issuer", error) || !read_endpoints (file, setup, error))
    return FALSE;
  if (account->access_token_file != NULL)
    return tc_key_file_reject (
        file, "account/access-token-file",
        _ ("The token comes from the issuer in [login]. Keep one of the two."), error);
  if (!is_plain (setup->client_id) || strchr (setup->client_id, ' ') != NULL)
    return tc_key_file_reject (file, "login/client-id",
                               _ ("Write it as the provider has it: one word of ASCII."), error);
  if (*scopes != NULL
      && (!g_strv_contains ((const char *const *) scopes, "openid") || !is_plain (setup->scope)))
    return tc_key_file_reject (
        file, "login/scope",
        _ ("Write “openid” and the operator’s scopes, with spaces between them."), error);

  return tc_redirect_uri_is_valid (setup->redirect_uri)
         || tc_key_file_reject (file, "login/redirect-uri",
                                _ ("Write a loopback URL such as “http://127.0.0.1:8765/tocsin”."),
                                error);
}

/* Leaves *@out_url alone without the root. */
static gboolean
read_template (TcKeyFile *file, const char *root_key, const char *key, const char *fallback,
               char **out_url, GError **error)
{
  const char *root = tc_key_file_get (file, root_key);
  g_autofree char *path = dup_or (file, key, fallback);
  gboolean is_for_groups = strstr (fallback, "{group}") != NULL;

  if (!g_regex_match_simple ("^([\\w.~:@/+,=-]|%[[:xdigit:]]{2}|\\{user\\}|\\{group\\})+$", path,
                             G_REGEX_RAW, 0)
      || !tc_https_value_is_valid (path) || strstr (path, "://") != NULL
      || (strstr (path, "{group}") != NULL) != is_for_groups)
    {
      g_autofree char *fix =
          g_strdup_printf (_ ("Write a path below the root, such as “%s”."), fallback);

      return tc_key_file_reject (file, key, fix, error);
    }

  if (root != NULL)
    *out_url = g_build_path ("/", root, path, NULL);
  return TRUE;
}

static gboolean
read_xcap (TcKeyFile *file, TcAccount *account, GError **error)
{
  TcXcapSetup *setup = &account->xcap;

  setup->refresh = DEFAULT_REFRESH_S;
  return check_root (file, account, "documents/cms-root", error)
         && check_root (file, account, "documents/gms-root", error)
         && tc_key_file_get_number (file, "documents/refresh", 1, DAY_S, &setup->refresh, error)
         && read_template (file, "documents/cms-root", "documents/user-profile-path",
                           "org.3gpp.mcptt.user-profile/users/{user}/mcptt-user-profile-1.xml",
                           &setup->profile_url, error)
         && read_template (file, "documents/cms-root", "documents/service-config-path",
                           "org.3gpp.mcptt.service-config/global/service-config.xml",
                           &setup->service_url, error)
         && read_template (file, "documents/gms-root", "documents/group-path",
                           "org.openmobilealliance.groups/global/byGroupID/{group}",
                           &setup->group_url, error);
}

gboolean
tc_config_read_operator (TcKeyFile *file, TcAccount *account, const char *data_dir, GError **error)
{
  g_autofree char *folder = g_canonicalize_filename (data_dir, NULL);

  account->login.token_file = g_build_filename (folder, "sign-in", NULL);
  account->xcap.folder = g_build_filename (folder, "documents", NULL);
  return read_login (file, account, error) && read_xcap (file, account, error);
}
