"""In order and at least once, whatever happens to the receiver, the desk or its disk."""

import os
import socket
from datetime import datetime

import pytest

from support import bodies
from support.bodies import MEDIC, NORTH, UNIT7, UNIT8, uri
from support.disks import Disk
from support.programs import Watch
from support.receiver import ACCURACY, Receiver, expect_failure
from support.room import Desk, press
from support.waiting import eventually


def start(site, mock, **targets):
    sections = {f"forward {name}": keys for name, keys in targets.items()}
    return site.watch("desk1", mock.port, sections=sections | {"alarm": {"escalate_after": 0}}
                      ).ready()


def has_cursor(site, name="cad"):
    return (site.folder / f"data/desk1/forward/to-{name}.cursor").exists()


def users(receiver):
    return [post.json["user"] for post in receiver.accepted()]


@pytest.mark.parametrize("keys", [{"format": "json"}, {"format": "cap"},
                                  {"format": "template", "template_file": "all.txt"}],
                         ids=lambda keys: keys["format"])
def test_through_an_outage_and_a_crash(site, mock, keys):
    site.write("all.txt", "{{message_id}} {{time}} {{summary}} {{lat}} {{repeats}}")
    cad = Receiver(site)
    desk = start(site, mock, cad=cad.section(events="alert acknowledged alert-ended", **keys))
    mock.alert(user=MEDIC)
    first = cad.next()

    cad.status = 503
    mock.alert(bodies.location(60.1, 24.9, ACCURACY))
    refused = cad.refused()
    mock.alert(bodies.location(61, 26))
    desk.command(f"ack {NORTH} {UNIT7}")
    desk.expect("acknowledged")
    mock.tell(user=UNIT7, group=NORTH, alert=False)
    expect_failure(desk, "cad", "503")
    eventually(lambda: has_cursor(site), "cursor")
    desk.kill()

    cad.status = 200
    desk = site.again(desk).ready()
    mock.alert(user=UNIT8)
    eventually(lambda: len(cad.accepted()) == 6, "all six")
    posts = cad.accepted()
    assert desk.log.seen == []
    assert (posts[0].id, posts[1].id, posts[1].body) == (first.id, refused.id, refused.body)
    assert all(post.is_signed() for post in posts)
    marks = {"json": ['"alert"', '"repeats":1', '"acknowledged","time"', '"alert-ended"', UNIT8]
             }.get(keys["format"], ["Emergency alert: Unit 7", "Emergency alert: Unit 7",
                                    "Alert acknowledged", "Alert ended", "Unit 8"])
    for post, mark in zip(posts[1:], marks):
        assert mark in post.body.decode()
    assert b"60.9999" in posts[2].body or b"61.0000" in posts[2].body


def test_more_than_memory_holds_and_a_checkpoint_past_the_cursor(site, mock):
    cad, late = Receiver(site), Receiver(site, status=503)
    cad.answering.clear()
    desk = start(site, mock, cad=cad.section(events="alert"), late=late.section(events="alert"))
    callers = [uri(f"unit-{i}") for i in range(1100)]
    for user in callers:
        mock.alert(user=user)
    cad.answering.set()
    eventually(lambda: len(cad.accepted()) == len(callers), "all alerts", 90)
    assert users(cad) == callers
    desk.close()
    assert (site.folder / "data/desk1/board.checkpoint").exists()

    late.status = 200
    lines = desk.events("alert")
    desk = site.again(desk).ready()
    mock.alert()
    lines.append(desk.expect("alert", user=UNIT7))
    for receiver in cad, late:
        eventually(lambda: len(receiver.accepted()) > len(callers), "all alerts", 90)
        assert [post.json for post in receiver.accepted()] == lines


def test_a_new_target_starts_from_now_and_an_old_one_goes_on(site, mock):
    cad = Receiver(site)
    section = cad.section(events="alert")

    def shift(user, **targets):
        desk = start(site, mock, **targets)
        mock.alert(user=user)
        if targets:
            cad.expect("alert", user=user)
        eventually(lambda: has_cursor(site) == bool(targets), "cursor or its removal")
        desk.close()
        assert desk.log.seen == []

    shift(uri("before"))
    assert not (site.folder / "data/desk1/forward").exists()
    shift(UNIT7, cad=section)
    shift(UNIT8, cad=section)
    shift(uri("meanwhile"))
    shift(MEDIC, cad=section)
    assert users(cad) == [UNIT7, UNIT8, MEDIC]


def test_a_damaged_cursor_goes_by_its_date(site, mock):
    cad = Receiver(site, status=503)
    desk = start(site, mock, cad=cad.section(events="alert"))
    mock.alert()
    mock.alert(user=UNIT8)
    first = datetime.fromisoformat(desk.expect("alert")["time"])
    desk.close()

    cursor = site.write("data/desk1/forward/to-cad.cursor", b"\0\0")
    os.utime(cursor, (0, first.timestamp() - 1))
    cad.status = 200
    site.again(desk).said("cannot be read")
    assert [cad.next().json["user"], cad.next().json["user"]] == [UNIT7, UNIT8]


def test_a_journal_that_begins_again(site, mock):
    cad = Receiver(site)
    desk = start(site, mock, cad=cad.section(events="alert"))
    mock.alert()
    first = cad.next()
    desk.close()

    for path in (site.folder / "data/desk1").glob("journal.sqlite*"):
        path.unlink()
    cad.status = 503
    desk = site.again(desk).ready()
    mock.alert(user=UNIT8)
    second = cad.refused()
    assert second.json["id"] == first.json["id"] and second.id != first.id
    desk.kill()

    cad.status = 200
    site.again(desk)
    assert cad.next().id == second.id


def test_a_stalled_or_dead_receiver_holds_nobody_up(site, mock):
    stalled, good = Receiver(site), Receiver(site)
    stalled.answering.clear()
    dead = site.own(socket.socket())
    dead.bind(("127.0.0.1", 0))
    desk = start(site, mock, stalled=stalled.section(events="alert"), good=good.section(),
                 dead={"url": f"http://127.0.0.1:{dead.getsockname()[1]}/"})
    for user in UNIT7, UNIT8:
        mock.alert(user=user)
        assert good.expect("alert", user=user).json == desk.expect("alert", user=user)
    assert stalled.next().json["user"] == UNIT7 and len(stalled.accepted()) == 1

    for target, words in ("dead", "refused"), ("stalled", "more than 5 seconds"):
        line = expect_failure(desk, target, words)
        assert (line["event"], line["fault"], line["present"]) == ("fault", "forward", True)
        good.expect(**line)
    stalled.answering.set()
    desk.expect("fault", target="stalled", present=False)
    assert users(stalled) == [UNIT7, UNIT8]


def test_no_redirect_is_followed_and_gone_is_gone(site, mock):
    moved, gone = Receiver(site, status=307), Receiver(site, status=410)
    desk = start(site, mock, moved=moved.section(events="alert"), gone=gone.section())
    mock.alert()
    expect_failure(desk, "gone", "410 Gone. Nothing more is sent")
    expect_failure(desk, "moved", "redirect (307)")
    moved.status = gone.status = 200
    mock.alert(user=UNIT8)
    moved.expect("alert", user=UNIT8)
    assert len(gone.posts.seen) == 1
    assert not any("elsewhere" in post.path for post in moved.posts.seen)


def test_faults_begin_and_end_even_across_a_crash(site, mock):
    cad = Receiver(site)
    desk = start(site, mock, cad=cad.section(events="fault"))

    def withhold(*groups):
        mock.withheld = set(groups)
        mock.notify()
        assert cad.next().json == desk.expect("fault", fault="link-degraded", present=bool(groups))

    withhold(NORTH)
    withhold()
    withhold(NORTH)
    open_faults = site.folder / "data/desk1/forward/open-faults"
    eventually(lambda: open_faults.exists() and open_faults.read_text(), "note of the fault")
    desk.kill()
    mock.withheld = set()
    ended = site.again(desk).expect("fault", fault="link-degraded", present=False)
    cad.expect(**ended)


def test_a_full_disk_is_told_and_stops_nothing(site, mock):
    cad, disk = Receiver(site), Disk(site)
    config = site.config("desk1", mock.port, {"forward cad": cad.section()})
    site.own(Watch(config, disk.prefix)).ready()
    disk.fill()
    mock.alert()
    cad.expect("alert", user=UNIT7)
    cad.expect("fault", fault="journal", present=True)
    disk.recover()
    cad.expect("fault", fault="journal", present=False)


def test_two_desks_mean_one_incident(site, room):
    cad, warning = Receiver(site), Receiver(site)
    sections = {"forward cad": cad.section(events="alert, acknowledged"),
                "forward warning": warning.section(format="cap", events="acknowledged")}
    one, two = (site.own(Desk(room.config(name, **sections))).ready()
                for name in ("desk1", "desk2"))
    one.mock, two.mock = room.mocks["desk1"], room.mocks["desk2"]
    one.joined(2)
    two.joined(2)
    for number, user in enumerate([UNIT8, UNIT7], 1):
        press(one, two, user=user)
        for desk in one, two:
            desk.expect("numbered", room_incident=number)
    one.command(f"ack {NORTH} {UNIT7}")

    for event in "numbered", "acknowledged":
        posts = [cad.expect(event, room_incident=2, user=UNIT7) for desk in (one, two)]
        assert {post.headers["tocsin-sender"] for post in posts} == {uri("desk1"), uri("desk2")}
        for post in posts:
            alert, = (each for each in cad.accepted() if each.json["event"] == "alert"
                      and each.json["id"] == post.json["id"]
                      and each.headers["tocsin-sender"] == post.headers["tocsin-sender"])
            assert alert.json["user"] == UNIT7
    for desk in one, two:
        assert b"<incidents>room/2 " in warning.next().body
