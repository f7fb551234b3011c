"""Mutual aid: two systems, each with users in a group of the other."""

import uuid

import pytest

from support import bodies
from support.bodies import DESK, ICSI_TAG, LOCATION, NORTH, PSI, UNIT7, UNIT8
from support.call import Call
from support.partners import (COAST, CREW, FAR_DESK, FAR_PSI, Partner, as_partner, far_site,
                              join_systems)
from support.programs import run
from support.sip import free_port
from support.site import CANCEL, RAISE
from support.waiting import eventually

ORG = "Süd Rescue"


@pytest.fixture
def partner(site):
    """The test as the other system. It controls Coast, and its crew and desk are in North."""
    site.group("north", ["desk1", "unit7", "unit8", CREW, FAR_DESK])
    site.profile("unit7", [RAISE, CANCEL], groups=["north", COAST])
    return site.own(Partner())


def start(site, partner, *names, **keys):
    server = site.server(sections=as_partner(partner.address), **keys)
    partner.server = "127.0.0.1", server.port
    return server, *(site.radio(name, server).sign_on(NORTH) for name in names)


def test_a_request_goes_to_the_partner_and_its_answers_come_back(site, partner):
    site.write("identities", f"tel:+15550107 {UNIT7}\n")
    server, = start(site, partner, identities="identities")
    unit = site.radio("unit7", server, identity="tel:+15550107").sign_on()
    unit.subscribe()
    assert unit.held() == {}

    position, press = bodies.location(60, 25), str(uuid.uuid4())
    partner.answer = 403, {"Warning": '399 x "120 no"'}, bodies.info(alert=False)
    refusal = unit.ask(position, on=COAST, alert=True, user=DESK, alias=DESK, token="secret",
                       headers={"Tocsin-Alert-ID": press, "Tocsin-Alert-Age": 7000})
    assert (refusal.status, refusal.warning, refusal.info) == (403, 120, {"alert": False})

    request = partner.expect("MESSAGE")
    assert request.info == {"request_uri": COAST, "user": UNIT7, "alert": True, "org": ORG,
                            "client_id": unit.client_id}
    assert (request.uri, request["P-Asserted-Identity"]) == (FAR_PSI, "<tel:+15550107>")
    assert request.parts[LOCATION] == position[1] and ICSI_TAG in request["Accept-Contact"]
    assert request["Tocsin-Alert-ID"] == press and 7000 <= int(request["Tocsin-Alert-Age"]) < 27000

    partner.answer = 202, {"P-Asserted-Identity": "<sip:controlling@coast.example>"}, None
    granted = unit.ask(on=COAST, alert=True)
    assert (granted.status, granted["P-Asserted-Identity"]) == (200,
                                                                "<sip:controlling@coast.example>")
    assert unit.held() == {COAST: "affiliated"}

    assert partner.tell(UNIT7, alert=True, alert_rcvd=True, client_id=unit.client_id).status == 200
    assert unit.hear() == {"alert": True, "alert_rcvd": True, "client_id": unit.client_id}
    assert (unit.last_heard.uri, unit.last_heard["P-Asserted-Identity"]) == ("tel:+15550107",
                                                                             f"<{FAR_PSI}>")


def test_our_profile_binds_our_user_on_a_partners_group(site, partner):
    site.profile("unit8", [RAISE])
    _, unit = start(site, partner, "unit8")
    refusal = unit.ask(on=COAST, alert=False)
    assert (refusal.status, refusal.info) == (403, {"alert": True})
    assert unit.ask(on=COAST, alert=True, emergency=True).status == 200
    assert "emergency" not in partner.expect("MESSAGE").info

    partner.answer = 401, {"WWW-Authenticate": 'Digest realm="mc.example", nonce="1"'}, None
    refusal = unit.ask(on=COAST, alert=True)
    assert refusal.status == 502 and "coast" in refusal["Warning"]


def test_a_call_does_not_cross_but_its_alert_does(site, partner):
    _, unit = start(site, partner, "unit7")
    refusal = Call(unit, unit.server, UNIT7, PSI).invite(request_uri=COAST, emergency=True,
                                                         alert=True)
    assert (refusal.status, refusal.info) == (403, {"alert": True, "emergency": False})
    assert "Calls do not cross" in refusal["Warning"]
    assert partner.expect("MESSAGE").info == {"request_uri": COAST, "user": UNIT7, "alert": True,
                                              "org": ORG}
    assert Call(partner, partner.server, CREW, PSI).invite(request_uri=NORTH).status == 403


def test_a_partners_notification_is_kept_for_our_user(site, partner):
    server, desk = start(site, partner, "desk1", listen=f"127.0.0.1:{free_port()}")
    alert = {"user": CREW, "group": COAST, "alert": True, "org": "Lifeboat"}
    assert partner.tell(UNIT8, **alert).status == 404

    desk.deaf = True
    press = {"Tocsin-Alert-ID": str(uuid.uuid4())}
    assert partner.tell(DESK, bodies.location(60, 25), headers=press, **alert).status == 200
    desk.hear()
    server.kill()
    desk.deaf = False
    site.again(server)
    assert desk.hear() == alert and LOCATION in desk.last_heard.parts

    # What the partner sends again, after a restart of its own, ends no newer press.
    end, newer = {"user": CREW, "group": COAST, "alert": False}, {
        "Tocsin-Alert-ID": str(uuid.uuid4())}
    for values, headers in [(end, press), (alert, newer), (alert, press), (end, press),
                            ({"group": COAST, "emergency": False}, None)]:
        assert partner.tell(DESK, headers=headers, **values).status == 200
    heard = [desk.hear() for _ in range(3)]
    assert sorted(heard, key=lambda info: "alert" not in info) == [
        end, alert, {"group": COAST, "emergency": False}]


def test_a_partners_user_raises_and_cancels_their_own_alert_and_no_more(site, partner):
    _, unit, desk = start(site, partner, "unit7", "desk1")
    granted = partner.ask(CREW, alert=True, org="Lifeboat", client_id="urn:uuid:crew")
    assert (granted.status, granted["P-Asserted-Identity"]) == (200, f"<{PSI}>")
    alert = {"user": CREW, "group": NORTH, "alert": True, "org": "Lifeboat"}
    assert desk.hear() == partner.hear(FAR_DESK) == alert
    assert partner.hear(CREW) == {"alert": True, "alert_rcvd": True, "client_id": "urn:uuid:crew"}

    unit.ask(alert=True)
    desk.hear()
    for request in {"alert": False, "originated_by": UNIT7}, {"emergency": False}, {
            "emergency": True}:
        assert partner.ask(FAR_DESK, **request).status == 403
    assert partner.ask(CREW, alert=False).status == 200
    assert desk.hear() == {"user": CREW, "group": NORTH, "alert": False}


def test_a_profile_here_gives_more_and_a_group_can_give_less(site, partner):
    site.profile(FAR_DESK)
    site.group("quiet", [CREW], allowed=False)
    server, unit = start(site, partner, "unit7")
    unit.ask(alert=True)
    assert partner.ask(FAR_DESK, alert=False, originated_by=UNIT7).status == 200
    unit.expect("MESSAGE", lambda r: r.info.get("originated_by") == UNIT7)
    assert partner.ask(CREW, on=bodies.uri("quiet"), alert=True).status == 403
    assert partner.ask(CREW, on=bodies.SOUTH, alert=True).warning == 120

    # The profile lets nobody sign on here under that name.
    assert site.radio("watch", server, identity=FAR_DESK).register().warning == 141


def test_a_partner_speaks_for_its_own_domain_only(site, partner):
    site.write("passwords", "unit7:x\ndesk1:x\n")
    other = site.own(Partner())
    server = site.server(passwords="passwords", sections=as_partner(partner.address) | as_partner(
        other.address, "hills"))
    stranger = site.own(Partner())
    partner.server = other.server = stranger.server = "127.0.0.1", server.port
    unit, desk = (site.radio(name, server, password="x").sign_on(NORTH)
                  for name in ["unit7", "desk1"])
    unit.ask(alert=True)
    desk.hear()

    assert stranger.ask(CREW, alert=True).status == 401
    assert other.ask(CREW, alert=True).status == 403
    assert other.tell(DESK, user=CREW, group=COAST, alert=False).status == 403
    assert partner.ask(DESK, alert=False, originated_by=UNIT7).status == 403
    assert partner.ask(None, alert=False, originated_by=UNIT7).status == 403
    assert partner.ask("sip:nobody@coast.example", alert=True).warning == 120
    assert partner.ask(CREW, on="sip:crag@hills.example", alert=True).status == 404
    assert partner.tell(DESK, user=UNIT7, group=NORTH, alert=False).status == 403
    assert partner.tell(DESK, user=UNIT7, alert=False).status == 403
    assert partner.tell(DESK, group=COAST, alert=False).status == 400
    assert partner.tell(UNIT7, alert=False, alert_rcvd=True).status == 403

    desk.ask(alert=True)
    assert desk.hear_until_receipt() == []


def test_a_partner_that_was_down_misses_nothing(site, partner):
    site.profile(FAR_DESK)
    _, unit = start(site, partner, "unit7")
    partner.answer = 404, None, None
    unit.ask(alert=True), unit.ask(alert=False)
    assert partner.hear(FAR_DESK)["alert"] is True
    partner.answer = 200, None, None
    partner.expect("MESSAGE", lambda r: (r.info["request_uri"], r.info.get("alert")) == (FAR_DESK,
                                                                                         False))


def test_a_partner_reaches_the_call_of_an_interworking_function(site, partner):
    site.profile(FAR_DESK)
    site.profile("unit8")
    _, unit = start(site, partner, "unit8", role="iwf")
    call = Call(unit, unit.server, UNIT8, PSI)
    call.invite(request_uri=NORTH, emergency=True, alert=True)
    assert partner.hear(FAR_DESK)["emergency"] is True and not partner.received("INVITE")

    assert partner.ask(FAR_DESK, alert=False, emergency=False, originated_by=UNIT8).status == 200
    reinvite = call.accept()
    assert reinvite["Resource-Priority"] is None
    assert {"emergency": False, "alert": False, "user": FAR_DESK}.items() <= reinvite.info.items()


@pytest.mark.parametrize("keys, words", [
    ({"domain": None}, "domain"), ({"domain": "mc.example"}, "our own"),
    ({"domain": "a@b"}, "host of the partner"), ({"psi": "coast"}, "Write a URI"),
    ({"address": "coast.example"}, "numeric"), ({"address": "127.0.0.1:5080"}, "the core’s"),
])
def test_bad_partner(site, keys, words):
    sections = as_partner("127.0.0.1:5090")
    sections["partner coast"] |= keys
    result = run("tocsin-server", "--config", site.server_config(sections, core="127.0.0.1:5080"))
    assert result.returncode == 2 and words in result.stderr and "server.conf" in result.stderr


@pytest.mark.parametrize("transport", ["udp", "tcp"])
def test_two_servers_and_our_own_clients(site, transport):
    far = far_site(site)
    servers = join_systems(site, far, transport)
    ours, theirs = ([system.watch(name, server.port).ready() for name in names]
                    for system, server, names in zip((site, far), servers, [["desk1", "unit7"],
                                                                            [FAR_DESK, CREW]]))
    desks = ours[0], theirs[0]

    # The radio and the desk that ends its alert are each on either side of the group's system.
    for group, radio, user, desk, by in [(COAST, ours[1], UNIT7, ours[0], DESK),
                                         (NORTH, theirs[1], CREW, theirs[0], FAR_DESK),
                                         (NORTH, ours[1], UNIT7, theirs[0], FAR_DESK),
                                         (COAST, theirs[1], CREW, ours[0], DESK)]:
        assert radio.request(f"raise {group}")["outcome"] == "confirmed"
        for watcher in desks:
            watcher.expect("alert", group=group, user=user, org=ORG)
        assert desk.request(f"cancel {group} {user}")["outcome"] == "confirmed"
        for watcher in desks:
            watcher.expect("alert-ended", group=group, user=user, by=by)
        radio.expect("own-alert", state=1, emergency=False)

    for group, radio, desk in (NORTH, ours[1], theirs[0]), (COAST, theirs[1], ours[0]):
        assert radio.request(f"call {group} --emergency")["outcome"] == "confirmed"
        for watcher in desks:
            watcher.expect("group-state", group=group, emergency=True)
        assert desk.request(f"end-emergency {group}")["outcome"] == "confirmed"
        for watcher in desks:
            watcher.expect("group-state", group=group, emergency=False)


def test_own_alert_on_a_partners_group_shows_on_the_other_devices(site, partner):
    _, first, second = start(site, partner, "unit7", "unit7")
    for alert in True, False:
        assert first.ask(on=COAST, alert=alert).status == 200
        assert {"user": UNIT7, "group": COAST, "alert": alert}.items() <= second.hear().items()
        raised = eventually(lambda: partner.requests.seen, "the partner's request")[0]
        assert second.last_heard["Tocsin-Alert-ID"] == raised["Tocsin-Alert-ID"]
    assert not first.received("MESSAGE")


def test_an_end_is_kept_for_a_desk_that_has_signed_off(site, partner):
    _, desk = start(site, partner, "desk1")
    assert partner.tell(DESK, user=CREW, group=COAST, alert=True).status == 200
    assert desk.hear()["alert"] is True
    assert desk.register(0).status == 200

    assert partner.tell(DESK, user=CREW, group=COAST, alert=False).status == 200
    assert desk.sign_on(NORTH).hear() == {"user": CREW, "group": COAST, "alert": False}


def test_a_silent_partner_is_named_before_the_client_gives_up(site, partner):
    _, unit = start(site, partner, "unit7")
    partner.handle = lambda request: None
    refusal = unit.ask(on=COAST, alert=True)
    assert refusal.status == 504 and "coast" in refusal["Warning"]
