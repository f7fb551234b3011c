"""Lost links, new addresses, suspends and steps of the clock."""

import re
import socket
import threading
from datetime import datetime

import pytest

from support import bodies
from support.bodies import DESK, NORTH, PSI, UNIT7, UNIT8
from support.call import Call
from support.clock import Clock
from support.kamailio import PASSWORD
from support.namespaces import Air, Namespace
from support.programs import Server, Watch
from support.sip import Message, compose
from support.site import NAMES
from support.waiting import Inbox


def seconds(start, end):
    return (datetime.fromisoformat(end) - datetime.fromisoformat(start)).total_seconds()


@pytest.mark.parametrize("method", ["MESSAGE", "INVITE"])
def test_cancel_in_flight_fails_and_is_not_sent_again(site, mock, method):
    desk = site.watch("desk1", mock.port, keep_alive=2,
                      sections={"calls": {"emergency": "follow"}}).ready()
    if method == "INVITE":
        Call(mock, mock.client, PSI, DESK).invite(user=UNIT7, group=NORTH, emergency=True)
    mock.alert()
    mock.alert(user=UNIT8)
    desk.command(f"cancel {NORTH} {UNIT7} --end-emergency\ncancel {NORTH} {UNIT8}")
    mock.expect(method)
    mock.overrides["OPTIONS"] = lambda request: True
    for user in UNIT7, UNIT8:
        desk.expect("request", user=user, outcome="failed")

    # From here on even a retransmission would count. One is due within four seconds.
    mock.overrides.clear()
    desk.ready()
    mock.answers.clear()
    mock.requests.waiting.clear()
    for _ in range(5):
        mock.expect("OPTIONS")
    assert len(mock.received("MESSAGE") + mock.received("INVITE")) == 1
    assert desk.active() == [UNIT7, UNIT8]


def test_change_of_address(site):
    air = Air(site)
    centre, laptop = air.add_host(), air.add_host()
    site.write("passwords", "".join(f"{name}:{PASSWORD}\n" for name in NAMES))
    site.own(Server(site.server_config(listen="192.0.2.1:5060", passwords="passwords"),
                    centre.prefix))
    desk, radio = (site.own(Watch(site.config(name, None, proxy="sip:192.0.2.1", keep_alive=3,
                                              password=PASSWORD), host.prefix)).ready()
                   for name, host in [("desk1", laptop), ("unit7", centre)])

    laptop.run("ip address del 192.0.2.2/24 dev radio; ip address add 192.0.2.99/24 dev radio")
    radio.request("raise")
    desk.expect("link", state="lost")
    assert "deaf_since" in desk.expect("link", state="ready")
    desk.expect("alert", user=UNIT7)
    assert desk.request(f"cancel {NORTH} {UNIT7}")["outcome"] == "confirmed"


def test_cancel_stuck_in_a_dead_connection_is_thrown_away(site):
    host = Namespace(site)
    server = site.own(Server(site.server_config(listen="127.0.0.1:5060"), host.prefix))
    desk, radio = (site.own(Watch(site.config(name, None, keep_alive=3, proxy=proxy), host.prefix))
                   .ready() for name, proxy in [("desk1", "sip:127.0.0.1;transport=tcp"),
                                                ("unit7", "sip:127.0.0.1")])
    radio.request("raise")
    desk.expect("alert")
    host.run("nft 'add table inet t; add chain inet t c { type filter hook input priority 0; };"
             "add rule inet t c tcp dport 5060 drop'")
    assert desk.request(f"cancel {NORTH} {UNIT7}")["outcome"] == "failed"
    host.run("nft flush ruleset")
    desk.expect("alert-confirmed", user=UNIT7)
    assert not any("cancelled" in line for line in server.log.seen)


def test_resume_from_suspend(site, mock):
    clock = Clock(site)
    desk = site.own(Watch(site.config("desk1", mock.port, keep_alive=2), env=clock.env)).ready()
    mock.alert()
    clock.shift("slept", 3600)
    assert "suspended" in desk.expect("link", state="lost")["reason"]
    ready = desk.expect("link", state="ready")
    assert seconds(ready["deaf_since"], ready["time"]) >= 3600
    assert "unconfirmed_since" in desk.alerts()[0]


@pytest.mark.parametrize("step", [-86400, 86400 * 365 * 20])
def test_step_of_the_wall_clock(site, mock, step):
    clock = Clock(site)
    desk = site.own(Watch(site.config("desk1", mock.port), env=clock.env)).ready()
    mock.alert(user=UNIT8)
    desk.command(f"cancel {NORTH} {UNIT8}")
    mock.expect("MESSAGE")
    clock.shift("wall", step)
    mock.alert(user=UNIT7)
    first, second = desk.alerts()
    assert (first["user"], second["user"]) == (UNIT8, UNIT7)
    assert seconds(first["time"], second["time"]) == pytest.approx(step, abs=600)

    # The transaction neither times out nor stops being retransmitted.
    for _ in range(2):
        mock.answers.clear()
        request = mock.expect("MESSAGE")
    mock.reply(request, 200)
    mock.receipt(alert=False, alert_rcvd=True)
    desk.expect("request", outcome="confirmed")
    assert [line["state"] for line in desk.events("link")] == ["connecting", "ready"]


def test_step_of_the_servers_clock(site):
    clock = Clock(site)
    server = site.own(Server(site.server_config(tng2=600), env=clock.env))
    desk, radio = (site.radio(name, server).sign_on(NORTH) for name in ["desk1", "unit7"])
    radio.ask(emergency=True)
    desk.hear()
    clock.shift("wall", 86400)
    radio.ask(emergency=True, alert=True)
    assert desk.hear()["alert"] is True
    radio.ask(alert=False)
    assert desk.hear() == {"user": UNIT7, "group": NORTH, "alert": False}


def serve_tcp(cleanup, answer):
    """Answers each request, and closes the connection after a refusal."""
    listener, requests = cleanup.enter_context(socket.create_server(("127.0.0.1", 0))), Inbox()

    def serve():
        while True:
            with listener.accept()[0] as connection, connection.makefile("rb") as stream:
                while head := b"".join(iter(stream.readline, b"\r\n")):
                    length = int(re.search(rb"Content-Length: (\d+)", head)[1])
                    request = Message(head + b"\r\n" + stream.read(length), None)
                    status, headers = answer(request)
                    copied = {n: request.all(n) for n in ["Via", "From", "To", "Call-ID", "CSeq"]}
                    connection.sendall(compose(f"SIP/2.0 {status} Phrase", copied | headers, None))
                    requests.put(request)
                    if status >= 400:
                        break

    threading.Thread(target=serve, daemon=True).start()
    return f"sip:127.0.0.1:{listener.getsockname()[1]};transport=tcp", requests


def test_refusal_and_close_backs_off(site, cleanup):
    proxy, requests = serve_tcp(cleanup, lambda request: (403, {}))
    site.watch("desk1", None, proxy=proxy)
    times = [requests.take(bool, "REGISTER").time for _ in range(4)]
    assert all(b - a > least for a, b, least in zip(times, times[1:], [0.3, 0.7, 1.4]))


def test_shorter_expiry_counts_over_tcp(site, cleanup):
    proxy, requests = serve_tcp(cleanup, lambda request: (
        200, {"Contact": request["Contact"] + ";expires=2"} if request["Contact"] else {}))
    site.watch("desk1", None, proxy=proxy)
    registers = [requests.take(lambda r: r.method == "REGISTER", "REGISTER") for _ in range(3)]
    assert len({request["Call-ID"] for request in registers}) == 1


def test_large_request_stays_on_udp(site, mock):
    desk = site.watch("desk1", mock.port, position="60.17, 24.94").ready()
    desk.command("raise")
    request = mock.expect("MESSAGE")
    assert len(request.data) > 1300 and bodies.LOCATION in request.parts
