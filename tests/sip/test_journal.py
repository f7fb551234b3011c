"""What the desk keeps, and what it says about bad files."""

import hashlib
import json
import signal
import sqlite3
from subprocess import PIPE, Popen

import pytest

from support import bodies
from support.bodies import MEDIC, NORTH, SOUTH, UNIT7, UNIT8
from support.programs import BIN, ENVIRONMENT, run
from support.waiting import eventually


def cli(config, command):
    return run("tocsin-cli", "--config", config, command)


def test_restart_after_a_kill(site, desk, mock):
    mock.alert(bodies.location(60, 25), org="Rescue")
    desk.command(f"ack {NORTH} {UNIT7}")
    desk.expect("acknowledged")
    mock.alert(user=MEDIC)
    mock.tell(user=MEDIC, group=NORTH, alert=False)
    mock.alert(user=UNIT8, group=SOUTH, emergency=True)
    desk.kill()

    desk = site.again(desk)
    restored = desk.expect("alert", user=UNIT7, acknowledged=True, org="Rescue", restored=True)
    assert restored["lat"] == pytest.approx(60, abs=1e-4) and "unconfirmed_since" in restored
    desk.expect("alert", user=UNIT8, acknowledged=False)
    assert "unconfirmed_since" in desk.expect("group-state", group=SOUTH, emergency=True)
    assert "deaf_since" in desk.expect("link", state="ready")
    assert desk.active() == [UNIT8, UNIT7]


def test_no_200_until_the_write_has_been_tried(site, desk, mock):
    with site.journal() as journal:
        journal.execute("BEGIN IMMEDIATE")
        mock.alert()
        desk.expect("alert", user=UNIT7)
        # The alert shows only after the warning, so it did wait for the disk.
        assert [e["event"] for e in desk.output.seen[-2:]] == ["journal", "alert"]
        assert "locked" in desk.expect("journal", writable=False)["reason"]
        mock.alert(user=UNIT8)
        assert desk.active() == []

    desk.expect("journal", writable=True)
    assert desk.active() == [UNIT7, UNIT8] and cli(desk.config, "verify").returncode == 0


def test_one_desk_for_each_data_folder(site, desk):
    second = cli(desk.config, "watch")
    assert second.returncode == 1 and "already in use" in second.stderr
    assert (site.folder / "data/desk1").stat().st_mode & 0o777 == 0o700


def test_chain_is_as_documented(site, desk, mock):
    def field(value):
        data = value.encode() if isinstance(value, str) else value
        return (-1 if data is None else len(data)).to_bytes(8, "big", signed=True) + (data or b"")

    mock.alert()
    previous = bytes(32)
    with site.journal() as journal:
        assert journal.execute("PRAGMA user_version").fetchone() == (1,)
        for seq, time, *fields, stored in journal.execute("SELECT * FROM events").fetchall():
            previous = hashlib.sha256(previous + seq.to_bytes(8, "big") + time.to_bytes(8, "big")
                                      + b"".join(map(field, fields))).digest()
            assert stored == previous
        for statement in "DELETE FROM events", "UPDATE events SET time = 0":
            with pytest.raises(sqlite3.IntegrityError, match="append-only"):
                journal.execute(statement)


@pytest.mark.parametrize("tampering, record", [
    ("UPDATE events SET user_id = 'sip:other@mc.example' WHERE seq = 4", 4),
    ("UPDATE events SET raw = NULL WHERE seq = 5", 5),
    ("DELETE FROM events WHERE seq = 4", 5),
    ("UPDATE events SET seq = -4 WHERE seq = 4; UPDATE events SET seq = 4 WHERE seq = 5;"
     "UPDATE events SET seq = 5 WHERE seq = -4", 4)])
def test_verify_names_the_first_bad_record(site, desk, mock, tampering, record):
    mock.alert()
    mock.alert(user=UNIT8)
    desk.close()
    with site.journal() as journal:
        journal.executescript("DROP TRIGGER no_update; DROP TRIGGER no_delete;" + tampering)
    result = cli(desk.config, "verify")
    assert result.returncode == 1 and f"record {record} " in result.stderr


def test_newer_format_is_left_alone(site, desk):
    desk.close()
    with site.journal() as journal:
        journal.execute("PRAGMA user_version = 99")
    path = site.folder / "data/desk1/journal.sqlite"
    before = path.read_bytes()
    result = cli(desk.config, "watch")
    assert result.returncode == 1 and "format 99" in result.stderr and path.read_bytes() == before


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_end_of_input_does_not_stop_it_but_a_signal_does(desk, mock, number):
    desk.command("dance")
    desk.said("“dance” is not a command")
    desk.popen.stdin.close()
    mock.alert()
    desk.popen.send_signal(number)
    assert desk.wait() == 0


def test_reader_going_away_does_not_stop_it(site, mock):
    with Popen([BIN / "tocsin-cli", "--config", site.config("desk1", mock.port), "watch"],
               stdin=PIPE, stdout=PIPE, env=ENVIRONMENT) as desk:
        try:
            assert json.loads(desk.stdout.readline())["event"] == "link"
            desk.stdout.close()
            eventually(lambda: mock.user, "sign-on")
            mock.alert()
            mock.alert(user=UNIT8)
        finally:
            desk.terminate()
    assert desk.returncode == 0


@pytest.mark.parametrize("name, old, new, line, fix", [
    ("desk1.conf", "[account]\n", "", 1, "Put a “[section]”"),
    ("desk1.conf", "psi=", "psi ", 3, "key=value"),
    ("desk1.conf", "mcptt-id=sip:", "mcptt-id=", 2, "Write a URI"),
    ("desk1.conf", "=udp", "=pigeon", 4, "udp"),
    ("desk1.conf", "[documents]", "dialect=cockney\n[documents]", 5, "standard, bare"),
    ("desk1.conf", "[documents]", "psi=sip:b@c\n[documents]", 5, "already set on line 3"),
    ("desk1.conf", "[documents]", "password-file=gone\n[documents]", 5, "No such file"),
    ("desk1.conf", "desk1.xml", "unit7.xml", 6, "Make the two agree"),
    ("desk1.conf", "[desk]", "[desk]\nposition=60,17 24,94", 9, "decimal comma"),
    ("profiles/desk1.xml", "</UserAlias>", "</Alias>", 4, "XML is broken"),
    ("profiles/desk1.xml", ">16<", ">many<", 8, "whole number"),
    ("profiles/desk1.xml", ">true</allow-cancel-em", ">yes</allow-cancel-em", 14, "true or false"),
    ("groups/north.xml", "<list-service uri=", "<list-service url=", 4, "uri attribute"),
    ("groups/north.xml", "<group ", "<!DOCTYPE group>\n<group ", 2, "Remove it"),
])
def test_bad_file_names_line_and_fix(site, name, old, new, line, fix):
    config = site.config("desk1", 9)
    site.write(name, (site.folder / name).read_text().replace(old, new))
    for result in cli(config, "watch"), run("tocsin", "--config", config):
        assert result.returncode == 2 and result.stdout == ""
        assert f"{name}:{line}: " in result.stderr and fix in result.stderr


def test_unknown_key_gets_the_nearest(site):
    result = cli(site.config("desk1", 9, pasword_file="x"), "alerts")
    assert result.returncode == 0
    assert "desk1.conf:5" in result.stderr and "[account] password-file" in result.stderr


@pytest.mark.parametrize("program", ["tocsin", "tocsin-cli", "tocsin-server"])
def test_usage(program):
    assert run(program, "--version").stdout.startswith(program + " ")
    assert "--config" in run(program, "--help").stdout
    assert run(program, "--nonsense").returncode == 2
    assert run(program, "--config", "/nonexistent.conf",
               *["watch"] * (program == "tocsin-cli")).returncode == 2
