"""The server's bindings behind a SIP core."""

import pytest

from support import bodies
from support.bodies import DESK, NORTH, PSI, UNIT7, uri
from support.clock import Clock
from support.kamailio import PASSWORD, Kamailio
from support.sip import free_port
from support.waiting import eventually

DIVER = uri("diver1")


def behind_core(site, server, name):
    """A radio that also plays its own core."""
    radio = site.radio(name, server)
    radio.extra_headers = {"P-Asserted-Identity": f"<{radio.id}>"}
    return radio


@pytest.fixture
def kamailio(site):
    port = free_port()
    return Kamailio(site, site.server(core=f"127.0.0.1:{port}").port, port)


def test_twins_each_answer_for_themselves(site, kamailio):
    first, second = (site.radio("desk1", kamailio, password=PASSWORD).with_instance().sign_on(NORTH)
                     for _ in range(2))
    second.deaf = True
    site.radio("unit7", kamailio, password=PASSWORD).sign_on().ask(alert=True)
    assert first.hear()["user"] == second.hear()["user"] == UNIT7

    second.deaf = False
    second.reply(second.last_heard, 503)
    assert second.hear()["user"] == UNIT7

    first.ask(alert=True)
    assert second.hear()["user"] == DESK and first.hear_until_receipt() == []


def test_our_twin_desks(site, kamailio):
    def start(folder):
        return site.watch("desk1", kamailio.port, password=PASSWORD,
                          sections={"desk": {"data_dir": folder}}).ready()

    first, second = start("data/first"), start("data/second")
    unit = site.radio("unit7", kamailio, password=PASSWORD).sign_on()
    second.close()
    unit.ask(alert=True), unit.ask(alert=False)
    first.expect("alert-ended", user=UNIT7)

    second = site.again(second)
    second.expect("alert", user=UNIT7)
    second.expect("alert-ended", user=UNIT7)
    assert len(first.events("alert")) == 1


def test_a_third_party_register_makes_no_device_of_its_own(site):
    server = site.server(core="127.0.0.1")
    desk, unit = behind_core(site, server, "desk1"), behind_core(site, server, "unit7")

    def register(expires):
        assert desk.request("REGISTER", headers={
            "From": "<sip:scscf.mc.example>;tag=1", "To": f"<{DESK}>", "Expires": expires,
            "Contact": "<sip:scscf.mc.example>"}).status == 200

    register(600)
    desk.with_instance().subscribe()
    desk.publish(NORTH)
    register(600)
    unit.ask(alert=True)
    desk.ask(alert=True)
    assert [info["user"] for info in desk.hear_until_receipt()] == [UNIT7]
    assert desk.last_heard.uri == DESK

    register(0)
    assert desk.request("OPTIONS").warning == 141


def alias_holders(site, server):
    dead, rival, desk = (behind_core(site, server, name) for name in ["unit7", "unit8", "desk1"])
    desk.sign_on(NORTH)

    def rival_gets_alias():
        rival.publish(DIVER, alias=True)
        rival.ask(alert=True, alias=DIVER)
        return desk.hear().get("alias") == DIVER

    return dead, rival_gets_alias


@pytest.fixture
def divers(site):
    for name in "unit7", "unit8":
        site.profile(name, aliases=["diver1"])


@pytest.mark.parametrize("end", ["expiry", "deregistration", "expiry of one of two devices"])
def test_an_alias_ends_with_its_registration(site, divers, end):
    clock = Clock(site)
    server = site.server(env=clock.env, core="127.0.0.1")
    dead, rival_gets_alias = alias_holders(site, server)
    if "two" in end:
        behind_core(site, server, "unit7").with_instance().sign_on()
        dead.with_instance()
    dead.register(60)
    dead.publish(DIVER, alias=True)
    assert not rival_gets_alias()

    if end == "deregistration":
        dead.register(0)
    else:
        clock.shift("passed", 61)
    eventually(rival_gets_alias, "alias")


def test_a_core_that_passes_on_no_register_is_asked(site, divers):
    clock = Clock(site)
    server = site.server(env=clock.env, core="127.0.0.1")
    dead = behind_core(site, server, "unit7")
    dead.publish(DIVER, alias=True)

    for seconds, status, is_free in (601, 408, False), (1300, 404, True):
        clock.shift("passed", seconds)
        dead.reply(dead.expect("OPTIONS"), status)
        rival = behind_core(site, server, "unit8")
        rival.subscribe(request_type="functional-alias-status-determination")
        rival.publish(DIVER, alias=True)
        assert bool(rival.held(lambda n: rival.p_id in n.parts[bodies.PIDF])) == is_free


def test_a_subscription_needs_an_identity_only_to_begin(site):
    server = site.server(core="127.0.0.1")
    unit = behind_core(site, server, "unit7").sign_on(NORTH)
    granted = unit.subscribe()
    unit.extra_headers = {}

    def unsubscribe(**dialog):
        return unit.request("SUBSCRIBE", headers={"Event": "presence", "Expires": 0} | {
            name: granted[name] for name in ["From", "To", "Call-ID"]} | dialog)

    assert unsubscribe(To=f"<{PSI}>;tag=guess").status == 481
    assert unit.ask(alert=True, headers={"To": f"<{PSI}>;tag=guess"}).status == 481
    assert unsubscribe().status == 200
    unit.expect("NOTIFY", lambda notify: notify["Subscription-State"].startswith("terminated"))
