"""12.1.1.3, 12.1.1.4, 12.1.1.6 and the board, with the test as the server."""

import json
import re

import pytest

from support import bodies
from support.bodies import DESK, DESK2, INFO, LOCATION, NORTH, PSI, SOUTH, UNIT7, UNIT8, uri
from support.clock import Clock
from support.programs import Watch
from support.sip import Peer, over_tcp
from support.waiting import eventually


@pytest.mark.parametrize("lat, lon", [(60.1699, 24.9384), (39.7392, -104.9903),
                                      (-33.8688, 151.2093), (-33.4489, -70.6693)])
def test_alert_with_everything(desk, mock, lat, lon):
    mock.alert(bodies.location(
        lat, lon,
        '<anyExt><altitude><twobytes>-12</twobytes></altitude><horizontalaccuracy>'
        "<onebyteunsignedhalfrange>10</onebyteunsignedhalfrange></horizontalaccuracy></anyExt>",
        "<anyExt><locTimestamp>2025-03-09T16:05:00+02:00</locTimestamp></anyExt>"),
        org='Harbour <b>"Rescue"</b> & Co', alias=uri("diver1"))
    alert = desk.expect("alert", group=NORTH, user=UNIT7, name="Unit 7", alias=uri("diver1"),
                        org='Harbour <b>"Rescue"</b> & Co', acknowledged=False, via="message",
                        altitude_m=-12, fix_time="2025-03-09T14:05:00.000Z")
    assert (alert["lat"], alert["lon"]) == pytest.approx((lat, lon), abs=3e-5)
    assert alert["accuracy_m"] == pytest.approx(15.9, abs=0.05)
    assert re.fullmatch(r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{3}Z", alert["time"])
    assert desk.alerts() == [alert]


@pytest.mark.parametrize("parts, why", [
    ([], "none was sent"), ([(LOCATION, "<location-info><Rep")], "unreadable"),
    ([bodies.location(0, 0)], "no fix"),
    ([bodies.location_info('<Report><latitude type="Encrypted"/></Report>')], "encrypted")])
def test_alert_without_position(desk, mock, parts, why):
    mock.alert(*parts)
    alert = desk.expect("alert", user=UNIT7)
    assert why in alert["no_position"] and not {"lat", "lon", "org", "alias"} & alert.keys()


def test_an_alert_that_nobody_acknowledges_is_overdue(site, mock):
    desk = site.watch("desk1", mock.port, sections={"alarm": {"escalate_after": 1}}).ready()
    mock.alert()
    alert = desk.expect("alert")
    assert desk.expect("overdue", id=alert["id"], group=NORTH, user=UNIT7)
    assert len(site.records("escalated")) == 1


def test_link_events_carry_a_code_in_any_language(site, mock):
    desk = site.watch("desk1", mock.port)
    desk.expect("link", state="ready", code="listening")
    mock.withheld = {NORTH}
    mock.notify()
    desk.expect("link", state="degraded", code="not-affiliated")
    assert '"code":"not-affiliated"' in site.records("link")[-1]["details"]


def test_repeat_rings_again_but_a_retransmission_does_not(desk, mock):
    data = mock.build("MESSAGE", DESK, PSI, body=bodies.info(user=UNIT7, group=NORTH, alert=True))
    assert mock.send(data, mock.client)().status == 200
    desk.command(f"ack {NORTH} {UNIT7}")
    desk.expect("acknowledged", user=UNIT7, dispatcher="Desk 1")
    assert mock.send(data, mock.client)().status == 200
    assert [(a["acknowledged"], a.get("repeats")) for a in desk.alerts()] == [(True, None)]

    mock.alert(bodies.location(60, 25), user="sip:unit7@MC.EXAMPLE")
    desk.expect("alert", user=UNIT7, repeats=1, acknowledged=False)
    assert len(desk.alerts()) == 1 and not mock.received("MESSAGE")


def test_what_counts_as_the_same_request(site, mock):
    clock = Clock(site)
    desk = site.own(Watch(site.config("desk1", mock.port, keep_alive=0), env=clock.env)).ready()
    data = mock.build("MESSAGE", DESK, PSI, body=bodies.info(user=UNIT7, group=NORTH, alert=True))

    # Twice before its commit, and once after.
    with site.journal() as journal:
        journal.execute("BEGIN IMMEDIATE")
        mock.send(data, mock.client)
        answer = mock.send(data, mock.client)
    first, again = answer(), mock.send(data, mock.client)()
    assert (first.status, again.status, again["To"]) == (200, 200, first["To"])

    # RFC 3261 8.2.2.2
    assert mock.send(data.replace(b"z9hG4bK", b"z9hG4bK-fork"), mock.client)().status == 482
    assert over_tcp(data.replace(b"z9hG4bK", b"z9hG4bK-tcp"), mock.client).status == 482
    assert over_tcp(data, mock.client).status == 200
    assert [alert.get("repeats") for alert in eventually(desk.alerts, "the commit")] == [None]

    # The same headers, but somebody else's alert.
    mock.send(data.replace(b"unit7", b"unit8"), mock.client)
    desk.expect("alert", user=UNIT8)

    def is_forgotten():
        mock.send(data, mock.client)()
        return desk.alerts()[0].get("repeats")

    clock.shift("passed", 40)
    eventually(is_forgotten, "the end of Timer J")


def test_request_with_a_to_tag_is_never_taken_for_merged(desk, mock):
    data = mock.build("MESSAGE", DESK, PSI, {"To": f"<{DESK}>;tag=old"},
                      bodies.info(user=UNIT7, group=NORTH, alert=True))
    for copy in data, data, data.replace(b"z9hG4bK", b"z9hG4bK-new"):
        assert mock.send(copy, mock.client)().status == 200
    assert [alert["repeats"] for alert in desk.alerts()] == [1]


@pytest.mark.parametrize("method", ["CANCEL", "PRACK"])
def test_request_about_no_transaction(desk, mock, method):
    assert mock.send(mock.build(method, DESK, PSI), mock.client)().status == 481


def test_cancellations(site, desk, mock):
    for user in UNIT7, UNIT8, DESK2:
        mock.alert(user=user)
    mock.tell(user=UNIT7, group=SOUTH, alert=False)
    desk.expect("alert-ended", group=SOUTH, unseen=True)
    mock.tell(user=UNIT7, group=NORTH, alert=False)
    desk.expect("alert-ended", group=NORTH, user=UNIT7, by=UNIT7)
    mock.tell(user=DESK2, group=NORTH, alert=False, originated_by=UNIT8)
    desk.expect("alert-ended", group=NORTH, user=UNIT8, by=DESK2)
    assert desk.active() == [DESK2]
    assert len(site.records("alert-ended")) == 3


def test_group_states_leave_alerts_alone(desk, mock):
    mock.alert(emergency=True, peril=True)
    desk.expect("alert", user=UNIT7)
    desk.expect("group-state", group=NORTH, emergency=True, imminent_peril=True, by=UNIT7)
    mock.tell(user=UNIT7, group=NORTH, emergency=True, alert=False)
    mock.tell(user=UNIT8, group=NORTH, peril=False)
    desk.expect("group-state", emergency=True, imminent_peril=False)
    mock.tell(group=NORTH, emergency=False)  # as when TNG2 expires
    desk.expect("group-state", emergency=False, imminent_peril=False)
    assert desk.active() == [UNIT7]


def test_alert_and_emergency_end_in_one_message(desk, mock):
    mock.alert(emergency=True)
    mock.tell(user=DESK2, group=NORTH, alert=False, emergency=False, originated_by=UNIT7)
    desk.expect("alert-ended", user=UNIT7, by=DESK2)
    desk.expect("group-state", group=NORTH, emergency=False, by=DESK2)


def test_unidentified_alert(site, desk, mock):
    mock.tell(bodies.location(60, 25), group=NORTH, alert=True)
    alert = desk.expect("alert", unidentified=True, group=NORTH)
    assert "user" not in alert and "lat" in alert
    assert site.records("unidentified-alert")[0]["raw"].startswith(b"MESSAGE sip:desk1@")

    desk.command(f"close #{alert['id']} Nobody answers the roll call")
    desk.expect("closed", reason="Nobody answers the roll call")
    assert desk.alerts() == [] and not desk.events("alert-ended") and not mock.received("MESSAGE")


@pytest.mark.parametrize("body, status, rings", [
    ((INFO, "<mcpttinfo><mcptt-Params><alert-ind>true</alert-ind>"), 400, True),
    ((INFO, b"\xff\xfe\x00garbage\x00"), 400, False),
    ((INFO, ""), 415, False),
    (("text/plain", bodies.info(user=UNIT7, group=NORTH, alert=True)[1]), 415, True),
    (("multipart/mixed;boundary=x", "--x\r\n\0: \r\n--x\r\n\r\n--x--"), 415, False),
    ((LOCATION, "<location-info"), 400, False),
], ids=["cut-off", "binary", "empty", "wrong-type", "bad-multipart", "bad-location"])
def test_malformed_body(site, desk, mock, body, status, rings):
    assert mock.message(body) == status
    assert len(site.records("unidentified-alert" if rings else "bad-message")) == 1
    assert len(desk.alerts()) == rings


def test_stranger_changes_nothing(site, desk, mock):
    mock.alert()
    stranger = site.own(Peer("127.0.0.2"))
    forged = bodies.info(user=UNIT7, group=NORTH, alert=False)
    for _ in range(50):
        data = stranger.build("MESSAGE", DESK, PSI, {"Via": (
            f"SIP/2.0/UDP {mock.address};branch=z9hG4bK{stranger.cseq};rport")}, forged)
        assert stranger.send(data, mock.client)().status == 403
    desk.expect("strangers", reason="127.0.0.2")
    assert desk.active() == [UNIT7]
    desk.close()
    assert [json.loads(r["details"])["count"] for r in site.records("strangers")] == [1, 49]


def test_trusted_address_and_any_port(site, mock):
    desk = site.watch("desk1", mock.port, trusted="127.0.0.2").ready()
    for host, user in ("127.0.0.1", UNIT7), ("127.0.0.2", UNIT8):
        peer = site.own(Peer(host))
        body = bodies.info(user=user, group=NORTH, alert=True)
        assert peer.send(peer.build("MESSAGE", DESK, user, body=body), mock.client)().status == 200
    assert desk.active() == [UNIT7, UNIT8]


def test_group_area(desk, mock):
    def published():
        request = mock.expect("PUBLISH", lambda r: r["SIP-If-Match"])
        return list(bodies.read_presence(request.parts[bodies.PIDF]))

    mock.tell(associated_group=uri("east"), group_area=True)
    assert published() == [NORTH, SOUTH, uri("east")]
    desk.expect("link", state="ready", reason="Listening on 3 of 3 groups")
    mock.tell(group=NORTH, group_area=False)
    assert published() == [SOUTH, uri("east")]
    desk.expect("group-area", group=NORTH, inside=False)


def test_alert_area(desk, mock):
    mock.tell(alert_area=True)
    request = mock.expect("MESSAGE")
    assert request.info["alert"] is True
    mock.reply(request, 200)
    desk.expect("own-alert", state=3, emergency=True)

    mock.tell(alert_area=False)
    mock.tell(alert_area=True)
    mock.flush(desk)
    assert len(mock.received("MESSAGE")) == 1 and desk.events("own-alert")[-1]["state"] == 3


def configuration(triggers, wanted="<GeographicalCoordinate/>", scope="Full", interval=1):
    return bodies.location_info(
        f'<Configuration ConfigScope="{scope}"><NonEmergencyLocationInformation>{wanted}'
        f"<minimumIntervalLength>{interval}</minimumIntervalLength>"
        f"</NonEmergencyLocationInformation><TriggeringCriteria>{triggers}</TriggeringCriteria>"
        "</Configuration>")


def test_location_request(site, mock):
    site.watch("unit7", mock.port, position="-33.4489, -70.6693").ready()
    assert mock.message(bodies.location_info('<Request RequestId="q&amp;1"/>')) == 200
    report = mock.expect("MESSAGE")
    assert report.uri == PSI and list(report.parts) == [LOCATION]
    for expected in 'ReportID="q&amp;1"', '"NonEmergency"', ">13483787<", ">11506271<":
        assert expected in report.parts[LOCATION]


def test_location_triggers(site, mock):
    def report():
        request = mock.expect("MESSAGE")
        mock.reply(request, 200)
        assert request.uri == uri("locations")
        return re.findall("<TriggerId>(.*?)<", request.parts[LOCATION]), request.time

    def configure(*arguments, **options):
        assert mock.message(configuration(*arguments, **options),
                            headers={"P-Asserted-Identity": f"<{uri('locations')}>"}) == 200

    radio = site.watch("unit7", mock.port, position="60.0, 25.0").ready()
    configure('<TravelledDistance TriggerId="far">100</TravelledDistance><McpttSignallingEvent>'
              '<InitialLogOn TriggerId="on"/><LocationConfigurationReceived TriggerId="new"/>'
              "</McpttSignallingEvent>")
    ids, first_time = report()
    assert ids == ["on", "new"]

    radio.command("position 60.0001 25.0")
    radio.command("position 60.002 25.0")
    ids, second_time = report()
    assert ids == ["far"] and second_time - first_time > 0.9

    configure('<PeriodicReport TriggerId="tick">1</PeriodicReport>', scope="Update")
    assert "new" in report()[0]
    assert "tick" in report()[0]
    assert not radio.events("alert")
