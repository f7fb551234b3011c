"""12.1.2 and 12.1.3 on the wire, with the test as the clients.

A device that answers at once gets its MESSAGEs in order, so the next one that it hears also proves
that no other came before it.
"""

import json

import pytest

from support import bodies
from support.bodies import DESK, LOCATION, MEDIC, NORTH, PSI, SOUTH, UNIT7, UNIT8, uri
from support.programs import run
from support.sip import free_port, token
from support.site import CALL, CANCEL, END, RAISE

ORG = "Süd Rescue"


def alert_of(user, group=NORTH, **more):
    return {"user": user, "group": group, "alert": True, "org": ORG} | more


@pytest.fixture
def server(site):
    return site.server()


def sign_on(site, server, *names):
    return [site.radio(name, server).sign_on(NORTH) for name in names]


def test_alert_fans_out(site, server):
    unit, desk, desk2 = sign_on(site, server, "unit7", "desk1", "desk2")
    elsewhere = site.radio("medic3", server).sign_on(SOUTH)
    position = bodies.location(60, 25, after="<!-- kept as it is -->")
    assert unit.ask(position, alert=True, user=MEDIC, org="Forged", priority="3").status == 200

    assert unit.hear() == {"alert": True, "alert_rcvd": True, "client_id": unit.client_id}
    for member in desk, desk2:
        assert member.hear() == alert_of(UNIT7, priority="3")
        message = member.last_heard
        assert message.uri == member.identity and message.parts[LOCATION] == position[1]
        assert message["P-Asserted-Identity"] == f"<{PSI}>"
        assert message["P-Asserted-Service"] == bodies.ICSI
        assert any(bodies.ICSI_TAG in value for value in message.all("Accept-Contact"))

    desk.ask(on=SOUTH, alert=True)
    assert elsewhere.hear() == alert_of(DESK, SOUTH)


def test_cancel_by_another(site, server):
    unit, desk = sign_on(site, server, "unit7", "desk1")
    unit.ask(alert=True)
    unit.hear(), desk.hear()
    assert desk.ask(alert=False, originated_by=UNIT7).status == 200
    for member in unit, desk:
        assert member.hear() == {"user": DESK, "group": NORTH, "alert": False,
                                 "originated_by": UNIT7}
    assert desk.hear() == {"alert": False, "alert_rcvd": True, "client_id": desk.client_id}

    late, = sign_on(site, server, "desk2")
    desk.ask(alert=True)
    assert late.hear() == alert_of(DESK)


@pytest.mark.parametrize("rights, originated_by, told, receipt", [
    ([CANCEL, END], UNIT7, {"alert": False, "emergency": False, "originated_by": UNIT7},
     {"alert_rcvd": True, "alert": False, "emergency": False}),
    ([CANCEL], UNIT7, {"alert": False, "originated_by": UNIT7},
     {"alert_rcvd": True, "alert": False, "emergency": True}),
    ([END], UNIT7, {"emergency": False}, {"alert_rcvd": True, "alert": True, "emergency": False}),
    ([CANCEL, END], None, {"alert": False, "emergency": False},
     {"emergency_rcvd": True, "alert": False, "emergency": False}),
    ([CANCEL], None, {"alert": False}, {"emergency_rcvd": True, "alert": False, "emergency": True}),
    ([END], None, {"emergency": False},
     {"emergency_rcvd": True, "alert": True, "emergency": False}),
])
def test_each_half_alone(site, rights, originated_by, told, receipt):
    site.profile("desk1", [RAISE, *rights])
    server = site.server()
    unit, desk = sign_on(site, server, "unit7", "desk1")
    unit.ask(alert=True, emergency=True)
    desk.ask(alert=True)
    assert desk.hear() == alert_of(UNIT7, emergency=True)
    desk.hear()

    assert desk.ask(alert=False, emergency=False, originated_by=originated_by).status == 200
    assert desk.hear() == {"user": DESK, "group": NORTH} | told
    assert desk.hear() == receipt | {"client_id": desk.client_id}

    # What is left is what a newcomer is told.
    ended = (originated_by or DESK) if "alert" in told else None
    left = ([alert_of(UNIT7)] * (ended != UNIT7)
            + [{"user": UNIT7, "group": NORTH, "emergency": True}] * ("emergency" not in told)
            + [alert_of(DESK)] * (ended != DESK))
    late, = sign_on(site, server, "desk2")
    late.ask(alert=True)
    assert [late.hear() for _ in left] == left and "alert_rcvd" in late.hear()


@pytest.mark.parametrize("request_, body", [
    ({"alert": True}, {"alert": False}),
    ({"alert": False, "originated_by": UNIT7}, {"alert": True}),
    ({"alert": False, "emergency": False, "originated_by": UNIT7},
     {"alert": True, "emergency": True}),
    ({"emergency": False}, {"emergency": True}),
    ({"emergency": True}, {"alert": False, "emergency": False}),
])
def test_403_says_what_still_holds(site, request_, body):
    site.profile("unit8", [])
    server = site.server()
    unit, rogue, desk = sign_on(site, server, "unit7", "unit8", "desk1")
    unit.ask(alert=True, emergency=True)
    desk.hear()
    response = rogue.ask(user=DESK, **request_)
    assert (response.status, response.info) == (403, body)
    unit.ask(alert=True)
    assert desk.hear() == alert_of(UNIT7)


def test_refusals(site):
    site.group("fixed", preconfigured=True)
    site.group("others", ["desk1"])
    site.group("quiet", allowed=False)
    site.profile("unit8", n2=1)
    site.profile("medic3", alert_group="south")
    server = site.server()
    unit, full, dedicated = sign_on(site, server, "unit7", "unit8", "medic3")

    def refusal(radio, **request):
        response = radio.ask(**{"alert": True} | request)
        return response.status, response.warning

    assert refusal(site.radio("desk1", server)) == (404, 141)
    assert refusal(site.radio("nobody", server)) == (404, 141)
    assert refusal(unit, headers={"Accept-Contact": "*;+g.3gpp.mcptt"}) == (403, None)
    assert refusal(unit, on=uri("fixed")) == (403, 168)
    assert refusal(unit, on=uri("others")) == (403, 120)
    assert refusal(unit, on=uri("others"), alert=False, originated_by=DESK) == (403, 120)
    assert refusal(unit, on=uri("quiet")) == (403, None)
    assert refusal(unit, on=uri("nowhere")) == (404, 163)
    assert refusal(full, on=SOUTH) == (486, 102)
    assert refusal(dedicated) == (403, None)
    assert unit.request("MESSAGE", (bodies.INFO, "<mcpttinfo>")).status == 400
    assert unit.request("MESSAGE", ("text/plain", "hello")).status == 415
    assert unit.subscribe(request_uri=DESK).status == 403
    assert unit.request("SUBSCRIBE", headers={"Event": "dialog"}).status == 489
    assert unit.publish(NORTH, headers={"SIP-If-Match": "stale"}).status == 412


def test_implicit_affiliation(site):
    site.group("quiet", allowed=False)
    site.profile("unit7", implicit=["south"], n2=2)
    unit = site.radio("unit7", site.server()).sign_on()
    unit.subscribe()
    assert unit.held() == {SOUTH: "affiliated"}
    assert unit.ask(on=uri("quiet"), alert=True).status == 403
    assert unit.ask(alert=True).status == 200
    assert unit.held() == {SOUTH: "affiliated", NORTH: "affiliated"}


def test_affiliation(site):
    site.group("others", ["desk1"])
    site.group("east")
    site.profile("unit7", n2=2)
    unit = site.radio("unit7", site.server()).sign_on()
    assert unit.subscribe()["Expires"] == bodies.NEVER
    assert unit.held() == {}

    etag = unit.publish(uri("others"), NORTH, SOUTH, uri("east"))["SIP-ETag"]
    assert list(unit.held(lambda n: unit.p_id in n.parts[bodies.PIDF])) == [NORTH, SOUTH]
    unit.publish(SOUTH, headers={"SIP-If-Match": etag, "Expires": 1})
    assert list(unit.held()) == [SOUTH]
    assert unit.held() == {}

    unit.register(0)
    unit.expect("NOTIFY", lambda n: n["Subscription-State"].startswith("terminated"))
    assert unit.ask(alert=True).warning == 141


def test_registration_expires(site, server):
    unit = site.radio("unit7", server)
    assert "expires=1" in unit.register(1)["Contact"]
    unit.subscribe()
    unit.expect("NOTIFY", lambda n: n["Subscription-State"].startswith("terminated"))
    assert unit.ask(alert=True).warning == 141


def test_only_an_active_alias_gets_through(site):
    diver = uri("diver1")
    site.profile("unit7", aliases=["diver1"])
    site.profile("unit8", aliases=["diver1"])
    unit, rival, desk = sign_on(site, site.server(), "unit7", "unit8", "desk1")
    unit.ask(alert=True, alias=diver)
    assert desk.hear() == alert_of(UNIT7)

    unit.subscribe(request_type="functional-alias-status-determination")
    assert unit.held() == {}
    unit.publish(diver, uri("chief"), alias=True)
    assert unit.held() == {diver: "activated"}
    rival.publish(diver, alias=True)
    for radio in unit, rival:
        radio.ask(alert=True, alias=diver)
    assert [desk.hear(), desk.hear()] == [alert_of(UNIT7, alias=diver), alert_of(UNIT8)]


def test_tng2_ends_the_emergency_and_no_alert(site):
    server = site.server(tng2=1)
    unit, desk = sign_on(site, server, "unit7", "desk1")
    unit.ask(alert=True, emergency=True)
    desk.hear()
    started = desk.last_heard.time
    assert desk.hear() == {"group": NORTH, "emergency": False}
    assert desk.last_heard.time - started > 0.5

    late, = sign_on(site, server, "desk2")
    late.ask(alert=True)
    assert late.hear() == alert_of(UNIT7) and "alert_rcvd" in late.hear()


def test_state_survives_a_kill(site):
    server = site.server(listen=f"127.0.0.1:{free_port()}")
    unit, other = sign_on(site, server, "unit7", "unit8")
    position = bodies.location(-33, 151)
    other.ask(alert=True)
    other.ask(alert=False)
    assert unit.ask(position, alert=True, emergency=True).status == 200
    server.kill()

    desk, = sign_on(site, site.again(server), "desk1")
    assert desk.hear() == alert_of(UNIT7) and desk.last_heard.parts[LOCATION] == position[1]
    assert desk.hear() == {"user": UNIT7, "group": NORTH, "emergency": True}
    # A radio that knows nothing of the restart is still heard.
    assert other.ask(alert=True).status == 200
    assert desk.hear() == alert_of(UNIT8)


def test_tng2_runs_across_a_restart(site):
    server = site.server(listen=f"127.0.0.1:{free_port()}", tng2=2)
    unit, desk = sign_on(site, server, "unit7", "desk1")
    unit.ask(emergency=True)
    server.kill()
    site.again(server)
    desk.expect("MESSAGE", lambda m: m.info.get("emergency") is False)


def test_dead_member_delays_nobody_and_misses_nothing(site, server):
    dead, unit, desk = sign_on(site, server, "desk2", "unit7", "desk1")
    dead.deaf = True
    unit.ask(alert=True)
    unit.ask(alert=False)
    assert [desk.hear()["alert"], desk.hear()["alert"]] == [True, False]
    assert dead.hear() == alert_of(UNIT7) and len(dead.received("MESSAGE")) == 1

    dead.deaf = False
    dead.reply(dead.last_heard, 503)
    assert [dead.hear()["alert"], dead.hear()["alert"]] == [True, False]


def test_alerts_are_the_last_thing_refused(site):
    unit, = sign_on(site, site.server(capacity=2), "unit7")

    def until_refused(ask):
        return next(r for r in (ask() for _ in range(200)) if r.status != 200)

    assert until_refused(lambda: unit.request("MESSAGE", bodies.location(60, 25))).status == 500
    assert until_refused(lambda: unit.ask(alert=False)).status == 500
    assert [unit.ask(alert=True).status for _ in range(10)] == [200] * 10
    refusal = until_refused(lambda: unit.ask(alert=True))
    assert refusal.status == 500 and int(refusal["Retry-After"]) >= 1


def test_digest(site):
    site.write("passwords", "# comment\nunit7:se:cret\nunit8:other\ndesk1:third\n")
    site.profile("unit8", [RAISE])
    server = site.server(passwords="passwords")
    assert site.radio("unit7", server).register().status == 401
    assert site.radio("unit7", server, password="wrong").register().status == 401
    unit = site.radio("unit7", server, password="se:cret").sign_on(NORTH)
    desk = site.radio("desk1", server, password="third").sign_on(NORTH)

    impostor = site.radio("unit8", server, password="other").sign_on(NORTH)
    impostor.identity = DESK
    assert impostor.register().status == 403
    assert impostor.ask(alert=False, originated_by=UNIT7).status == 403
    impostor.ask(alert=True)
    assert desk.hear() == alert_of(UNIT8)

    # Credentials that were overheard do not sign another request.
    assert unit.ask(alert=True).status == 200
    credentials = unit.last_sent.split(b"Authorization: ")[1].split(b"\r\n")[0].decode()
    unit.password = None
    for replayed in credentials, credentials + ', response="0"':
        assert unit.ask(alert=False, headers={"Authorization": replayed}).status == 401


def test_asserted_identity_counts_from_the_core_alone(site):
    site.write("identities", f"tel:+15550107 {UNIT7}\n")
    server = site.server(core="127.0.0.2", identities="identities")

    def via(host, name, asserted):
        radio = site.radio(name, server, host=host, identity="sip:anonymous@anonymous.invalid")
        radio.extra_headers = {"P-Asserted-Identity": asserted}
        return radio

    desk = via("127.0.0.2", "desk1", f"<{DESK}>")
    desk.publish(NORTH)
    assert via("127.0.0.1", "unit7", "<tel:+15550107>").ask(alert=True).status == 403
    assert via("127.0.0.2", "unit7", None).ask(alert=True).status == 403
    assert via("127.0.0.2", "unit7", f"<{UNIT7}>").ask(alert=True).warning == 141

    unit = via("127.0.0.2", "unit7", '"U, 7" <sip:x@ims.example>, <tel:+1-555-0107>')
    assert unit.ask(alert=True).status == 200
    assert desk.hear() == alert_of(UNIT7)
    assert "alert_rcvd" in unit.hear() and unit.last_heard.uri == "tel:+15550107"


def test_reload(site, server):
    unit, desk = sign_on(site, server, "unit7", "desk1")
    desk.subscribe()
    desk.held()
    site.profile("unit7", [RAISE, CALL])
    site.write("groups/south.xml", "<group>\n<list-service")
    server.reload()
    assert "old documents stay" in server.said("south.xml:2")
    assert unit.ask(alert=False).status == 200

    site.group("south")
    site.group("north", ["unit7"])
    server.reload()
    assert desk.held() == {}
    assert unit.ask(alert=False).status == 403


def square(west, south, **properties):
    ring = [[west, south], [west + 1, south], [west + 1, south + 1], [west, south + 1]]
    return {"type": "Feature", "properties": properties,
            "geometry": {"type": "Polygon", "coordinates": [ring + ring[:1]]}}


def write_areas(site, *features):
    site.write("areas.geojson", json.dumps({"type": "FeatureCollection", "features": features}))


def test_areas(site):
    site.group("others", ["desk1"])
    write_areas(site, square(10, 50, kind="emergency-alert"), square(20, 50, group=SOUTH),
                square(20, 50, group=uri("others")))
    unit = site.radio("unit7", site.server(areas="areas.geojson")).sign_on()
    assert "<PeriodicReport" in unit.configuration()

    for lon in 5.5, 10.5, 10.6, 20.5, 5.5:
        assert unit.request("MESSAGE", bodies.location(50.5, lon)).status == 200
    assert [unit.hear() for _ in range(4)] == [
        {"alert_area": True}, {"associated_group": SOUTH, "group_area": True},
        {"alert_area": False}, {"associated_group": SOUTH, "group_area": False}]


def test_our_radio_walks_into_an_alert_area(site):
    write_areas(site, square(10, 50, kind="emergency-alert"))
    server = site.server(areas="areas.geojson")
    desk = site.watch("desk1", server.port).ready()
    site.watch("unit7", server.port, position="50.5, 9.0").ready().command("position 50.5 10.5")
    assert desk.expect("alert", user=UNIT7)["lon"] == pytest.approx(10.5, abs=1e-4)


@pytest.mark.parametrize("keys, files, words", [
    ({"listen": "0.0.0.0:0"}, {}, "anybody could pose"),
    ({"tng2": "soon"}, {}, "server.conf:7"),
    ({"profiles": "gone"}, {}, "gone"),
    ({"passwords": "p"}, {"p": "unit7:a\nhunter2"}, "p:2"),
    ({"areas": "a"}, {"a": '{"type":\n"Feature",,}'}, "a:2"),
    ({"areas": "a"}, {"a": json.dumps(square(1, 1))}, "Feature 1"),
])
def test_bad_configuration(site, keys, files, words):
    for name, content in files.items():
        site.write(name, content)
    result = run("tocsin-server", "--config", site.server_config(**keys))
    assert result.returncode == 2 and words in result.stderr and "hunter2" not in result.stderr


@pytest.mark.parametrize("transport", ["udp", "tcp"])
def test_our_desk_comes_back(site, transport):
    password = token()
    site.write("passwords", "".join(f"{n}:{password}\n" for n in ["desk1", "unit7", "unit8"]))
    server = site.server(listen=f"127.0.0.1:{free_port()}", passwords="passwords")
    desk, unit7, unit8 = (
        site.watch(name, None, proxy=f"sip:127.0.0.1:{server.port};transport={transport}",
                   password=password, keep_alive=4).ready() for name in ["desk1", "unit7", "unit8"])
    unit7.request("raise")
    desk.expect("alert", user=UNIT7)
    desk.command(f"ack {NORTH} {UNIT7}")
    desk.expect("acknowledged")
    desk.kill()
    assert unit8.request("raise")["outcome"] == "confirmed"

    desk = site.again(desk).ready()
    desk.expect("alert", user=UNIT8)
    desk.expect("alert-confirmed", user=UNIT7)
    assert [(a["acknowledged"], a.get("repeats")) for a in desk.alerts()] == [
        (False, None), (True, None)]

    server.kill()
    site.again(server)
    desk.expect("link", state="lost")
    desk.ready()
    assert desk.request(f"cancel {NORTH} {UNIT7}")["outcome"] == "confirmed"
    unit7.expect("own-alert", state=1, emergency=False)


def test_each_member_gets_a_message_of_its_own(site):
    site.profile("r&amp;d")
    site.group("north", ["unit7", "desk1", "r&amp;d"])
    unit, desk = sign_on(site, server := site.server(), "unit7", "desk1")
    odd = site.radio("r&d", server)
    assert odd.register().status == 200
    assert odd.ask(bodies.location(1, 2, after="<!-- urn:recipient -->"), alert=True).status == 200
    assert "alert_rcvd" in odd.hear()

    assert unit.hear() == desk.hear() == alert_of(odd.id)
    for member in unit, desk:
        assert member.last_heard["To"] == f"<{member.identity}>"
        assert "urn:recipient" in member.last_heard.parts[LOCATION]
    for header in "Call-ID", "From", "Tocsin-Delivery-ID":
        assert unit.last_heard[header] != desk.last_heard[header]
