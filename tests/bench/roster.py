"""Importing ten times as many rows, against once."""

import subprocess

from bench.stage import AS_SHIPPED, compare, fresh_site, rounds, timed
from support.programs import BIN, ENVIRONMENT

ROWS = 2000
HEADER = "id,name,groups,role,organisation,phone\n"


def measure(count):
    """Milliseconds for a new site, and for the same again. One user in fifty is a dispatcher."""
    groups = count // 100
    rows = (f'user{n},User {n},"All, Team {n % groups}",'
            f'{"dispatcher" if n < 2 * groups else "radio"},Harbour Rescue,+44 7700 {n:06}\n'
            for n in range(count))
    with fresh_site() as site:
        roster = site.write("roster.csv", HEADER + "".join(rows))
        command = [BIN / "tocsin-server", "import", roster, "--domain", "mc.example",
                   "--into", site.folder / "imported"]
        # An import syncs the file system, and must not be charged for what others have written.
        subprocess.run(["sync", "--file-system", roster], check=True)
        return {(run, count): 1000 * timed(lambda: subprocess.run(
            command, env=ENVIRONMENT | AS_SHIPPED, stdout=subprocess.DEVNULL, check=True))
            for run in ["a new site", "the same again"]}


if __name__ == "__main__":
    times = rounds(lambda: measure(ROWS) | measure(10 * ROWS))
    for run in "a new site", "the same again":
        compare(f"Importing 20,000 rows against 2,000, {run}", times[run, 10 * ROWS],
                times[run, ROWS], "ms", 12)
