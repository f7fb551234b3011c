/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "mcptt/xml.h"

#include <glib/gi18n.h>
#include <libxml/SAX2.h>
#include <libxml/parser.h>

#include "base/error.h"
#include "base/text.h"

#define MAX_DEPTH 64
#define MAX_ATTRIBUTES 256
#define MAX_KEPT_NAMES_SIZE 32768
#define USUAL_BODY_SIZE 1000

typedef struct
{
  char *message;
  long line;
} Fault;

#if LIBXML_VERSION >= 21200
typedef const xmlError ParserError;
#else
typedef xmlError ParserError;
#endif

/* Keeps the first fatal error: those that follow are its echoes. */
static void
on_parser_error (void *data, ParserError *cause)
{
  Fault *fault = ((xmlParserCtxt *) data)->_private;

  if (fault->message == NULL && cause->level == XML_ERR_FATAL && cause->message != NULL)
    {
      g_autofree char *detail = tc_text_printable (cause->message);

      fault->message = g_strdup_printf (
          _ ("The XML is broken (%s). Correct it at or before this line."), detail);
      fault->line = cause->line;
    }
}

static void
refuse (xmlParserCtxt *parser, const char *message)
{
  Fault *fault = parser->_private;

  tc_text_set (&fault->message, message);
  fault->line = parser->input->line;
  xmlStopParser (parser);
}

static void
on_doctype (void *data, const xmlChar *name, const xmlChar *public_id, const xmlChar *system_id)
{
  refuse (data, _ ("A DOCTYPE is not allowed. Remove it."));
}

static int
count_depth (const xmlNode *node)
{
  int depth = 0;

  for (; node != NULL && node->type == XML_ELEMENT_NODE; node = node->parent)
    depth++;

  return depth;
}

static void
on_element (void *data, const xmlChar *name, const xmlChar *prefix, const xmlChar *uri,
            int n_namespaces, const xmlChar **namespaces, int n_attributes, int n_defaulted,
            const xmlChar **attributes)
{
  xmlParserCtxt *parser = data;
  g_autofree char *message = NULL;

  if (count_depth (parser->node) >= MAX_DEPTH)
    message = g_strdup_printf (_ ("Elements are nested deeper than the limit of %d."), MAX_DEPTH);
  /* libxml2 walks the list of attributes for each one that it adds. */
  else if (n_attributes + n_namespaces > MAX_ATTRIBUTES)
    message = g_strdup_printf (_ ("An element has more attributes than the limit of %d."),
                               MAX_ATTRIBUTES);

  if (message != NULL)
    refuse (parser, message);
  else
    xmlSAX2StartElementNs (parser, name, prefix, uri, n_namespaces, namespaces, n_attributes,
                           n_defaulted, attributes);
}

static char *
decode (GBytes *bytes)
{
  gsize length = 0;
  const char *data = g_bytes_get_data (bytes, &length);
  g_autofree char *head = length > 0 ? g_strndup (data, MIN (length, 256)) : g_strdup ("");
  const char *declaration = strstr (head, "<?xml");
  char *name = declaration != NULL ? strstr (declaration, "encoding") : NULL;

  if (name != NULL)
    {
      name += strlen ("encoding");
      name += strspn (name, " \t\r\n=\"'");
      name[strcspn (name, " \"'")] = '\0';
    }

  return tc_text_decode_as (bytes, name);
}

/* The text is UTF-8 by now, and a declaration after a blank line would be fatal. */
static void
blank_declaration (char *text)
{
  char *start = text + strspn (text, " \t\r\n");
  const char *end =
      g_ascii_strncasecmp (start, "<?xml", strlen ("<?xml")) == 0 ? strstr (start, "?>") : NULL;

  for (char *p = start; end != NULL && p < end + 2; p++)
    if (*p != '\n')
      *p = ' ';
}

/* The element after @node in document order, without leaving @top. */
static xmlNode *
advance (const xmlNode *top, const xmlNode *node)
{
  xmlNode *next = xmlFirstElementChild ((xmlNode *) node);

  for (; next == NULL && node != top; node = node->parent)
    next = xmlNextElementSibling ((xmlNode *) node);

  return next;
}

/* Making a parser costs more than parsing an alert, so each thread keeps one. It remembers every
 * name that it has met, and is replaced before a peer can make those many. */
static xmlParserCtxt *
get_parser (void)
{
  static GPrivate kept = G_PRIVATE_INIT ((GDestroyNotify) xmlFreeParserCtxt);
  xmlParserCtxt *parser = g_private_get (&kept);

  if (parser == NULL || xmlDictGetUsage (parser->dict) > MAX_KEPT_NAMES_SIZE)
    {
      parser = xmlNewParserCtxt ();
      g_private_replace (&kept, parser);
    }

  return parser;
}

xmlDoc *
mcptt_xml_parse (GBytes *bytes, const char *origin, GError **error)
{
  g_autofree char *text = decode (bytes);
  g_autoptr (xmlDoc) document = NULL;
  Fault fault = { NULL };
  xmlParserCtxt *parser;

  if (text == NULL)
    {
      tc_error_at (error, origin, 0, _ ("This is not text. Save it as UTF-8."));
      return NULL;
    }

  blank_declaration (text);
  parser = get_parser ();
  parser->_private = &fault;
  parser->sax->serror = on_parser_error;
  parser->sax->internalSubset = on_doctype;
  parser->sax->startElementNs = on_element;
  document = xmlCtxtReadDoc (parser, (const xmlChar *) text, NULL, NULL,
                             XML_PARSE_COMPACT | XML_PARSE_NONET | XML_PARSE_NOCDATA
                                 | XML_PARSE_BIG_LINES | XML_PARSE_IGNORE_ENC);
  parser->_private = NULL;

  if (fault.message != NULL || document == NULL)
    {
      tc_error_at (error, origin, fault.line, "%s",
                   fault.message != NULL ? fault.message : _ ("There is no XML in it."));
      g_free (fault.message);
      return NULL;
    }

  return g_steal_pointer (&document);
}

xmlDoc *
mcptt_xml_parse_as (GBytes *bytes, const char *origin, const char *root, GError **error)
{
  g_autoptr (xmlDoc) document = mcptt_xml_parse (bytes, origin, error);
  const xmlNode *found = document != NULL ? xmlDocGetRootElement (document) : NULL;

  if (found != NULL && !mcptt_xml_is (found, root))
    {
      tc_error_at (error, origin, xmlGetLineNo (found),
                   _ ("The root element is <%s>, but <%s> belongs here. Check that this is the "
                      "right document."),
                   mcptt_xml_name (found), root);
      return NULL;
    }

  return g_steal_pointer (&document);
}

const char *
mcptt_xml_name (const xmlNode *node)
{
  /* An undeclared prefix stays part of the name. */
  const char *colon = strchr ((const char *) node->name, ':');

  return colon != NULL ? colon + 1 : (const char *) node->name;
}

gboolean
mcptt_xml_is (const xmlNode *node, const char *name)
{
  return node != NULL && node->type == XML_ELEMENT_NODE
         && tc_text_equal_caseless (mcptt_xml_name (node), name);
}

xmlNode *
mcptt_xml_child (const xmlNode *parent, const char *name)
{
  xmlNode *child = parent != NULL ? parent->children : NULL;

  while (child != NULL && !mcptt_xml_is (child, name))
    child = child->next;

  return child;
}

xmlNode *
mcptt_xml_next (const xmlNode *top, const xmlNode *previous, const char *name)
{
  xmlNode *node = top != NULL ? advance (top, previous != NULL ? previous : top) : NULL;

  while (node != NULL && !mcptt_xml_is (node, name))
    node = advance (top, node);

  return node;
}

/* The text among @first and its siblings. That of elements is left out: they are somebody's
 * extensions. */
static char *
join_texts (const xmlNode *first)
{
  g_autoptr (GString) text = NULL;

  if (first != NULL && first->next == NULL && first->type == XML_TEXT_NODE
      && first->content != NULL)
    return tc_text_printable ((const char *) first->content);

  text = g_string_new (NULL);
  for (const xmlNode *node = first; node != NULL; node = node->next)
    if (node->type == XML_TEXT_NODE && node->content != NULL)
      g_string_append (text, (const char *) node->content);

  return tc_text_printable (text->str);
}

char *
mcptt_xml_attribute (const xmlNode *node, const char *name)
{
  for (const xmlAttr *attribute = node != NULL ? node->properties : NULL; attribute != NULL;
       attribute = attribute->next)
    if (g_ascii_strcasecmp ((const char *) attribute->name, name) == 0)
      return join_texts (attribute->children);

  return NULL;
}

gboolean
mcptt_xml_is_encrypted (const xmlNode *node)
{
  g_autofree char *type = mcptt_xml_attribute (node, "type");

  return (type != NULL && g_ascii_strcasecmp (type, "Encrypted") == 0)
         || mcptt_xml_find (node, "EncryptedData") != NULL;
}

static const xmlNode *
find_wrapper (const xmlNode *node)
{
  static const char *const names[] = { "mcpttURI",   "mcpttString", "mcpttBoolean",
                                       "threebytes", "twobytes",    "onebyteunsignedhalfrange" };

  for (const xmlNode *child = node->children; child != NULL; child = child->next)
    for (gsize i = 0; i < G_N_ELEMENTS (names); i++)
      if (mcptt_xml_is (child, names[i]))
        return child;

  return NULL;
}

char *
mcptt_xml_text (const xmlNode *node)
{
  const xmlNode *wrapper;
  char *text;

  if (node == NULL)
    return NULL;
  if (mcptt_xml_is_encrypted (node))
    return g_strdup ("");

  wrapper = find_wrapper (node);
  text = join_texts ((wrapper != NULL ? wrapper : node)->children);

  /* An only child is a wrapper, whatever its name. */
  if (*text == '\0' && wrapper == NULL && xmlChildElementCount ((xmlNode *) node) == 1)
    {
      g_free (text);
      text = mcptt_xml_text (xmlFirstElementChild ((xmlNode *) node));
    }

  return text;
}

McpttFlag
mcptt_xml_flag (const xmlNode *node)
{
  g_autofree char *text = mcptt_xml_text (node);

  if (text == NULL)
    return MCPTT_FLAG_ABSENT;
  if (g_ascii_strcasecmp (text, "true") == 0 || g_str_equal (text, "1"))
    return MCPTT_FLAG_TRUE;
  if (g_ascii_strcasecmp (text, "false") == 0 || g_str_equal (text, "0"))
    return MCPTT_FLAG_FALSE;

  return MCPTT_FLAG_UNREADABLE;
}

gboolean
mcptt_xml_boolean (const xmlNode *node, const char *origin, gboolean *value, GError **error)
{
  McpttFlag flag = mcptt_xml_flag (node);

  if (node == NULL)
    return TRUE;

  if (flag == MCPTT_FLAG_UNREADABLE)
    {
      g_autofree char *text = mcptt_xml_text (node);

      return tc_error_at (error, origin, xmlGetLineNo (node),
                          _ ("<%s> cannot be “%s”. Write true or false."), mcptt_xml_name (node),
                          text);
    }

  *value = flag == MCPTT_FLAG_TRUE;
  return TRUE;
}

GString *
mcptt_xml_begin (void)
{
  return g_string_append (g_string_sized_new (USUAL_BODY_SIZE),
                          "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\r\n");
}
