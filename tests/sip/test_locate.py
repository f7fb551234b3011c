"""Asking where another user is."""

import re

import pytest

from support import bodies
from support.bodies import MEDIC, NORTH, UNIT7, UNIT8
from support.site import ALL_RIGHTS, LOCATE
from support.units import TARGETS


def question(*users):
    entries = "".join(f'<entry uri="{user}"/>' for user in users)
    return ((TARGETS, '<resource-lists xmlns="urn:ietf:params:xml:ns:resource-lists">'
                      f"<list>{entries}</list></resource-lists>"),
            bodies.location_info('<Request RequestId="q&amp;1" refresh="true"/>'))


@pytest.fixture(autouse=True)
def right(site):
    site.profile("desk1", [*ALL_RIGHTS, LOCATE])


def test_answer_moves_the_alert_and_does_not_ring(right, desk, mock):
    mock.alert(bodies.location(60, 25))
    desk.command(f"ack {NORTH} {UNIT7}\nlocate {UNIT7}")
    request = mock.expect("MESSAGE")
    assert f'uri="{UNIT7}"' in request.parts[TARGETS]
    assert 'refresh="true"' in request.parts[bodies.LOCATION]
    mock.reply(request, 200)

    for asked, user, lat in ("other", UNIT7, 10), (request, UNIT8, 20), (request, UNIT7, 61):
        assert mock.message(bodies.answer(asked, user, lat, 25)) == 200
    desk.expect("request", command="locate", outcome="confirmed")
    assert [round(line["lat"]) for line in desk.events("position")] == [61]
    assert [(round(a["lat"]), a["acknowledged"]) for a in desk.alerts()] == [(61, True)]


def test_refusal_and_silence(right, desk, mock):
    desk.command(f"locate {UNIT7}\nlocate {UNIT8}")
    mock.reply(mock.expect("MESSAGE"), 200)
    mock.reply(mock.expect("MESSAGE"), 403, {"Warning": '399 x "193 no"'})
    assert "may not ask" in desk.expect("request", user=UNIT8, outcome="refused")["reason"]
    assert "not answered" in desk.expect("request", user=UNIT7, outcome="unconfirmed")["reason"]


def test_without_the_right_to_locate(site, mock):
    desk = site.watch("desk2", mock.port).ready()
    assert desk.request(f"locate {UNIT7}")["outcome"] == "not-authorised"
    assert not mock.received("MESSAGE")


def test_server_passes_it_on(site):
    site.group("north", ["desk1", "unit7", "unit8"])
    site.group("south", ["medic3"])
    server = site.server()
    desk, unit7, unit8, medic = (site.radio(name, server).sign_on()
                                 for name in ["desk1", "unit7", "unit8", "medic3"])
    assert unit8.request("MESSAGE", *question(UNIT7)).warning == 193
    assert desk.request("MESSAGE", *question()).warning == 192
    assert desk.request("MESSAGE", *question(MEDIC, UNIT7)).status == 200

    asked = unit7.expect("MESSAGE")
    unit8.request("MESSAGE", bodies.answer(asked, UNIT7, 10, 10))
    unit7.request("MESSAGE", bodies.answer(asked, UNIT8, 60, 25))
    report = desk.expect("MESSAGE").parts[bodies.LOCATION]
    assert 'ReportID="q&amp;1"' in report and f"<mcptt-reporting-uri>{UNIT7}<" in report
    assert re.findall(r"<threebytes>(\d+)", report) == re.findall(r"<threebytes>(\d+)",
                                                                  bodies.location(60, 25)[1])
    assert not medic.received("MESSAGE")


def test_a_configuration_comes_before_any_request(site):
    server = site.server()
    desk, unit = (site.radio(name, server).sign_on() for name in ["desk1", "unit7"])
    desk.request("MESSAGE", *question(UNIT7))
    unit.expect("MESSAGE")
    first = unit.requests.seen[0].parts[bodies.LOCATION]
    assert "<Configuration" in first and "<GeographicalCoordinate" in first
    assert "TriggerId" not in first


def test_a_radio_that_ignores_its_configuration_is_not_kept_waiting(site):
    site.profile("unit8", [])
    server = site.server()
    silent = site.radio("unit8", server)
    silent.handle = lambda request: None
    silent.sign_on(NORTH).configuration()
    site.radio("unit7", server).sign_on().ask(alert=True)
    assert silent.hear()["user"] == UNIT7


def test_our_radio_answers(site):
    port = site.server().port
    desk, radio = (site.watch(name, port).ready() for name in ["desk1", "unit7"])
    assert "No position" in desk.request(f"locate {UNIT7}")["reason"]
    radio.command("position -33.5 -70.7\nstatus")
    radio.expect("status")
    assert desk.request(f"locate {UNIT7}")["outcome"] == "confirmed"
    assert desk.expect("position", user=UNIT7)["lon"] == pytest.approx(-70.7, abs=1e-4)
