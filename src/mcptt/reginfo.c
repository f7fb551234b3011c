/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "mcptt/reginfo.h"

#include "mcptt/uri.h"
#include "mcptt/xml.h"

static gboolean
has_attribute (const xmlNode *node, const char *name, const char *value)
{
  g_autofree char *found = mcptt_xml_attribute (node, name);

  return found != NULL && g_ascii_strcasecmp (found, value) == 0;
}

/* A border controller may have rewritten the URI, but leaves the instance alone. */
static gboolean
is_ours (const xmlNode *node, const char *contact, const char *client_id)
{
  g_autofree char *uri = mcptt_xml_text (mcptt_xml_child (node, "uri"));

  MCPTT_XML_FOR_EACH (parameter, node, "unknown-param")
    {
      g_autofree char *value = mcptt_xml_text (parameter);

      if (has_attribute (parameter, "name", "+sip.instance") && strstr (value, client_id) != NULL)
        return TRUE;
    }

  return uri != NULL && mcptt_uri_equal (uri, contact);
}

static McpttBinding
read_contact (const xmlNode *node)
{
  if (has_attribute (node, "state", "terminated"))
    return MCPTT_BINDING_TERMINATED;

  return has_attribute (node, "event", "shortened") ? MCPTT_BINDING_SHORTENED
                                                    : MCPTT_BINDING_ACTIVE;
}

McpttBinding
mcptt_reginfo_read_binding (GBytes *xml, const char *identity, const char *contact,
                            const char *client_id)
{
  g_autoptr (xmlDoc) document = mcptt_xml_parse_as (xml, "reginfo", "reginfo", NULL);
  const xmlNode *root = document != NULL ? xmlDocGetRootElement (document) : NULL;
  McpttBinding binding = root != NULL && has_attribute (root, "state", "full")
                             ? MCPTT_BINDING_ABSENT
                             : MCPTT_BINDING_UNTOLD;

  MCPTT_XML_FOR_EACH (registration, root, "registration")
    {
      g_autofree char *aor = mcptt_xml_attribute (registration, "aor");

      if (aor == NULL || !mcptt_uri_equal (aor, identity))
        continue;
      if (has_attribute (registration, "state", "terminated"))
        return MCPTT_BINDING_TERMINATED;

      /* An earlier binding of ours may be listed as terminated beside the one that is active. */
      MCPTT_XML_FOR_EACH (node, registration, "contact")
        if (is_ours (node, contact, client_id))
          binding = MAX (binding, read_contact (node));
    }

  return binding;
}
