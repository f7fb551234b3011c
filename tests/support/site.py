"""A small invented site: two desks and three radios on two groups."""

import sqlite3
from contextlib import closing
from xml.sax.saxutils import escape

from support import bodies
from support.programs import Server, Watch
from support.radio import Radio

RAISE, CANCEL, CALL, END, PERIL, END_PERIL = ALL_RIGHTS = (
    "allow-activate-emergency-alert", "allow-cancel-emergency-alert", "allow-emergency-group-call",
    "allow-cancel-group-emergency", "allow-imminent-peril-call", "allow-cancel-imminent-peril")
LOCATE = "allow-request-location-of-users"
NAMES = {"desk1": "Desk 1", "desk2": "Desk 2", "unit7": "Unit 7", "unit8": "Unit 8",
         "medic3": "Medic 3"}


def uri(name):
    """A user or group of another system is given by its URI."""
    return name if name.startswith("sip:") else bodies.uri(name)


def key_file(sections):
    return "".join(
        f"[{section.replace('_', '-')}]\n"
        + "".join(f"{k.replace('_', '-')}={v}\n" for k, v in keys.items() if v is not None)
        for section, keys in sections.items())


def entries(names):
    return "".join(f"<entry><uri-entry>{uri(name)}</uri-entry></entry>" for name in names)


class Site:
    def __init__(self, folder, cleanup, psi=bodies.PSI):
        self.folder, self.cleanup, self.psi = folder, cleanup, psi
        for name in NAMES:
            self.profile(name)
        self.group("north")
        self.group("south")

    def own(self, thing):
        self.cleanup.callback(thing.close)
        return thing

    def write(self, name, content):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    def profile(self, name, rights=ALL_RIGHTS, groups=("north", "south"), implicit=(), aliases=(),
                alert_group=None, use="DedicatedGroup", n2=16):
        alert = alert_group and (f'<EmergencyAlert><entry entry-info="{use}"><uri-entry>'
                                 f"{uri(alert_group)}</uri-entry></entry></EmergencyAlert>")
        ruleset = "" if rights is None else (
            '<cp:ruleset><cp:rule id="r"><cp:actions>\n'
            + "".join(f"<{right}>true</{right}>\n" for right in rights)
            + "</cp:actions></cp:rule></cp:ruleset>")
        return self.write(f"profiles/{name}.xml", f"""<?xml version="1.0" encoding="UTF-8"?>
<mcptt-user-profile xmlns="urn:3gpp:mcptt:user-profile:1.0" XUI-URI="{uri(name)}"
    xmlns:cp="urn:ietf:params:xml:ns:common-policy" user-profile-index="1">
<Common index="1"><UserAlias><alias-entry>{NAMES.get(name, name)}</alias-entry></UserAlias>
<MCPTTUserID><uri-entry>{uri(name)}</uri-entry></MCPTTUserID>
<MCPTT-group-call>{alert or ""}</MCPTT-group-call>
<MissionCriticalOrganization>Süd Rescue</MissionCriticalOrganization></Common>
<OnNetwork index="1"><MaxAffiliationsN2>{n2}</MaxAffiliationsN2>
<MCPTTGroupInfo>{entries(groups)}</MCPTTGroupInfo>
<ImplicitAffiliations>{entries(implicit)}</ImplicitAffiliations>
<anyExt><FunctionalAliasList>{entries(aliases)}</FunctionalAliasList></anyExt></OnNetwork>
{ruleset}
</mcptt-user-profile>
""")

    def group(self, name, members=NAMES, allowed=True, preconfigured=False, extra=""):
        names = members if isinstance(members, dict) else {m: NAMES.get(m, m) for m in members}
        listed = "\n".join(f'<entry uri="{uri(member)}"><rl:display-name>{escape(shown)}'
                           "</rl:display-name></entry>" for member, shown in names.items())
        actions = "".join(
            f"<gi:allow-{action}>{str(allowed).lower()}</gi:allow-{action}>"
            for action in ["MCPTT-emergency-alert", "MCPTT-emergency-call", "imminent-peril-call"])
        return self.write(f"groups/{name}.xml", f"""<?xml version="1.0" encoding="UTF-8"?>
<group xmlns="urn:oma:xml:poc:list-service" xmlns:rl="urn:ietf:params:xml:ns:resource-lists"
    xmlns:cp="urn:ietf:params:xml:ns:common-policy" xmlns:gi="urn:3gpp:ns:mcpttGroupInfo:1.0">
<list-service uri="{uri(name)}"><display-name>{name.title()}</display-name>
<list>{listed}</list>
<cp:ruleset><cp:rule id="r"><cp:conditions><is-list-member/></cp:conditions>
<cp:actions>{actions}</cp:actions></cp:rule></cp:ruleset>
<gi:preconfigured-group-use-only>{str(preconfigured).lower()}</gi:preconfigured-group-use-only>
<gi:on-network-invite-members>true</gi:on-network-invite-members>{extra}
</list-service></group>
""")

    def config(self, name, port, sections=None, position=None, **account):
        if password := account.pop("password", None):
            account["password_file"] = self.write(f"{name}.secret", password + "\n").name
        return self.write(f"{name}.conf", key_file({
            "account": {"mcptt_id": uri(name), "psi": self.psi,
                        "proxy": port and f"sip:127.0.0.1:{port};transport=udp"} | account,
            "documents": {"user_profile": f"profiles/{name}.xml", "groups": "groups"},
            "desk": {"data_dir": f"data/{name}", "position": position}} | (sections or {})))

    def watch(self, name, port, **settings):
        return self.own(Watch(self.config(name, port, **settings)))

    def again(self, program):
        """Another run of a desk or a server that has ended."""
        return self.own(type(program)(program.config))

    def server_config(self, sections=None, **keys):
        return self.write("server.conf", key_file({"server": {
            "listen": "127.0.0.1:0", "psi": self.psi, "profiles": "profiles", "groups": "groups",
            "data_dir": "data/server"} | keys} | (sections or {})))

    def server(self, env=None, **keys):
        return self.own(Server(self.server_config(**keys), env=env))

    def radio(self, name, server, **options):
        return self.own(Radio(name, server.port, **options))

    def journal(self, name="desk1"):
        return closing(sqlite3.connect(self.folder / f"data/{name}/journal.sqlite",
                                       isolation_level=None, timeout=20))

    def records(self, kind, name="desk1"):
        with self.journal(name) as journal:
            journal.row_factory = sqlite3.Row
            return journal.execute("SELECT * FROM events WHERE kind = ?", [kind]).fetchall()
