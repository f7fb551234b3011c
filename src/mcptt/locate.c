/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "mcptt/locate.h"

#include "base/text.h"
#include "mcptt/location.h"
#include "mcptt/uri.h"
#include "mcptt/xml.h"

GBytes *
mcptt_locate_write_target (const char *user)
{
  GString *xml = mcptt_xml_begin ();

  tc_text_append_markup (xml,
                         "<resource-lists xmlns=\"urn:ietf:params:xml:ns:resource-lists\">"
                         "<list><entry uri=\"%s\"/></list></resource-lists>",
                         user);
  return g_string_free_to_bytes (xml);
}

GPtrArray *
mcptt_locate_read_targets (GBytes *xml)
{
  g_autoptr (xmlDoc) document =
      xml != NULL ? mcptt_xml_parse_as (xml, "resource-lists", "resource-lists", NULL) : NULL;
  GPtrArray *users = g_ptr_array_new_with_free_func (g_free);

  MCPTT_XML_FOR_EACH (entry, document != NULL ? xmlDocGetRootElement (document) : NULL, "entry")
    {
      g_autofree char *user = mcptt_xml_attribute (entry, "uri");

      if (!tc_text_is_empty (user))
        mcptt_uris_add (users, user);
    }

  return users;
}

GBytes *
mcptt_locate_write_request (const char *id)
{
  GString *xml = mcptt_xml_begin ();

  tc_text_append_markup (xml,
                         "<location-info xmlns=\"urn:3gpp:ns:mcpttLocationInfo:1.0\">"
                         "<Request RequestId=\"%s\" refresh=\"true\"/></location-info>",
                         id);
  return g_string_free_to_bytes (xml);
}

gboolean
mcptt_locate_read_report (GBytes *xml, McpttLocateReport *out_report)
{
  g_autoptr (xmlDoc) document =
      xml != NULL ? mcptt_xml_parse_as (xml, "location-info", "location-info", NULL) : NULL;
  const xmlNode *report =
      document != NULL ? mcptt_xml_child (xmlDocGetRootElement (document), "Report") : NULL;

  if (report != NULL)
    *out_report =
        (McpttLocateReport){ mcptt_xml_attribute (report, "ReportID"),
                             mcptt_xml_text (mcptt_xml_find (report, "mcptt-reporting-uri")),
                             mcptt_location_read_position (xml) };

  return report != NULL;
}

void
mcptt_locate_report_clear (McpttLocateReport *self)
{
  g_free (self->id);
  g_free (self->user);
}
