"""What becomes of an alert after its acknowledgement: reminders, its end, and its outcome."""

import json

import pytest

from support import bodies
from support.bodies import DESK, NORTH, UNIT7, UNIT8
from support.programs import run


def status(desk):
    desk.command("status")
    line = desk.expect("status")
    return line["active"], line["unacknowledged"], line["awaiting_outcome"]


def exported(desk):
    result = run("tocsin-cli", "--config", desk.config, "export", "--format", "json")
    return json.loads(result.stdout)


def raise_and_acknowledge(desk, mock, user=UNIT7):
    mock.alert(user=user)
    number = desk.expect("alert", user=user)["id"]
    desk.command(f"ack #{number}")
    desk.expect("acknowledged", id=number)
    return number


def test_end_by_somebody_else_waits_for_its_outcome(site, desk, mock):
    number = raise_and_acknowledge(desk, mock)
    mock.tell(user=UNIT7, group=NORTH, alert=False)
    assert status(desk) == (0, 0, 1)
    desk.kill()
    desk = site.again(desk).ready()
    assert status(desk) == (0, 0, 1) and not desk.alerts()

    desk.command(f"outcome #{number} false-alarm")
    desk.expect("outcome", id=number, user=UNIT7, outcome="false-alarm", dispatcher="Desk 1")
    assert status(desk) == (0, 0, 0)
    desk.command(f"outcome #{number} genuine")
    desk.expect("outcome", id=number, outcome="genuine")
    assert [incident["outcome"] for incident in exported(desk)] == ["genuine"]


@pytest.mark.parametrize("words, complaint", [
    ("#1 maybe", "Write “outcome"), ("1 test", "Write “outcome"), ("#999 test", "no such"),
    ("#1 test", "no such")])
def test_bad_outcome(site, desk, words, complaint):
    desk.command(f"outcome {words}")
    desk.said(complaint)
    assert not site.records("outcome")


def test_own_cancel_acknowledges_and_leaves(desk, mock):
    mock.alert()
    desk.command(f"cancel {NORTH} {UNIT7}")
    mock.reply(mock.expect("MESSAGE"), 200)
    mock.tell(user=DESK, group=NORTH, alert=False, originated_by=UNIT7)
    assert status(desk) == (0, 0, 0)
    assert exported(desk)[0]["acknowledged_by"] == "Desk 1"


def test_own_cancel_does_not_acknowledge_a_later_press(desk, mock):
    mock.alert()
    desk.command(f"cancel {NORTH} {UNIT7}")
    mock.reply(mock.expect("MESSAGE"), 200)
    mock.alert()
    mock.tell(user=DESK, group=NORTH, alert=False, originated_by=UNIT7)
    assert status(desk) == (0, 1, 0)


def test_those_that_wait_are_bounded_and_take_no_room(site, mock):
    desk = site.watch("desk1", mock.port, sections={
        "desk": {"data_dir": "data/desk1", "max_alerts": 10}}).ready()
    for user in (bodies.uri(f"u{number}") for number in range(55)):
        raise_and_acknowledge(desk, mock, user)
        mock.tell(user=user, group=NORTH, alert=False)
    assert status(desk) == (0, 0, 50) and len(exported(desk)) == 55


def test_incident_that_is_left_alone_reminds(site, mock):
    desk = site.watch("desk1", mock.port, sections={"alarm": {"remind_after": 1}}).ready()
    mock.alert(user=UNIT8)
    number = raise_and_acknowledge(desk, mock)
    for _ in range(2):
        desk.expect("reminder", id=number)
    assert {line["user"] for line in desk.events("reminder")} == {UNIT7}


def check_procedures(site, mock, content):
    site.write("steps.txt", content)
    config = site.config("desk1", mock.port,
                         {"desk": {"data_dir": "data", "procedures": "steps.txt"}})
    return run("tocsin-cli", "--config", config, "check")


@pytest.mark.parametrize("encoding, end", [("utf-8-sig", "\r\n"), ("utf-16", "\r\n"),
                                           ("cp1252", "\r")])
def test_procedures_as_people_save_them(site, mock, encoding, end):
    text = ("# Ours\n1. Rückruf\n• Send help \n\n"
            "[ Alert: north ] # boats\n- [ ] Launch\n[private West]\nAsk")
    result = check_procedures(site, mock, text.replace("\n", end).encode(encoding))
    assert result.returncode == 0, result.stdout
    for words in "[alert] Rückruf · Send help\n", "[alert north] Launch\n", "“West”, which is none":
        assert words in result.stdout


@pytest.mark.parametrize("content, complaint", [
    ("Hail\n[fire]\n", ":2: “fire” is no kind"), ("[alert]\n[ALERT]", ":2: This heading"),
    ("Hail\nHail", ":2: This step"), ("x" * 201, ":1: A step can"),
    ("".join(f"Step {n}\n" for n in range(31)), ":31: A checklist can"),
    (b"PK\3\4\0\0\x08", "no plain text")])
def test_bad_procedures_are_named_and_the_desk_rings(site, mock, content, complaint):
    result = check_procedures(site, mock, content)
    assert result.returncode == 1 and complaint in result.stdout
    desk = site.watch("desk1", mock.port, sections={
        "desk": {"data_dir": "data", "procedures": "steps.txt"}}).ready()
    desk.said("The built-in checklists are in use")
    mock.alert()
    desk.expect("alert")
