"""Full and read-only disks, damaged journals, and other things that must not cost an alert."""

import json
import random
import uuid
from subprocess import PIPE, Popen

import pytest

from support import bodies
from support.bodies import DESK, MEDIC, NORTH, PSI, UNIT7, UNIT8, uri
from support.disks import Disk, Stall
from support.programs import BIN, ENVIRONMENT, Server, Watch, run
from support.waiting import eventually

PAGE = 4096


@pytest.fixture
def disk(site):
    return Disk(site)


def start(site, mock, disk):
    return site.own(Watch(site.config("desk1", mock.port), disk.prefix)).ready()


def work_an_alert(desk, mock, user):
    mock.alert(user=user)
    desk.expect("alert", user=user, acknowledged=False)
    desk.command(f"ack {NORTH} {user}")
    desk.expect("acknowledged", user=user)


def recover(disk, desk, saying=None, **fields):
    """Returns what the journal holds once the desk has said that all is written."""
    assert not any(line["writable"] for line in desk.events("journal"))
    disk.recover()
    desk.expect("journal", writable=True, **fields)
    if saying:
        desk.said(saying)
    desk.kill()
    disk.cli(desk.config, "verify")
    return disk.alerts(desk.config)


@pytest.mark.parametrize("fault", [Disk.fill, Disk.protect])
@pytest.mark.parametrize("last_run", [None, Watch.close, Watch.kill])
def test_bad_disk_at_the_start(site, mock, disk, fault, last_run):
    if last_run:
        desk = start(site, mock, disk)
        mock.alert()
        last_run(desk)
    fault(disk)

    desk = start(site, mock, disk)
    assert desk.expect("journal", writable=False)["reason"]
    desk.said("The journal cannot be written")
    if last_run:
        desk.expect("alert", user=UNIT7, restored=True)
    work_an_alert(desk, mock, UNIT8)
    assert recover(disk, desk) == {UNIT8: True} | ({UNIT7: False} if last_run else {})


@pytest.mark.parametrize("then_read_only", [False, True])
def test_bad_disk_while_running(site, mock, disk, then_read_only):
    desk = start(site, mock, disk)
    mock.alert()
    disk.fill()
    work_an_alert(desk, mock, UNIT8)
    assert "full" in desk.expect("journal", writable=False)["reason"]
    if then_read_only:
        disk.protect()
        desk.output.take(lambda line: line["event"] == "journal" and "full" not in line["reason"],
                         "other reason")
    mock.alert(user=MEDIC)
    desk.expect("alert", user=MEDIC)
    assert disk.alerts(desk.config) == {UNIT7: False}
    assert recover(disk, desk) == {UNIT7: False, UNIT8: True, MEDIC: False}


def test_stopping_with_a_backlog_says_so(site, mock, disk):
    desk = start(site, mock, disk)
    disk.fill()
    mock.alert()
    desk.close()
    desk.said("events could not be written")
    assert not list(disk.files.glob("desk1/*unwritten*"))


def test_journal_that_cannot_be_read_at_the_start(site, desk, mock):
    mock.alert()
    desk.close()
    path = site.folder / "data/desk1/journal.sqlite"
    kept = path.rename(site.folder / "kept.sqlite")
    path.mkdir()  # root can read any file

    desk = site.again(desk).ready()
    assert "then restart the desk" in desk.expect("journal", writable=False)["reason"]
    work_an_alert(desk, mock, UNIT8)
    path.rmdir()
    kept.rename(path)
    desk.close()

    [rescued] = path.parent.glob("*.unwritten-*")
    desk.said(f"is kept in {rescued}")
    assert desk.active() == [UNIT7]
    rescued.replace(path)
    assert [(alert["user"], alert["acknowledged"]) for alert in desk.alerts()] == [(UNIT8, True)]
    assert run("tocsin-cli", "--config", desk.config, "verify").returncode == 0


def test_data_folder_that_becomes_usable(site, mock):
    folder = site.folder / "data/desk1"
    folder.parent.mkdir(exist_ok=True)
    folder.write_text("in the way")
    desk = site.watch("desk1", mock.port).ready()
    assert "cannot be used" in desk.expect("journal", writable=False)["reason"]
    work_an_alert(desk, mock, UNIT7)
    folder.unlink()
    desk.expect("journal", writable=True)
    assert desk.active() == [UNIT7]


def test_server_on_a_full_disk(site, disk):
    server = site.own(Server(site.server_config(), disk.prefix))
    unit, desk = (site.radio(name, server).sign_on(NORTH) for name in ["unit7", "desk1"])
    disk.fill()
    assert unit.ask(alert=True).status == 200 and desk.hear()["user"] == UNIT7
    server.said("The state cannot be written")
    disk.recover()
    server.said("The state has been written again")
    server.kill()

    server = site.own(Server(server.config, disk.prefix))
    assert site.radio("desk2", server).sign_on(NORTH).hear()["user"] == UNIT7


def noise(length):
    return random.Random(1).randbytes(length)


def replace_middle_page(data, page):
    at = data.index(b"sip:caller12@") // PAGE * PAGE
    return data[:at] + page + data[at + PAGE:]


def exchange_pages(data):
    a, b = (data.index(user) // PAGE * PAGE for user in [b"sip:caller12@", b"sip:caller20@"])
    return data[:a] + data[b:b + PAGE] + data[a + PAGE:b] + data[a:a + PAGE] + data[b + PAGE:]


# What is done to the file, and whether the first alert can still be read.
DAMAGE = {
    "garbage": (lambda data: noise(len(data)), False),
    "one byte left": (lambda data: data[:1], False),
    "cut in the header": (lambda data: data[:50], False),
    "cut in half": (lambda data: data[:len(data) // PAGE // 2 * PAGE], False),
    "last byte cut": (lambda data: data[:-1], False),
    "last sector cut": (lambda data: data[:-512], False),
    "page of noise": (lambda data: replace_middle_page(data, noise(PAGE)), True),
    "page of zeros": (lambda data: replace_middle_page(data, bytes(PAGE)), True),
    "pages exchanged": (exchange_pages, True),
}


def journal_files(folder, stem):
    """The index of the log is only a cache, and any reader may make an empty log."""
    return {suffix: path.read_bytes() for suffix in ["", "-wal"]
            if (path := folder / f"{stem}{suffix}").exists()
            and (not suffix or path.stat().st_size)}


def set_aside(folder):
    return sorted(path.name for path in folder.glob("*.damaged-*[0-9]"))


def start_on_damage(site, desk, mock):
    folder = site.folder / "data/desk1"
    before, earlier = journal_files(folder, "journal.sqlite"), set_aside(folder)
    desk = site.again(desk).ready()
    *others, name = set_aside(folder)
    assert others == earlier and name in desk.expect("journal", writable=True)["reason"]
    desk.said("has been set aside")
    mock.alert(user=UNIT8)
    desk.close()
    assert UNIT8 in desk.active()
    assert run("tocsin-cli", "--config", desk.config, "verify").returncode == 0
    assert journal_files(folder, name) == before
    return desk


@pytest.mark.parametrize("kind", DAMAGE)
def test_damaged_journal_is_set_aside(site, desk, mock, kind):
    damage, salvaged = DAMAGE[kind]
    for number in range(24):
        mock.alert(user=uri(f"caller{number}"))
    desk.close()
    path = site.folder / "data/desk1/journal.sqlite"
    path.write_bytes(damage(path.read_bytes()))
    assert run("tocsin-cli", "--config", desk.config, "verify").returncode == 1

    desk = start_on_damage(site, desk, mock)
    assert not salvaged or uri("caller0") in desk.active()


def test_log_goes_with_it_and_nothing_set_aside_is_overwritten(site, desk, mock):
    folder = site.folder / "data/desk1"
    for remains in b"", b"x":
        mock.alert()
        desk.kill()
        (folder / "journal.sqlite").write_bytes(remains)
        assert "-wal" in journal_files(folder, "journal.sqlite")
        desk = site.again(start_on_damage(site, desk, mock)).ready()
    assert [(folder / name).read_bytes() for name in set_aside(folder)] == [b"", b"x"]


def test_damaged_journal_on_a_read_only_disk(site, mock, disk):
    folder = disk.files / "desk1"
    folder.mkdir()
    (folder / "journal.sqlite").write_bytes(noise(PAGE))
    disk.protect()

    desk = start(site, mock, disk)
    assert "cannot be set aside" in desk.expect("journal", writable=False)["reason"]
    work_an_alert(desk, mock, UNIT7)
    assert recover(disk, desk, "has been set aside", code="journal-damaged") == {UNIT7: True}
    assert [(folder / name).read_bytes() for name in set_aside(folder)] == [noise(PAGE)]


def test_acknowledging_twice_before_the_disk_answers_is_recorded_once(site, mock):
    stall = Stall(site)
    desk = site.own(Watch(site.config("desk1", mock.port), env=stall.env)).ready()
    mock.alert()
    desk.expect("alert", user=UNIT7)
    with stall:
        desk.command(f"ack {NORTH} {UNIT7}\nack {NORTH} {UNIT7}")
        desk.expect("acknowledged", user=UNIT7)
    desk.close()
    assert len(site.records("acknowledged")) == 1


def test_sigterm_does_not_wait_for_a_stalled_disk(site, mock):
    stall = Stall(site)
    desk = site.own(Watch(site.config("desk1", mock.port), env=stall.env)).ready()
    with stall:
        work_an_alert(desk, mock, UNIT7)
        desk.popen.terminate()
        assert desk.wait() == 0
        desk.said("could not be written to the journal")


def test_long_note_is_kept_whole(site, desk, mock):
    note = " ".join(f"word{number}" for number in range(17_000))
    mock.alert()
    desk.command(f"note #{desk.expect('alert')['id']} {note}")
    record, = eventually(lambda: site.records("note"), "note")
    assert json.loads(record["details"])["text"] == note


def test_reader_that_stops_reading_stalls_nothing(site, mock):
    users = [uri(f"caller{number}") for number in range(60)]
    with Popen([BIN / "tocsin-cli", "--config", site.config("desk1", mock.port), "watch"],
               stdin=PIPE, stdout=PIPE, env=ENVIRONMENT, pipesize=PAGE) as desk:
        try:
            eventually(lambda: mock.user, "sign-on")
            for user in users:
                mock.alert(user=user)
        finally:
            desk.terminate()
        output = desk.communicate(timeout=20)[0]

    assert desk.returncode == 0 and len(output) > 3 * PAGE
    assert [line["user"] for line in map(json.loads, output.splitlines())
            if line["event"] == "alert"] == users


def test_delivery_sent_again_is_not_answered_before_the_first_is_kept(site, desk, mock):
    delivery = {"Tocsin-Delivery-ID": uuid.uuid4()}
    alert = bodies.info(request_uri=DESK, user=UNIT7, group=NORTH, alert=True)
    with site.journal() as journal:
        journal.execute("BEGIN IMMEDIATE")
        copies = [mock.send(mock.build("MESSAGE", DESK, PSI, delivery, alert), mock.client)
                  for _ in range(2)]
        first, second = (mock.responses.seen.index(answer()) for answer in copies)
    assert first < second


def test_delivery_sent_again_counts_once(site, desk, mock):
    def deliver(delivery, alert):
        assert mock.message(bodies.info(request_uri=DESK, user=UNIT7, group=NORTH, alert=alert),
                            headers={"Tocsin-Delivery-ID": delivery}) == 200

    first, end, second = (uuid.uuid4() for _ in range(3))
    for delivery in first, first, end, first, second, end, second:
        deliver(delivery, delivery != end)
    mock.flush(desk)
    assert [line["event"] for line in desk.output.seen if line["event"].startswith("alert")] == [
        "alert", "alert-ended", "alert"]
    assert len(site.records("alert")) == 2 and desk.active() == [UNIT7]
