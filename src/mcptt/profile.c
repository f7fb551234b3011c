/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "mcptt/profile.h"

#include <glib/gi18n.h>

#include "base/error.h"
#include "base/text.h"
#include "mcptt/uri.h"
#include "mcptt/xml.h"

static char *
read_optional (const xmlNode *node)
{
  char *text = mcptt_xml_text (node);

  if (tc_text_is_empty (text))
    g_clear_pointer (&text, g_free);

  return text;
}

static gboolean
read_list (McpttProfile *self, const xmlNode *root, const char *name, GPtrArray *uris,
           GError **error)
{
  MCPTT_XML_FOR_EACH (list, root, name)
    {
      GPtrArray *target =
          mcptt_xml_is (list->parent, "OffNetwork") ? self->off_network_groups : uris;

      MCPTT_XML_FOR_EACH (entry, list, "entry")
        {
          g_autofree char *uri = read_optional (mcptt_xml_child (entry, "uri-entry"));
          char *display_name;

          /* An entry's own extensions may list other things. */
          if (entry->parent != list)
            continue;
          if (uri == NULL)
            return tc_error_at (
                error, self->path, xmlGetLineNo (entry),
                _ ("This <entry> names nothing. Put a <uri-entry> with the URI in it."));

          mcptt_uris_add (target, uri);
          display_name = read_optional (mcptt_xml_child (entry, "display-name"));
          if (display_name != NULL)
            g_hash_table_insert (self->names, mcptt_uri_key (uri), display_name);
        }
    }

  return TRUE;
}

/* An entry without a URI is of an off-network user, and of no use to us. */
static void
read_callees (McpttProfile *self, const xmlNode *root)
{
  MCPTT_XML_FOR_EACH (entry, mcptt_xml_find (root, "PrivateCallList"), "uri-entry")
    {
      g_autofree char *uri = read_optional (entry);

      if (uri != NULL)
        mcptt_uris_add (self->callees, uri);
    }
}

static gboolean
read_group_choice (McpttProfile *self, const xmlNode *root, const char *name,
                   McpttGroupChoice *choice, GError **error)
{
  /* Private calls have elements of the same names. */
  MCPTT_XML_FOR_EACH (call, root, "MCPTT-group-call")
    {
      const xmlNode *entry = mcptt_xml_find (mcptt_xml_child (call, name), "entry");
      g_autofree char *use = mcptt_xml_attribute (entry, "entry-info");

      if (entry == NULL)
        continue;

      choice->uri = read_optional (mcptt_xml_child (entry, "uri-entry"));
      choice->dedicated = use != NULL && g_ascii_strcasecmp (use, "DedicatedGroup") == 0;
      if (choice->dedicated && choice->uri == NULL)
        return tc_error_at (
            error, self->path, xmlGetLineNo (entry),
            _ ("This DedicatedGroup names no group. Put a <uri-entry> with its URI in it."));
      break;
    }

  return TRUE;
}

/* An absent right is not granted. Rules add up (RFC 4745 10.2). */
static gboolean
read_rights (McpttProfile *self, const xmlNode *root, GError **error)
{
  static const struct
  {
    const char *name;
    McpttRights right;
    McpttPrivateRights private_right;
  } rights[] = {
    { "allow-activate-emergency-alert", MCPTT_RIGHT_RAISE_ALERT },
    { "allow-cancel-emergency-alert", MCPTT_RIGHT_CANCEL_ALERT },
    { "allow-emergency-group-call", MCPTT_RIGHT_START_EMERGENCY },
    { "allow-cancel-group-emergency", MCPTT_RIGHT_END_EMERGENCY },
    { "allow-imminent-peril-call", MCPTT_RIGHT_START_PERIL },
    { "allow-cancel-imminent-peril", MCPTT_RIGHT_END_PERIL },
    /* TS 24.484 has this one in a document of its own (7.4), which we do not read. */
    { "allow-request-location-of-users", MCPTT_RIGHT_LOCATE },
    { "allow-private-call", .private_right = MCPTT_PRIVATE_CALL },
    { "allow-private-call-to-any-user", .private_right = MCPTT_PRIVATE_CALL_ANYBODY },
    { "allow-automatic-commencement", .private_right = MCPTT_PRIVATE_AUTO_ANSWER },
    { "allow-manual-commencement", .private_right = MCPTT_PRIVATE_MANUAL_ANSWER },
    { "allow-force-auto-answer", .private_right = MCPTT_PRIVATE_FORCED_ANSWER },
    { "allow-private-call-participation", .private_right = MCPTT_PRIVATE_BE_CALLED },
    { "allow-emergency-private-call", .private_right = MCPTT_PRIVATE_START_EMERGENCY },
    { "allow-cancel-private-emergency-call", .private_right = MCPTT_PRIVATE_END_EMERGENCY },
  };

  self->has_ruleset = mcptt_xml_find (root, "ruleset") != NULL;
  MCPTT_XML_FOR_EACH (actions, root, "actions")
    {
      for (gsize i = 0; i < G_N_ELEMENTS (rights); i++)
        {
          gboolean granted = FALSE;

          if (!mcptt_xml_boolean (mcptt_xml_find (actions, rights[i].name), self->path, &granted,
                                  error))
            return FALSE;
          self->rights |= granted ? rights[i].right : 0;
          self->private_rights |= granted ? rights[i].private_right : 0;
        }
    }

  /* This element is ours. TS 24.484 has one right for a user's own alert and for anybody's. */
  return mcptt_xml_boolean (mcptt_xml_find (root, "cancel-only-own-alert"), self->path,
                            &self->cancels_only_own, error);
}

static gboolean
read_numbers (McpttProfile *self, const xmlNode *root, GError **error)
{
  const xmlNode *limit = mcptt_xml_find (root, "MaxAffiliationsN2");
  g_autofree char *limit_text = mcptt_xml_text (limit);
  g_autofree char *index = mcptt_xml_attribute (root, "user-profile-index");
  guint64 value = G_MAXUINT;

  if (limit != NULL && !tc_text_to_unsigned (limit_text, G_MAXUINT, &value))
    return tc_error_at (error, self->path, xmlGetLineNo (limit),
                        _ ("<MaxAffiliationsN2> cannot be “%s”. Write a whole number."),
                        limit_text);

  self->max_affiliations = (guint) value;
  self->index = tc_text_to_unsigned (index, G_MAXUINT8, &value) ? (guint) value : 1;
  return TRUE;
}

static gboolean
read_identity (McpttProfile *self, const xmlNode *root, GError **error)
{
  const xmlNode *user = mcptt_xml_find (root, "MCPTTUserID");

  self->id = user != NULL ? read_optional (mcptt_xml_child (user, "uri-entry"))
                          : mcptt_xml_attribute (root, "XUI-URI");
  if (tc_text_is_empty (self->id))
    return tc_error_at (
        error, self->path, xmlGetLineNo (user != NULL ? user : root),
        _ ("The profile names no user. Put the MCPTT ID in <MCPTTUserID><uri-entry>."));

  self->org = read_optional (mcptt_xml_find (root, "MissionCriticalOrganization"));
  self->name = read_optional (mcptt_xml_find (root, "alias-entry"));
  if (self->name == NULL)
    self->name = read_optional (mcptt_xml_child (user, "display-name"));

  return TRUE;
}

McpttProfile *
mcptt_profile_new (const char *path)
{
  McpttProfile *self = g_new0 (McpttProfile, 1);

  self->path = g_strdup (path);
  self->index = 1;
  self->groups = g_ptr_array_new_with_free_func (g_free);
  self->off_network_groups = g_ptr_array_new_with_free_func (g_free);
  self->implicit_groups = g_ptr_array_new_with_free_func (g_free);
  self->aliases = g_ptr_array_new_with_free_func (g_free);
  self->callees = g_ptr_array_new_with_free_func (g_free);
  self->names = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, g_free);
  return self;
}

McpttProfile *
mcptt_profile_parse (GBytes *xml, const char *path, GError **error)
{
  g_autoptr (xmlDoc) document = mcptt_xml_parse_as (xml, path, "mcptt-user-profile", error);
  g_autoptr (McpttProfile) self = NULL;
  const xmlNode *root;

  if (document == NULL)
    return NULL;

  self = mcptt_profile_new (path);
  root = xmlDocGetRootElement (document);
  if (!read_identity (self, root, error) || !read_numbers (self, root, error)
      || !read_rights (self, root, error)
      || !read_list (self, root, "MCPTTGroupInfo", self->groups, error)
      || !read_list (self, root, "ImplicitAffiliations", self->implicit_groups, error)
      || !read_list (self, root, "FunctionalAliasList", self->aliases, error)
      || !read_group_choice (self, root, "EmergencyAlert", &self->alert_group, error)
      || !read_group_choice (self, root, "EmergencyCall", &self->emergency_group, error)
      || !read_group_choice (self, root, "ImminentPerilCall", &self->peril_group, error))
    return NULL;

  read_callees (self, root);
  return g_steal_pointer (&self);
}

McpttProfile *
mcptt_profile_load (const char *path, GError **error)
{
  g_autoptr (GBytes) xml = tc_file_read (path, error);

  return xml != NULL ? mcptt_profile_parse (xml, path, error) : NULL;
}

void
mcptt_profile_free (McpttProfile *self)
{
  g_free (self->path);
  g_free (self->id);
  g_free (self->name);
  g_free (self->org);
  g_free (self->alert_group.uri);
  g_free (self->emergency_group.uri);
  g_free (self->peril_group.uri);
  g_ptr_array_unref (self->groups);
  g_ptr_array_unref (self->off_network_groups);
  g_ptr_array_unref (self->implicit_groups);
  g_ptr_array_unref (self->aliases);
  g_ptr_array_unref (self->callees);
  g_hash_table_unref (self->names);
  g_free (self);
}
