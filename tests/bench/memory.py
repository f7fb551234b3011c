"""What an alert holds on to, whether anything grows, and what doing nothing costs."""

import os
import time
from pathlib import Path

from bench.stage import (PATIENCE, count_records, flood, fresh_desktop, fresh_site, judge,
                         read_status, start_desk)
from support.waiting import eventually

# Timer J, and then the desk's own wait before it hands memory back.
TRANSACTIONS_EXPIRE = 50
ROWS_ARE_MADE = 8
CYCLES, STEP = 200_000, 1000


def resident(desk):
    return read_status(desk.popen.pid, "RssAnon")


def per_alert(name, screen=None):
    """From 1,000 alerts to 11,000, which leaves out what is made once."""
    with fresh_site() as site:
        desk, sizes = start_desk(site, screen), []
        for first, count in (0, 1000), (1000, 10_000):
            flood(site, desk.port, count, first=first)
            time.sleep(TRANSACTIONS_EXPIRE)
            sizes.append(resident(desk))
        size = (sizes[1] - sizes[0]) / 10_000
        print(f"For each active alert, {name}: {size:.2f} kB; " + judge(size, 4), flush=True)


def fill_caches(site, desk):
    """The list's rows and the map's tiles. Under load they come at chance moments."""
    flood(site, desk.port, STEP, transport="tcp")
    time.sleep(ROWS_ARE_MADE)
    for _ in range(3):
        desk.command("zoom")
        desk.frame()
    desk.command("show all")


def cycles(screen):
    """Over TCP, where no transaction lingers to hide a leak."""
    with fresh_site() as site:
        desk, sizes = start_desk(site, screen), []
        fill_caches(site, desk)
        for first in range(0, CYCLES, STEP):
            flood(site, desk.port, STEP, first=first % 10_000, transport="tcp")
            desk.command("ack")
            eventually(lambda: desk.status()["unacknowledged"] == 0, "quiet", PATIENCE)
            flood(site, desk.port, STEP, first=first % 10_000, transport="tcp", raised=False)
            sizes.append(resident(desk) / 1000)
        assert count_records(site, "acknowledged") == count_records(site, "alert-ended") == CYCLES

    peaks = [max(sizes[start:start + 50]) for start in range(0, 200, 50)]
    print("Most memory in each quarter of 200,000 cycles, window: "
          + ", ".join(f"{peak:.1f}" for peak in peaks) + " MB; " + judge(peaks[3] / peaks[1], 1.05))


def idle(screen):
    def seconds_used():
        fields = Path(f"/proc/{desk.popen.pid}/stat").read_text().rsplit(")", 1)[1].split()
        return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")

    with fresh_site() as site:
        desk = start_desk(site, screen)
        before = seconds_used()
        time.sleep(60)
        share = (seconds_used() - before) / 60 * 100
        print(f"The first idle minute, window: {share:.2f}% of a core; " + judge(share, 1))


if __name__ == "__main__":
    with fresh_desktop() as desktop:
        per_alert("headless")
        per_alert("window", desktop)
        cycles(desktop)
        idle(desktop)
