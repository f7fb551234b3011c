/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "mcptt/presence.h"

#include "base/text.h"
#include "mcptt/uri.h"
#include "mcptt/xml.h"

typedef struct
{
  const char *namespace;
  const char *prefix;
  const char *element;
  const char *attribute;
  const char *confirmed;
  const char *p_id;
} Vocabulary;

static const Vocabulary vocabularies[MCPTT_N_PRESENCE_KINDS] = {
  [MCPTT_PRESENCE_AFFILIATION] = { "urn:3gpp:ns:mcpttPresInfo:1.0", "mcpttPI10", "affiliation",
                                   "group", "affiliated", "p-id" },
  [MCPTT_PRESENCE_ALIAS] = { "urn:3gpp:ns:mcpttPresInfoFA:1.0", "mcpttPIFA10", "functionalAlias",
                             "functionalAliasID", "activated", "p-id-fa" },
};

static void
tuple_free (gpointer data)
{
  McpttTuple *tuple = data;

  g_free (tuple->id);
  g_ptr_array_unref (tuple->listed);
  g_ptr_array_unref (tuple->confirmed);
  g_free (tuple);
}

static McpttTuple *
add_tuple (McpttPresence *self, const char *id)
{
  McpttTuple *tuple = g_new (McpttTuple, 1);

  tuple->id = g_strdup (id != NULL ? id : "");
  tuple->listed = g_ptr_array_new_with_free_func (g_free);
  tuple->confirmed = g_ptr_array_new_with_free_func (g_free);
  g_ptr_array_add (self->tuples, tuple);
  return tuple;
}

McpttPresence *
mcptt_presence_new (McpttPresenceKind kind, const char *entity, const char *p_id)
{
  McpttPresence *self = g_new (McpttPresence, 1);

  *self = (McpttPresence){ kind, g_strdup (entity), g_strdup (p_id),
                           g_ptr_array_new_with_free_func (tuple_free) };
  return self;
}

static void
read_tuple (McpttPresence *self, const xmlNode *node)
{
  const Vocabulary *words = &vocabularies[self->kind];
  g_autofree char *id = mcptt_xml_attribute (node, "id");
  McpttTuple *tuple = add_tuple (self, id);

  MCPTT_XML_FOR_EACH (item, node, words->element)
    {
      g_autofree char *uri = mcptt_xml_attribute (item, words->attribute);
      g_autofree char *status = mcptt_xml_attribute (item, "status");

      if (tc_text_is_empty (uri))
        continue;

      g_ptr_array_add (tuple->listed, g_strdup (uri));
      if (status != NULL && g_ascii_strcasecmp (status, words->confirmed) == 0)
        g_ptr_array_add (tuple->confirmed, g_strdup (uri));
    }
}

McpttPresence *
mcptt_presence_parse (GBytes *xml, GError **error)
{
  const Vocabulary *alias = &vocabularies[MCPTT_PRESENCE_ALIAS];
  g_autoptr (xmlDoc) document = mcptt_xml_parse_as (xml, "pidf", "presence", error);
  const xmlNode *root;
  McpttPresence *self;
  gboolean is_alias;

  if (document == NULL)
    return NULL;

  root = xmlDocGetRootElement (document);
  is_alias =
      mcptt_xml_find (root, alias->element) != NULL || mcptt_xml_find (root, alias->p_id) != NULL;

  self =
      mcptt_presence_new (is_alias ? MCPTT_PRESENCE_ALIAS : MCPTT_PRESENCE_AFFILIATION, NULL, NULL);
  self->entity = mcptt_xml_attribute (root, "entity");
  self->p_id = mcptt_xml_text (mcptt_xml_find (root, vocabularies[self->kind].p_id));
  MCPTT_XML_FOR_EACH (node, root, "tuple")
    read_tuple (self, node);

  return self;
}

void
mcptt_presence_free (McpttPresence *self)
{
  g_free (self->entity);
  g_free (self->p_id);
  g_ptr_array_unref (self->tuples);
  g_free (self);
}

void
mcptt_presence_add (McpttPresence *self, const char *id, const GPtrArray *uris, gboolean confirmed)
{
  McpttTuple *tuple = add_tuple (self, id);

  for (guint i = 0; i < uris->len; i++)
    {
      g_ptr_array_add (tuple->listed, g_strdup (uris->pdata[i]));
      if (confirmed)
        g_ptr_array_add (tuple->confirmed, g_strdup (uris->pdata[i]));
    }
}

static gboolean
collect_confirmed (const McpttPresence *self, const char *id, gboolean is_uri, GPtrArray *confirmed)
{
  gboolean found = FALSE;

  for (guint i = 0; i < self->tuples->len; i++)
    {
      const McpttTuple *tuple = self->tuples->pdata[i];

      if (is_uri ? !mcptt_uri_equal (tuple->id, id) : g_ascii_strcasecmp (tuple->id, id) != 0)
        continue;

      found = TRUE;
      for (guint j = 0; j < tuple->confirmed->len; j++)
        mcptt_uris_add (confirmed, tuple->confirmed->pdata[j]);
    }

  return found;
}

GPtrArray *
mcptt_presence_get_confirmed (const McpttPresence *self, const char *client_id, const char *user)
{
  GPtrArray *confirmed = g_ptr_array_new_with_free_func (g_free);

  if (!collect_confirmed (self, client_id, FALSE, confirmed))
    collect_confirmed (self, user, TRUE, confirmed);

  return confirmed;
}

static void
write_tuple (GString *xml, const McpttTuple *tuple, const Vocabulary *words, McpttDialect dialect)
{
  tc_text_append_markup (xml, "<tuple id=\"%s\"><status>", tuple->id);
  for (guint i = 0; i < tuple->listed->len; i++)
    {
      const char *uri = tuple->listed->pdata[i];

      if (dialect == MCPTT_DIALECT_BARE)
        tc_text_append_markup (xml, "<%s xmlns=\"%s\"", words->element, words->namespace);
      else
        tc_text_append_markup (xml, "<%s:%s", words->prefix, words->element);

      tc_text_append_markup (xml, " %s=\"%s\"", words->attribute, uri);
      if (mcptt_uris_contain (tuple->confirmed, uri))
        tc_text_append_markup (xml, " status=\"%s\"", words->confirmed);
      g_string_append (xml, "/>");
    }
  g_string_append (xml, "</status></tuple>");
}

GBytes *
mcptt_presence_write (const McpttPresence *self, McpttDialect dialect)
{
  const Vocabulary *words = &vocabularies[self->kind];
  GString *xml = mcptt_xml_begin ();

  tc_text_append_markup (
      xml, "<presence xmlns=\"urn:ietf:params:xml:ns:pidf\" xmlns:%s=\"%s\" entity=\"%s\">",
      words->prefix, words->namespace, self->entity);
  for (guint i = 0; i < self->tuples->len; i++)
    write_tuple (xml, self->tuples->pdata[i], words, dialect);
  if (self->p_id != NULL)
    tc_text_append_markup (xml, "<%s:%s>%s</%s:%s>", words->prefix, words->p_id, self->p_id,
                           words->prefix, words->p_id);
  g_string_append (xml, "</presence>");

  return g_string_free_to_bytes (xml);
}

GBytes *
mcptt_settings_write (const char *client_id, guint profile_index)
{
  GString *xml = mcptt_xml_begin ();

  tc_text_append_markup (xml,
                         "<poc-settings xmlns=\"urn:oma:params:xml:ns:poc:poc-settings\" "
                         "xmlns:mcs=\"urn:3gpp:mcsSettings:1.0\"><entity id=\"%s\">"
                         "<am-settings><answer-mode>automatic</answer-mode></am-settings>"
                         "<mcs:selected-user-profile-index>"
                         "<mcs:user-profile-index>%u</mcs:user-profile-index>"
                         "</mcs:selected-user-profile-index></entity></poc-settings>",
                         client_id, profile_index);

  return g_string_free_to_bytes (xml);
}
