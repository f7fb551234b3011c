/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "server/import/compose.h"

#include "base/text.h"

#define XML_DECLARATION "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
#define ROSTER_NAMESPACE "urn:tocsin:xml:ns:roster"

/* A member's highest priority for the floor (TS 24.481 7.2.4.2). */
static const guint user_priorities[] = { [TC_ROLE_RADIO] = 10, [TC_ROLE_DISPATCHER] = 100 };

/* TS 24.484 8.3.2.7. A dispatcher has those of a radio too. */
static const struct
{
  const char *element;
  TcRole least_role;
} rights[] = {
  { "allow-activate-emergency-alert", TC_ROLE_RADIO },
  { "allow-cancel-emergency-alert", TC_ROLE_RADIO },
  { "allow-emergency-group-call", TC_ROLE_RADIO },
  { "allow-imminent-peril-call", TC_ROLE_RADIO },
  { "allow-private-call", TC_ROLE_RADIO },
  { "allow-private-call-to-any-user", TC_ROLE_RADIO },
  { "allow-private-call-participation", TC_ROLE_RADIO },
  { "allow-automatic-commencement", TC_ROLE_RADIO },
  { "allow-manual-commencement", TC_ROLE_RADIO },
  { "allow-emergency-private-call", TC_ROLE_RADIO },
  { "allow-cancel-group-emergency", TC_ROLE_DISPATCHER },
  { "allow-cancel-imminent-peril", TC_ROLE_DISPATCHER },
  { "allow-cancel-private-emergency-call", TC_ROLE_DISPATCHER },
};

static void
append_phone (GString *xml, const char *indent, const TcRosterUser *user)
{
  if (*user->phone != '\0')
    tc_text_append_markup (xml, "%s<phone xmlns=\"" ROSTER_NAMESPACE "\">%s</phone>\n", indent,
                           user->phone);
}

static void
append_common (GString *xml, const TcRoster *roster, const TcRosterUser *user, const char *uri)
{
  const TcRosterGroup *first = user->groups->pdata[0];
  g_autofree char *first_uri = tc_roster_dup_uri (roster, first->id);

  tc_text_append_markup (
      xml,
      "  <Common index=\"1\">\n"
      "    <UserAlias><alias-entry index=\"1\">%s</alias-entry></UserAlias>\n"
      "    <MCPTTUserID><uri-entry>%s</uri-entry></MCPTTUserID>\n"
      "    <MCPTT-group-call><EmergencyAlert>\n"
      "      <entry entry-info=\"UseCurrentlySelectedGroup\"><uri-entry>%s</uri-entry></entry>\n"
      "    </EmergencyAlert></MCPTT-group-call>\n",
      user->name, uri, first_uri);
  if (*user->organisation != '\0')
    tc_text_append_markup (xml,
                           "    <MissionCriticalOrganization>%s</MissionCriticalOrganization>\n",
                           user->organisation);
  append_phone (xml, "    ", user);
  g_string_append (xml, "  </Common>\n");
}

static void
append_groups (GString *xml, const char *element, const TcRoster *roster, const TcRosterUser *user)
{
  tc_text_append_markup (xml, "    <%s>\n", element);
  for (guint i = 0; i < user->groups->len; i++)
    {
      const TcRosterGroup *group = user->groups->pdata[i];
      g_autofree char *uri = tc_roster_dup_uri (roster, group->id);

      tc_text_append_markup (
          xml, "      <entry><uri-entry>%s</uri-entry><display-name>%s</display-name></entry>\n",
          uri, group->name);
    }
  tc_text_append_markup (xml, "    </%s>\n", element);
}

static void
append_rights (GString *xml, TcRole role)
{
  g_string_append (xml, "  <cp:ruleset><cp:rule id=\"rights\"><cp:actions>\n");
  for (gsize i = 0; i < G_N_ELEMENTS (rights); i++)
    if (role >= rights[i].least_role)
      g_string_append_printf (xml, "    <%s>true</%s>\n", rights[i].element, rights[i].element);

  g_string_append_printf (
      xml, "    <anyExt>%s</anyExt>\n  </cp:actions></cp:rule></cp:ruleset>\n",
      role == TC_ROLE_DISPATCHER
          ? "<allow-request-location-of-users>true</allow-request-location-of-users>"
          : "<cancel-only-own-alert xmlns=\"" ROSTER_NAMESPACE "\">true</cancel-only-own-alert>");
}

GString *
tc_compose_profile (const TcRoster *roster, const TcRosterUser *user)
{
  g_autofree char *uri = tc_roster_dup_uri (roster, user->id);
  GString *xml = g_string_new (XML_DECLARATION);

  tc_text_append_markup (xml,
                         "<mcptt-user-profile xmlns=\"urn:3gpp:mcptt:user-profile:1.0\"\n"
                         "    xmlns:cp=\"urn:ietf:params:xml:ns:common-policy\"\n"
                         "    XUI-URI=\"%s\" user-profile-index=\"1\">\n",
                         uri);
  append_common (xml, roster, user, uri);

  /* A desk affiliates by itself. A radio may wait for its user to choose a group. */
  g_string_append (xml, "  <OnNetwork index=\"1\">\n");
  append_groups (xml, "MCPTTGroupInfo", roster, user);
  if (user->role == TC_ROLE_RADIO)
    append_groups (xml, "ImplicitAffiliations", roster, user);
  g_string_append (xml, "  </OnNetwork>\n");

  append_rights (xml, user->role);
  return g_string_append (xml, "</mcptt-user-profile>\n");
}

static void
append_member (GString *xml, const TcRoster *roster, const TcRosterUser *user)
{
  g_autofree char *uri = tc_roster_dup_uri (roster, user->id);

  tc_text_append_markup (xml,
                         "      <entry uri=\"%s\">\n"
                         "        <rl:display-name>%s</rl:display-name>\n"
                         "        <gi:user-priority>%u</gi:user-priority>\n",
                         uri, user->name, user_priorities[user->role]);
  if (user->role == TC_ROLE_DISPATCHER)
    g_string_append (xml, "        <gi:participant-type>dispatcher</gi:participant-type>\n");
  append_phone (xml, "        ", user);
  g_string_append (xml, "      </entry>\n");
}

GString *
tc_compose_group (const TcRoster *roster, const TcRosterGroup *group)
{
  g_autofree char *uri = tc_roster_dup_uri (roster, group->id);
  GString *xml = g_string_new (XML_DECLARATION);

  tc_text_append_markup (xml,
                         "<group xmlns=\"urn:oma:xml:poc:list-service\"\n"
                         "    xmlns:rl=\"urn:ietf:params:xml:ns:resource-lists\"\n"
                         "    xmlns:cp=\"urn:ietf:params:xml:ns:common-policy\"\n"
                         "    xmlns:gi=\"urn:3gpp:ns:mcpttGroupInfo:1.0\">\n"
                         "  <list-service uri=\"%s\">\n"
                         "    <display-name>%s</display-name>\n"
                         "    <list>\n",
                         uri, group->name);
  for (guint i = 0; i < group->members->len; i++)
    append_member (xml, roster, group->members->pdata[i]);

  /* Unless it is told otherwise, a radio wants keys for the media, and our server has none. */
  return g_string_append (
      xml, "    </list>\n"
           "    <cp:ruleset><cp:rule id=\"members\">\n"
           "      <cp:conditions><is-list-member/></cp:conditions>\n"
           "      <cp:actions>\n"
           "        <allow-initiate-conference>true</allow-initiate-conference>\n"
           "        <join-handling>true</join-handling>\n"
           "        <gi:allow-MCPTT-emergency-alert>true</gi:allow-MCPTT-emergency-alert>\n"
           "        <gi:allow-MCPTT-emergency-call>true</gi:allow-MCPTT-emergency-call>\n"
           "        <gi:allow-imminent-peril-call>true</gi:allow-imminent-peril-call>\n"
           "      </cp:actions>\n"
           "    </cp:rule></cp:ruleset>\n"
           "    <gi:on-network-invite-members>true</gi:on-network-invite-members>\n"
           "    <gi:protect-media>false</gi:protect-media>\n"
           "    <gi:protect-floor-control-signalling>false</gi:protect-floor-control-signalling>\n"
           "  </list-service>\n"
           "</group>\n");
}

GString *
tc_compose_server_config (const TcSipAddress *listen, const char *psi)
{
  g_autofree char *address = tc_sip_address_to_string (listen);
  GString *text = g_string_new (NULL);

  g_string_printf (text,
                   "[server]\n"
                   "listen=%s\n"
                   "psi=%s\n"
                   "profiles=" TC_IMPORT_PROFILES "\n"
                   "groups=" TC_IMPORT_GROUPS "\n"
                   "passwords=" TC_IMPORT_PASSWORDS "\n"
                   "data-dir=data\n",
                   address, psi);
  return text;
}

/* Of the spreadsheet's text only the ID goes into it, and that needs no quoting. */
GString *
tc_compose_desk_config (const TcRoster *roster, const TcRosterUser *user, const TcSipAddress *proxy,
                        const char *psi)
{
  g_autofree char *uri = tc_roster_dup_uri (roster, user->id);
  g_autofree char *proxy_uri = tc_sip_address_to_uri (proxy, NULL);
  GString *text = g_string_new (NULL);

  g_string_printf (text,
                   "# A dispatcher's desk. See tocsin.conf(5).\n"
                   "\n[account]\n"
                   "mcptt-id=%s\n"
                   "psi=%s\n"
                   "proxy=%s\n"
                   "password-file=" TC_IMPORT_DESK_PASSWORD "\n"
                   "\n[documents]\n"
                   "user-profile=../../" TC_IMPORT_PROFILES "/%s.xml\n"
                   "groups=../../" TC_IMPORT_GROUPS "\n"
                   "\n[desk]\n"
                   "data-dir=data\n"
                   "\n[calls]\n"
                   "emergency=join\n"
                   "\n[map]\n"
                   "track-alerts=true\n",
                   uri, psi, proxy_uri, user->id);
  return text;
}
