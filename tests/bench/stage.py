"""What the benchmarks share: a site, the programs on it, the load and the report."""

import contextlib
import csv
import os
import random
import statistics
import subprocess
import tempfile
import time
from pathlib import Path

from support import bodies
from support.desktop import Desktop
from support.mock_server import MockServer
from support.programs import BIN, BUILD, ENVIRONMENT, Process, Program, Watch
from support.sip import free_port
from support.sipp import Sipp
from support.site import Site
from support.waiting import eventually

ROUNDS = int(os.environ.get("TOCSIN_ROUNDS", 5))
PATIENCE = 600
# Without the tests' debugging allocator.
AS_SHIPPED = {"G_DEBUG": "", "G_SLICE": ""}
HELPERS = BUILD / "tests/bench"
HEADERS = f"""Accept-Contact: *;+g.3gpp.mcptt;require;explicit
Accept-Contact: *;{bodies.ICSI_TAG};require;explicit
P-Asserted-Service: {bodies.ICSI}
P-Asserted-Identity: <{bodies.PSI}>"""


@contextlib.contextmanager
def fresh_site():
    """In the build folder, since the temporary one may be no disk at all."""
    with tempfile.TemporaryDirectory(dir=HELPERS) as folder, contextlib.ExitStack() as cleanup:
        yield Site(Path(folder), cleanup)


@contextlib.contextmanager
def fresh_desktop():
    with tempfile.TemporaryDirectory() as folder:
        with contextlib.closing(Desktop(Path(folder))) as desktop:
            yield desktop


class Window(Watch):
    """The console, with tests/bench/probe.c inside."""

    def __init__(self, config, desktop):
        self.config = config
        Program.__init__(self, HELPERS / "probe", config,
                         env=desktop.env | AS_SHIPPED)

    def status(self):
        self.command("status")
        return self.expect("status", timeout=PATIENCE)

    def frame(self):
        """Pans the map. Milliseconds from one frame to the next, and of work in a frame."""
        self.command("pan")
        panned = self.expect("panned", timeout=PATIENCE)
        return panned["period"] / 1000, statistics.median(panned["frames"]) / 1000


class Headless:
    """tocsin-cli watch, printing into a file: reading its lines here would take a core."""

    def __init__(self, config, *wrapper):
        self.lines = config.with_suffix(".lines")
        with self.lines.open("w") as lines:
            self.popen = subprocess.Popen(
                [*wrapper, BIN / "tocsin-cli", "--config", config, "watch"], stdin=subprocess.PIPE,
                stdout=lines, env=ENVIRONMENT | AS_SHIPPED, text=True)

    def ready(self):
        eventually(lambda: '"state":"ready"' in self.lines.read_text(), "link", PATIENCE)
        return self

    def close(self):
        self.popen.terminate()
        assert self.popen.wait(PATIENCE) == 0


def start_desk(site, desktop=None):
    """A listening desk, with its server's mock as .mock and its own port as .port."""
    mock, port = site.own(MockServer()), free_port()
    config = site.config("desk1", mock.port, listen=f"127.0.0.1:{port}")
    desk = site.own(Window(config, desktop) if desktop else Headless(config)).ready()
    desk.mock, desk.port = mock, port
    return desk


def start_bare(site, *members):
    port = free_port()
    site.own(Process(HELPERS / "bare", str(port), *map(str, members),
                     env=AS_SHIPPED)).output.take(bool, "start")
    return port


def write_scenario(site, raised):
    info = bodies.info(request_uri=bodies.DESK, user="[field0]", group="[field1]", alert=raised,
                       org="Harbour Rescue")
    location = bodies.location_info(
        '<Report ReportType="Emergency"><CurrentLocation><CurrentCoordinate>'
        '<longitude type="Normal"><threebytes>[field3]</threebytes></longitude>'
        '<latitude type="Normal"><threebytes>[field2]</threebytes></latitude>'
        "</CurrentCoordinate></CurrentLocation></Report>")
    kind, body = bodies.join(info, location) if raised else info
    return site.write("load.xml", f"""<?xml version="1.0"?>
<scenario name="load"><send retrans="500"><![CDATA[
MESSAGE {bodies.DESK} SIP/2.0
Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
From: <{bodies.PSI}>;tag=[pid]
To: <{bodies.DESK}>
Call-ID: [call_id]
CSeq: 1 MESSAGE
Max-Forwards: 70
{HEADERS}
Content-Type: {kind}
Content-Length: [len]

{body.replace(chr(13), "")}
]]></send><recv response="200"/></scenario>""")


def flood(site, port, count, rate=1_000_000, raised=True, first=0, users=None, groups=("north",),
          transport="udp", in_flight=64):
    """Has SIPp send so many alerts, or their ends, from all over a town.
    Returns the seconds until the last had its 200."""
    chance = random.Random(first)
    callers = site.write("callers.csv", "SEQUENTIAL\n" + "".join(
        f"{bodies.uri(f'radio{first + n % (users or count)}')};"
        f"{bodies.uri(groups[n % len(groups)])};"
        f"{int(chance.gauss(60.17, 0.01) * 2**23 / 90)};"
        f"{int(chance.gauss(24.94, 0.02) * 2**24 / 360)}\n" for n in range(count)))
    figures = site.folder / "figures.csv"
    sipp = Sipp(site, write_scenario(site, raised), f"127.0.0.1:{port}", "-inf", callers,
                "-m", count, "-l", in_flight, "-r", rate, "-timer_resol", 1, "-buff_size", 1 << 20,
                "-max_recv_loops", 64, "-trace_stat", "-stf", figures, transport=transport)
    assert sipp.wait(PATIENCE) == 0, sipp.errors.read_text()[-2000:]

    last = list(csv.DictReader(figures.read_text().splitlines(), delimiter=";"))[-1]
    assert int(last["SuccessfulCall(C)"]) == count
    return float(last["CurrentTime"].split()[-1]) - float(last["StartTime"].split()[-1])


def count_records(site, kind):
    with site.journal() as journal:
        return journal.execute("SELECT count(*) FROM events WHERE kind = ?", [kind]).fetchone()[0]


def read_status(pid, field):
    """Kilobytes."""
    lines = Path(f"/proc/{pid}/status").read_text().splitlines()
    return next(int(line.split()[1]) for line in lines if line.startswith(field + ":"))


def timed(action):
    start = time.monotonic()
    action()
    return time.monotonic() - start


def rounds(measure):
    """Runs a function that measures some figures side by side, and lists each one's values."""
    results = [measure() for _ in range(ROUNDS)]
    return {name: [result[name] for result in results] for name in results[0]}


def judge(value, must, aim=None, higher=False):
    def reaches(target):
        return target is not None and (value >= target if higher else value <= target)

    verdict = "aim reached" if reaches(aim) else "reached" if reaches(must) else "MISSED"
    return f"must {must}" + (f", aim {aim}" if aim else "") + f": {verdict}"


def compare(what, values, baselines, unit, must, aim=None, higher=False):
    ratios = [value / baseline for value, baseline in zip(values, baselines)]
    ratio = statistics.median(ratios)
    print(f"{what}: {statistics.median(values):.1f} against {statistics.median(baselines):.1f} "
          f"{unit}, {ratio:.2f}× ({min(ratios):.2f} to {max(ratios):.2f} in {len(ratios)} rounds); "
          + judge(ratio, must, aim, higher), flush=True)
