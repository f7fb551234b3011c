"""From one alert reaching the server to the last of its members having it."""

import resource
import select
import socket
import struct
import time

from bench.stage import AS_SHIPPED, compare, fresh_site, rounds, start_bare
from support import bodies
from support.programs import Server
from support.radio import Radio
from support.sip import Message, Peer, compose, token
from support.site import RAISE

SO_TIMESTAMPNS = 35


def answer(member, request, source):
    headers = [line for line in request.split(b"\r\n\r\n")[0].split(b"\r\n")
               if line.startswith((b"Via:", b"From:", b"To:", b"Call-ID:", b"CSeq:"))]
    member.sendto(b"\r\n".join([b"SIP/2.0 200 OK", *headers, b"", b""]), source)


class Members:
    """A socket each. The kernel stamps what arrives, so that reading it can wait."""

    def __init__(self, site, count):
        resource.setrlimit(resource.RLIMIT_NOFILE,
                           [resource.getrlimit(resource.RLIMIT_NOFILE)[1]] * 2)
        self.names = [f"member{n}" for n in range(count)]
        self.sockets = [site.own(socket.socket(type=socket.SOCK_DGRAM)) for _ in self.names]
        for member in self.sockets:
            member.bind(("127.0.0.1", 0))
            member.setsockopt(socket.SOL_SOCKET, SO_TIMESTAMPNS, 1)
            member.settimeout(20)
        self.ports = [member.getsockname()[1] for member in self.sockets]

    def register(self, server):
        for name, member, port in zip(self.names, self.sockets, self.ports):
            member.sendto(compose("REGISTER sip:mc.example SIP/2.0", {
                "Via": f"SIP/2.0/UDP 127.0.0.1:{port};branch=z9hG4bK{token()}",
                "From": f"<{bodies.uri(name)}>;tag=1", "To": f"<{bodies.uri(name)}>",
                "Call-ID": token(), "CSeq": "1 REGISTER", "Expires": 3600,
                "Contact": f"<sip:{name}@127.0.0.1:{port}>"}, None), ("127.0.0.1", server.port))
            assert member.recv(65535).startswith(b"SIP/2.0 200")
            answer(member, *member.recvfrom(65535))  # the location Configuration

    def time(self, send):
        """Milliseconds from the call to the last arrival. Answers them all."""
        start, last = time.time(), 0
        send()
        time.sleep(0.25)  # out of the sender's way, and short of its first retransmission
        for member in self.sockets:
            self.data, stamps, _, source = member.recvmsg(65535, 64)
            seconds, nanoseconds = struct.unpack("qq", stamps[0][2])
            last = max(last, seconds + nanoseconds / 1e9)
            assert b"alert-ind" in self.data
            answer(member, self.data, source)

        # Whatever was sent again before its answer came.
        leftovers = select.poll()
        for member in self.sockets:
            leftovers.register(member, select.POLLIN)
        by_number = {member.fileno(): member for member in self.sockets}
        while ready := leftovers.poll(700):
            for number, _ in ready:
                by_number[number].recv(65535)
        return (last - start) * 1000


def prepare_server(site, count):
    """Returns the members, and a function that times one alert to them."""
    members = Members(site, count)
    for name in [*members.names, "unit7"]:
        site.profile(name, [RAISE], groups=["north"], implicit=["north"])
    site.group("north", [*members.names, "unit7"])
    server = site.own(Server(site.server_config(), env=AS_SHIPPED))
    members.register(server)
    radio = site.own(Radio("unit7", server.port))
    assert radio.register().status == 200
    alert = bodies.join(bodies.info(request_uri=bodies.NORTH, alert=True, client_id="urn:uuid:1"),
                        bodies.location(60.17, 24.94))

    def measure():
        datagram = radio.build("MESSAGE", bodies.PSI, bodies.UNIT7, {"Accept-Contact": [
            "*;+g.3gpp.mcptt;require;explicit", f"*;{bodies.ICSI_TAG};require;explicit"]}, alert)
        return members.time(lambda: radio.send(datagram, ("127.0.0.1", server.port)))

    return members, measure


def prepare_bare(site, members):
    """It is handed the message that the last member had from the server."""
    port, peer = start_bare(site, *members.ports), site.own(Peer())
    sample = Message(members.data, None)
    names = {name for name, _ in sample.headers if name.startswith(("Accept-", "P-", "Tocsin-"))}

    def measure():
        datagram = peer.build("MESSAGE", bodies.PSI, bodies.PSI, {n: sample.all(n) for n in names},
                              (sample["Content-Type"], sample.body))
        return members.time(lambda: peer.send(datagram, ("127.0.0.1", port)))

    return measure


if __name__ == "__main__":
    with fresh_site() as folder:
        everybody, time_server = prepare_server(folder, 1000)
        time_server()
        time_bare = prepare_bare(folder, everybody)
        # Until each works in memory that its earlier transactions have given back.
        for _ in range(3):
            time_bare()
            time_server()
        times = rounds(lambda: {"server": time_server(), "bare": time_bare()})
    compare("One alert to the last of 1,000 members, against nta", times["server"], times["bare"],
            "ms", 2, 1.2)
