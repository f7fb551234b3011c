"""How soon a row shows, how long the main loop stalls, and what a frame costs."""

import random
import sqlite3
import statistics
import time
from contextlib import closing

from bench.stage import (compare, count_records, flood, fresh_desktop, fresh_site, rounds,
                         start_desk, timed)
from support import bodies
from support.waiting import eventually

SAMPLES = 100
chance = random.Random(1)


def commit_time(site):
    """Milliseconds for one durable commit of an alert's size, on the journal's disk."""
    with closing(sqlite3.connect(site.folder / "commits.sqlite", isolation_level=None)) as db:
        db.executescript("PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; CREATE TABLE t (b)")
        return 1000 * statistics.median(
            timed(lambda: db.execute("INSERT INTO t VALUES (zeroblob(1800))")) for _ in range(100))


def card_latencies(site, desk):
    """In runs of ten, since the list stops following new alerts when more than that ring."""
    desk.command("cards")
    for first in range(10, 10 + SAMPLES, 10):
        desk.command("ack")
        flood(site, desk.port, 10, first=first - 10, raised=False)
        eventually(lambda: desk.status()["active"] == 0, "empty board")
        desk.command("outcomes")
        start = time.monotonic() + 0.6
        for n in range(10):
            datagram = desk.mock.build("MESSAGE", bodies.DESK, bodies.PSI, body=bodies.join(
                bodies.info(alert=True, user=bodies.uri(f"radio{first + n}"), group=bodies.NORTH),
                bodies.location(chance.gauss(60.17, 0.01), chance.gauss(24.94, 0.02))))
            time.sleep(max(start + n / 10 - time.monotonic(), 0))
            sent = time.monotonic()
            desk.mock.send(datagram, desk.mock.client)
            yield desk.expect("card")["at"] / 1000 - sent * 1000


def measure_units(screen):
    with fresh_site() as site:
        site.group("north", ["desk1", *(f"u{number}" for number in range(2000))])
        desk = start_desk(site, screen)
        flood(site, desk.port, 10)
        desk.frame()
        without = desk.frame()[1]
        desk.command("units")
        desk.frame()
        return {"no units": without, "units": desk.frame()[1]}


def measure(screen):
    with fresh_site() as site:
        desk = start_desk(site, screen)
        flood(site, desk.port, 10)
        desk.frame()  # the tiles are drawn the first time
        figures = dict(zip(["frame", "work"], desk.frame()))
        figures["commit and frame"] = commit_time(site) + figures["frame"]
        figures["latency"] = statistics.quantiles(card_latencies(site, desk), n=100,
                                                  method="inclusive")[98]

    with fresh_site() as site:
        desk = start_desk(site, screen)
        desk.frame()
        desk.status()
        assert flood(site, desk.port, 10_000, rate=1000) < 11, "The desk held the load back."
        status = desk.status()
        assert status["active"] == count_records(site, "alert") == 10_000
        desk.frame()
        figures |= {"stall": status["stall"] / 1000, "all in view": desk.frame()[1]}
        desk.command("zoom")
        desk.frame()
        return figures | {"filling the view": desk.frame()[1]}


if __name__ == "__main__":
    with fresh_desktop() as desktop:
        times = rounds(lambda: measure(desktop) | measure_units(desktop))
    compare("Datagram to painted row, p99, against a commit and a frame", times["latency"],
            times["commit and frame"], "ms", 2, 1.5)
    compare("Longest stall at 1,000 alerts a second, against a frame", times["stall"],
            times["frame"], "ms", 3, 2)
    compare("A frame's work with 2,000 units, against none", times["units"], times["no units"],
            "ms", 1.3)
    for view in "all in view", "filling the view":
        compare(f"A frame's work with 10,000 alerts {view}, against 10", times[view], times["work"],
                "ms", 1.5, 1.1)
