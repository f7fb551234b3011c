"""What “tocsin-cli export” makes of a journal."""

import base64
import csv
import io
import json
import subprocess
from datetime import datetime

import pytest

from support import bodies
from support.bodies import MEDIC, NORTH, SOUTH, UNIT7, UNIT8
from support.journals import Past
from support.programs import BIN, ENVIRONMENT, run

NOON = datetime.fromisoformat("2026-03-01T12:00:00+00:00").timestamp()
INDIA = {"TZ": "IST-5:30"}


def export(config, kind, *options):
    result = run("tocsin-cli", "--config", config, "export", "--format", kind, *options, env=INDIA)
    assert (result.returncode, result.stderr) == (0, "")
    if kind == "csv":
        return list(csv.DictReader(io.StringIO(result.stdout)))
    return json.loads(result.stdout)


@pytest.fixture
def config(site):
    return site.config("desk1", 5060)


def test_beside_a_running_desk(desk, mock):
    mock.alert(bodies.location(-33.9, -70.6), org="Rescue")
    desk.command(f"ack {NORTH} {UNIT7}")
    desk.expect("acknowledged")
    mock.alert(bodies.location(-33.8, -70.5))
    mock.tell(user=UNIT7, group=NORTH, alert=False)
    mock.alert(user=UNIT8, group=SOUTH)
    desk.command(f"close {SOUTH} {UNIT8} Radio sank")
    desk.expect("closed")
    mock.alert()

    first, closed, again = export(desk.config, "json")
    assert {"name": "Unit 7", "group_name": "North", "org": "Rescue", "repeats": 1,
            "acknowledged_by": "Desk 1", "state": "cancelled",
            "ended_by": "Unit 7"}.items() <= first.items()
    timeline = first["timeline"]
    assert [e["event"] for e in timeline] == ["alert", "acknowledged", "alert", "alert-ended"]
    assert [e.get("raw", "")[:7] for e in timeline] == ["MESSAGE", "", "MESSAGE", "MESSAGE"]
    assert [p["lat"] for p in first["positions"]] == pytest.approx([-33.9, -33.8], abs=1e-4)
    assert closed["state"] == "closed" and closed["notes"].endswith("Desk 1: Radio sank")
    assert again["state"] == "active" and not {"ended", "acknowledged", "lat"} & again.keys()

    features = export(desk.config, "geojson")["features"]
    assert features[0]["geometry"]["coordinates"] == pytest.approx([-70.5, -33.8], abs=1e-4)
    assert features[1]["geometry"] is None and features[1]["properties"]["user"] == UNIT8


def test_times_outcome_and_late_notes(site, config):
    past = Past()
    incident = past.add(NOON, "alert", raw=b"\x11\x00\xff", via="off-network")
    past.add(NOON + 1, "alert")
    past.handle(incident, NOON, finding="false-alarm", seen=4.5, text="Sat on it")
    past.add(NOON + 900, "note", None, None, incident=incident, dispatcher="Ali", text="Checked")
    past.add(NOON + 901, "group-state", SOUTH, None, by=MEDIC, emergency="true")
    past.add(NOON + 961, "group-state", SOUTH, None, by=UNIT8, emergency="false")
    past.save(site)

    row, emergency = export(config, "csv")
    assert {"raised": "2026-03-01T17:30:00.000+05:30", "seconds_to_acknowledge": "4.500",
            "seconds_to_end": "300.000", "outcome": "false-alarm", "ended_by": "Desk 1", "lat": "",
            "notes": "2026-03-01T17:34:59.000+05:30 Maria: Sat on it\n"
                     "2026-03-01T17:45:00.000+05:30 Ali: Checked"}.items() <= row.items()
    assert {"kind": "group-emergency", "name": "Medic 3", "ended_by": "Unit 8",
            "seconds_to_end": "60.000"}.items() <= emergency.items()
    raw = export(config, "json")[0]["timeline"][0]["raw_base64"]
    assert base64.b64decode(raw) == b"\x11\x00\xff"


def test_no_cell_becomes_a_formula(site, config):
    texts = ["=1+1", "+1", "-1", "@SUM(A1)", " =1", "\t=1"]
    past = Past()
    for number, text in enumerate(texts + ['Süd, "East"']):
        past.add(NOON, "alert", user=bodies.uri(f"u{number}"), org=text, fix="known", lat=-1.5,
                 lon=-70.25)
    past.save(site)

    rows = export(config, "csv")
    assert [row["org"] for row in rows] == ["'" + text for text in texts] + ['Süd, "East"']
    assert (rows[0]["lat"], rows[0]["lon"]) == ("-1.500000", "-70.250000")
    assert export(config, "json")[0]["org"] == "=1+1"


def test_period(site, config):
    past = Past()
    for day in range(3):
        past.add(NOON + day * 86400, "alert", user=bodies.uri(f"u{day}"))
    past.save(site)

    for options, wanted in [(["--from", "2026-03-02"], "23"), (["--to=2026-03-02"], "12"),
                            (["--from", "2026-03-02 17:30", "--to", "2026-03-03T12:00Z"], "2"),
                            (["--from", "2026-03-02T12:00:00.001+00:00"], "3"),
                            (["--to", "2026-03-02 17:30:01 +05:30"], "12")]:
        assert "".join(row["id"] for row in export(config, "csv", *options)) == wanted, options


def test_no_journal_is_an_empty_export(site, config):
    assert export(config, "csv") == export(config, "json") == []
    assert export(config, "geojson") == {"type": "FeatureCollection", "features": []}
    assert not (site.folder / "data/desk1/journal.sqlite").exists()


@pytest.mark.parametrize("arguments, cause", [
    ("export", "--format"),
    ("export --format xml", "“xml” is not a format"),
    ("export --format csv --from yesterday", "“yesterday” is not a time"),
    ("export --format csv --to 2026-02-30", "“2026-02-30” is not a time"),
    ("export --format csv --from 2026-03-05 --to 2026-03-01", "ends before it begins"),
    ("alerts --format csv", "Only export"),
])
def test_bad_usage(config, arguments, cause):
    result = run("tocsin-cli", "--config", config, *arguments.split())
    assert (result.returncode, result.stdout) == (2, "") and cause in result.stderr


def test_failures_are_not_passed_off_as_exports(site, config):
    Past().fill(2, NOON, 3600).save(site)
    with open("/dev/full", "w") as full:
        result = subprocess.run([BIN / "tocsin-cli", "--config", config, "export", "--format=csv"],
                                stdout=full, stderr=subprocess.PIPE, text=True, env=ENVIRONMENT)
    assert result.returncode == 1 and "No space left" in result.stderr

    with site.journal() as journal:
        journal.execute("UPDATE events SET details = '{' WHERE seq = 6")
    result = run("tocsin-cli", "--config", config, "export", "--format", "csv")
    assert (result.returncode, result.stdout) == (1, "") and "record 6" in result.stderr
