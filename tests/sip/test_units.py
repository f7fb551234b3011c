"""The roster, and keeping callers' positions fresh."""

import pytest

from support import bodies
from support.bodies import MEDIC, NORTH, SOUTH, UNIT7, UNIT8
from support.site import ALL_RIGHTS, LOCATE, NAMES
from support.units import answer_locating

TRACKING = {"map": {"track_alerts": "true", "track_interval": 1}}


@pytest.fixture(autouse=True)
def right(site):
    site.profile("desk1", [*ALL_RIGHTS, LOCATE])
    site.group("south", ["desk1", "medic3"])


def list_units(desk, group=""):
    desk.command(f"units {group}")
    return {unit["user"]: unit for unit in
            [desk.expect("unit") for _ in range(desk.expect("units")["count"])]}


def test_roster_claims_only_what_was_heard(desk, mock):
    mock.alert(bodies.location(60, 25))
    units = list_units(desk)
    assert [unit["name"] for unit in units.values()] == ["Desk 2", "Medic 3", "Unit 7", "Unit 8"]
    assert units[MEDIC]["groups"] == [NORTH, SOUTH]
    assert round(units[UNIT7]["lat"]) == 60 and "last_heard" in units[UNIT7]
    assert units[UNIT8].keys() == {"event", "time", "user", "name", "groups"}
    assert list(list_units(desk, SOUTH)) == [MEDIC]
    desk.command("units sip:west@mc.example")
    desk.said("none of this desk’s groups")


def test_phone_comes_from_the_group_document(site, mock):
    path = site.folder / "groups/south.xml"
    phone = '<phone xmlns="urn:tocsin:xml:ns:roster">+358 9 0123</phone>'
    path.write_text(path.read_text().replace("Medic 3</rl:display-name>",
                                             "Medic 3</rl:display-name>" + phone))
    units = list_units(site.watch("desk1", mock.port).ready())
    assert units[MEDIC]["phone"] == "+358 9 0123" and "phone" not in units[UNIT7]


def test_units_positions_stay_out_of_the_journal(site, desk, mock):
    desk.command(f"locate-units {SOUTH}\nlocate {UNIT8}")
    assert sorted(answer_locating(mock, {MEDIC: (61.25, 25), UNIT8: (62.25, 25)}, 2)) == [
        MEDIC, UNIT8]
    desk.expect("position", user=MEDIC)
    desk.expect("request", user=UNIT8, outcome="confirmed")
    units = list_units(desk)
    assert [round(units[user]["lat"]) for user in (MEDIC, UNIT8)] == [61, 62]
    assert units[MEDIC]["locate"] == "confirmed"

    with site.journal() as journal:
        rows = journal.execute("SELECT kind, user_id, details, raw FROM events").fetchall()
    assert not [row for row in rows if '"lat"' in row[2] or row[3] or row[1] == MEDIC]
    assert len(site.records("request")) == 2


def test_callers_are_tracked_until_their_alerts_end(site, mock):
    desk = site.watch("desk1", mock.port, sections=TRACKING).ready()
    mock.alert(bodies.location(60, 25))
    for lat in 61, 62:
        assert answer_locating(mock, {UNIT7: (lat, 25)}, 1) == [UNIT7]
        assert round(desk.expect("position", user=UNIT7)["lat"]) == lat

    mock.alert(user=UNIT8)
    mock.tell(user=UNIT7, group=NORTH, alert=False)
    asked = answer_locating(mock, {UNIT7: (62, 25), UNIT8: (10, 10)}, 4)
    assert asked[-2:] == [UNIT8, UNIT8]


def test_without_the_right_it_says_so(site, mock):
    desk = site.watch("desk2", mock.port, sections=TRACKING).ready()
    desk.said("track-alerts in [map] does nothing")
    desk.command("locate-units")
    desk.said("does not allow")
    assert not mock.received("MESSAGE")


def test_record_keeps_the_name_of_the_time(site, desk, mock):
    mock.alert()
    desk.close()
    site.group("north", NAMES | {"unit7": "Somebody Else"})
    desk = site.again(desk).ready()
    mock.alert(group=SOUTH)
    assert [alert["name"] for alert in desk.alerts()] == ["Unit 7", "Somebody Else"]
