"""More than the desk can take, and a start after a long life."""

import shutil
import socket
import time

import pytest

from support import bodies
from support.bodies import DESK, NORTH, PSI, UNIT7, UNIT8
from support.journals import Past
from support.waiting import DEADLINE, eventually


def alert_of(mock, name, headers=None):
    return mock.build("MESSAGE", DESK, PSI, headers, bodies.join(
        bodies.info(user=bodies.uri(name), group=NORTH, alert=True), bodies.location(60, 25)))


def test_a_full_board_pushes_back_and_takes_the_alert_when_there_is_room(site, mock):
    desk = site.watch("desk1", mock.port,
                      sections={"desk": {"data_dir": "data/desk1", "max_alerts": 10}}).ready()
    for n in range(10):
        mock.alert(user=bodies.uri(f"u{n}"))

    delivery = {"Tocsin-Delivery-ID": "6f1e7c1a-0b57-4d0e-9c39-3d3c0a1b2c4d"}
    refusal = mock.send(alert_of(mock, "unit7", delivery), mock.client)()
    assert (refusal.status, refusal["Retry-After"]) == (503, "5")
    assert "The board is full" in desk.expect("overload", count=1)["reason"]
    assert UNIT7 not in desk.active()

    mock.alert(user=bodies.uri("u0"))
    desk.expect("alert", repeats=1)
    mock.tell(user=bodies.uri("u0"), group=NORTH, alert=False)
    desk.command(f"close {NORTH} {bodies.uri('u1')} Drill")
    desk.expect("closed")
    assert mock.send(alert_of(mock, "unit7", delivery), mock.client)().status == 200
    desk.expect("alert", user=UNIT7)
    desk.command(f"close {NORTH} {UNIT7} Drill")
    assert "reason" not in desk.expect("overload")


def test_a_lasting_flood_gets_503_and_every_200_is_journalled(site, mock):
    desk = site.watch("desk1", mock.port, keep_alive=0).ready()
    sender = site.own(socket.socket(type=socket.SOCK_DGRAM))
    sender.bind(("127.0.0.1", 0))
    sender.setblocking(False)
    template = alert_of(mock, "uXXXXXXX", {
        "Call-ID": "uXXXXXXX", "Via": "SIP/2.0/UDP 127.0.0.1;branch=z9hG4bKXXXXXXX;rport"})
    accepted, refused, sent, deadline = set(), set(), 0, time.monotonic() + 2 * DEADLINE

    while not refused:
        assert time.monotonic() < deadline, "no 503"
        for sent in range(sent + 1, sent + 200):
            sender.sendto(template.replace(b"XXXXXXX", b"%07d" % sent), mock.client)
        with pytest.raises(BlockingIOError):
            while answer := sender.recv(4096):
                user = bodies.uri(answer.partition(b"Call-ID: ")[2][:8].decode())
                assert answer.startswith(b"SIP/2.0 200") or b"Retry-After: 5" in answer
                (accepted if answer.startswith(b"SIP/2.0 200") else refused).add(user)

    assert "faster" in desk.expect("overload")["reason"]
    desk.kill()
    journalled = {record["user_id"] for record in site.records("alert")}
    assert accepted and accepted <= journalled and not refused & journalled


@pytest.fixture
def veteran(site, mock):
    """A desk that has closed on a long journal, whose first record is an alert that stands."""
    past = Past()
    past.add(1.7e9, "alert", user=bodies.uri("old"), fix="known", lat=60.5, lon=25)
    past.fill(300, time.time(), 60).save(site)
    desk = site.watch("desk1", mock.port).ready()
    desk.close()
    return desk


def restored(site, desk):
    again = site.again(desk).ready()
    return again, [line["user"] for line in again.events("alert") if line.get("restored")]


def test_a_trickle_of_events_does_not_put_off_the_checkpoint(site, mock):
    Past().fill(300, time.time(), 60).save(site)
    site.watch("desk1", mock.port).ready()

    def is_written():
        mock.alert()
        time.sleep(0.15)  # the trickle's rate
        return (site.folder / "data/desk1/board.checkpoint").exists()
    eventually(is_written, "checkpoint")


def spoil_an_old_record(site):
    with site.journal() as journal:
        journal.execute("UPDATE events SET details = '{' WHERE seq = 2")


def test_a_start_goes_on_from_the_checkpoint_and_finds_old_damage_later(site, mock, veteran):
    spoil_an_old_record(site)
    desk, users = restored(site, veteran)
    assert users == [bodies.uri("old")] and not desk.events("journal")

    mock.alert(user=UNIT8)
    desk.said("record 2 cannot be read")
    desk.kill()
    desk = site.again(desk).ready()
    assert "set aside" in desk.expect("journal")["reason"]
    assert desk.active() == [bodies.uri("old"), UNIT8]
    desk.close()
    assert not site.again(desk).ready().events("journal")


def test_alerts_after_a_bad_record_are_salvaged(site, mock, veteran):
    desk = site.again(veteran).ready()
    mock.alert(user=UNIT8)
    desk.close()
    spoil_an_old_record(site)
    (site.folder / "data/desk1/board.checkpoint").unlink()
    assert UNIT8 in site.again(desk).ready().active()


@pytest.mark.parametrize("harm", [
    lambda data: data.replace(b"sip:old@", b"sip:odd@"), lambda data: data[:-9], lambda data: b""])
def test_a_damaged_checkpoint_is_passed_over(site, veteran, harm):
    path = site.folder / "data/desk1/board.checkpoint"
    path.write_bytes(harm(path.read_bytes()))
    assert restored(site, veteran)[1] == [bodies.uri("old")]


def test_the_checkpoint_of_another_journal_is_passed_over(site, veteran):
    checkpoint = (site.folder / "data/desk1/board.checkpoint").read_bytes()
    shutil.rmtree(site.folder / "data/desk1")
    past = Past().fill(400, time.time(), 60)
    past.add(time.time(), "alert", user=UNIT8)
    past.save(site)
    site.write("data/desk1/board.checkpoint", checkpoint)
    assert restored(site, veteran)[1] == [UNIT8]
