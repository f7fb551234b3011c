"""Our clients and our server, with real Kamailio between them."""

import pytest

from support import bodies
from support.bodies import DESK, MEDIC, NORTH, UNIT7, UNIT8
from support.kamailio import PASSWORD, Kamailio
from support.sip import free_port
from support.site import NAMES, RAISE


@pytest.fixture
def core(site):
    site.profile("unit8", [RAISE])
    port = free_port()
    return Kamailio(site, site.server(core=f"127.0.0.1:{port}").port, port)


@pytest.mark.parametrize("transport", ["udp", "tcp"])
def test_two_desks_and_three_radios(site, core, transport):
    clients = [site.watch(name, None, proxy=f"sip:127.0.0.1:{core.port};transport={transport}",
                          password=PASSWORD, position="60.1699, 24.9384") for name in NAMES]
    desk, desk2, caller, unit8, medic = (client.ready() for client in clients)
    # Kamailio's processes can overtake each other, so each alert arrives before the next is raised.
    for radio, user in (caller, UNIT7), (unit8, UNIT8), (medic, MEDIC):
        assert radio.request("raise")["outcome"] == "confirmed"
        for watcher in desk, desk2:
            assert "lat" in watcher.expect("alert", user=user, org="Süd Rescue")

    assert desk.request(f"cancel {NORTH} {UNIT7}")["outcome"] == "confirmed"
    for watcher in desk, desk2, caller:
        watcher.expect("alert-ended", group=NORTH, user=UNIT7, by=DESK)
    caller.expect("own-alert", state=1, emergency=False)
    assert desk.active() == desk2.active() == [UNIT8, MEDIC]

    desk2.kill()
    site.again(desk2).expect("alert-confirmed", user=MEDIC)


def test_a_user_cannot_pose_as_another_or_as_the_server(site, core):
    desk = site.watch("desk1", core.port, password=PASSWORD).ready()
    site.radio("unit7", core, password=PASSWORD).sign_on().ask(alert=True)
    desk.expect("alert", user=UNIT7)

    rogue = site.radio("unit8", core, password=PASSWORD).sign_on()
    rogue.extra_headers = {"P-Asserted-Identity": f"<{DESK}>"}
    assert rogue.ask(alert=False, originated_by=UNIT7).status == 403
    forged = bodies.info(request_uri=DESK, user=UNIT7, group=NORTH, alert=False)
    assert rogue.request("MESSAGE", forged, uri=DESK).status == 404
    assert site.radio("desk2", core).ask(alert=False, originated_by=UNIT7).status == 407
    assert desk.active() == [UNIT7]


def test_a_user_cannot_register_the_address_of_another(site, core):
    address = f"127.0.0.1:{free_port()}"
    desk = site.watch("desk1", core.port, password=PASSWORD, listen=address).ready()
    rogue = site.radio("unit8", core, password=PASSWORD)
    rogue.extra_headers = {"Contact": f"<sip:unit8@{address}>"}
    assert rogue.register().status == 403

    # With a Via to match, it looks like a device behind a NAT, and gets its own messages.
    rogue.address = address
    rogue.sign_on(NORTH)
    assert rogue.subscribe().status == 200
    rogue.expect("NOTIFY")
    site.radio("unit7", core, password=PASSWORD).sign_on().ask(alert=True)
    assert rogue.hear()["user"] == desk.expect("alert")["user"] == UNIT7
    assert desk.request(f"cancel {NORTH} {UNIT7}")["outcome"] == "confirmed"
    assert len(desk.events("alert")) == 1
