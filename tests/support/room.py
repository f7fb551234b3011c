"""A PostgreSQL of the test's own, as Debian ships it, and desks that share a room in it."""

import json
import os
import shutil
import signal
import subprocess
import tempfile
from pathlib import Path

import pytest

from support import bodies
from support.mock_server import MockServer
from support.programs import BIN, ENVIRONMENT, TESTS, Process, Watch, run
from support.sip import free_port
from support.site import NAMES
from support.waiting import eventually
from support.web import USR

PASSWORD = "open sesame"
DESKS = ["desk1", "desk2", "desk3"]
# Seconds between things whose order matters. A desk knows the room's clock only roughly.
A_MOMENT = 1
# The room takes reports without an ID for one press if they are this many seconds apart or less.
SLACK = 5
# PostgreSQL will not run as root.
AS_NOBODY = ["setpriv", "--reuid=65534", "--regid=65534", "--clear-groups"] * (os.geteuid() == 0)


def find_schema():
    installed = BIN.parent / "share/tocsin/room.sql"
    return installed if installed.exists() else TESTS.parent / "data/room.sql"


class Postgres:
    """On loopback, with passwords. Its administrator comes through a socket in its folder."""

    def __init__(self, template=None):
        """Copies a stopped one, which is much faster than making one."""
        folders = [*USR.glob("lib/postgresql/*/bin"), *Path("/usr/lib").glob("postgresql/*/bin")]
        if not (found := [path for path in folders if (path / "postgres").exists()]):
            pytest.skip("PostgreSQL is neither installed nor unpacked")
        # Where that user can reach it, which a checkout in somebody's home is not.
        self.folder, self.port, self.server = Path(tempfile.mkdtemp()), free_port(), None
        self.bin = template.bin if template else self.copy_programs(found[0])
        self.data = self.folder / "data"
        if AS_NOBODY:
            os.chown(self.folder, 65534, 65534)
            self.folder.chmod(0o755)

        if template:
            self.call("cp", "-a", template.data, self.data)
            return
        self.call(self.bin / "initdb", "-D", self.data, "-U", "postgres", "-E", "UTF8", "--no-sync",
                  "--locale=C", "--auth-local=trust", "--auth-host=scram-sha-256",
                  "--wal-segsize=1")
        self.start()
        self.sql("CREATE DATABASE tocsin", database="postgres")
        self.sql(find_schema().read_text() + "".join(
            f"CREATE USER {desk} PASSWORD '{PASSWORD}' IN ROLE tocsin_desk;" for desk in DESKS))
        self.stop(signal.SIGINT)

    def copy_programs(self, programs):
        usr = programs.parents[3]
        if usr == Path("/usr"):
            return programs
        for part in "lib", "share":
            shutil.copytree(usr / part / "postgresql", self.folder / "usr" / part / "postgresql",
                            ignore=shutil.ignore_patterns("bitcode", "man", "llvmjit*"))
        return self.folder / "usr" / programs.relative_to(usr)

    def call(self, *command, **options):
        result = subprocess.run([*AS_NOBODY, *map(str, command)], capture_output=True, text=True,
                                env=ENVIRONMENT, cwd="/", timeout=600, **options)
        assert result.returncode == 0, result.stderr
        return result.stdout

    def start(self, *settings):
        options = [word for setting in ["fsync=off", "jit=off", "shared_buffers=16MB",
                                        "dynamic_shared_memory_type=mmap", *settings]
                   for word in ("-c", setting)]
        self.server = Process(*AS_NOBODY, self.bin / "postgres", "-D", self.data, "-h", "127.0.0.1",
                              "-p", str(self.port), "-k", self.folder, *options, cwd="/")
        self.server.log.take(lambda line: "ready to accept" in line, "start of PostgreSQL", 60)
        return self

    def send_signal(self, number):
        """Each of its processes leads a session of its own."""
        pid = self.server.popen.pid
        os.kill(pid, signal.SIGSTOP)
        children = Path(f"/proc/{pid}/task/{pid}/children").read_text().split()
        for process in *children, pid:
            os.kill(int(process), number)
        if number != signal.SIGSTOP:
            os.kill(pid, signal.SIGCONT)

    def stop(self, number=signal.SIGQUIT):
        """Unless told otherwise, as in a crash: at once, and with no checkpoint."""
        if self.server is not None:
            self.send_signal(signal.SIGCONT)
            self.server.popen.send_signal(number)
            self.server.wait(60)
        self.server = None

    def close(self):
        self.stop()
        shutil.rmtree(self.folder)

    def sql(self, text, user="postgres", database="tocsin"):
        return self.call(self.bin / "psql", "-XAtq", "-v", "ON_ERROR_STOP=1", "-h", self.folder,
                         "-p", self.port, "-U", user, database, input=text).splitlines()

    def dump(self):
        return self.call(self.bin / "pg_dump", "-h", self.folder, "-p", self.port, "-U", "postgres",
                         "tocsin")

    def restore(self, dump, in_place=False):
        """The desks see none of it until it is whole. In place, their connections stay up."""
        if in_place:
            self.sql(f"BEGIN; DROP SCHEMA tocsin CASCADE;\n{dump}\nCOMMIT")
            return
        self.sql("DROP DATABASE tocsin WITH (FORCE); CREATE DATABASE restored", database="postgres")
        self.sql(dump, database="restored")
        self.sql("ALTER DATABASE restored RENAME TO tocsin", database="postgres")

    def uri(self, user):
        return f"postgresql://{user}@127.0.0.1:{self.port}/tocsin"


class Desk(Watch):
    """A desk in a room, with the test playing its server."""

    def status(self):
        self.command("status")
        return self.expect("status")

    def rings(self):
        return self.status()["unacknowledged"]

    def joined(self, desks):
        self.expect("room", state="connected", desks=desks)
        return self

    def record(self):
        result = run("tocsin-cli", "--config", self.config, "export", "--format", "json")
        assert result.returncode == 0, result.stderr
        return json.loads(result.stdout)

    def story(self):
        """What all desks must agree on."""
        columns = ("room_incident", "user", "raised", "acknowledged", "acknowledged_by", "owner",
                   "state", "ended", "ended_by", "outcome", "notes")
        return sorted(({column: incident.get(column) for column in columns}
                       for incident in self.record()), key=lambda i: i["room_incident"] or 0)


class Room:
    def __init__(self, site, postgres):
        self.site, self.postgres, self.mocks = site, postgres, {}
        site.write("room.secret", PASSWORD + "\n")
        site.profile("desk3")
        for group in "north", "south":
            site.group(group, NAMES | {"desk3": "Desk 3"})

    def config(self, name, uri=None, **sections):
        self.mocks.setdefault(name, self.site.own(MockServer()))
        return self.site.config(name, self.mocks[name].port, {
            "room": {"database": uri or self.postgres.uri(name), "password_file": "room.secret"},
            "alarm": {"escalate_after": 0}} | sections)

    def start(self, name, uri=None, **options):
        desk = self.site.own(Desk(self.config(name, uri), **options)).ready()
        desk.mock = self.mocks[name]
        return desk

    def seat(self, count):
        desks = [self.start(name) for name in DESKS[:count]]
        return [desk.joined(count) for desk in desks]


def tell(desk, user, press_id=None, **values):
    """With an ID as from our own server, and without one as from any other."""
    desk.mock.alert(user=user, headers=press_id and {"Tocsin-Alert-ID": press_id}, **values)


def press(*desks, user=bodies.UNIT7, **values):
    """One press, as these desks hear it."""
    for desk in desks:
        tell(desk, user, **values)
        desk.expect("alert", user=user)


def end(*desks, user=bodies.UNIT7, by=None):
    for desk in desks:
        desk.mock.tell(user=by or user, group=bodies.NORTH, alert=False,
                       originated_by=user if by else None)


def agree(*desks):
    """The story, once they all tell the same."""
    stories = []

    def is_one():
        stories[:] = [desk.story() for desk in desks]
        return all(story == stories[0] for story in stories) and all(
            incident["room_incident"] for incident in stories[0])
    try:
        eventually(is_one, "one story", 40)
    except AssertionError:
        assert stories[1:] == stories[:-1]
        raise
    return stories[0]
