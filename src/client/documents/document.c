/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "client/documents/document.h"

#include <glib/gi18n.h>
#include <glib/gstdio.h>

#include "base/error.h"
#include "base/text.h"
#include "mcptt/uri.h"

/* Where RFC 3986 would let ":" and "@" stand, some servers do not. */
static char *
fill_in (const char *template, const char *user, const char *group)
{
  g_autofree char *escaped_user = g_uri_escape_string (user, NULL, FALSE);
  g_autofree char *escaped_group = g_uri_escape_string (group != NULL ? group : "", NULL, FALSE);
  GString *url = g_string_new (template);

  g_string_replace (url, "{user}", escaped_user, 0);
  g_string_replace (url, "{group}", escaped_group, 0);
  return g_string_free (url, FALSE);
}

static void
document_free (gpointer data)
{
  TcDocument *self = data;

  g_free (self->group);
  g_free (self->url);
  g_free (self->path);
  g_free (self->etag);
  g_free (self->checksum);
  g_free (self->save_failure);
  g_free (self);
}

gboolean
tc_documents_check_owner (const McpttProfile *profile, const char *mcptt_id, GError **error)
{
  return mcptt_uri_equal (profile->id, mcptt_id)
         || tc_error_at (
             error, profile->path, 0,
             _ ("That is the profile of %s, and the mcptt-id is %s. Make the two agree."),
             profile->id, mcptt_id);
}

static gboolean
adopt_profile (TcAccount *account, GBytes *xml, const char *origin, GError **error)
{
  g_autoptr (McpttProfile) profile = mcptt_profile_parse (xml, origin, error);

  if (profile == NULL || !tc_documents_check_owner (profile, account->mcptt_id, error))
    return FALSE;

  tc_account_set_profile (account, g_steal_pointer (&profile));
  return TRUE;
}

static gboolean
adopt_group (TcAccount *account, const char *id, GBytes *xml, const char *origin, GError **error)
{
  g_autoptr (McpttGroup) group = mcptt_group_parse (xml, origin, error);

  if (group == NULL)
    return FALSE;
  if (!mcptt_uri_equal (group->id, id))
    return tc_error_at (error, origin, 0, _ ("That is the document of %s, not of %s."), group->id,
                        id);

  tc_account_set_group (account, g_steal_pointer (&group));
  return TRUE;
}

static gboolean
adopt_service_config (TcAccount *account, GBytes *xml, const char *origin, GError **error)
{
  McpttServiceConfig service;

  if (!mcptt_service_config_parse (&service, xml, origin, error))
    return FALSE;

  tc_account_set_service_config (account, &service);
  return TRUE;
}

static gboolean
adopt (TcDocument *self, TcAccount *account, GBytes *xml, const char *origin, GError **error)
{
  g_autofree char *checksum = g_compute_checksum_for_bytes (G_CHECKSUM_SHA256, xml);
  gboolean adopted;

  if (g_strcmp0 (checksum, self->checksum) == 0)
    return TRUE;

  if (self->kind == TC_DOCUMENT_PROFILE)
    adopted = adopt_profile (account, xml, origin, error);
  else if (self->kind == TC_DOCUMENT_GROUP)
    adopted = adopt_group (account, self->group, xml, origin, error);
  else
    adopted = adopt_service_config (account, xml, origin, error);

  if (adopted)
    tc_text_set (&self->checksum, checksum);
  return adopted;
}

/* The ETag is in a file beside the copy, after words that tie it to that copy and to its URL. */
static char *
get_etag_path (const TcDocument *self)
{
  return g_strconcat (self->path, ".etag", NULL);
}

static char *
get_etag_prefix (const TcDocument *self)
{
  return g_strconcat (self->url, " ", self->checksum, " ", NULL);
}

static void
restore (TcDocument *self, TcAccount *account)
{
  g_autoptr (GBytes) xml = tc_file_read (self->path, NULL);
  g_autofree char *etag_path = get_etag_path (self);
  g_autofree char *stored = tc_file_read_text (etag_path, NULL);
  g_autofree char *prefix = NULL;
  GStatBuf status;

  if (xml == NULL || g_stat (self->path, &status) != 0
      || !adopt (self, account, xml, self->path, NULL))
    return;

  self->confirmed = status.st_mtime * G_USEC_PER_SEC;
  prefix = get_etag_prefix (self);
  if (stored != NULL && g_str_has_prefix (stored, prefix))
    self->etag = g_strdup (tc_text_or_null (stored + strlen (prefix)));
}

/* A copy is named after its URL, so that trying another server or user spoils no good one. */
static void
add_document (TcAccount *account, TcDocumentKind kind, const char *template, const char *group)
{
  static const char *const stems[] = {
    [TC_DOCUMENT_PROFILE] = "user-profile",
    [TC_DOCUMENT_GROUP] = "group",
    [TC_DOCUMENT_SERVICE_CONFIG] = "service-config",
  };
  char *url = fill_in (template, account->mcptt_id, group);
  g_autofree char *hash = g_compute_checksum_for_string (G_CHECKSUM_SHA256, url, -1);
  g_autofree char *name = g_strdup_printf ("%s-%.32s.xml", stems[kind], hash);
  TcDocument *self = g_new (TcDocument, 1);

  *self = (TcDocument){ kind, g_strdup (group), url,
                        g_build_filename (account->xcap.folder, name, NULL) };
  g_ptr_array_add (account->xcap.documents, self);
  restore (self, account);
}

static gboolean
is_of_group (gconstpointer document, gconstpointer group)
{
  return mcptt_uri_equal (((const TcDocument *) document)->group, group);
}

static void
add_groups (TcAccount *account, const GPtrArray *groups)
{
  for (guint i = 0; i < groups->len; i++)
    if (!g_ptr_array_find_with_equal_func (account->xcap.documents, groups->pdata[i], is_of_group,
                                           NULL))
      add_document (account, TC_DOCUMENT_GROUP, account->xcap.group_url, groups->pdata[i]);
}

/* A group that has left the profile is no longer fetched. Its names stay until the desk closes. */
void
tc_documents_follow_profile (TcAccount *account)
{
  const McpttProfile *profile = account->profile;
  GPtrArray *documents = account->xcap.documents;

  if (account->xcap.group_url == NULL)
    return;

  for (guint i = documents->len; i-- > 0;)
    {
      const TcDocument *document = documents->pdata[i];

      if (document->group != NULL && !mcptt_uris_contain (profile->groups, document->group)
          && !mcptt_uris_contain (profile->off_network_groups, document->group))
        g_ptr_array_remove_index (documents, i);
    }

  add_groups (account, profile->groups);
  add_groups (account, profile->off_network_groups);
}

void
tc_documents_restore (TcAccount *account)
{
  TcXcapSetup *setup = &account->xcap;

  setup->documents = g_ptr_array_new_with_free_func (document_free);
  if (setup->profile_url != NULL)
    {
      g_autofree char *url = fill_in (setup->profile_url, account->mcptt_id, NULL);

      account->profile = mcptt_profile_new (url);
      account->profile->id = g_strdup (account->mcptt_id);
      account->lacks_profile = TRUE;
      add_document (account, TC_DOCUMENT_PROFILE, setup->profile_url, NULL);
      add_document (account, TC_DOCUMENT_SERVICE_CONFIG, setup->service_url, NULL);
    }

  tc_documents_follow_profile (account);
}

/* If only the ETag is lost, the document merely comes whole at the next start. */
static void
save (TcDocument *self, const TcDocumentKeeper *keeper, GBytes *xml)
{
  g_autofree char *etag_path = get_etag_path (self);
  g_autofree char *prefix = get_etag_prefix (self);
  g_autofree char *line = g_strconcat (prefix, self->etag, NULL);

  self->writes++;
  tc_private_file_write (keeper->worker, self->path, xml, keeper->on_written, keeper->data);
  tc_private_file_write_text (keeper->worker, etag_path, line, NULL, NULL);
}

static gboolean
has_path (gconstpointer document, gconstpointer path)
{
  return g_str_equal (((const TcDocument *) document)->path, path);
}

gboolean
tc_documents_note_written (TcAccount *account, const char *path, const GError *error)
{
  TcDocument *self;
  gboolean had_failed;
  guint index;

  /* Its group may have left the profile meanwhile, and even have come back. */
  if (!g_ptr_array_find_with_equal_func (account->xcap.documents, path, has_path, &index))
    return FALSE;

  self = account->xcap.documents->pdata[index];
  had_failed = self->save_failure != NULL;
  if (self->writes > 0)
    self->writes--;
  g_clear_pointer (&self->save_failure, g_free);
  if (error == NULL)
    return had_failed;

  /* Without its ETag it comes whole again, which is the next try at keeping it. */
  g_clear_pointer (&self->etag, g_free);
  self->save_failure = g_strdup_printf (
      _ ("It is in use, but no copy can be kept for the next start: %s."), error->message);
  return !had_failed;
}

gboolean
tc_document_take (TcDocument *self, TcAccount *account, const TcDocumentKeeper *keeper, GBytes *xml,
                  const char *etag, GError **error)
{
  guint revision = account->revision;

  if (!adopt (self, account, xml, self->url, error))
    return FALSE;

  if (self->kind == TC_DOCUMENT_PROFILE)
    tc_documents_follow_profile (account);
  if (account->revision != revision || self->save_failure != NULL
      || g_strcmp0 (etag, self->etag) != 0)
    {
      tc_text_set (&self->etag, etag);
      save (self, keeper, xml);
    }

  tc_document_confirm (self, keeper);
  return TRUE;
}

void
tc_document_confirm (TcDocument *self, const TcDocumentKeeper *keeper)
{
  self->confirmed = g_get_real_time ();
  if (self->writes == 0 && self->save_failure == NULL)
    tc_private_file_touch (keeper->worker, self->path);
}
