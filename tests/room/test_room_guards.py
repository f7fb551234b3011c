"""What the room refuses, what a desk passes over, and how `check` names a cause."""

import json
import time
import uuid

import pytest

from support.bodies import NORTH, UNIT7
from support.programs import BIN, Process, run
from support.room import PASSWORD, press
from support.sip import free_port


def test_desk_can_neither_change_rows_nor_write_as_another(room):
    one, = room.seat(1)
    press(one)
    one.expect("numbered")
    for statement in (
            "UPDATE tocsin.events SET desk = 'desk2'", "DELETE FROM tocsin.events",
            "INSERT INTO tocsin.events SELECT * FROM tocsin.events", "TRUNCATE tocsin.events",
            "UPDATE tocsin.desks SET on_duty = false", "UPDATE tocsin.incidents SET ended = 1",
            "SET SESSION AUTHORIZATION desk1", "SET ROLE desk1",
            "SELECT tocsin.end_calls(NULL::tocsin.events)"):
        with pytest.raises(AssertionError, match="permission denied"):
            room.postgres.sql(statement, "desk2")

    # Under the other's journal and name, it still writes as itself.
    journal, = room.postgres.sql("SELECT journal FROM tocsin.journals")
    row = {"seq": 900, "kind": "alert", "way": "alert", "group": NORTH, "user": UNIT7,
           "desk": "desk1",
           "happened": int(time.time() + 60) * 10**6, "details": {"desk": "desk1"}}
    room.postgres.sql(f"SELECT tocsin.add('{journal}', '{json.dumps([row])}', 0)", "desk2")
    assert room.postgres.sql("SELECT desk FROM tocsin.events ORDER BY id") == ["desk1", "desk2"]
    one.expect("alert", heard_by="desk2")


def test_bad_rows_are_counted_and_silence_nothing(room):
    one, two = room.seat(2)
    press(one, two)
    one.expect("numbered")
    rows = [("teleported", 1, "'{}'", "now"), ("acknowledged", 77, "'{}'", "now"),
            ("acknowledged", 1, "'[1]'", "now"), ("closed", 1, "'{}'", "now * 9"),
            ("acknowledged", 1, "jsonb_build_object('text', repeat('x', 3000000))", "now"),
            ("acknowledged", 1, """'{"generation": -4}'""", "now"), ("started", 1, "'{}'", "now"),
            ("note", 1, """'{"text": 5}'""", "now")]
    room.postgres.sql("BEGIN; LOCK tocsin.journals;" + "".join(
        f"INSERT INTO tocsin.events SELECT now, 'desk3', '{uuid.uuid4()}', 1, '{kind}', '{NORTH}', "
        f"'{UNIT7}', {happened}, {details}, {incident}, NULL, false, 1 FROM tocsin.clock() now;"
        for kind, incident, details, happened in rows) + "NOTIFY tocsin; COMMIT")
    one.expect("room", state="connected", passed_over=len(rows))
    assert one.rings() == 1 and one.active() == [UNIT7]

    two.command(f"note {NORTH} {UNIT7} '); DROP TABLE x; -- \\ \" " + "é" * 9000)
    assert one.expect("note")["text"].startswith("'); DROP TABLE x; -- \\ \" éé")


def check(config):
    result = run("tocsin-cli", "--config", config, "check")
    line, = [line for line in result.stdout.splitlines() if "Room" in line]
    return result.returncode, line


def test_check_names_the_cause(site, room):
    database = room.postgres
    assert check(room.config("desk1")) == (0, "ok       Room: desk1 at 127.0.0.1, without TLS")
    database.sql(f"CREATE USER guest PASSWORD '{PASSWORD}'; CREATE DATABASE empty")
    for uri, cause in [(f"postgresql://desk1@127.0.0.1:{free_port()}/tocsin", "no way to"),
                       (database.uri("desk1").replace("/tocsin", "/empty"), "from room.sql"),
                       (database.uri("guest"), "lacks the role"),
                       (database.uri("desk1:hunter2"), "with no password"),
                       (database.uri("desk1") + "?sslmode=require", "does not offer TLS")]:
        code, line = check(room.config("desk1", uri))
        assert code == 1 and cause in line and "hunter2" not in line

    database.sql("UPDATE tocsin.version SET version = 2")
    assert "version 2, and newer" in check(room.config("desk1"))[1]
    site.write("room.secret", "wrong")
    assert "user name and password" in check(room.config("desk1"))[1]
    desk = room.start("desk1")
    assert "password" in desk.expect("room", state="lost")["reason"]
    press(desk)


def test_password_from_the_keyring_and_the_second_host(site, room, keyring):
    uri = room.postgres.uri("desk1").replace("@", f"@127.0.0.1:{free_port()},")
    config = room.config("desk1", room={"database": uri})
    assert "wants a password" in run("tocsin-cli", "--config", config, "check", env=keyring).stdout
    store = site.own(Process(BIN / "tocsin-cli", "--config", config, "room-password", env=keyring))
    store.popen.stdin.write(PASSWORD + "\n")
    store.popen.stdin.flush()
    assert store.wait() == 0
    assert run("tocsin-cli", "--config", config, "check", env=keyring).returncode == 0


def test_tls_is_verified_off_loopback(site, room, authority):
    """The name is one that only this test's hosts file has, and it leads to loopback."""
    database = room.postgres
    database.stop()
    certificate = authority.issue("db", "DNS:db.example")
    hosts = site.write("hosts", "127.0.0.1 db.example\n")
    prefix = ["unshare", "-rm", "sh", "-c", f'mount --bind {hosts} /etc/hosts && exec "$@"', "sh"]
    for name in "server.crt", "server.key":
        database.call("sh", "-c", f"umask 077; cat > {database.data / name}",
                      input=certificate.read_text())
    database.start("ssl=on")

    uri = database.uri("desk1").replace("127.0.0.1", "db.example")
    for options, words in [("", "no certificate that this desk trusts"),
                           (f"?sslrootcert={authority.file}", "db.example, over TLS"),
                           ("?sslmode=disable", "db.example, without TLS")]:
        checking = site.own(Process(*prefix, BIN / "tocsin-cli", "--config",
                                    room.config("desk1", uri + options), "check"))
        assert words in checking.output.take(lambda line: "Room" in line, "the room's line")
