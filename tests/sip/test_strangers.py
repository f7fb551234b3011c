"""Whatever strangers send, they cost a desk or a server a bounded amount."""

import os
import re
import resource
import select
import socket
import sys
from pathlib import Path

import pytest

from support import bodies
from support.bodies import DESK, NORTH, PSI, UNIT7
from support.namespaces import Namespace
from support.programs import Server
from support.sip import over_tcp
from support.waiting import DEADLINE, eventually

STRANGER = "127.0.0.2"
MOST_STRANGERS = 128


def descriptors(program):
    return len(os.listdir(f"/proc/{program.popen.pid}/fd"))


def resident_mib(program):
    status = Path(f"/proc/{program.popen.pid}/status").read_text()
    return int(re.search(r"VmRSS:\s*(\d+)", status)[1]) // 1024


def connect(site, address, count, host=STRANGER):
    hard = resource.getrlimit(resource.RLIMIT_NOFILE)[1]
    resource.setrlimit(resource.RLIMIT_NOFILE, (hard, hard))
    return [site.own(socket.create_connection(address, DEADLINE, (host, 0))) for _ in range(count)]


def count_open(connections):
    poll = select.poll()
    for connection in connections:
        poll.register(connection, select.POLLRDHUP)
    return len(connections) - len(poll.poll(0))


def test_desk_keeps_few_connections_of_strangers(site, desk, mock):
    before = descriptors(desk)
    connections = connect(site, mock.client, 600)
    alert = mock.build("MESSAGE", DESK, PSI, body=bodies.info(user=UNIT7, group=NORTH, alert=True))
    assert over_tcp(alert, mock.client).status == 200
    desk.expect("alert", user=UNIT7)
    eventually(lambda: count_open(connections) <= MOST_STRANGERS, "closing")
    assert descriptors(desk) <= before + MOST_STRANGERS + 1


def test_server_near_its_descriptor_limit_serves_its_users(site):
    site.write("passwords", "desk1:a\ndesk2:b\nunit7:c\n")
    server = site.own(Server(site.server_config(passwords="passwords"), ["prlimit", "-n64"]))
    proxy = f"sip:127.0.0.1:{server.port};transport=tcp"
    early = site.watch("desk1", None, proxy=proxy, password="a").ready()
    for connection in connect(site, ("127.0.0.1", server.port), 200, "127.0.0.1")[::2]:
        connection.send(b"REGISTER sip:mc.example SIP/2.0\r\n")

    late = site.watch("desk2", None, proxy=proxy, password="b").ready()
    site.write("passwords", "desk1:a\ndesk2:b\nunit7:new\n")
    server.reload()
    radio = site.radio("unit7", server, password="new")
    server.said("reloaded")
    radio.sign_on().ask(alert=True)
    for desk in early, late:
        desk.expect("alert", user=UNIT7)
    assert [line["state"] for line in early.events("link")] == ["connecting", "ready"]


def test_server_that_listens_on_every_address(site):
    host = Namespace(site)
    host.run("ip address add 192.0.2.1/32 dev lo")
    site.own(Server(site.server_config(listen="0.0.0.0:5060", core="127.0.0.1:9"), host.prefix))
    for address in "127.0.0.1", "192.0.2.1":
        assert host.run(f"""{sys.executable} -c 'import socket
connections = [socket.create_connection(("{address}", 5060), {DEADLINE}) for _ in range(300)]
print(connections[0].recv(1))'""") == "b''\n"


def test_idle_connection_is_closed_unless_its_device_has_signed_on(site):
    server = site.server()
    desk = site.watch("desk1", None, keep_alive=0,
                      proxy=f"sip:127.0.0.1:{server.port};transport=tcp").ready()
    idle, = connect(site, ("127.0.0.1", server.port), 1)
    idle.settimeout(32 + DEADLINE)
    assert idle.recv(1) == b""
    site.radio("unit7", server).sign_on().ask(alert=True)
    desk.expect("alert", user=UNIT7)
    assert [line["state"] for line in desk.events("link")] == ["connecting", "ready"]


def test_stranger_who_reads_no_answers_is_cut_off(site, desk, mock):
    connection, = connect(site, mock.client, 1)
    with pytest.raises(ConnectionError):
        for _ in range(900):
            connection.sendall(mock.build("OPTIONS", DESK, PSI, {"Call-ID": "x" * 60000})
                               .replace(b"/UDP", b"/TCP"))
    mock.alert()


@pytest.mark.parametrize("method, bulk", [
    ("OPTIONS", "Subject"), ("INVITE", "Subject"), ("MESSAGE", "Call-ID")])
@pytest.mark.parametrize("victim", ["desk", "server"])
def test_refused_requests_are_not_kept(site, mock, victim, method, bulk):
    if victim == "desk":
        program, address = site.watch("desk1", mock.port).ready(), mock.client
    else:
        program = site.server(core="127.0.0.1:9")
        address = "127.0.0.1", program.port
    stranger = site.own(socket.socket(type=socket.SOCK_DGRAM))
    stranger.bind((STRANGER, 0))
    stranger.settimeout(DEADLINE)

    def flood(count):
        for _ in range(count):
            request = mock.build(method, PSI, UNIT7, {bulk: "x" * 60000})
            stranger.sendto(request, address)
            while b"CSeq: %d " % mock.cseq not in stranger.recv(65535):
                pass
        return resident_mib(program)

    # The first round fills whatever is bounded, such as a sanitizer's quarantine.
    before = flood(600)
    assert flood(600) - before < 12
