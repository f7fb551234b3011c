"""The server under stress: a whole group that alerts at once, and one radio that will not stop."""

import socket
import threading
import time

from bench.stage import AS_SHIPPED, HELPERS, PATIENCE, compare, fresh_site, read_status, rounds
from support import bodies
from support.programs import Process, Server
from support.radio import Radio
from support.sip import compose, free_port, token
from support.site import CANCEL, RAISE

ROUND_TRIP = 0.05


class Responder(Process):
    def __init__(self, site, alerts):
        super().__init__(HELPERS / "responder", str(alerts), env=AS_SHIPPED)
        site.own(self)
        self.port = int(self.output.take(bool, "port"))

    def time_of_last_alert(self):
        return float(self.output.take(bool, "all alerts", PATIENCE))


class Fleet:
    """So many radios and a desk, signed on. The radios share one group with the desk, or each has
    one of its own with it, and then there is only the desk to notify."""

    def __init__(self, site, count, share_a_group=True):
        self.site = site
        self.groups = {f"radio{n}": "north" if share_a_group else f"group{n}" for n in range(count)}
        all_groups = sorted(set(self.groups.values()))
        for group in all_groups:
            site.group(group, ["desk1", *(name for name, g in self.groups.items() if g == group)])
        for name, group in self.groups.items():
            site.profile(name, [RAISE, CANCEL], groups=[group], implicit=[group])
        site.profile("desk1", groups=all_groups, implicit=all_groups, n2=count)

        self.server = site.server(env=AS_SHIPPED, listen=f"127.0.0.1:{free_port()}")
        self.desk, self.radios = Responder(site, count), Responder(site, count * (count - 1))
        self.socket = site.own(socket.socket(type=socket.SOCK_DGRAM))
        self.socket.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1 << 22)
        self.socket.connect(("127.0.0.1", self.server.port))
        self.socket.settimeout(PATIENCE)
        for name in "desk1", *self.groups:
            self.socket.send(self.build("REGISTER", name, {"To": f"<{bodies.uri(name)}>"}))
            self.expect_200()
        time.sleep(1)  # until the registrations have been written and the server is idle

    def build(self, method, name, headers, body=None):
        port = (self.desk if name == "desk1" else self.radios).port
        return compose(f"{method} {bodies.PSI} SIP/2.0", {
            "Via": f"SIP/2.0/UDP 127.0.0.1;rport;branch=z9hG4bK{token()}",
            "From": f"<{bodies.uri(name)}>;tag=1", "To": f"<{bodies.PSI}>", "Call-ID": token(),
            "CSeq": f"1 {method}", "Contact": f"<sip:{name}@127.0.0.1:{port}>"} | headers, body)

    def expect_200(self):
        assert self.socket.recv(65535).startswith(b"SIP/2.0 200")

    def alert(self):
        """Milliseconds from the first alert's leaving to the desk's having the last."""
        alerts = [self.build("MESSAGE", name, {"Accept-Contact": f"*;{bodies.ICSI_TAG}"},
                             bodies.join(bodies.info(request_uri=bodies.uri(group), alert=True,
                                                     client_id=f"urn:uuid:{name}"),
                                         bodies.location(60.17, 24.94)))
                  for name, group in self.groups.items()]
        self.start = time.time()
        for alert in alerts:
            self.socket.send(alert)
        last = self.desk.time_of_last_alert()
        for _ in alerts:
            self.expect_200()
        return (last - self.start) * 1000

    def peak_memory(self):
        """Megabytes, after two more seconds of delivering to the radios."""
        time.sleep(2)
        return read_status(self.server.popen.pid, "VmHWM") / 1024

    def restart(self):
        self.server.kill()
        self.server = self.site.own(Server(self.server.config, env=AS_SHIPPED))


def storm(count):
    with fresh_site() as site:
        fleet = Fleet(site, count)
        figures = {f"time {count}": fleet.alert(), f"memory {count}": fleet.peak_memory()}
        fleet.restart()
        return figures | {f"restarted {count}": fleet.peak_memory()}


def desk_alone(count):
    with fresh_site() as site:
        return {"desk alone": Fleet(site, count, share_a_group=False).alert()}


def until_all_radios_have_all(count):
    with fresh_site() as site:
        fleet = Fleet(site, count)
        fleet.alert()
        seconds = fleet.radios.time_of_last_alert() - fleet.start
        print(f"All {count * (count - 1):,} notifications to the radios: {seconds:.1f} s, "
              f"at most {fleet.peak_memory():.1f} MB", flush=True)


class DistantDesk(Radio):
    """It answers a round trip late, as the server sees it."""

    def handle(self, request):
        threading.Timer(ROUND_TRIP, lambda: self.closed or self.reply(request, 200)).start()


def behind_repeats(count):
    """Milliseconds from another radio's alert to its reaching the desk, half a round trip away."""
    with fresh_site() as site:
        for name in "unit7", "unit8":
            site.profile(name, [RAISE])
        server = site.server(env=AS_SHIPPED)
        desk = site.own(DistantDesk("desk1", server.port)).sign_on(bodies.NORTH)
        eager, other = (site.radio(name, server).sign_on() for name in ["unit7", "unit8"])
        time.sleep(2 * ROUND_TRIP)
        for _ in range(count):
            assert eager.ask(bodies.location(60.17, 24.94), alert=True).status == 200

        start = time.monotonic()
        other.ask(bodies.location(60.17, 24.94), alert=True)
        arrival = desk.expect("MESSAGE", lambda request: request.info.get("user") == other.id,
                              timeout=PATIENCE).time
        return (arrival - start + ROUND_TRIP / 2) * 1000


if __name__ == "__main__":
    results = rounds(lambda: storm(1000) | desk_alone(1000) | storm(100)
                     | {"repeats": behind_repeats(500), "no repeats": behind_repeats(0)})
    compare("1,000 radios alert at once, until the desk has all, against only the desk to notify",
            results["time 1000"], results["desk alone"], "ms", 2, 1.2)
    compare("Peak memory then, against 100 radios", results["memory 1000"], results["memory 100"],
            "MB", 10, 5)
    compare("Peak memory after a restart, against 100 radios", results["restarted 1000"],
            results["restarted 100"], "MB", 10, 5)
    compare("Another radio's alert behind 500 repeats at a 50 ms round trip, against no repeats",
            results["repeats"], results["no repeats"], "ms", 3, 1.5)
    until_all_radios_have_all(1000)
