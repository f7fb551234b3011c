import signal
from pathlib import Path

from support import bodies, schemas
from support.programs import TESTS, Process
from support.sip import free_port
from support.waiting import eventually


class Sipp(Process):
    """SIPp on loopback, with one of the scenarios in tests/sipp."""

    def __init__(self, site, scenario, *arguments, transport="udp", port=None, **keys):
        path = TESTS / f"sipp/{scenario}.xml" if isinstance(scenario, str) else scenario
        self.port = port or free_port()
        self.logged = site.folder / f"sipp{self.port}.log"
        self.errors = site.folder / f"sipp{self.port}.errors"
        super().__init__(
            "sipp", "-sf", path, "-i", "127.0.0.1", "-p", str(self.port),
            "-ci", "127.0.0.1", "-mi", "127.0.0.1", "-mp", str(free_port()), "-bind_local",
            "-t", transport[0] + "1", "-nostdin", "-trace_logs", "-log_file", self.logged,
            "-trace_err", "-error_file", self.errors, *map(str, arguments),
            *(word for key, value in keys.items() for word in ("-key", key, value)))
        site.own(self)
        self.table = Path("/proc/net", transport)

    def listening(self):
        def is_bound():
            assert self.popen.poll() is None, self.log.seen
            return f" 0100007F:{self.port:04X} 00000000:0000 " in self.table.read_text()
        eventually(is_bound, "SIPp listening")
        return self

    def succeeds(self):
        assert self.wait() == 0, (self.log.seen, self.errors.exists() and self.errors.read_text())
        return self

    def finish(self):
        self.popen.send_signal(signal.SIGUSR1)
        return self.succeeds()

    def infos(self, count):
        """The mcptt-info bodies that it has logged, once there are so many."""
        def lines():
            return self.logged.read_text().splitlines() if self.logged.exists() else []
        eventually(lambda: len(lines()) >= count, f"{count} bodies")
        schemas.received.update((bodies.INFO, line) for line in lines())
        return [bodies.read_info(line) for line in lines()]
