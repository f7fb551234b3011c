/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "client/account.h"

#include <glib/gi18n.h>

#include "base/text.h"
#include "mcptt/private-call.h"
#include "mcptt/rights.h"
#include "mcptt/uri.h"

/* Held to replace a document, and to read one on any but the main thread. */
static GRWLock documents_lock;

void
tc_account_clear (TcAccount *self)
{
  g_free (self->login.issuer);
  g_free (self->login.authorisation_url);
  g_free (self->login.token_url);
  g_free (self->login.client_id);
  g_free (self->login.scope);
  g_free (self->login.redirect_uri);
  g_free (self->login.token_file);
  g_free (self->xcap.profile_url);
  g_free (self->xcap.service_url);
  g_free (self->xcap.group_url);
  g_free (self->xcap.folder);
  g_clear_pointer (&self->xcap.documents, g_ptr_array_unref);
  tc_file_stamp_clear (&self->profile_file);
  tc_file_stamp_clear (&self->groups_folder);
  g_free (self->mcptt_id);
  g_free (self->public_identity);
  g_free (self->psi);
  g_free (self->client_id);
  g_free (self->alias);
  g_free (self->password_file);
  g_free (self->access_token_file);
  g_free (self->off_network.interface);
  g_clear_pointer (&self->off_network.groups, g_ptr_array_unref);
  g_free (self->username);
  g_strfreev (self->realms);
  g_free (self->tls.ca_file);
  g_free (self->tls.certificate_file);
  g_clear_pointer (&self->proxies, g_array_unref);
  g_clear_pointer (&self->trusted, g_array_unref);
  g_clear_pointer (&self->profile, mcptt_profile_free);
  g_clear_pointer (&self->groups, g_hash_table_unref);
}

static void
add_off_network_groups (TcAccount *self, const GPtrArray *groups)
{
  for (guint i = 0; i < groups->len; i++)
    {
      const McpttGroup *group = mcptt_uri_lookup (self->groups, groups->pdata[i]);

      if (group != NULL && group->multicast_address != NULL)
        mcptt_uris_add (self->off_network.groups, groups->pdata[i]);
    }
}

void
tc_account_list_off_network_groups (TcAccount *self)
{
  if (self->off_network.groups == NULL)
    return;

  g_ptr_array_set_size (self->off_network.groups, 0);
  add_off_network_groups (self, self->profile->off_network_groups);
  add_off_network_groups (self, self->profile->groups);
}

void
tc_account_set_profile (TcAccount *self, McpttProfile *profile)
{
  G_GNUC_UNUSED g_autoptr (GRWLockWriterLocker) locker =
      g_rw_lock_writer_locker_new (&documents_lock);

  mcptt_profile_free (self->profile);
  self->profile = profile;
  self->lacks_profile = FALSE;
  self->revision++;
  tc_account_list_off_network_groups (self);
}

void
tc_account_set_group (TcAccount *self, McpttGroup *group)
{
  G_GNUC_UNUSED g_autoptr (GRWLockWriterLocker) locker =
      g_rw_lock_writer_locker_new (&documents_lock);

  g_hash_table_insert (self->groups, mcptt_uri_key (group->id), group);
  self->revision++;
  tc_account_list_off_network_groups (self);
}

void
tc_account_set_service_config (TcAccount *self, const McpttServiceConfig *service)
{
  self->service = *service;
  self->revision++;
}

const char *
tc_account_get_resource_priority (const TcAccount *self, McpttPriority priority)
{
  if (*self->own_priorities.values[priority] != '\0')
    return self->own_priorities.values[priority];

  return *self->service.priorities.values[priority] != '\0'
             ? self->service.priorities.values[priority]
             : self->default_priorities.values[priority];
}

const char *
tc_account_check_right (const TcAccount *self, McpttRights right)
{
  if (self->rights == TC_RIGHTS_FROM_SERVER)
    return NULL;

  return self->lacks_profile
             ? _ ("Your user profile has not been fetched, so your rights are not known.")
             : mcptt_rights_check (self->profile, right);
}

const char *
tc_account_check_private_call (const TcAccount *self, const char *user, gboolean is_emergency)
{
  if (self->rights == TC_RIGHTS_FROM_SERVER)
    return NULL;

  return self->lacks_profile
             ? _ ("Your user profile has not been fetched, so your rights are not known.")
             : mcptt_private_call_explain (self->profile, user, is_emergency);
}

gboolean
tc_account_knows_group (const TcAccount *self, const char *uri)
{
  return mcptt_uris_contain (self->profile->groups, uri)
         || mcptt_uris_contain (self->profile->implicit_groups, uri)
         || mcptt_uri_lookup (self->groups, uri) != NULL;
}

const char *
tc_account_check_group_use (const TcAccount *self, const char *group)
{
  const McpttGroup *document = mcptt_uri_lookup (self->groups, group);

  return document != NULL && document->preconfigured_only
             ? _ ("This group is for preconfigured use only, and takes no alerts or calls.")
             : NULL;
}

const char *
tc_account_check_origination (const TcAccount *self, McpttRights right, const char *group)
{
  const char *denial = tc_account_check_group_use (self, group);

  /* A missing profile must not silence somebody in danger either: the server decides. */
  if (denial != NULL || self->rights == TC_RIGHTS_FROM_SERVER || self->lacks_profile)
    return denial;

  return mcptt_rights_check_origination (self->profile, right, group,
                                         mcptt_uri_lookup (self->groups, group));
}

/* 12.2.3.1 asks for the group's consent as well, even on a dedicated group. */
const char *
tc_account_check_off_network_alert (const TcAccount *self, const char *group)
{
  if (self->rights == TC_RIGHTS_FROM_SERVER
      || mcptt_group_allows (mcptt_uri_lookup (self->groups, group), self->mcptt_id,
                             MCPTT_RIGHT_RAISE_ALERT))
    return NULL;

  return _ ("The group’s document does not allow this.");
}

gboolean
tc_account_has_off_network (const TcAccount *self, const char *group)
{
  return self->off_network.groups != NULL && mcptt_uris_contain (self->off_network.groups, group);
}

/* The right without which nothing at all is sent. */
static const char *
check_main_right (const TcAccount *self, const McpttRequest *request)
{
  const char *denial;

  switch (request->command)
    {
    case MCPTT_COMMAND_RAISE:
      denial = tc_account_check_origination (self, MCPTT_RIGHT_RAISE_ALERT, request->group);
      return denial == NULL && self->proxies->len == 0
                     && tc_account_has_off_network (self, request->group)
                 ? tc_account_check_off_network_alert (self, request->group)
                 : denial;
    case MCPTT_COMMAND_CANCEL:
      return tc_account_check_right (self, MCPTT_RIGHT_CANCEL_ALERT);
    case MCPTT_COMMAND_END_EMERGENCY:
      return tc_account_check_right (self, MCPTT_RIGHT_END_EMERGENCY);
    case MCPTT_COMMAND_END_PERIL:
      return tc_account_check_right (self, MCPTT_RIGHT_END_PERIL);
    case MCPTT_COMMAND_LOCATE:
      return tc_account_check_right (self, MCPTT_RIGHT_LOCATE);
    case MCPTT_COMMAND_CALL:
      if (request->emergency != MCPTT_FLAG_TRUE && request->imminent_peril != MCPTT_FLAG_TRUE)
        return tc_account_check_group_use (self, request->group);
      return tc_account_check_origination (self,
                                           request->emergency == MCPTT_FLAG_TRUE
                                               ? MCPTT_RIGHT_START_EMERGENCY
                                               : MCPTT_RIGHT_START_PERIL,
                                           request->group);
    default:
      return NULL;
    }
}

static void
deny_half (McpttRequest *request, McpttHalf half, const char *denial)
{
  if (denial != NULL && request->outcomes[half] == MCPTT_OUTCOME_PENDING)
    mcptt_request_decide (request, half, MCPTT_OUTCOME_NOT_AUTHORISED, denial);
}

void
tc_account_authorise (const TcAccount *self, McpttRequest *request)
{
  const char *denial = mcptt_request_is_pending (request) ? check_main_right (self, request) : NULL;

  /* 12.1.1.2 step 5 and 6.2.8.1.1: without the other right, the rest goes alone. */
  if (denial != NULL)
    mcptt_request_decide_pending (request, MCPTT_OUTCOME_NOT_AUTHORISED, denial);
  else if (request->command == MCPTT_COMMAND_CANCEL)
    deny_half (request, MCPTT_HALF_GROUP, tc_account_check_right (self, MCPTT_RIGHT_END_EMERGENCY));
  else if (request->command == MCPTT_COMMAND_CALL)
    deny_half (request, MCPTT_HALF_ALERT,
               tc_account_check_origination (self, MCPTT_RIGHT_RAISE_ALERT, request->group));
}

GStrv
tc_account_dup_groups (const TcAccount *self)
{
  G_GNUC_UNUSED g_autoptr (GRWLockReaderLocker) locker =
      g_rw_lock_reader_locker_new (&documents_lock);
  g_autoptr (GStrvBuilder) groups = g_strv_builder_new ();

  for (guint i = 0; i < self->profile->groups->len; i++)
    g_strv_builder_add (groups, self->profile->groups->pdata[i]);

  return g_strv_builder_end (groups);
}

const char *
tc_account_get_user_name (const TcAccount *self, const char *user, const char *group)
{
  G_GNUC_UNUSED g_autoptr (GRWLockReaderLocker) locker = NULL;
  g_autofree char *key = NULL;
  const McpttGroup *document;
  const char *name;
  GHashTableIter iter;
  gpointer other;

  if (user == NULL)
    return NULL;

  locker = g_rw_lock_reader_locker_new (&documents_lock);
  key = mcptt_uri_key (user);
  document = mcptt_uri_lookup (self->groups, group);
  name = document != NULL ? g_hash_table_lookup (document->members, key) : NULL;
  if (tc_text_is_empty (name) && mcptt_uri_equal (key, self->mcptt_id))
    name = self->profile->name;

  g_hash_table_iter_init (&iter, self->groups);
  while (tc_text_is_empty (name) && g_hash_table_iter_next (&iter, NULL, &other))
    if (other != document)
      name = g_hash_table_lookup (((McpttGroup *) other)->members, key);

  return g_intern_string (tc_text_is_empty (name) ? g_hash_table_lookup (self->profile->names, key)
                                                  : name);
}

const char *
tc_account_get_group_name (const TcAccount *self, const char *group)
{
  G_GNUC_UNUSED g_autoptr (GRWLockReaderLocker) locker =
      g_rw_lock_reader_locker_new (&documents_lock);
  const McpttGroup *document = mcptt_uri_lookup (self->groups, group);

  return g_intern_string (document != NULL && !tc_text_is_empty (document->name)
                              ? document->name
                              : mcptt_uri_lookup (self->profile->names, group));
}

const char *
tc_account_get_group_title (const TcAccount *self, const char *group)
{
  const char *name = tc_account_get_group_name (self, group);

  return name != NULL ? name : group;
}

static guint
hash_name (const char *key, const char *name)
{
  return name != NULL ? (g_str_hash (key) | 1) * g_str_hash (name) : 0;
}

static void
add_name_hash (gpointer key, gpointer name, gpointer sum)
{
  *(guint *) sum += hash_name (key, name);
}

static void
add_group_hash (gpointer key, gpointer group, gpointer sum)
{
  add_name_hash (key, ((McpttGroup *) group)->name, sum);
  g_hash_table_foreach (((McpttGroup *) group)->members, add_name_hash, sum);
}

guint
tc_account_hash_names (const TcAccount *self)
{
  G_GNUC_UNUSED g_autoptr (GRWLockReaderLocker) locker =
      g_rw_lock_reader_locker_new (&documents_lock);
  guint sum = hash_name (self->mcptt_id, self->profile->name);

  g_hash_table_foreach (self->profile->names, add_name_hash, &sum);
  g_hash_table_foreach (self->groups, add_group_hash, &sum);
  return sum;
}
