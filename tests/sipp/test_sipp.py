"""Each of our two ends against SIPp, so that they cannot share a mistake."""

import pytest

from support import bodies
from support.bodies import DESK, NORTH, UNIT7, UNIT8
from support.sip import free_port
from support.sipp import Sipp
from support.site import RAISE
from support.waiting import eventually


@pytest.mark.parametrize("transport", ["udp", "tcp"])
def test_sipp_as_the_server(site, transport):
    server = Sipp(site, "server", transport=transport).listening()
    listen = f"127.0.0.1:{free_port()}"
    desk = site.watch("desk1", None, listen=listen,
                      proxy=f"sip:127.0.0.1:{server.port};transport={transport}").ready()

    for name, user in ("unit7", UNIT7), ("unit8", UNIT8):
        Sipp(site, "notify", listen, "-m", 1, "-s", name, transport=transport).succeeds()
        alert = desk.expect("alert", group=NORTH, user=user, org="Mountain Rescue")
        assert (alert["lat"], alert["lon"]) == pytest.approx((-33.448895, -70.66932), abs=1e-6)
    desk.expect("group-state", group=NORTH, emergency=True)

    assert desk.request(f"cancel {NORTH} {UNIT7}")["outcome"] == "confirmed"
    desk.expect("alert-ended", user=UNIT7, by=DESK)
    desk.command(f"cancel {NORTH} {UNIT8}")
    desk.expect("request", outcome="refused", status=403)
    assert desk.request(f"end-emergency {NORTH}")["outcome"] == "confirmed"
    desk.expect("group-state", group=NORTH, emergency=False)

    assert desk.active() == [UNIT8]
    server.finish()


def test_sipp_as_the_clients(site):
    site.profile("unit7", [RAISE])
    site.write("passwords", "unit7:secret\ndesk1:secret\n")
    server = site.server(passwords="passwords")
    inboxes = {name: Sipp(site, "member").listening() for name in ["unit7", "desk1"]}

    def ask(name, transport="udp", **indicators):
        xml = bodies.info(**indicators)[1].split("<mcptt-Params>")[1].split("</mcptt-Params>")[0]
        return Sipp(site, "client", f"127.0.0.1:{server.port}", "-m", 1, "-s", name, "-au", name,
                    "-ap", "secret", transport=transport, indicators=xml,
                    inbox=f"127.0.0.1:{inboxes[name].port}").succeeds()

    def heard(name, count):
        """All but the location Configuration that each REGISTER draws."""
        def so_many():
            infos = [info for info in inboxes[name].infos(0) if len(info) > 1]
            return len(infos) >= count and infos
        return eventually(so_many, f"{count} bodies")

    ask("unit7", alert=True)
    assert heard("unit7", 1) == [{"request_uri": UNIT7, "alert": True, "alert_rcvd": True,
                                  "client_id": "urn:uuid:unit7"}]
    assert ask("unit7", alert=False).infos(1) == [{"alert": True}]
    assert ask("unit7", emergency=False).infos(1) == [{"emergency": True}]

    ask("desk1", emergency=False)
    assert heard("unit7", 2)[1] == {"request_uri": UNIT7, "user": DESK, "group": NORTH,
                                    "emergency": False}
    assert heard("desk1", 3) == [
        {"request_uri": DESK, "user": UNIT7, "group": NORTH, "alert": True, "org": "Süd Rescue"},
        {"request_uri": DESK, "user": DESK, "group": NORTH, "emergency": False},
        {"request_uri": DESK, "emergency": False, "emergency_rcvd": True,
         "client_id": "urn:uuid:desk1"}]

    ask("desk1", alert=False, originated_by=UNIT7)
    assert heard("unit7", 3)[2] == {"request_uri": UNIT7, "user": DESK, "group": NORTH,
                                    "alert": False, "originated_by": UNIT7}
    assert ask("unit7", "tcp", alert=False).infos(1) == [{"alert": True}]
    for inbox in inboxes.values():
        inbox.finish()
