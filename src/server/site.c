/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "server/site.h"

#include <glib/gi18n.h>

#include "base/error.h"
#include "base/text.h"
#include "mcptt/uri.h"

static void
subscriber_free (gpointer data)
{
  TcSubscriber *subscriber = data;

  mcptt_profile_free (subscriber->profile);
  g_free (subscriber->public_identity);
  g_clear_pointer (&subscriber->groups, g_ptr_array_unref);
  g_free (subscriber);
}

static void
area_clear (gpointer data)
{
  g_free (((TcArea *) data)->group);
}

/* Takes @profile. */
static TcSubscriber *
add_subscriber (TcSite *self, const TcServerConfig *config, McpttProfile *profile)
{
  TcSubscriber *subscriber = g_new (TcSubscriber, 1);

  *subscriber = (TcSubscriber){
    .profile = profile,
    .public_identity = g_strdup (profile->id),
    .partner = tc_server_config_find_home (config, profile->id),
  };
  g_hash_table_insert (self->subscribers, mcptt_uri_key (profile->id), subscriber);

  if (subscriber->partner != NULL)
    {
      subscriber->groups = g_ptr_array_new ();
      g_ptr_array_add (self->partner_subscribers, subscriber);
    }

  return subscriber;
}

static void
add_partner_members (TcSite *self, const TcServerConfig *config, const McpttGroup *group)
{
  GHashTableIter iter;
  gpointer member;

  g_hash_table_iter_init (&iter, group->members);
  while (g_hash_table_iter_next (&iter, &member, NULL))
    {
      TcSubscriber *subscriber = g_hash_table_lookup (self->subscribers, member);

      if (subscriber == NULL && tc_server_config_find_home (config, member) != NULL)
        {
          McpttProfile *profile = mcptt_profile_new (group->path);

          profile->id = g_strdup (member);
          subscriber = add_subscriber (self, config, profile);
          subscriber->is_guest = TRUE;
        }

      if (subscriber != NULL && subscriber->partner != NULL)
        g_ptr_array_add (subscriber->groups, group->id);
    }
}

/* The folder may also hold copies of a partner's own groups, for our desks to read. */
static void
index_partner_members (TcSite *self, const TcServerConfig *config)
{
  g_autoptr (GList) groups = g_hash_table_get_values (self->groups);

  for (GList *l = groups; l != NULL && config->partners->len > 0; l = l->next)
    if (tc_server_config_find_home (config, ((McpttGroup *) l->data)->id) == NULL)
      add_partner_members (self, config, l->data);
}

static gboolean
load_profiles (TcSite *self, const TcServerConfig *config, GError **error)
{
  g_auto (GStrv) paths = tc_folder_list (config->profiles, ".xml", error);

  for (guint i = 0; paths != NULL && paths[i] != NULL; i++)
    {
      g_autoptr (McpttProfile) profile = mcptt_profile_load (paths[i], error);
      TcSubscriber *subscriber;

      if (profile == NULL)
        return FALSE;

      subscriber = mcptt_uri_lookup (self->subscribers, profile->id);
      if (subscriber != NULL)
        return tc_error_at (error, paths[i], 0,
                            _ ("%s is also described in %s. Keep one of the two."), profile->id,
                            subscriber->profile->path);

      add_subscriber (self, config, g_steal_pointer (&profile));
    }

  return paths != NULL;
}

typedef gboolean (*LineFunc) (TcSite *self, char *text, const char *path, long line,
                              GError **error);

static gboolean
read_lines (TcSite *self, const char *path, LineFunc func, GError **error)
{
  g_autofree char *contents = path != NULL ? tc_file_read_text (path, error) : g_strdup ("");
  g_auto (GStrv) lines = contents != NULL ? tc_text_split_lines (contents) : NULL;

  for (long i = 0; lines != NULL && lines[i] != NULL; i++)
    if (*g_strstrip (lines[i]) != '\0' && *lines[i] != '#'
        && !func (self, lines[i], path, i + 1, error))
      return FALSE;

  return lines != NULL;
}

static gboolean
read_identity (TcSite *self, char *text, const char *path, long line, GError **error)
{
  g_auto (GStrv) words = g_regex_split_simple ("\\s+", text, 0, 0);
  TcSubscriber *subscriber;

  if (g_strv_length (words) != 2 || !tc_sip_uri_is_valid (words[0]))
    return tc_error_at (error, path, line,
                        _ ("Write a public identity, a space, and an MCPTT ID."));

  subscriber = mcptt_uri_lookup (self->subscribers, words[1]);
  if (subscriber == NULL)
    return tc_error_at (error, path, line,
                        _ ("%s has no user profile. Add one, or remove this line."), words[1]);

  tc_text_set (&subscriber->public_identity, words[0]);
  return TRUE;
}

/* A user name is "user@host" of a public identity, or just "user" where that is unambiguous. */
static gboolean
index_subscribers (TcSite *self, GError **error)
{
  GHashTableIter iter;
  gpointer value;

  g_hash_table_iter_init (&iter, self->subscribers);
  while (g_hash_table_iter_next (&iter, NULL, &value))
    {
      const TcSubscriber *subscriber = value;
      const TcSubscriber *twin =
          mcptt_uri_lookup (self->by_public_identity, subscriber->public_identity);
      g_autofree char *user = mcptt_uri_get_user (subscriber->public_identity);
      g_autofree char *host = mcptt_uri_get_host (subscriber->public_identity);

      if (subscriber->partner != NULL)
        continue;
      if (!tc_sip_uri_is_valid (subscriber->public_identity))
        return tc_error_at (error, subscriber->profile->path, 0,
                            _ ("%s cannot serve as a public identity. Write a sip: or tel: URI, or "
                               "map it in “identities”."),
                            subscriber->public_identity);
      if (twin != NULL)
        return tc_error_at (error, subscriber->profile->path, 0,
                            _ ("%s has the same public identity, %s. Give each user their own."),
                            twin->profile->id, twin->public_identity);

      g_hash_table_insert (self->by_public_identity, mcptt_uri_key (subscriber->public_identity),
                           value);
      g_hash_table_insert (self->by_username, g_strconcat (user, "@", host, NULL), value);
      g_hash_table_insert (self->by_username, g_strdup (user),
                           g_hash_table_contains (self->by_username, user) ? NULL : value);
    }

  return TRUE;
}

/* No message quotes the line: it may be all password. */
static gboolean
read_password (TcSite *self, char *text, const char *path, long line, GError **error)
{
  char *colon = strchr (text, ':');
  TcSubscriber *subscriber;

  if (colon == NULL || colon == text || colon[1] == '\0')
    return tc_error_at (error, path, line, _ ("Write “username:password”."));

  *colon = '\0';
  if (!g_hash_table_contains (self->by_username, text))
    return tc_error_at (error, path, line,
                        _ ("This user name is of no user with a profile. Write the “user” or "
                           "“user@host” of a public identity."));

  subscriber = g_hash_table_lookup (self->by_username, text);
  if (subscriber == NULL)
    return tc_error_at (error, path, line,
                        _ ("This user name fits several users. Write “user@host”."));
  if (!g_hash_table_insert (self->passwords, g_strdup (text), g_strdup (colon + 1)))
    return tc_error_at (error, path, line,
                        _ ("This user has a password already. Keep one of the two."));

  subscriber->password = g_hash_table_lookup (self->passwords, text);
  return TRUE;
}

static gboolean
load_areas (TcSite *self, const char *path, GError **error)
{
  if (path == NULL)
    return TRUE;

  self->shapes = tc_geojson_load (path, error);
  for (guint i = 0; self->shapes != NULL && i < self->shapes->len; i++)
    {
      const TcGeoShape *shape = self->shapes->pdata[i];
      g_autofree char *kind = tc_geo_shape_get_text (shape, "kind");
      g_autofree char *group = tc_geo_shape_get_text (shape, "group");
      const McpttGroup *document = mcptt_uri_lookup (self->groups, group);
      gboolean is_alert_area = kind != NULL && g_ascii_strcasecmp (kind, "emergency-alert") == 0;

      if (shape->kind != TC_GEO_POLYGON)
        return tc_error_at (error, path, 0, _ ("Feature %u: An area must be a polygon."),
                            shape->feature);
      if (is_alert_area == (group != NULL))
        return tc_error_at (error, path, 0,
                            _ ("Feature %u: Give it either the property “kind”: “emergency-alert”, "
                               "or the property “group” with a group’s URI."),
                            shape->feature);
      if (group != NULL && document == NULL)
        return tc_error_at (
            error, path, 0,
            _ ("Feature %u: %s has no group document. Add one, or correct the URI."),
            shape->feature, group);

      g_array_append_vals (
          self->areas, &(TcArea){ shape, document != NULL ? g_strdup (document->id) : NULL }, 1);
    }

  return self->shapes != NULL;
}

TcSite *
tc_site_load (const TcServerConfig *config, GError **error)
{
  g_autoptr (TcSite) self = g_new0 (TcSite, 1);

  self->subscribers = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, subscriber_free);
  self->partner_subscribers = g_ptr_array_new ();
  self->by_public_identity = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);
  self->by_username = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);
  self->passwords = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, g_free);
  self->areas = g_array_new (FALSE, FALSE, sizeof (TcArea));
  g_array_set_clear_func (self->areas, area_clear);
  self->groups = mcptt_group_load_folder (config->groups, error);

  if (self->groups == NULL || !load_profiles (self, config, error)
      || !read_lines (self, config->identities, read_identity, error)
      || !index_subscribers (self, error)
      || !read_lines (self, config->passwords, read_password, error)
      || !load_areas (self, config->areas, error))
    return NULL;

  index_partner_members (self, config);
  return g_steal_pointer (&self);
}

void
tc_site_free (TcSite *self)
{
  g_hash_table_unref (self->by_public_identity);
  g_hash_table_unref (self->by_username);
  g_ptr_array_unref (self->partner_subscribers);
  g_hash_table_unref (self->subscribers);
  g_hash_table_unref (self->passwords);
  g_array_unref (self->areas);
  g_clear_pointer (&self->groups, g_hash_table_unref);
  g_clear_pointer (&self->shapes, g_ptr_array_unref);
  g_free (self);
}

gboolean
tc_site_is_member (const TcSite *self, const char *group, const char *user)
{
  const McpttGroup *document = mcptt_uri_lookup (self->groups, group);

  return document != NULL && mcptt_group_has_member (document, user);
}

const char *
tc_site_get_password (const TcSite *self, const char *username)
{
  const TcSubscriber *subscriber = g_hash_table_lookup (self->by_username, username);
  const char *password = g_hash_table_lookup (self->passwords, username);

  return password == NULL && subscriber != NULL ? subscriber->password : password;
}
