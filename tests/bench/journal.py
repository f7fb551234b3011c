"""A journal of a million events against one of a thousand."""

import subprocess
import time

from bench.stage import (AS_SHIPPED, PATIENCE, Window, compare, fresh_desktop, fresh_site, judge,
                         rounds, timed)
from support import bodies
from support.journals import Past
from support.mock_server import MockServer
from support.programs import BIN, ENVIRONMENT, Watch

# What is typed, and the rows on its first page.
SEARCHES = {"north": 40, "jetty": 1, "nowhere": 0}


def write_journal(site, events):
    """Four events to an incident. Only the oldest has the rare word."""
    past, count, raw = Past(), events // 4, bytes(range(32, 127)) * 19
    for n in range(count):
        raised = time.time() - (count - n) * 120 - 600
        who = [bodies.NORTH, bodies.SOUTH][n % 2], bodies.uri(f"radio{n % 10_000}")
        incident = past.add(raised, "alert", *who, raw=raw, fix="known", lat=60.17, lon=24.94)
        past.handle(incident, raised, *who, text="At the jetty" if n == 0 else "Found well")
    past.save(site)
    site.mock = site.own(MockServer())
    site.desk_config = site.config("desk1", site.mock.port)


def start(site, make):
    started = time.monotonic()
    desk = make(site.desk_config)
    desk.expect("link", PATIENCE, state="ready")
    return desk, (time.monotonic() - started) * 1000


def search(desk, text):
    desk.command(f"search {text}")
    page = desk.expect("listed", PATIENCE)
    assert page["rows"] == SEARCHES[text], page
    return page["took"] / 1000


def measure(site, screen):
    desk, headless = start(site, lambda config: Watch(config, env=AS_SHIPPED))
    desk.close()
    desk, window = start(site, lambda config: Window(config, screen))
    figures = {"headless": headless, "window": window} | {s: search(desk, s) for s in SEARCHES}
    desk.close()
    return figures


def export_peak(site, form):
    """Megabytes resident at most. A child of ours would start out with this process's figure."""
    result = subprocess.run(
        ["/usr/bin/time", "-f", "%M", BIN / "tocsin-cli", "--config", site.desk_config, "export",
         "--format", form], stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, env=ENVIRONMENT,
        check=True)
    return int(result.stderr) / 1000


if __name__ == "__main__":
    with fresh_desktop() as desktop, fresh_site() as small, fresh_site() as large:
        write_journal(small, 1000)
        write_journal(large, 1_000_000)
        measure(small, desktop)
        first = measure(large, desktop)
        print(f"Once, with no checkpoint and no index: listening after "
              f"{first['headless'] / 1000:.1f} s, History after {first['north'] / 1000:.1f} s")

        times = rounds(lambda: {(size, name): value for size in (small, large)
                                for name, value in measure(size, desktop).items()})
        for way in "headless", "window":
            compare(f"Start to listening, {way}", times[large, way], times[small, way], "ms", 1.5,
                    1.1)
        for word in SEARCHES:
            compare(f"First page of “{word}”", times[large, word], times[small, word], "ms", 3, 1.5)

        with fresh_site() as tenth:
            write_journal(tenth, 100_000)
            for kind in "csv", "json":
                peaks = []
                took = timed(lambda: peaks.append(export_peak(large, kind)))
                peaks.append(export_peak(tenth, kind))
                print(f"Export as {kind} in {took:.0f} s: {peaks[0]:.1f} MB against {peaks[1]:.1f} "
                      f"MB for a tenth of the events; " + judge(peaks[0] / peaks[1], 1.1))
