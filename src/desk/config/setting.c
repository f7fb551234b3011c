/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "desk/config/setting.h"

#include <glib/gi18n.h>

#include "client/oidc/redirect.h"

static const TcSetting identity[] = {
  { "account/mcptt-id", N_ ("MCPTT ID"), N_ ("Who this desk is. Required."),
    "sip:desk1@mc.example" },
  { "account/public-identity", N_ ("Public identity"), N_ ("Only if it is not the MCPTT ID."),
    "sip:desk1@ims.example" },
  { "account/username", N_ ("User name"), N_ ("Only if it is not that of the public identity.") },
  { NULL, N_ ("Password"),
    N_ ("Goes to the keyring. Leave it empty to keep the one that is there."), NULL,
    TC_SETTING_PASSWORD },
  { NULL },
};

static const TcSetting server[] = {
  { "account/proxy", N_ ("SIP proxy"),
    N_ ("With udp, tcp or tls. Separate several with spaces: the next takes over when one fails."),
    "sip:mc.example:5061;transport=tls" },
  { "account/psi", N_ ("Service identity"), N_ ("The PSI of the MCPTT server."),
    "sip:mcptt@mc.example" },
  { "account/ca-file", N_ ("Trusted authorities"), N_ ("A PEM file, if the system’s will not do."),
    NULL, TC_SETTING_FILE, TRUE },
  { NULL },
};

static const TcSetting documents[] = {
  { "documents/user-profile", N_ ("User profile"), N_ ("Lists this desk’s groups and rights."),
    NULL, TC_SETTING_FILE, TRUE },
  { "documents/groups", N_ ("Group documents"), N_ ("A folder. They give the names."), NULL,
    TC_SETTING_FOLDER, TRUE },
  { "documents/cms-root", N_ ("Configuration server"), N_ ("The XCAP root of the user profile."),
    "https://cms.mc.example/xcap" },
  { "documents/gms-root", N_ ("Group server"), N_ ("The XCAP root of the group documents."),
    "https://gms.mc.example/xcap" },
  { NULL },
};

static const TcSetting sign_in[] = {
  { "login/issuer", N_ ("Issuer"), NULL, "https://id.mc.example" },
  { "login/client-id", N_ ("OpenID client ID"), N_ ("As registered with the issuer."), "tocsin" },
  { "login/redirect-uri", N_ ("Redirect URI"), N_ ("Only if the issuer insists on a port."),
    TC_DEFAULT_REDIRECT_URI },
  { "login/scope", N_ ("Scopes"), N_ ("Only if they are not 3GPP’s.") },
  { NULL },
};

static const TcSetting map[] = {
  { "desk/position", N_ ("Position of this desk"),
    N_ ("The map’s home, and the position in the desk’s own alerts."), "60.1699, 24.9384" },
  { "map/tiles", N_ ("Tiles"),
    N_ ("A PMTiles or MBTiles file, or the URL of a server that may see where your callers are."),
    "https://tiles.example/{z}/{x}/{y}.png", TC_SETTING_FILE },
  { "map/credit", N_ ("Credit for the tiles") },
  { "map/layers", N_ ("Layers"), N_ ("GeoJSON files of districts, roads and landmarks."), NULL,
    TC_SETTING_FILES, TRUE },
  { "map/name-property", N_ ("Property with the names"),
    N_ ("Only if a check says that a layer has no names."), "name" },
  { NULL },
};

static const TcSetting alerts[] = {
  { "alarm/escalate-after", N_ ("Overdue after"),
    N_ ("Seconds without an acknowledgement. 0 for never."), "30" },
  { "alarm/pause", N_ ("Pause of the tone"), N_ ("Seconds. 0 forbids it."), "20" },
  { "alarm/remind-after", N_ ("Remind after"),
    N_ ("Seconds in which nothing is done about an acknowledged alert. 0 for never."), "300" },
  { "desk/procedures", N_ ("Checklists"), N_ ("A text file, if the built-in ones will not do."),
    NULL, TC_SETTING_FILE, TRUE },
  { "map/track-alerts", N_ ("Track callers"),
    N_ ("Keep asking where each caller is. It needs the right to locate."), "false true",
    TC_SETTING_CHOICE },
  { "map/track-interval", N_ ("Tracking interval"), N_ ("Seconds."), "10" },
  { "calls/emergency", N_ ("Emergency calls"),
    N_ ("Decline them once journalled, follow them without audio, or join them with it."),
    "decline follow join", TC_SETTING_CHOICE },
  { "off-network/interface", N_ ("Off-network interface"),
    N_ ("Naming one turns off-network alerts on.") },
  { NULL },
};

static const TcSetting voice[] = {
  { "calls/ordinary", N_ ("Ordinary calls"), NULL, "decline join", TC_SETTING_CHOICE },
  { "voice/record", N_ ("Record speech"), N_ ("Recording may need notice or consent."),
    "true false", TC_SETTING_CHOICE },
  { "voice/keep-days", N_ ("Keep recordings"), N_ ("Days. 0 for ever."), "30" },
  { "voice/talk-key", N_ ("Key for talking"), N_ ("Or the key that a foot switch sends."), "F12" },
  { NULL },
};

static const TcSetting room[] = {
  { "room/database", N_ ("Database"), N_ ("Its URI, with this desk’s user and no password."),
    "postgresql://desk1@db.example/tocsin" },
  { "room/password-file", N_ ("Password file for the room"),
    N_ ("Or put it in the keyring with “tocsin-cli room-password”."), NULL, TC_SETTING_FILE, TRUE },
  { NULL },
};

static const TcSetting advanced[] = {
  { "account/functional-alias", N_ ("Functional alias") },
  { "account/rights", N_ ("Rights"), N_ ("Follow the profile, or let the server decide."),
    "profile server", TC_SETTING_CHOICE },
  { "account/dialect", N_ ("Dialect"), NULL, "standard bare", TC_SETTING_CHOICE },
  { "account/listen", N_ ("Local address"), N_ ("Only if it must be fixed."), "192.0.2.10:5070" },
  { "account/trusted", N_ ("Trusted hosts"),
    N_ ("Those that may send to this desk, besides the proxies.") },
  { "account/realm", N_ ("Realm"), N_ ("The only one that is given the password.") },
  { "account/certificate-file", N_ ("Client certificate"), N_ ("A PEM file with its key."), NULL,
    TC_SETTING_FILE, TRUE },
  { "account/password-file", N_ ("Password file"), N_ ("Used in place of the keyring."), NULL,
    TC_SETTING_FILE },
  { "account/access-token-file", N_ ("Access token file"), N_ ("Used in place of signing in."),
    NULL, TC_SETTING_FILE },
  { "desk/max-alerts", N_ ("Alert limit"), N_ ("Any more are refused, and the desk says so."),
    "100000" },
  /* No chooser: a journal must not be written through the document portal. */
  { "desk/data-dir", N_ ("Data folder"),
    N_ ("Holds the journal. A new one starts with no alerts and no history.") },
  { NULL },
};

const TcSettingGroup tc_setting_groups[] = {
  { N_ ("Identity"), NULL, identity },
  { N_ ("Server"), NULL, server },
  { N_ ("Documents"), N_ ("Either files, or your operator’s two document servers."), documents },
  { N_ ("Sign-In"), N_ ("Only if your operator uses OpenID Connect. You sign in with the browser."),
    sign_in },
  { N_ ("Map"), N_ ("All optional. Without tiles, the map shows an outline of the world."), map },
  { N_ ("Alerts"), NULL, alerts },
  { N_ ("Voice"), N_ ("Choose the speaker and the microphone in the main menu."), voice },
  { N_ ("Room"), N_ ("Only if this desk shares its incidents with others."), room },
  { N_ ("Advanced"), NULL, advanced },
  { NULL },
};

gboolean
tc_setting_is_minor (const char *key)
{
  static const char *const keys[] = {
    "account/client-id",
    "account/keep-alive",
    "calls/resource-priority-emergency",
    "calls/resource-priority-imminent-peril",
    "calls/resource-priority-normal",
    "documents/group-path",
    "documents/refresh",
    "documents/service-config-path",
    "documents/user-profile-path",
    "login/authorization-endpoint",
    "login/token-endpoint",
    "login/warn-before",
    "off-network/tfe1",
    "off-network/tfe2",
    "voice/microphone",
    "voice/octet-align",
    "voice/speaker",
    NULL,
  };

  return g_strv_contains (keys, key);
}

const TcSetting *
tc_setting_find (const char *key)
{
  for (const TcSettingGroup *group = tc_setting_groups; group->title != NULL; group++)
    for (const TcSetting *setting = group->settings; setting->title != NULL; setting++)
      if (g_strcmp0 (setting->key, key) == 0)
        return setting;

  return NULL;
}
