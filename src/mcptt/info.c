/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "mcptt/info.h"

#include "base/text.h"
#include "mcptt/body.h"
#include "mcptt/xml.h"

/* The server passes values on, and what it sends must fit a datagram. Tokens are longer, and stay.
 */
#define MAX_VALUE_SIZE 2048

typedef enum
{
  FORM_URI,
  FORM_STRING,
  FORM_PLAIN_TEXT,
  FORM_BOOLEAN,
  FORM_PLAIN_BOOLEAN
} Form;

typedef struct
{
  const char *name;
  Form form;
  gsize offset;
} Element;

/* The children of <mcptt-Params>, in the schema's order. */
static const Element parameters[] = {
  { "mcptt-access-token", FORM_STRING, offsetof (McpttInfo, access_token) },
  { "session-type", FORM_PLAIN_TEXT, offsetof (McpttInfo, session_type) },
  { "mcptt-request-uri", FORM_URI, offsetof (McpttInfo, request_uri) },
  { "mcptt-calling-user-id", FORM_URI, offsetof (McpttInfo, calling_user) },
  { "mcptt-calling-group-id", FORM_URI, offsetof (McpttInfo, calling_group) },
  { "emergency-ind", FORM_BOOLEAN, offsetof (McpttInfo, emergency) },
  { "alert-ind", FORM_BOOLEAN, offsetof (McpttInfo, alert) },
  { "imminentperil-ind", FORM_BOOLEAN, offsetof (McpttInfo, imminent_peril) },
  { "mc-org", FORM_PLAIN_TEXT, offsetof (McpttInfo, org) },
  { "associated-group-id", FORM_URI, offsetof (McpttInfo, associated_group) },
  { "originated-by", FORM_URI, offsetof (McpttInfo, originated_by) },
  { "mcptt-client-id", FORM_STRING, offsetof (McpttInfo, client_id) },
  { "alert-ind-rcvd", FORM_BOOLEAN, offsetof (McpttInfo, alert_rcvd) },
  { NULL },
};

/* The elements that belong in <anyExt>. */
static const Element extensions[] = {
  { "functional-alias-URI", FORM_URI, offsetof (McpttInfo, alias) },
  { "user-requested-priority", FORM_PLAIN_TEXT, offsetof (McpttInfo, priority) },
  { "request-type", FORM_PLAIN_TEXT, offsetof (McpttInfo, request_type) },
  { "emergency-ind-rcvd", FORM_BOOLEAN, offsetof (McpttInfo, emergency_rcvd) },
  { "emergency-alert-area-ind", FORM_PLAIN_BOOLEAN, offsetof (McpttInfo, alert_area) },
  { "group-geo-area-ind", FORM_PLAIN_BOOLEAN, offsetof (McpttInfo, group_area) },
  { "adhoc-alert-ind", FORM_PLAIN_BOOLEAN, offsetof (McpttInfo, adhoc_alert) },
  { "adhoc-alert-ind-rcvd", FORM_PLAIN_BOOLEAN, offsetof (McpttInfo, adhoc_alert_rcvd) },
  { "adhoc-emergency-ind", FORM_PLAIN_BOOLEAN, offsetof (McpttInfo, adhoc_emergency) },
  { "adhoc-additional-information", FORM_PLAIN_TEXT, offsetof (McpttInfo, adhoc_information) },
  { NULL },
};

static gboolean
is_flag (const Element *element)
{
  return element->form == FORM_BOOLEAN || element->form == FORM_PLAIN_BOOLEAN;
}

/* An element that comes twice with two values is as good as unreadable. */
static void
read_element (McpttInfo *self, const Element *element, const xmlNode *node)
{
  if (is_flag (element))
    {
      McpttFlag *field = G_STRUCT_MEMBER_P (self, element->offset);
      McpttFlag flag = mcptt_xml_flag (node);

      *field = *field == MCPTT_FLAG_ABSENT || *field == flag ? flag : MCPTT_FLAG_UNREADABLE;
    }
  else
    {
      const char **field = G_STRUCT_MEMBER_P (self, element->offset);
      char *text = mcptt_xml_text (node);

      if (strlen (text) > MAX_VALUE_SIZE && field != &self->access_token)
        *text = '\0';

      g_ptr_array_add (self->storage, text);
      *field = *field == NULL || g_str_equal (*field, text) ? text : "";
    }
}

static const Element *
find_element (const Element *elements, const xmlNode *node)
{
  const char *name = mcptt_xml_name (node);

  for (const Element *element = elements; element->name != NULL; element++)
    if (tc_text_equal_caseless (name, element->name))
      return element;

  return NULL;
}

/* Vendors put each element under the root, <mcptt-Params> or either one's <anyExt>. */
static void
read_children (McpttInfo *self, const xmlNode *parent)
{
  for (const xmlNode *node = parent->children; node != NULL; node = node->next)
    {
      const Element *element;

      if (node->type != XML_ELEMENT_NODE)
        continue;

      element = find_element (parameters, node);
      if (element == NULL)
        element = find_element (extensions, node);

      if (element != NULL)
        read_element (self, element, node);
      else if (mcptt_xml_is (node, "mcptt-Params") || mcptt_xml_is (node, "anyExt"))
        read_children (self, node);
    }
}

McpttInfo *
mcptt_info_parse (GBytes *xml, GError **error)
{
  g_autoptr (xmlDoc) document = mcptt_xml_parse_as (xml, "mcptt-info", "mcpttinfo", error);
  McpttInfo *self;

  if (document == NULL)
    return NULL;

  self = g_new0 (McpttInfo, 1);
  self->storage = g_ptr_array_new_with_free_func (g_free);
  read_children (self, xmlDocGetRootElement (document));
  return self;
}

McpttInfo *
mcptt_info_from_body (const char *content_type, GBytes *body, GError **error)
{
  g_autoptr (GBytes) xml = tc_mime_find (content_type, body, MCPTT_TYPE_INFO);

  return xml != NULL ? mcptt_info_parse (xml, error) : NULL;
}

void
mcptt_info_free (McpttInfo *self)
{
  g_ptr_array_unref (self->storage);
  g_free (self);
}

static const char *
get_value (const McpttInfo *self, const Element *element)
{
  McpttFlag flag;

  if (!is_flag (element))
    return G_STRUCT_MEMBER (const char *, self, element->offset);

  flag = G_STRUCT_MEMBER (McpttFlag, self, element->offset);
  if (!mcptt_flag_is_known (flag))
    return NULL;
  return flag == MCPTT_FLAG_TRUE ? "true" : "false";
}

static const char *
get_wrapper (Form form, McpttDialect dialect)
{
  switch (form)
    {
    case FORM_URI:
      return "mcpttURI";
    case FORM_STRING:
      return "mcpttString";
    case FORM_BOOLEAN:
      return dialect == MCPTT_DIALECT_BARE ? NULL : "mcpttBoolean";
    default:
      return NULL;
    }
}

char *
mcptt_info_escape (const char *value)
{
  /* XML cannot carry a control character, even escaped. */
  g_autofree char *printable = tc_text_printable (value);

  return g_markup_escape_text (printable, -1);
}

static void
write_elements (GString *xml, const McpttInfo *self, const Element *elements, McpttDialect dialect)
{
  for (const Element *element = elements; element->name != NULL; element++)
    {
      const char *raw = get_value (self, element);
      g_autofree char *value = raw != NULL ? mcptt_info_escape (raw) : NULL;
      const char *wrapper = get_wrapper (element->form, dialect);

      if (tc_text_is_empty (value))
        continue;

      if (wrapper != NULL)
        g_string_append_printf (xml, "<%s type=\"Normal\"><%s>%s</%s></%s>", element->name, wrapper,
                                value, wrapper, element->name);
      else
        g_string_append_printf (xml, "<%s>%s</%s>", element->name, value, element->name);
    }
}

GBytes *
mcptt_info_write (const McpttInfo *self, McpttDialect dialect)
{
  g_autoptr (GString) extended = g_string_new (NULL);
  GString *xml = mcptt_xml_begin ();

  g_string_append (xml, "<mcpttinfo xmlns=\"urn:3gpp:ns:mcpttInfo:1.0\"><mcptt-Params>");
  write_elements (xml, self, parameters, dialect);
  write_elements (extended, self, extensions, dialect);
  if (extended->len > 0)
    g_string_append_printf (xml, "<anyExt>%s</anyExt>", extended->str);
  g_string_append (xml, "</mcptt-Params></mcpttinfo>");

  return g_string_free_to_bytes (xml);
}
