"""Every release opens the journals and server states of all earlier ones."""

import json
import sqlite3
import time
from contextlib import closing

import pytest

from support import bodies
from support.bodies import LOCATION, MEDIC, NORTH, SOUTH, UNIT7, UNIT8, uri
from support.clock import Clock
from support.partners import COAST, CREW, as_partner
from support.programs import TESTS, run

FORMAT_1 = TESTS / "fixtures/format-1"
FORMAT_2 = TESTS / "fixtures/format-2"
FORMAT_2_TIME = 1798129916  # when it was written
ORG = "Süd Rescue"
ACTIVE = [
    {"id": 5, "group": NORTH, "user": MEDIC, "acknowledged": False, "via": "off-network",
     "lat": -33.5, "lon": -70.7, "contact_lost": True, "unauthenticated": True},
    {"id": 21, "group": NORTH, "unidentified": True, "acknowledged": False},
    {"id": 22, "group": SOUTH, "user": UNIT8, "acknowledged": False, "via": "call"},
    {"id": 12, "group": NORTH, "user": UNIT7, "acknowledged": True, "via": "message", "org": ORG,
     "alias": uri("diver1"), "repeats": 1, "time": "2026-12-20T07:31:37.806Z",
     "lat": pytest.approx(60.18, abs=1e-4), "lon": pytest.approx(24.95, abs=1e-4)},
]


def assert_active(lines):
    assert len(lines) == len(ACTIVE)
    assert [{key: line.get(key) for key in wanted} for line, wanted in zip(lines, ACTIVE)] == ACTIVE


def all_records(site):
    with site.journal() as journal:
        return journal.execute("SELECT * FROM events ORDER BY seq").fetchall()


def test_format_1_journal(site, mock):
    site.write("data/desk1/journal.sqlite", (FORMAT_1 / "journal.sqlite").read_bytes())
    config = site.config("desk1", mock.port)
    verdict = run("tocsin-cli", "--config", config, "verify")
    assert verdict.returncode == 0 and "34 records" in verdict.stdout + verdict.stderr
    listing = run("tocsin-cli", "--config", config, "alerts").stdout
    assert_active([json.loads(line) for line in listing.splitlines()])
    before = all_records(site)

    desk = site.watch("desk1", mock.port).ready()
    assert_active(desk.events("alert"))
    desk.expect("group-state", group=SOUTH, emergency=True, imminent_peril=False)
    desk.expect("group-state", group=NORTH, emergency=False, imminent_peril=True)
    desk.expect("own-alert", state=3, emergency=True)
    assert desk.events("journal") == []

    # The chain goes on from the old records.
    mock.alert(user=UNIT8)
    desk.close()
    assert len(desk.alerts()) == len(ACTIVE) + 1 and all_records(site)[:34] == before
    assert run("tocsin-cli", "--config", config, "verify").returncode == 0


def test_format_1_journal_of_a_shift(site, mock):
    """It has the kinds of record that the other lacks."""
    site.write("data/desk1/journal.sqlite", (FORMAT_1 / "shift.sqlite").read_bytes())
    config = site.config("desk1", mock.port)
    assert run("tocsin-cli", "--config", config, "verify").returncode == 0
    first, *drills = json.loads(
        run("tocsin-cli", "--config", config, "export", "--format", "json").stdout)
    assert [drill["state"] for drill in drills] == ["closed"] * 9
    assert (first["acknowledged_by"], first["state"]) == ("Night Watch", "active")
    assert "Crew sent, ETA 4 min" in first["notes"]
    assert "escalated" in [entry["event"] for entry in first["timeline"]]

    desk = site.watch("desk1", mock.port).ready()
    mock.alert(user=UNIT8)
    desk.command(f"ack {NORTH} {UNIT8}")
    desk.expect("acknowledged", user=UNIT8, dispatcher="Night Watch")
    assert desk.events("journal") == []


def test_format_1_server_state(site):
    site.write("data/server/server.sqlite", (FORMAT_1 / "server.sqlite").read_bytes())
    desk = site.radio("desk1", site.server()).sign_on(NORTH, SOUTH)

    assert desk.hear() == {"user": UNIT7, "group": NORTH, "alert": True, "org": ORG,
                           "priority": "3"}
    assert desk.last_heard.parts[LOCATION] == bodies.location(60.17, 24.94)[1]
    assert desk.last_heard["Tocsin-Alert-ID"] == "3df8f63d-c5ed-422c-b3a8-6c758835a543"
    assert desk.hear() == {"user": UNIT8, "group": SOUTH, "alert": True, "org": ORG}
    assert desk.hear() == {"user": UNIT8, "group": SOUTH, "emergency": True}

    # Messages come in order, so nothing else was held, such as the alert that had been cancelled.
    desk.ask(alert=True)
    assert desk.hear()["alert_rcvd"]


def test_format_1_server_state_is_converted_once(site):
    path = site.write("data/server/server.sqlite", (FORMAT_1 / "server.sqlite").read_bytes())
    server = site.server()
    site.radio("desk2", server).sign_on().ask(alert=False, originated_by=UNIT7)
    server.kill()
    with closing(sqlite3.connect(path)) as state:
        assert state.execute("PRAGMA user_version").fetchone() == (2,)

    desk = site.radio("desk1", site.again(server)).sign_on(NORTH, SOUTH)
    assert [desk.hear()["user"] for _ in range(2)] == [UNIT8] * 2
    desk.ask(alert=True)
    assert desk.hear_until_receipt() == []


def test_format_2_server_state(site):
    """Desk 1 signed off with a partner's alert unanswered. Unit 7 then pressed three times."""
    site.write("data/server/server.sqlite", (FORMAT_2 / "server.sqlite").read_bytes())
    clock = Clock(site)
    clock.shift("wall", int(FORMAT_2_TIME + 7200 - time.time()))
    server = site.server(env=clock.env, sections=as_partner("127.0.0.1:9"))
    desk = site.radio("desk1", server).with_instance("urn:uuid:desk1").sign_on(NORTH)

    # The partner's alert comes twice: it was owed, and it is outstanding in the new session.
    heard = {}
    for _ in range(7):
        info = desk.hear()
        subject = info.get("originated_by", info["user"]) if "alert" in info else info["group"]
        heard.setdefault(subject, []).append((info, desk.last_heard))

    (_, first), (_, repeat) = heard[UNIT7]
    assert first["Tocsin-Alert-ID"].endswith("1") and repeat["Tocsin-Alert-ID"].endswith("3")
    assert repeat.parts[LOCATION] == bodies.location(60.17, 24.94)[1]
    assert int(repeat["Tocsin-Alert-Age"]) == pytest.approx(7200_000, abs=120_000)
    assert [info for info, _ in heard[UNIT8] + heard[NORTH] + heard[CREW]] == [
        {"user": UNIT8, "group": NORTH, "alert": True, "org": ORG, "priority": "3"},
        {"user": MEDIC, "group": NORTH, "alert": False, "originated_by": UNIT8},
        {"user": MEDIC, "group": NORTH, "emergency": True},
        {"user": CREW, "group": COAST, "alert": True, "org": "Lifeboat"},
        {"user": CREW, "group": COAST, "alert": True, "org": "Lifeboat"}]
