"""What a room costs: in an acknowledgement's way to a colleague, in intake, and in joining."""

import contextlib
import ctypes
import ctypes.util
import select
import signal
import statistics
import time

from bench.stage import AS_SHIPPED, Headless, compare, flood, fresh_site, rounds
from support import bodies
from support.bodies import NORTH
from support.room import PASSWORD, Desk, Postgres, Room, press
from support.sip import free_port

SAMPLES, ALERTS = 60, 10_000
libpq = ctypes.CDLL(ctypes.util.find_library("pq"))
for function in libpq.PQconnectdb, libpq.PQexec, libpq.PQnotifies:
    function.restype = ctypes.c_void_p


class Connection:
    def __init__(self, uri):
        self.handle = ctypes.c_void_p(libpq.PQconnectdb(f"{uri}?password={PASSWORD}".replace(
            " ", "%20").encode()))

    def run(self, text):
        result = ctypes.c_void_p(libpq.PQexec(self.handle, text.encode()))
        assert libpq.PQresultStatus(result) in (1, 2), text
        libpq.PQclear(result)

    def await_notification(self):
        while not libpq.PQnotifies(self.handle):
            select.select([libpq.PQsocket(self.handle)], [], [], 20)
            libpq.PQconsumeInput(self.handle)

    def close(self):
        libpq.PQfinish(self.handle)


@contextlib.contextmanager
def fresh_room(template):
    """With its commits on disk, as PostgreSQL ships."""
    with fresh_site() as site:
        yield Room(site, site.own(Postgres(template)).start("fsync=on"))


def measure_acknowledgement(template):
    """Milliseconds, medians. The two kinds alternate."""
    with fresh_room(template) as room:
        room.postgres.sql("CREATE TABLE bare (id serial PRIMARY KEY, text text);"
                          "GRANT ALL ON bare, bare_id_seq TO tocsin_desk")
        writer, reader = (room.site.own(Connection(room.postgres.uri(name)))
                          for name in ("desk1", "desk2"))
        reader.run("LISTEN bare")
        one, two = (room.start(name, env=AS_SHIPPED) for name in ("desk1", "desk2"))
        ours, bare = [], []
        for number in range(SAMPLES):
            press(one, two, user=(user := bodies.uri(f"u{number}")))
            for desk in one, two:
                desk.expect("numbered")
            time.sleep(0.05)
            start = time.monotonic()
            one.command(f"ack {NORTH} {user}")
            two.expect("acknowledged", user=user)
            ours.append(time.monotonic() - start)

            time.sleep(0.05)
            start = time.monotonic()
            writer.run("INSERT INTO bare (text) VALUES ('acknowledged'); NOTIFY bare")
            reader.await_notification()
            reader.run(f"SELECT * FROM bare WHERE id > {number}")
            bare.append(time.monotonic() - start)
        return {"ours": 1000 * statistics.median(ours), "bare": 1000 * statistics.median(bare)}


def measure_intake(template):
    """Alerts a second."""
    figures = {}
    for case in "alone", "in a room", "in a stopped room":
        with fresh_room(template) as room:
            port = free_port()
            config = room.config("desk1", room={}) if case == "alone" else room.config("desk1")
            config.write_text(config.read_text().replace("[account]\n",
                                                         f"[account]\nlisten=127.0.0.1:{port}\n"))
            desk = room.site.own(Headless(config)).ready()
            while case != "alone" and '"connected"' not in desk.lines.read_text():
                time.sleep(0.05)
            if case == "in a stopped room":
                room.postgres.send_signal(signal.SIGSTOP)
            figures[case] = ALERTS / flood(room.site, port, ALERTS)
    return figures


def fill(postgres, rows):
    """With incidents of five events each, a minute apart, which have all ended but the last."""
    postgres.sql(f"""SET search_path = tocsin;
        INSERT INTO incidents SELECT n, '{NORTH}', 'sip:u' || n % 500 || '@mc.example', raised,
          ended, ended FROM generate_series(1, {rows // 5}) n,
          LATERAL (SELECT (1e15 + n * 6e7)::bigint AS raised) r,
          LATERAL (SELECT CASE WHEN n < {rows // 5} THEN raised + 4 END AS ended) e;
        INSERT INTO presses (incident, way, happened)
          SELECT number, 'alert', raised FROM incidents ORDER BY number;
        INSERT INTO events SELECT raised + k, 'desk2', '{"0" * 32}', number * 5 + k,
          CASE k WHEN 0 THEN 'alert' ELSE 'note' END, group_id, user_id, raised + k,
          '{{"text": "Seen to"}}', number, CASE k WHEN 0 THEN number END, false, number * 5
          FROM incidents, generate_series(0, 4) k;
        VACUUM ANALYZE; CHECKPOINT""")


def measure_joining(rooms):
    """Milliseconds from the start until the open incident has its last note."""
    figures = {}
    for rows, postgres in rooms.items():
        with fresh_site() as site:
            config = Room(site, postgres).config("desk1")
            start = time.monotonic()
            desk = site.own(Desk(config, env=AS_SHIPPED))
            for _ in range(4):
                desk.expect("note")
            figures[rows] = 1000 * (time.monotonic() - start)
    return figures


if __name__ == "__main__":
    with contextlib.ExitStack() as stack:
        empty = stack.enter_context(contextlib.closing(Postgres()))
        times = rounds(lambda: measure_acknowledgement(empty) | measure_intake(empty))
        compare("An acknowledgement on another desk, against a bare INSERT, NOTIFY and SELECT",
                times["ours"], times["bare"], "ms", 3, 1.5)
        for where in "in a room", "in a stopped room":
            compare(f"Intake {where}, against alone", times[where], times["alone"], "alerts/s", 0.9,
                    higher=True)

        filled = {rows: stack.enter_context(contextlib.closing(Postgres(empty))).start()
                  for rows in (1000, 1_000_000)}
        for count, database in filled.items():
            fill(database, count)
        times = rounds(lambda: measure_joining(filled))
        compare("Joining a room of 1,000,000 rows, against one of 1,000", times[1_000_000],
                times[1000], "ms", 1.5)
