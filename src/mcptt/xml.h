/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

/* Private to src/mcptt. Vendors disagree on namespaces and nesting, so everything is read by local
 * name, and every lookup accepts a NULL parent. */

#include <glib.h>
#include <libxml/tree.h>

#include "mcptt/flag.h"

G_DEFINE_AUTOPTR_CLEANUP_FUNC (xmlDoc, xmlFreeDoc)

/* Parses without DTDs, entities or the network. @origin names the text in errors. */
xmlDoc *mcptt_xml_parse (GBytes *bytes, const char *origin, GError **error);

/* Likewise, and insists on the root element's name. */
xmlDoc *mcptt_xml_parse_as (GBytes *bytes, const char *origin, const char *root, GError **error);

gboolean mcptt_xml_is (const xmlNode *node, const char *name);
const char *mcptt_xml_name (const xmlNode *node);
xmlNode *mcptt_xml_child (const xmlNode *parent, const char *name);

/* The next element named @name below @top, at any depth, after @previous (NULL to start). */
xmlNode *mcptt_xml_next (const xmlNode *top, const xmlNode *previous, const char *name);

#define mcptt_xml_find(top, name) mcptt_xml_next (top, NULL, name)

#define MCPTT_XML_FOR_EACH(node, top, name)                                                        \
  for (const xmlNode *(node) = mcptt_xml_find (top, name); (node) != NULL;                         \
       (node) = mcptt_xml_next (top, node, name))

gboolean mcptt_xml_is_encrypted (const xmlNode *node);

/* The printable value, wrapped or bare. NULL without a node; empty if it is encrypted. */
char *mcptt_xml_text (const xmlNode *node);
char *mcptt_xml_attribute (const xmlNode *node, const char *name);
McpttFlag mcptt_xml_flag (const xmlNode *node);

/* A boolean of a document, where a garbled one is an error. Absent leaves *@value alone. */
gboolean mcptt_xml_boolean (const xmlNode *node, const char *origin, gboolean *value,
                            GError **error);

GString *mcptt_xml_begin (void);
