"""Every kind of emergency rings, and only what is meant for this desk is obeyed."""

import datetime
import json
import sqlite3
import uuid
from contextlib import closing

import pytest

from support import bodies
from support.bodies import DESK, MEDIC, NORTH, PSI, UNIT7, UNIT8, uri
from support.call import Call
from support.programs import run
from support.site import ALL_RIGHTS, LOCATE

AD_HOC = uri("adhoc-17")
FOLLOW = {"calls": {"emergency": "follow"}}


def invite(mock, *parts, headers=None, **values):
    values = {"session_type": "prearranged", "request_uri": DESK, "user": UNIT7} | values
    return Call(mock, mock.client, PSI, DESK).invite(*parts, headers=headers, **values)


def counts(desk):
    desk.command("status")
    status = desk.expect("status")
    return status["active"], status["calling"], status["unacknowledged"]


def acknowledge(desk, line):
    desk.command(f"ack #{line['id']}")
    desk.expect("acknowledged", id=line["id"])


def history(desk):
    result = run("tocsin-cli", "--config", desk.config, "export", "--format", "json")
    return json.loads(result.stdout)


def test_each_user_in_an_emergency_has_an_incident_while_it_lasts(site, desk, mock):
    lines = []
    for user in UNIT7, UNIT8:
        invite(mock, bodies.location(60, 25), user=user, group=NORTH, emergency=True)
        lines.append(desk.expect("group-state", by=user))
        acknowledge(desk, lines[-1])
    assert lines[0]["id"] != lines[1]["id"] and counts(desk) == (0, 2, 0)

    invite(mock, user=UNIT8, group=NORTH, emergency=True)
    assert "id" not in desk.expect("group-state", by=UNIT8)
    desk.close()
    desk = site.again(desk).ready()
    assert counts(desk) == (0, 2, 0)

    mock.tell(user=MEDIC, group=NORTH, emergency=False)
    assert counts(desk) == (0, 0, 0)
    assert [(row["kind"], row["user"], row["ended_by"], round(row["lat"])) for row in history(desk)
            ] == [("group-emergency", user, "Medic 3", 60) for user in (UNIT7, UNIT8)]


def test_imminent_peril_rings_and_rings_again_when_it_gets_worse(desk, mock):
    invite(mock, group=NORTH, peril=True)
    line = desk.expect("group-state", imminent_peril=True)
    acknowledge(desk, line)
    assert [row["kind"] for row in history(desk)] == ["imminent-peril"]

    invite(mock, user=UNIT8, group=NORTH, emergency=True)
    acknowledge(desk, desk.expect("group-state", by=UNIT8))
    assert counts(desk) == (0, 2, 0)
    invite(mock, group=NORTH, emergency=True)
    desk.expect("group-state", by=UNIT7, id=line["id"])
    assert counts(desk) == (0, 2, 1)


def test_call_and_alert_are_one_incident(desk, mock):
    invite(mock, group=NORTH, emergency=True)
    line = desk.expect("group-state")
    acknowledge(desk, line)
    assert "no alert" in desk.request(f"cancel {NORTH} {UNIT7}")["reason"]
    mock.tell(user=UNIT7, group=NORTH, alert=False)
    assert counts(desk) == (0, 1, 0)

    mock.alert()
    assert "repeats" not in desk.expect("alert", id=line["id"], in_call="emergency",
                                        acknowledged=False)
    mock.tell(group=NORTH, emergency=False)
    assert counts(desk) == (1, 0, 1) and "in_call" not in desk.alerts()[0]
    assert [row["kind"] for row in history(desk)] == ["alert"]


def test_ad_hoc_alert_stays_until_it_is_closed(desk, mock):
    mock.tell(bodies.location(60, 25), user=UNIT7, group=AD_HOC, adhoc_alert=True,
              adhoc_text="Diver <missing>")
    alert = desk.expect("alert", kind="ad-hoc", info="Diver <missing>", user=UNIT7, group=AD_HOC)
    acknowledge(desk, alert)
    mock.tell(group=AD_HOC, adhoc_alert=False)
    desk.expect("alert-withdrawn", id=alert["id"], group=AD_HOC, user=UNIT7)
    assert desk.alerts()[0]["withdrawn"]

    mock.tell(user=UNIT7, group=AD_HOC, adhoc_alert=True)
    assert "withdrawn" not in desk.expect("alert", id=alert["id"], acknowledged=False)
    desk.command(f"close #{alert['id']} Found")
    desk.expect("closed")
    assert [(row["kind"], row["state"]) for row in history(desk)] == [("ad-hoc-alert", "closed")]


@pytest.mark.parametrize("group", [AD_HOC, None])
def test_ad_hoc_emergency_call_rings(desk, mock, group):
    assert invite(mock, session_type="adhoc", group=group, adhoc_emergency=True).status == 480
    desk.expect("alert", kind="ad-hoc", user=UNIT7, in_call="emergency", via="call")
    invite(mock, session_type="adhoc", user=UNIT8, group=group, adhoc_emergency=False)
    assert counts(desk) == (1, 0, 1)


@pytest.mark.parametrize("session_type, alert", [("private", True), ("private", False),
                                                 ("first-to-answer", None)])
def test_private_emergency_is_one_card_that_can_end(desk, mock, session_type, alert):
    for _ in range(3):
        invite(mock, session_type=session_type, emergency=True, alert=alert)
    line, = desk.alerts()
    assert (line["kind"], line["user"], line["repeats"]) == ("private", UNIT7, 2)
    assert not {"group", "unidentified", "reason"} & line.keys()

    invite(mock, session_type="private", emergency=False, alert=False)
    assert desk.active() == [UNIT7]
    mock.tell(user=UNIT7, alert=False)
    desk.expect("alert-ended", id=line["id"], by=UNIT7)


@pytest.mark.parametrize("priority, state", [
    ("mcpttp.15", "emergency"), ("wps.1, MCPTTP.15", "emergency"), ("mcpttp.10", "imminent_peril")])
def test_priority_alone_marks_an_emergency(desk, mock, priority, state):
    invite(mock, request_uri=NORTH, group=NORTH, headers={"Resource-Priority": "mcpttp.0"})
    invite(mock, group=NORTH, emergency=False, headers={"Resource-Priority": priority})
    assert counts(desk) == (0, 0, 0)
    invite(mock, request_uri=NORTH, group=NORTH, headers={"Resource-Priority": priority})
    assert "id" in desk.expect("group-state", by=UNIT7, **{state: True})


def test_priority_with_no_body_rings(desk, mock):
    Call(mock, mock.client, PSI, DESK).invite(headers={"Resource-Priority": "mcpttp.15"})
    desk.expect("alert", unidentified=True, via="call")


def test_short_session_is_refused_and_still_rings(site, mock):
    desk = site.watch("desk1", mock.port, sections=FOLLOW).ready()
    values = {"group": NORTH, "emergency": True, "alert": True}
    refusal = invite(mock, headers={"Session-Expires": 89, "Supported": "timer"}, **values)
    assert (refusal.status, refusal["Min-SE"]) == (422, "90") and desk.active() == [UNIT7]
    answer = invite(mock, headers={"Session-Expires": 90, "Supported": "timer"}, **values)
    assert (answer.status, answer["Require"]) == (200, "timer")


def test_unknown_extension_is_refused_and_only_danger_is_believed(desk, mock):
    require = {"Require": "timer, x-unheard-of"}
    alert = bodies.join(bodies.info(user=UNIT7, group=NORTH, alert=True))
    refusal = mock.send(mock.build("MESSAGE", DESK, PSI, require, alert), mock.client)()
    assert (refusal.status, refusal["Unsupported"]) == (420, "x-unheard-of")
    desk.expect("alert", user=UNIT7)
    assert mock.message(bodies.info(user=UNIT7, group=NORTH, alert=False), headers=require) == 420
    assert invite(mock, headers=require, user=UNIT8, group=NORTH, emergency=True,
                  alert=True).status == 420
    desk.expect("alert", user=UNIT8)
    assert desk.active() == [UNIT7, UNIT8]


def test_what_is_addressed_to_another_is_not_obeyed(desk, mock):
    def send(*parts, **values):
        body = bodies.join(bodies.info(request_uri=UNIT8, **values), *parts)
        return mock.send(mock.build("MESSAGE", UNIT8, PSI, None, body), mock.client)().status

    assert send(user=UNIT7, group=NORTH, alert=True) == 200
    assert send(associated_group=NORTH, group_area=False) == 403
    assert send(alert_area=True) == 403
    assert send(user=UNIT7, group=NORTH, alert=False) == 403
    assert send(bodies.location_info('<Request RequestId="1"/>')) == 403
    assert "somebody else" in desk.expect("bad-message", status=403)["reason"]
    assert desk.active() == [UNIT7] and not mock.received("MESSAGE")
    assert not desk.events("group-area") and NORTH in mock.held[False]


def seconds_between(earlier, later):
    return (datetime.datetime.fromisoformat(later)
            - datetime.datetime.fromisoformat(earlier)).total_seconds()


def test_late_alert_has_the_time_of_the_press(desk, mock):
    for user, age in (UNIT8, 100), (UNIT7, 600_000):
        mock.message(bodies.info(user=user, group=NORTH, alert=True),
                     headers={"Tocsin-Alert-ID": uuid.uuid4(), "Tocsin-Alert-Age": age})
    prompt, late = desk.expect("alert", user=UNIT8), desk.expect("alert", user=UNIT7, late=True)
    assert "late" not in prompt and 570 < seconds_between(late["time"], prompt["time"]) <= 600

    acknowledge(desk, late)
    row = next(row for row in history(desk) if row["user"] == UNIT7)
    assert row["late"] and row["seconds_to_acknowledge"] < 60
    assert seconds_between(row["raised"], row["acknowledged"]) >= 600


def dated(part, **offset):
    time = datetime.datetime.now(datetime.timezone.utc) + datetime.timedelta(**offset)
    return part[0], part[1].replace("</CurrentCoordinate>", "</CurrentCoordinate><anyExt>"
                                    f"<locTimestamp>{time.isoformat()}</locTimestamp></anyExt>")


@pytest.mark.parametrize("offset, moves", [
    ({"weeks": -1024}, True), ({"weeks": 1024}, True), ({"weeks": -3000}, True),
    ({"hours": -1}, False)])
def test_no_position_is_dropped_in_silence(site, mock, offset, moves):
    site.profile("desk1", ALL_RIGHTS + (LOCATE,))
    desk = site.watch("desk1", mock.port).ready()
    mock.alert(dated(bodies.location(60, 25), seconds=-5))
    desk.command(f"locate {UNIT7}")
    request = mock.expect("MESSAGE")
    mock.reply(request, 200)
    mock.message(dated(bodies.answer(request, UNIT7, 61, 25), **offset))

    line = desk.expect("position")
    assert ("fix_time" in line, "older" in line) == (not moves, not moves)
    assert round(desk.alerts()[0]["lat"]) == (61 if moves else 60)


def test_a_start_names_what_ended_unacknowledged(site, desk, mock):
    mock.alert()
    mock.tell(user=UNIT7, group=NORTH, alert=False)
    number = desk.expect("alert-ended")["id"]
    desk.close()
    site.again(desk).expect("missed", id=number, user=UNIT7, name="Unit 7")


def test_an_earlier_releases_emergency_is_not_doubled(site, desk, mock):
    mock.tell(user=UNIT7, group=NORTH, emergency=True)
    desk.expect("group-state", emergency=True)
    desk.close()
    with closing(sqlite3.connect(site.folder / "data/desk1/journal.sqlite")) as journal:
        for name, in journal.execute(
                "SELECT name FROM sqlite_master WHERE type = 'trigger'").fetchall():
            journal.execute(f"DROP TRIGGER {name}")
        journal.execute("UPDATE events SET details = json_remove(details, '$.in_call')")
        journal.commit()

    desk = site.again(desk).ready()
    mock.tell(user=UNIT7, group=NORTH, emergency=True)
    assert counts(desk) == (0, 1, 1)
