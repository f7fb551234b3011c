"""The server forgets nothing, and lets nothing hold an alert up."""

import os
import sqlite3
import uuid
from contextlib import closing

import pytest

from support import bodies
from support.bodies import DESK, LOCATION, MEDIC, NORTH, PSI, UNIT7, UNIT8, uri
from support.call import Call
from support.clock import Clock
from support.disks import Stall
from support.namespaces import Namespace
from support.programs import Server, Watch
from support.sip import free_port
from support.site import CANCEL, RAISE
from support.waiting import eventually

ID, AGE = "Tocsin-Alert-ID", "Tocsin-Alert-Age"


@pytest.fixture(autouse=True)
def radios_are_no_desks(site):
    for name in "unit7", "unit8", "medic3":
        site.profile(name, [RAISE, CANCEL])


@pytest.fixture
def server(site, radios_are_no_desks):
    return site.server(listen=f"127.0.0.1:{free_port()}")


def sign_on(site, server, *names):
    return [site.radio(name, server).sign_on(NORTH) for name in names]


def gist(info):
    """Whose alert it is, and whether it stands."""
    return info.get("originated_by", info.get("user")), info.get("alert")


def hear(radio, count):
    return [gist(radio.hear()) for _ in range(count)]


def add_callers(site, count):
    names = [f"caller{number}" for number in range(count)]
    for name in names:
        site.profile(name, [RAISE, CANCEL])
    site.group("north", [*names, "desk1", "unit7"])
    return names


def new_id():
    return str(uuid.uuid4())


@pytest.mark.parametrize("restart", [False, True], ids=["closed", "closed-and-restarted"])
def test_our_desk_learns_what_happened_while_it_was_closed(site, server, restart):
    desk = site.watch("desk1", server.port).ready()
    unit7, unit8 = sign_on(site, server, "unit7", "unit8")
    unit7.ask(alert=True)
    desk.expect("alert", user=UNIT7)
    desk.close()

    for radio, alert in (unit7, False), (unit8, True), (unit8, False):
        assert radio.ask(alert=alert).status == 200
    if restart:
        server.kill()
        site.again(server)

    desk = site.again(desk)
    desk.expect("alert", user=UNIT8)
    for user in UNIT7, UNIT8:
        desk.expect("alert-ended", user=user, by=user)
    assert desk.active() == []


@pytest.mark.parametrize("moves", [False, True], ids=["same-contact", "new-contact"])
def test_a_radio_that_comes_back_learns_only_how_things_are(site, server, moves):
    away, other, desk = sign_on(site, server, "unit7", "unit8", "desk1")
    away.ask(alert=True)
    away.hear()
    away.register(0)

    desk.ask(alert=False, originated_by=UNIT7)
    for alert in True, False, True:
        other.ask(alert=alert)
    server.kill()
    server = site.again(server)

    back = (site.radio("unit7", server) if moves else away).sign_on(NORTH)
    assert hear(back, 2) == [(UNIT7, False), (UNIT8, True)]
    desk.ask(alert=True)
    assert hear(back, 1) == [(DESK, True)]


def test_a_restart_sends_what_is_owed_and_nothing_else(site, server):
    unit7, unit8, desk = sign_on(site, server, "unit7", "unit8", "desk1")
    desk.deaf = True
    for radio, alert in (unit7, True), (unit7, False), (unit8, True):
        radio.ask(alert=alert)
    first, second = desk.expect("MESSAGE"), desk.expect("MESSAGE")
    desk.reply(second, 200)
    assert gist(first.info) == (UNIT7, True) and desk.request("OPTIONS").status == 200
    server.close()

    desk.deaf = False
    site.again(server)
    assert hear(desk, 2) == [(UNIT7, True), (UNIT7, False)]
    desk.ask(alert=True)
    assert desk.hear_until_receipt() == []


def test_a_late_alert_has_the_age_of_its_press(site):
    clock = Clock(site)
    server = site.server(env=clock.env)
    unit, desk = sign_on(site, server, "unit7", "desk1")
    desk.register(0)
    unit.ask(alert=True, headers={AGE: 40_000})
    clock.shift("passed", 100)
    unit.ask(alert=False)
    clock.shift("passed", 300)

    desk.sign_on(NORTH)
    raised, ended = desk.expect("MESSAGE"), desk.expect("MESSAGE")
    assert 340_000 <= int(raised[AGE]) < 400_000 and 200_000 <= int(ended[AGE]) < 260_000
    assert raised[ID] == ended[ID] is not None


@pytest.mark.parametrize("age, least, most", [
    ("9" * 18, 86_400_000, 86_460_000), ("-5", 0, 60_000), ("soon", 0, 60_000)])
def test_a_wrong_age_or_id_costs_no_alert(site, server, age, least, most):
    unit, desk = sign_on(site, server, "unit7", "desk1")
    assert unit.ask(alert=True, headers={AGE: age, ID: "<1>"}).status == 200
    message = desk.expect("MESSAGE")
    assert least <= int(message[AGE]) < most and uuid.UUID(message[ID])


def test_the_retry_of_a_press_is_the_same_press(site, server):
    unit, desk = sign_on(site, server, "unit7", "desk1")
    press = {ID: new_id()}
    for _ in range(2):
        assert unit.ask(alert=True, headers=press).status == 200
        assert unit.hear()["alert_rcvd"]
    assert desk.expect("MESSAGE")[ID] == press[ID]
    desk.ask(alert=False, originated_by=UNIT7, headers=press)
    assert [gist(info) for info in desk.hear_until_receipt()] == [(UNIT7, False)]

    server.close()
    site.again(server)
    assert unit.ask(alert=True, headers=press).status == 200
    desk.ask(alert=True)
    assert desk.hear_until_receipt() == []


def test_a_cancel_does_not_end_a_newer_press(site, server):
    unit, desk, other = sign_on(site, server, "unit7", "desk1", "desk2")
    old, new = {ID: new_id()}, {ID: new_id()}
    for press in old, new:
        unit.ask(alert=True, headers=press)
        unit.hear(), desk.hear(), other.hear()

    for canceller, press, whose in (desk, old, UNIT7), (desk, {ID: new_id()}, UNIT7), (unit, old,
                                                                                       None):
        refusal = canceller.ask(alert=False, originated_by=whose, headers=press)
        assert (refusal.status, refusal.info) == (409, {"alert": True})
        assert hear(canceller, 1) == [(UNIT7, True)] and canceller.last_heard[ID] == new[ID]

    assert desk.ask(alert=False, originated_by=UNIT7, headers=new).status == 200
    assert hear(other, 1) == [(UNIT7, False)] and other.last_heard[ID] == new[ID]


@pytest.mark.parametrize("names", ["that press", "no press", "a press that never arrived"])
def test_own_alert_shows_on_the_other_devices_and_ends_from_there(site, server, names):
    first, second = sign_on(site, server, "desk1", "desk1")
    first.ask(alert=True)
    assert hear(second, 1) == [(DESK, True)] and first.hear_until_receipt() == []

    press = {"that press": second.last_heard[ID], "no press": None}.get(names, new_id())
    assert second.ask(alert=False, headers={ID: press}).status == 200
    assert first.hear() == {"user": DESK, "group": NORTH, "alert": False}


def test_a_radio_taken_out_of_its_group_learns_that_its_alert_has_ended(site, server):
    unit, other, desk = sign_on(site, server, "unit7", "unit8", "desk1")
    unit.ask(alert=True)
    unit.hear()
    site.group("north", ["desk1", "unit8"])
    server.reload()
    server.said("reloaded")

    other.ask(alert=True)
    desk.ask(alert=False, originated_by=UNIT7)
    assert hear(unit, 1) == [(UNIT7, False)]

    # Back in the group, that old end must not reach it again behind its next alert.
    site.group("north")
    server.reload()
    server.said("reloaded")
    unit.ask(alert=True)
    desk.ask(alert=True)
    heard = [info for info in (unit.hear() for _ in range(3)) if "alert_rcvd" not in info]
    assert [gist(info) for info in heard] == [(UNIT8, True), (DESK, True)]


def test_a_full_board_still_gets_the_cancellations_that_make_room(site):
    names = add_callers(site, 11)
    server = site.server()
    desk = site.watch("desk1", server.port,
                      sections={"desk": {"data_dir": "data/desk1", "max_alerts": 10}}).ready()
    callers = [site.radio(name, server).sign_on() for name in names]
    for caller in callers[:10]:
        caller.ask(alert=True)
        desk.command(f"ack #{desk.expect('alert', user=caller.id)['id']}")
    callers[10].ask(alert=True)
    desk.expect("overload")

    callers[0].ask(alert=False)
    desk.expect("alert-ended", user=callers[0].id)
    desk.expect("alert", user=callers[10].id)


@pytest.mark.parametrize("status", [503, 500], ids=["from-a-desk", "through-a-core"])
def test_a_refused_alert_holds_up_only_its_own_end(site, status):
    site.profile("unit7")
    server = site.server()
    unit7, unit8, desk = sign_on(site, server, "unit7", "unit8", "desk1")
    refused = {UNIT7}
    desk.handle = lambda r: desk.reply(r, status if gist(r.info) in {(u, True) for u in refused}
                                       else 200)
    unit7.ask(alert=True, emergency=True)
    unit7.ask(alert=False, emergency=False)
    unit8.ask(alert=True)
    for wanted in {"emergency": False}, {"user": UNIT8}:
        desk.expect("MESSAGE", lambda r: wanted.items() <= r.info.items())
    for _ in range(3):
        desk.expect("MESSAGE", lambda r: gist(r.info) == (UNIT7, True))
    assert (UNIT7, False) not in [gist(r.info) for r in desk.received("MESSAGE")]

    refused.clear()
    desk.expect("MESSAGE", lambda r: gist(r.info) == (UNIT7, False))


def test_repeats_merge_and_hold_up_no_other_alert(site, server):
    eager, other, desk = sign_on(site, server, "unit7", "unit8", "desk1")
    desk.deaf = True
    presses = [new_id() for _ in range(40)]
    for number, press in enumerate(presses):
        eager.ask(bodies.location(60, number), alert=True, headers={ID: press})
    other.ask(alert=True)

    first = desk.expect("MESSAGE")
    assert first[ID] == presses[0] and hear(desk, 1) == [(UNIT8, True)]
    desk.deaf = False
    desk.reply(first, 200)
    last = desk.expect("MESSAGE")
    assert last[ID] == presses[-1] and last.parts[LOCATION] == bodies.location(60, 39)[1]
    desk.ask(alert=True)
    assert desk.hear_until_receipt() == []


def test_desks_are_served_before_radios(site):
    names = add_callers(site, 12)
    server = site.server()

    # One socket for all, so that it sees the order in which they are sent to.
    everybody = site.radio("desk1", server)
    for name in *names[:6], "desk1", *names[6:]:
        everybody.id = everybody.identity = uri(name)
        everybody.sign_on(NORTH)
    site.radio("unit7", server).sign_on().ask(alert=True)
    order = [everybody.expect("MESSAGE").uri for _ in range(13)]
    assert order[0] == DESK and set(order[1:]) == set(map(uri, names))


def test_a_ninth_device_evicts_no_other_that_answers(site, server):
    devices = sign_on(site, server, *["desk1"] * 8)
    ninth = site.radio("desk1", server)
    refusal = ninth.register()
    assert refusal.status == 403 and "8 devices" in refusal["Warning"]
    server.said("8 devices")
    for device, status in zip(devices, [200] * 7 + [480]):
        device.reply(device.expect("OPTIONS"), status)

    ninth.sign_on(NORTH)
    server.said("has made way")
    site.radio("unit7", server).sign_on().ask(alert=True)
    for device in *devices[:7], ninth:
        assert hear(device, 1) == [(UNIT7, True)]


def begin(radio, alert, group=NORTH):
    """Returns a function that waits for the answer."""
    return radio.send(radio.build("MESSAGE", PSI, radio.id, {
        "Accept-Contact": f"*;{bodies.ICSI_TAG}"}, bodies.info(request_uri=group, alert=alert)),
        radio.server)


def test_an_end_goes_out_although_another_was_committed_with_it(site):
    stall = Stall(site)
    server = site.server(env=stall.env)
    desk, = sign_on(site, server, "desk1")
    unit, medic = (site.radio(name, server).sign_on() for name in ["unit7", "medic3"])
    unit.ask(alert=True)
    desk.hear()
    with stall:
        begin(medic, True, bodies.SOUTH), begin(medic, False, bodies.SOUTH), begin(unit, False)
        assert unit.request("OPTIONS").status == 200
    assert hear(desk, 1) == [(UNIT7, False)]


def test_a_stalled_disk_holds_up_answers_and_ends_but_no_alert(site):
    site.profile("unit8")
    stall = Stall(site)
    server = site.server(env=stall.env)
    unit7, unit8, medic, desk = sign_on(site, server, "unit7", "unit8", "medic3", "desk1")
    medic.ask(alert=True)
    desk.hear()

    with stall:
        answers = [begin(medic, False), begin(unit7, True)]
        assert hear(desk, 1) == [(UNIT7, True)]
        answers.append(Call(unit8, unit8.server, UNIT8, PSI).request(
            "INVITE", bodies.info(request_uri=NORTH, emergency=True, alert=True),
            headers={"Accept-Contact": f"*;{bodies.ICSI_TAG}"}))
        assert gist(desk.expect("INVITE").info) == (UNIT8, True)

        for radio, so_far in (medic, 3), (unit7, 2), (unit8, 2):
            assert radio.request("OPTIONS").status == 200
            assert len([r for r in radio.responses.seen if r.status >= 200]) == so_far + 1
        assert (MEDIC, False) not in [gist(r.info) for r in desk.received("MESSAGE")]

    assert [wait().status for wait in answers] == [200] * 3
    desk.expect("MESSAGE", lambda r: gist(r.info) == (MEDIC, False))


def test_a_slow_reload_holds_up_no_alert(site):
    passwords = site.write("passwords", "unit7:old\ndesk1:old\n")
    server = site.server(passwords="passwords")
    unit, desk = (site.radio(name, server, password="old").sign_on(NORTH)
                  for name in ["unit7", "desk1"])
    passwords.unlink()
    os.mkfifo(passwords)
    server.reload()

    def open_for_writing():
        try:
            return os.fdopen(os.open(passwords, os.O_WRONLY | os.O_NONBLOCK), "w")
        except OSError:
            return None

    with eventually(open_for_writing, "reader") as pipe:
        assert unit.ask(alert=True).status == 200 and hear(desk, 1) == [(UNIT7, True)]
        pipe.write("unit7:new\n")
    server.said("reloaded")
    assert unit.ask(alert=True).status == 401


def test_what_is_over_is_dropped_once_everybody_has_had_it(site):
    clock = Clock(site)
    server = site.server(env=clock.env)
    unit7, unit8, desk = sign_on(site, server, "unit7", "unit8", "desk1")

    def kept():
        with closing(sqlite3.connect(site.folder / "data/server/server.sqlite")) as state:
            return state.execute("SELECT count(*) FROM state WHERE kind = 'change'").fetchone()[0]

    for radio, alert in (unit7, True), (unit8, True), (unit8, False):
        radio.ask(alert=alert)
    hear(desk, 3), hear(unit7, 3), hear(unit8, 4)
    desk.register(0)
    unit8.ask(alert=True), unit8.ask(alert=False)
    assert kept() == 5

    # A desk that is away keeps its two for 30 days. What stands is kept for ever.
    for seconds, count in (86400, 3), (31 * 86400, 1):
        clock.shift("passed", seconds)
        eventually(lambda: unit7.request("OPTIONS") and kept() == count, f"{count} changes")
    assert hear(desk.sign_on(NORTH), 1) == [(UNIT7, True)]


def test_listening_on_every_address(site):
    site.write("passwords", "unit7:x\ndesk1:x\n")
    host = Namespace(site)
    server = site.own(Server(site.server_config(listen="0.0.0.0:5060", passwords="passwords"),
                             host.prefix))
    desk, unit = (site.own(Watch(site.config(name, server.port, password="x"), host.prefix)).ready()
                  for name in ["desk1", "unit7"])
    assert unit.request("raise")["outcome"] == "confirmed"
    desk.expect("alert", user=UNIT7)
    assert desk.request(f"cancel {NORTH} {UNIT7}")["outcome"] == "confirmed"


def test_our_twin_desks_share_their_own_alert_and_see_a_late_one(site, server):
    first, second = (site.watch("desk1", server.port, sections={"desk": {"data_dir": folder}})
                     .ready() for folder in ["data/first", "data/second"])
    assert first.request(f"raise {NORTH}")["outcome"] == "confirmed"
    assert not second.expect("alert", user=DESK).get("late")
    assert second.request(f"cancel {NORTH} {DESK}")["outcome"] == "confirmed"
    first.expect("own-alert", state=1, emergency=False)

    site.radio("unit7", server).sign_on().ask(alert=True, headers={AGE: 60_000})
    assert first.expect("alert", user=UNIT7)["late"]
