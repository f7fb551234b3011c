/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "mcptt/group.h"

#include <gio/gio.h>
#include <glib/gi18n.h>

#include "base/error.h"
#include "base/text.h"
#include "mcptt/uri.h"
#include "mcptt/xml.h"

#define LOWEST_PRIORITY 1

typedef struct
{
  gboolean members_only;
  GPtrArray *identities; /* NULL if the rule names nobody in particular */
  McpttRights rights;
} Rule;

static void
rule_free (gpointer data)
{
  Rule *rule = data;

  g_clear_pointer (&rule->identities, g_ptr_array_unref);
  g_free (rule);
}

static gboolean
read_rule (McpttGroup *self, const xmlNode *node, GError **error)
{
  const xmlNode *conditions = mcptt_xml_child (node, "conditions");
  const xmlNode *identity = mcptt_xml_child (conditions, "identity");
  Rule *rule = g_new0 (Rule, 1);
  gboolean alert = FALSE;
  gboolean call = FALSE;
  gboolean peril = FALSE;

  g_ptr_array_add (self->rules, rule);
  if (!mcptt_xml_boolean (mcptt_xml_find (node, "allow-MCPTT-emergency-alert"), self->path, &alert,
                          error)
      || !mcptt_xml_boolean (mcptt_xml_find (node, "allow-MCPTT-emergency-call"), self->path, &call,
                             error)
      || !mcptt_xml_boolean (mcptt_xml_find (node, "allow-imminent-peril-call"), self->path, &peril,
                             error))
    return FALSE;

  rule->rights = (alert ? MCPTT_RIGHT_RAISE_ALERT : 0) | (call ? MCPTT_RIGHT_START_EMERGENCY : 0)
                 | (peril ? MCPTT_RIGHT_START_PERIL : 0);
  rule->members_only = mcptt_xml_child (conditions, "is-list-member") != NULL;

  if (identity != NULL && mcptt_xml_child (identity, "many") == NULL)
    {
      rule->identities = g_ptr_array_new_with_free_func (g_free);
      MCPTT_XML_FOR_EACH (one, identity, "one")
        g_ptr_array_add (rule->identities, mcptt_xml_attribute (one, "id"));
    }

  return TRUE;
}

static gboolean
read_multicast_address (McpttGroup *self, const xmlNode *node, GError **error)
{
  g_autofree char *text = mcptt_xml_text (node);
  g_autoptr (GInetAddress) address = NULL;

  if (tc_text_is_empty (text))
    return TRUE;

  address = g_inet_address_new_from_string (g_strstrip (g_strdelimit (text, "[]", ' ')));
  if (address == NULL || !g_inet_address_get_is_multicast (address))
    return tc_error_at (error, self->path, xmlGetLineNo (node),
                        _ ("“%s” is no multicast address. Write one such as 239.1.2.3 or ff15::1."),
                        text);

  self->multicast_address = g_inet_address_to_string (address);
  return TRUE;
}

static void
member_free (gpointer member)
{
  g_free ((char *) ((McpttGroupMember *) member)->phone);
  g_free (member);
}

/* Alerts must not depend on these, so a value that cannot be read counts as absent. */
static void
read_member (McpttGroup *self, const xmlNode *entry, const char *uri)
{
  g_autofree char *text = mcptt_xml_text (mcptt_xml_find (entry, "user-priority"));
  const xmlNode *receive_only = mcptt_xml_find (entry, "on-network-recvonly");
  g_autofree char *phone = mcptt_xml_text (mcptt_xml_child (entry, "phone"));
  g_autofree char *type = mcptt_xml_text (mcptt_xml_find (entry, "participant-type"));
  guint64 priority = LOWEST_PRIORITY;
  McpttGroupMember *member;

  if (!tc_text_to_unsigned (text, G_MAXUINT8, &priority) && receive_only == NULL
      && tc_text_is_empty (phone) && type == NULL)
    return;

  member = g_new (McpttGroupMember, 1);
  member->priority = (guint8) MAX (priority, LOWEST_PRIORITY);
  member->phone = g_strdup (tc_text_or_null (phone));
  member->is_dispatcher = type != NULL && tc_text_equal_caseless (type, "dispatcher");
  member->is_receive_only =
      receive_only != NULL && mcptt_xml_flag (receive_only) != MCPTT_FLAG_FALSE;
  g_hash_table_insert (self->details, mcptt_uri_key (uri), member);
}

McpttGroupMember
mcptt_group_get_member (const McpttGroup *self, const char *user)
{
  const McpttGroupMember *member = self != NULL ? mcptt_uri_lookup (self->details, user) : NULL;

  return member != NULL ? *member : (McpttGroupMember){ .priority = LOWEST_PRIORITY };
}

static gboolean
read_service (McpttGroup *self, const xmlNode *service, GError **error)
{
  self->id = mcptt_xml_attribute (service, "uri");
  self->name = mcptt_xml_text (mcptt_xml_child (service, "display-name"));
  if (tc_text_is_empty (self->id))
    return tc_error_at (error, self->path, xmlGetLineNo (service),
                        _ ("The document names no group. Give <list-service> a uri attribute."));

  MCPTT_XML_FOR_EACH (entry, mcptt_xml_child (service, "list"), "entry")
    {
      g_autofree char *uri = mcptt_xml_attribute (entry, "uri");

      if (tc_text_is_empty (uri))
        return tc_error_at (error, self->path, xmlGetLineNo (entry),
                            _ ("This <entry> names no member. Give it a uri attribute."));
      g_hash_table_insert (self->members, mcptt_uri_key (uri),
                           mcptt_xml_text (mcptt_xml_child (entry, "display-name")));
      read_member (self, entry, uri);
    }

  MCPTT_XML_FOR_EACH (rule, service, "rule")
    {
      if (!read_rule (self, rule, error))
        return FALSE;
    }

  return read_multicast_address (self, mcptt_xml_find (service, "off-network-IP-multicast-address"),
                                 error)
         && mcptt_xml_boolean (mcptt_xml_find (service, "preconfigured-group-use-only"), self->path,
                               &self->preconfigured_only, error);
}

McpttGroup *
mcptt_group_parse (GBytes *xml, const char *path, GError **error)
{
  g_autoptr (xmlDoc) document = mcptt_xml_parse_as (xml, path, "group", error);
  g_autoptr (McpttGroup) self = NULL;
  const xmlNode *root;
  const xmlNode *service;

  if (document == NULL)
    return NULL;

  self = g_new0 (McpttGroup, 1);
  self->path = g_strdup (path);
  self->members = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, g_free);
  self->details = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, member_free);
  self->rules = g_ptr_array_new_with_free_func (rule_free);

  root = xmlDocGetRootElement (document);
  service = mcptt_xml_child (root, "list-service");
  return read_service (self, service != NULL ? service : root, error) ? g_steal_pointer (&self)
                                                                      : NULL;
}

void
mcptt_group_free (McpttGroup *self)
{
  g_free (self->path);
  g_free (self->id);
  g_free (self->name);
  g_free (self->multicast_address);
  g_hash_table_unref (self->members);
  g_hash_table_unref (self->details);
  g_ptr_array_unref (self->rules);
  g_free (self);
}

GHashTable *
mcptt_group_table_new (void)
{
  return g_hash_table_new_full (g_str_hash, g_str_equal, g_free, (GDestroyNotify) mcptt_group_free);
}

GHashTable *
mcptt_group_load_folder (const char *folder, GError **error)
{
  g_autoptr (GHashTable) groups = mcptt_group_table_new ();
  g_auto (GStrv) paths = tc_folder_list (folder, ".xml", error);

  if (paths == NULL)
    return NULL;

  for (guint i = 0; paths[i] != NULL; i++)
    {
      g_autoptr (GBytes) xml = tc_file_read (paths[i], error);
      g_autoptr (McpttGroup) group = xml != NULL ? mcptt_group_parse (xml, paths[i], error) : NULL;
      const McpttGroup *twin;
      char *key;

      if (group == NULL)
        return NULL;

      twin = mcptt_uri_lookup (groups, group->id);
      if (twin != NULL)
        {
          tc_error_at (error, paths[i], 0, _ ("%s is also described in %s. Keep one of the two."),
                       group->id, twin->path);
          return NULL;
        }

      key = mcptt_uri_key (group->id);
      g_hash_table_insert (groups, key, g_steal_pointer (&group));
    }

  return g_steal_pointer (&groups);
}

gboolean
mcptt_group_has_member (const McpttGroup *self, const char *user)
{
  g_autofree char *key = mcptt_uri_key (user);

  return g_hash_table_contains (self->members, key);
}

gboolean
mcptt_group_allows (const McpttGroup *self, const char *user, McpttRights right)
{
  /* With the list withheld only the server knows, and it will say. */
  gboolean is_member =
      g_hash_table_size (self->members) == 0 || mcptt_group_has_member (self, user);

  for (guint i = 0; i < self->rules->len; i++)
    {
      const Rule *rule = self->rules->pdata[i];

      if ((rule->rights & right) != 0 && (is_member || !rule->members_only)
          && (rule->identities == NULL || mcptt_uris_contain (rule->identities, user)))
        return TRUE;
    }

  return FALSE;
}
