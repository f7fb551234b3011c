"""A second MCPTT system, coast.example: played by the test, or by another server of ours."""

from support import bodies
from support.bodies import ICSI_TAG, NORTH, PSI
from support.sip import Peer, free_port
from support.site import ALL_RIGHTS, CALL, CANCEL, RAISE, Site

FAR_PSI, FAR_DESK, CREW, COAST = (f"sip:{name}@coast.example"
                                  for name in ["mcptt", "watch", "crew", "coast"])


def as_partner(address, name="coast"):
    return {f"partner {name}": {"domain": f"{name}.example", "psi": f"sip:mcptt@{name}.example",
                                "address": address}}


class Partner(Peer):
    """Set `server` before it sends. `answer` is the status, headers and body that it gives."""

    answer = 200, None, None

    def handle(self, request):
        self.reply(request, *self.answer)

    def message(self, *parts, headers=None):
        return self.send(self.build("MESSAGE", PSI, FAR_PSI, {
            "Accept-Contact": f"*;{ICSI_TAG};require;explicit",
            "P-Asserted-Identity": f"<{FAR_PSI}>"} | (headers or {}), bodies.join(*parts)),
            self.server)()

    def ask(self, user, on=NORTH, **values):
        """As a participating function."""
        return self.message(bodies.info(request_uri=on, user=user, **values))

    def tell(self, recipient, *parts, headers=None, **values):
        """As a controlling function."""
        return self.message(bodies.info(request_uri=recipient, **values), *parts, headers=headers)

    def hear(self, user):
        message = self.expect("MESSAGE", lambda request: request.info["request_uri"] == user)
        assert message.uri == FAR_PSI
        return {key: value for key, value in message.info.items() if key != "request_uri"}


def far_site(site):
    return Site(site.folder / "far", site.cleanup, FAR_PSI)


def join_systems(site, far, transport):
    """Starts both servers. Each controls one group, and has a profile of the other's desk."""
    members = ["desk1", "unit7", FAR_DESK, CREW]
    for system, radio in (site, "unit7"), (far, CREW):
        for path in [*system.folder.glob("profiles/*"), *system.folder.glob("groups/*")]:
            path.unlink()
        for name, rights in ("desk1", ALL_RIGHTS), (FAR_DESK, ALL_RIGHTS), (
                radio, [RAISE, CANCEL, CALL]):
            system.profile(name, rights, groups=["north", COAST])
        for group in "north", COAST:
            system.group(group, members)

    ours, theirs = (f"127.0.0.1:{free_port()}" for _ in range(2))
    return [system.server(listen=own,
                          sections=as_partner(f"sip:{other};transport={transport}", name))
            for system, own, other, name in [(site, ours, theirs, "coast"),
                                             (far, theirs, ours, "mc")]]
