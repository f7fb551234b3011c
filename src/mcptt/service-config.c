/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "mcptt/service-config.h"

#include <glib/gi18n.h>

#include "base/error.h"
#include "mcptt/xml.h"

/* The value goes into a header as it is (RFC 4412 3.1). */
static gboolean
is_priority_part (const char *text)
{
  return text != NULL && g_regex_match_simple ("^[A-Za-z0-9_-]{1,15}$", text, 0, 0);
}

/* Each kind is on unless the document turns it off, as in the schema. */
static gboolean
demands_protection (const xmlNode *root)
{
  const xmlNode *node = mcptt_xml_find (root, "signalling-protection");

  return mcptt_xml_flag (mcptt_xml_child (node, "confidentiality-protection")) != MCPTT_FLAG_FALSE
         || mcptt_xml_flag (mcptt_xml_child (node, "integrity-protection")) != MCPTT_FLAG_FALSE;
}

gboolean
mcptt_service_config_parse (McpttServiceConfig *self, GBytes *xml, const char *path, GError **error)
{
  static const char *const names[MCPTT_N_PRIORITIES] = {
    [MCPTT_PRIORITY_NORMAL] = "normal-resource-priority",
    [MCPTT_PRIORITY_PERIL] = "imminent-peril-resource-priority",
    [MCPTT_PRIORITY_EMERGENCY] = "emergency-resource-priority",
  };
  g_autoptr (xmlDoc) document = mcptt_xml_parse_as (xml, path, "service-configuration-info", error);

  *self = (McpttServiceConfig){ 0 };
  if (document == NULL)
    return FALSE;

  self->demands_protection = demands_protection (xmlDocGetRootElement (document));
  for (McpttPriority priority = 0; priority < MCPTT_N_PRIORITIES; priority++)
    {
      const xmlNode *node = mcptt_xml_find (xmlDocGetRootElement (document), names[priority]);
      g_autofree char *space =
          mcptt_xml_text (mcptt_xml_child (node, "resource-priority-namespace"));
      g_autofree char *level =
          mcptt_xml_text (mcptt_xml_child (node, "resource-priority-priority"));

      if (node == NULL)
        continue;
      if (!is_priority_part (space) || !is_priority_part (level))
        return tc_error_at (error, path, xmlGetLineNo (node),
                            _ ("<%s> needs a namespace and a priority, such as “mcpttp” and “15”."),
                            names[priority]);

      g_snprintf (self->priorities.values[priority], sizeof self->priorities.values[priority],
                  "%s.%s", space, level);
    }

  return TRUE;
}
