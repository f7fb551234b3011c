"""The rules of the room, among desks that each have a server of their own."""

import signal
import time
import uuid

import pytest

from support import bodies
from support.bodies import MEDIC, NORTH, SOUTH, UNIT7, UNIT8
from support.clock import Clock
from support.room import A_MOMENT, SLACK, agree, end, press, tell
from support.waiting import eventually

IT = f"{NORTH} {UNIT7}"


def test_three_desks_tell_one_story(room):
    one, two, three = desks = room.seat(3)
    press(*desks)
    two.command(f"shift Aino\nack {IT}\nnote {IT} Do NOT cancel")
    for desk in one, three:
        desk.expect("acknowledged", user=UNIT7, dispatcher="Aino", desk="desk2")
        desk.expect("note", text="Do NOT cancel", desk="desk2")
        assert desk.rings() == 0

    one.command(f"take {IT}")
    three.expect("taken", desk="desk1", owner="Desk 1")
    one.command(f"cancel {IT}")
    one.mock.reply(one.mock.expect("MESSAGE"), 200)
    end(*desks, by=bodies.DESK)
    for desk in desks:
        eventually(lambda: desk.status()["awaiting_outcome"] == 0, "empty board")
    three.command(f"outcome #{three.events('alert')[0]['id']} genuine")
    one.expect("outcome", outcome="genuine", desk="desk3")

    story, = agree(*desks)
    assert {"room_incident": 1, "acknowledged_by": "Aino", "owner": "Desk 1", "outcome": "genuine",
            "state": "cancelled"}.items() <= story.items()
    assert room.postgres.sql("SET ROLE tocsin_reader; SELECT number, user_name, acknowledged_by, "
                             "owner, outcome, ended >= acknowledged FROM tocsin.incident_report"
                             ) == ["1|Unit 7|Aino|Desk 1|genuine|t"]
    assert not any(desk.events("fault") for desk in desks)


def test_acknowledgement_covers_only_the_presses_shown(room):
    one, two = room.seat(2)
    press(one, two)
    press(two)
    one.command(f"ack {IT}")
    assert one.expect("alert", heard_by="desk2")["acknowledged"] is False
    two.expect("acknowledged", desk="desk1")
    assert (one.rings(), two.rings()) == (1, 1)

    one.command(f"ack {IT}")
    two.expect("acknowledged", desk="desk1")
    assert two.rings() == 0
    press(one, two)
    assert (one.rings(), two.rings()) == (1, 1)


@pytest.mark.parametrize("press_id, rings", [(None, 1), (uuid.UUID(int=7), 0)])
def test_acknowledgement_covers_a_later_arrival_only_if_it_names_the_same_press(
        room, press_id, rings):
    one, two = room.seat(2)
    press(one, press_id=press_id)
    one.command(f"ack {IT}")
    one.expect("acknowledged")
    time.sleep(A_MOMENT)
    press(two, press_id=press_id)
    two.expect("acknowledged", desk="desk1")
    assert two.rings() == rings


def test_acknowledging_an_older_press_leaves_a_later_one_that_was_learned_first(room):
    one, two, three = room.seat(3)
    room.postgres.sql("REVOKE tocsin_desk FROM desk1")
    one.expect("room", state="lost")
    press(one, press_id=uuid.uuid4())
    one.command(f"ack {IT}")
    one.expect("acknowledged")
    time.sleep(A_MOMENT)
    press(two, press_id=uuid.uuid4())
    three.expect("alert", heard_by="desk2")

    room.postgres.sql("GRANT tocsin_desk TO desk1")
    for desk in two, three:
        desk.expect("acknowledged", desk="desk1")
        assert desk.rings() == 1


def test_deaf_desk_rings_and_says_so(room):
    one, two = room.seat(2)
    one.mock.alert(bodies.location(60, 25))
    assert round(two.expect("alert", user=UNIT7, name="Unit 7", heard_by="desk1")["lat"]) == 60
    assert "North" in two.expect("fault", fault="deaf", present=True)["reason"]
    end(one)
    two.expect("alert-ended", user=UNIT7, heard_by="desk1")
    assert two.rings() == 1

    press(two, one, user=UNIT8)
    two.expect("fault", fault="deaf", present=False)
    assert len(agree(one, two)) == 2


def test_missed_repeat_does_not_revive_an_alert_that_has_ended_here(room):
    one, two = room.seat(2)
    press(one, two)
    press(two)
    time.sleep(A_MOMENT)
    end(one, two)
    two.command(f"note #{two.events('alert')[0]['id']} Over")
    one.expect("note", text="Over")
    assert one.status()["active"] == 0 and len(agree(one, two)) == 1


def test_colleagues_end_counts_only_for_a_desk_that_was_not_listening(room):
    one, two, three = desks = room.seat(3)
    press(*desks)
    three.close()
    end(one)
    one.command(f"note {IT} after the end")
    two.expect("note")
    assert two.active() == [UNIT7] and not two.events("alert-ended")

    three = room.start("desk3")
    three.expect("alert-ended", user=UNIT7, heard_by="desk1")
    assert three.active() == [] and not three.events("fault")


def test_emergency_call_is_shared_and_ends_with_its_group(room):
    one, two = room.seat(2)
    one.mock.tell(user=UNIT7, group=NORTH, emergency=True)
    two.expect("group-state", user=UNIT7, emergency=True)
    one.command(f"ack {IT}")
    two.expect("acknowledged", desk="desk1")
    one.mock.tell(user=UNIT8, group=NORTH, emergency=False)
    two.expect("group-state", emergency=False)
    assert agree(one, two)[0]["state"] == "cancelled"
    assert room.postgres.sql("SELECT ended IS NOT NULL FROM tocsin.incident_report") == ["t"]


def test_handing_over_rings_there_and_closing_is_for_all(room):
    one, two, three = desks = room.seat(3)
    press(*desks)
    one.command(f"ack {IT}")
    one.expect("acknowledged")
    one.command(f"hand {IT} desk2")
    for desk in desks:
        desk.expect("taken", owner="Desk 2")
    assert [desk.rings() for desk in desks] == [0, 1, 0]
    two.command(f"close {IT} Radio sank")
    for desk in desks:
        desk.expect("closed")
    assert agree(*desks)[0]["state"] == "closed" and not any(desk.rings() for desk in desks)


def test_closed_press_stays_closed_when_the_server_tells_of_it_again(site, room):
    one, two = room.seat(2)
    first, second = uuid.uuid4(), uuid.uuid4()
    for desk in one, two:
        tell(desk, UNIT7, first)
        desk.expect("numbered")
    one.command(f"close {IT} Radio lost")
    two.expect("closed")

    two.close()
    two = room.start("desk2").joined(2)
    for desk in one, two:
        tell(desk, UNIT7, first)
        assert desk.status()["active"] == 0
    for desk in one, two:
        tell(desk, UNIT7, second)
        desk.expect("numbered", room_incident=2, user=UNIT7)
        assert desk.rings() == 1

    assert [incident["acknowledged_by"] for incident in agree(one, two)] == ["Desk 1", None]
    assert room.postgres.sql("SELECT acknowledged_by, owner FROM tocsin.incident_report ORDER BY "
                             "number; SELECT count(*) FROM tocsin.event_report WHERE kind = 'alert'"
                             ) == ["Desk 1|Desk 1", "|", "4"]


def test_incident_rings_again_when_its_owner_has_gone(room):
    one, two, three = desks = room.seat(3)
    press(*desks)
    one.command(f"ack {IT}")
    two.expect("acknowledged")
    one.kill()
    # Thirty seconds pass, as far as the room can tell.
    room.postgres.sql("UPDATE tocsin.desks SET seen = seen - 30000000 WHERE desk = 'desk1'")
    for desk in two, three:
        desk.expect("owner-gone", user=UNIT7, owner="Desk 1")
        assert desk.rings() == 1
    one = room.start("desk1")
    one.expect("owner-gone", user=UNIT7)
    assert one.rings() == 1

    three.command(f"ack {IT}")
    for desk in one, two:
        desk.expect("acknowledged", desk="desk3")
        assert desk.rings() == 0
    assert agree(one, two, three)[0]["owner"] == "desk3"


def test_hand_over_that_may_not_have_arrived_rings_again_here(room):
    one, two = room.seat(2)
    press(one, two)
    one.command(f"ack {IT}")
    two.expect("acknowledged")
    room.postgres.send_signal(signal.SIGSTOP)
    one.command(f"hand {IT} desk2")
    one.expect("taken", owner="Desk 2")
    room.postgres.stop()
    one.expect("owner-gone", owner="Desk 2")
    assert one.rings() == 1
    one.command(f"ack {IT}")
    room.postgres.start()
    two.expect("acknowledged", desk="desk1")
    assert agree(one, two)[0]["owner"] == "Desk 1" and two.rings() == 0


def test_next_shift_owns_what_is_open_on_its_desk(room):
    one, two = room.seat(2)
    for desk, user in (one, UNIT7), (two, UNIT8):
        press(one, two, user=user)
        desk.command(f"ack {NORTH} {user}")
        one.expect("acknowledged", user=user)
    one.command("shift Céline")
    two.expect("taken", user=UNIT7, owner="Céline")
    assert [incident["owner"] for incident in agree(one, two)] == ["Céline", "Desk 2"]


def test_emergency_that_a_colleague_is_told_again_is_no_sign_of_deafness(room):
    one, two = room.seat(2)
    for desk in one, two, two:
        desk.mock.tell(user=UNIT7, group=NORTH, emergency=True)
        desk.expect("group-state", emergency=True)
    assert "unconfirmed_since" not in one.expect("group-state", emergency=True)
    assert not one.events("fault") and one.rings() == 1


def test_desk_takes_only_its_own_groups_and_an_unheard_one_is_a_fault(site, room):
    site.profile("desk2", groups=["north"])
    one, two = room.seat(2)
    one.mock.alert(user=MEDIC, group=SOUTH)
    press(one, two)
    one.command(f"note {IT} last")
    two.expect("note")
    assert two.active() == [UNIT7] and not two.events("fault")

    one.mock.withheld = {SOUTH}
    one.mock.notify()
    for desk in one, two:
        assert "South" in desk.expect("fault", fault="group-unheard", present=True)["reason"]
    one.mock.withheld = set()
    one.mock.notify()
    two.expect("fault", fault="group-unheard", present=False)


def test_without_the_room_each_rings_and_the_earliest_owns_whatever_the_clocks(site, room):
    (clock := Clock(site)).shift("wall", 600)
    one, two = room.start("desk1", env=clock.env).joined(1), room.start("desk2").joined(2)
    room.postgres.stop()
    for desk in one, two:
        desk.expect("room", state="lost")
    press(one, two)
    for desk in one, two:
        assert desk.rings() == 1
        desk.command(f"ack {IT}\nnote {IT} Mine")
        desk.expect("note")
        time.sleep(A_MOMENT)

    room.postgres.start()
    story, = agree(one, two)
    assert story["owner"] == "Desk 1" and story["notes"].count("Mine") == 2
    assert story["notes"].index("Desk 1") < story["notes"].index("Desk 2")


def test_desk_that_has_never_reached_the_room_joins_with_its_board(site, room):
    (clock := Clock(site)).shift("wall", 600)
    room.postgres.stop()
    one, two = room.start("desk1", env=clock.env), room.start("desk2")
    press(one, two)
    for desk in one, two:
        desk.command(f"ack {IT}")
        desk.expect("acknowledged")
        time.sleep(A_MOMENT)
    room.postgres.start()
    for desk in one, two:
        desk.expect("acknowledged", desk="desk1" if desk is two else "desk2")
    assert [(i["room_incident"], i["owner"]) for i in one.story() + two.story()] == [
        (1, "Desk 1")] * 2


def test_first_press_reported_after_its_repeat_and_end_joins_their_incident(room):
    one, two = room.seat(2)
    room.postgres.sql("REVOKE tocsin_desk FROM desk1")
    one.expect("room", state="lost")
    press(one)
    time.sleep(SLACK + A_MOMENT)
    press(one, two)
    two.expect("numbered")
    end(one, two)
    one.expect("alert-ended")

    room.postgres.sql("GRANT tocsin_desk TO desk1")
    assert [incident["state"] for incident in agree(one, two)] == ["cancelled"]


def test_stalled_database_holds_up_nothing(room):
    one, two = room.seat(2)
    room.postgres.send_signal(signal.SIGSTOP)
    press(one, two)
    one.command(f"ack {IT}")
    one.expect("acknowledged")
    assert "does not answer" in two.expect("room", state="lost")["reason"]
    assert two.rings() == 1
    room.postgres.send_signal(signal.SIGCONT)
    two.expect("acknowledged", desk="desk1")
    assert two.rings() == 0


@pytest.mark.parametrize("in_place", [False, True])
def test_restored_database_is_filled_again(site, room, in_place):
    one, two = room.seat(2)
    press(one, two)
    agree(one, two)
    backup = room.postgres.dump()
    for user in UNIT8, MEDIC:
        press(one, two, user=user)
        two.command(f"ack {NORTH} {user}\nnote {NORTH} {user} Once")
        one.expect("note", user=user)
    story = agree(one, two)
    report = room.postgres.sql("SELECT * FROM tocsin.incident_report ORDER BY number")

    room.postgres.restore(backup, in_place)
    eventually(lambda: room.postgres.sql(
        "SELECT * FROM tocsin.incident_report ORDER BY number") == report, "the same report")
    two.command(f"note {IT} last")
    one.expect("note", text="last")
    assert agree(one, two)[1:] == story[1:] and len(one.events("alert")) == 3
    assert any("lost its latest" in record["details"] for record in site.records("room"))


@pytest.mark.parametrize("in_place", [False, True])
def test_newer_backup_restored_after_an_older_one(room, in_place):
    one, two = room.seat(2)
    older = room.postgres.dump()
    two.close()
    press(one, user=UNIT8)
    one.expect("numbered", room_incident=1)
    one.close()
    newer = room.postgres.dump()

    room.postgres.restore(older)
    two = room.start("desk2")
    press(two, user=MEDIC)
    two.expect("numbered", room_incident=1)
    room.postgres.restore(newer, in_place)
    two.expect("alert", user=UNIT8, heard_by="desk1")
    assert [(incident["room_incident"], incident["user"])
            for incident in agree(room.start("desk1"), two)] == [(1, UNIT8), (2, MEDIC)]


def test_number_from_an_abandoned_backup_gives_way(room):
    one = room.seat(1)[0]
    older = room.postgres.dump()
    press(one)
    one.expect("numbered", room_incident=1)
    one.close()
    newer = room.postgres.dump()

    room.postgres.restore(older)
    press(two := room.start("desk2"), user=MEDIC)
    two.expect("numbered", room_incident=1)
    two.close()
    one = room.start("desk1")
    one.expect("numbered", user=UNIT7, room_incident=2)
    room.postgres.restore(newer)
    one.expect("numbered", user=UNIT7, room_incident=1)


def test_desk_killed_while_it_writes(room):
    one, two = room.seat(2)
    press(one, two)
    one.command("\n".join(f"note {IT} Line {n}." for n in range(600)))
    two.expect("note", text="Line 0.")
    one.kill()
    one = room.start("desk1")
    notes = agree(one, two)[0]["notes"].splitlines()
    assert [note.split("Line ")[1] for note in notes] == [f"{n}." for n in range(len(notes))]


def test_newcomer_gets_only_what_is_open(room):
    one, = room.seat(1)
    press(one)
    end(one)
    press(one, user=UNIT8)
    one.command(f"ack {NORTH} {UNIT8}")
    eventually(lambda: room.postgres.sql("SELECT count(*) FROM tocsin.events") == ["4"], "rows")
    two = room.start("desk2")
    two.expect("acknowledged", user=UNIT8, desk="desk1")
    assert [i["room_incident"] for i in two.story()] == [2] and not two.rings()
    assert not two.events("fault")
