"""What an IMS core expects of a client, with the test playing the core."""

import hashlib
import re
import socket
import threading

import pytest

from support.bodies import DESK, NORTH, PSI, SOUTH
from support.mock_server import MockServer
from support.programs import run
from support.sip import Message, compose, free_port
from support.waiting import DEADLINE


def fields(header):
    return {name: value.strip('"') for name, value in re.findall(r'(\w+)=("[^"]*"|[^, ]*)', header)}


def accept_with(mock, headers):
    def override(request):
        mock.client = request.source
        mock.reply(request, 200, headers)
        return True
    mock.overrides["REGISTER"] = override


def challenge_with(mock, method, *challenges):
    def override(request):
        if not request.answer("Authorization"):
            mock.reply(request, 401, {"WWW-Authenticate": [
                f'Digest realm="mc.example", nonce="n{n}", opaque="o", {challenge}'
                for n, challenge in enumerate(challenges)]})
        return not request.answer("Authorization")
    mock.overrides[method] = override


def test_first_register(site, mock):
    site.watch("desk1", mock.port, username="001010000000001@mc.example", password="x").ready()
    register = mock.expect("REGISTER")
    assert fields(register["Authorization"]) == {
        "username": "001010000000001@mc.example", "realm": "mc.example", "uri": "sip:mc.example",
        "nonce": "", "response": ""}
    assert register["Supported"] == "path, outbound" and ";reg-id=1" in register["Contact"]


def test_outbound_when_agreed(site, mock):
    accept_with(mock, {"Require": "outbound"})
    site.watch("desk1", mock.port).ready()
    assert ";ob>" in mock.expect("SUBSCRIBE")["Contact"]


def test_proxy_that_lacks_outbound(site, mock):
    mock.overrides["REGISTER"] = lambda r: "reg-id" in r["Contact"] and not mock.reply(r, 439)
    desk = site.watch("desk1", mock.port).ready()
    assert [r["Supported"] for r in mock.received("REGISTER")] == ["path, outbound", "path"]
    assert [line["state"] for line in desk.events("link")] == ["connecting", "ready"]


def test_service_route_is_followed_outside_dialogs(site, mock):
    def routes(request):
        return re.findall("<(.*?)>", ",".join(request.all("Route")))

    mock.expires = {"SUBSCRIBE": 2}
    accept_with(mock, {"Expires": 2, "Service-Route": [
        "<sip:orig@s1.example;lr>, <sip:s2.example;lr>", "<sip:s3.example;lr>"]})
    desk = site.watch("desk1", mock.port).ready()
    desk.command("raise")
    for method in "OPTIONS", "SUBSCRIBE", "PUBLISH", "MESSAGE":
        assert routes(mock.expect(method)) == [
            f"sip:{mock.address};transport=udp;lr", "sip:orig@s1.example;lr", "sip:s2.example;lr",
            "sip:s3.example;lr"]
    assert [routes(mock.expect(method)) for method in ["SUBSCRIBE", "REGISTER", "REGISTER"]] == [
        [], [], []]


@pytest.mark.parametrize("challenges, algorithm, qop", [
    (['algorithm=MD5, qop="auth"', 'algorithm=SHA-256, qop="auth-int, auth"'], "SHA-256", "auth"),
    (['algorithm=AKAv1-MD5, qop="auth"', 'algorithm=SHA-512-256', 'qop="auth"'], "MD5", "auth"),
    (['algorithm="sha-256-sess", qop="auth-int"'], "SHA-256-sess", "auth-int"),
    (["stale=false"], "MD5", None)])
def test_best_challenge_is_answered(site, mock, challenges, algorithm, qop):
    def digest(*parts):
        return hashlib.new("md5" if "MD5" in algorithm else "sha256",
                           ":".join(parts).encode()).hexdigest()

    challenge_with(mock, "PUBLISH", *challenges)
    site.watch("desk1", mock.port, password="secret").ready()
    request = mock.expect("PUBLISH", lambda r: r["Authorization"])
    got = fields(request["Authorization"])
    nonce = f"n{len(challenges) - 1}"
    assert (got["algorithm"], got.get("qop"), got["nonce"], got["opaque"]) == (
        algorithm, qop, nonce, "o")

    a1 = digest("desk1", "mc.example", "secret")
    a1 = digest(a1, nonce, got["cnonce"]) if "sess" in algorithm else a1
    a2 = digest("PUBLISH", PSI, *[digest(request.body.decode())] * (qop == "auth-int"))
    protection = ["00000001", got["cnonce"], qop] if qop else []
    assert got["response"] == digest(a1, nonce, *protection, a2)


def forget_nonces(mock, method, status, count):
    """As Kamailio can, it meets `count` right answers with a fresh challenge that is not stale."""
    ask, answer = {401: ("WWW-Authenticate", "Authorization"),
                   407: ("Proxy-Authenticate", "Proxy-Authorization")}[status]

    def override(request):
        answered = int(fields(request[answer])["nonce"]) if request.answer(answer) else 0
        if answered <= count:
            mock.reply(request, status, {ask: f'Digest realm="mc.example", nonce="{answered + 1}"'})
        return answered <= count
    mock.overrides[method] = override


@pytest.mark.parametrize("method, status", [("REGISTER", 401), ("PUBLISH", 407)])
def test_fresh_challenge_is_answered(site, mock, method, status):
    forget_nonces(mock, method, status, 1)
    desk = site.watch("desk1", mock.port, password="secret").ready()
    assert [line["state"] for line in desk.events("link")] == ["connecting", "ready"]


def test_password_is_tried_only_twice(site, mock):
    forget_nonces(mock, "REGISTER", 401, 2)
    desk = site.watch("desk1", mock.port, password="wrong")
    assert "(401)" in desk.expect("link", state="lost")["reason"]
    assert [fields(mock.expect("REGISTER")["Authorization"])["nonce"] for _ in range(4)] == [
        "", "1", "2", ""]


def test_algorithm_that_we_lack_is_named(site, mock):
    challenge_with(mock, "REGISTER", "algorithm=AKAv1-MD5")
    desk = site.watch("desk1", mock.port, password="secret")
    assert "“AKAv1-MD5”" in desk.expect("link", state="lost")["reason"]
    assert not any(request.answer("Authorization") for request in mock.requests.seen)


@pytest.mark.parametrize("provisional", [True, False])
def test_slow_registrar(site, mock, provisional):
    def override(request):
        mock.client = request.source
        if provisional:
            mock.reply(request, 100)
        elif not mock.received("REGISTER"):
            return True  # An answer just after the desk gives up would race with its timer.
        answer = threading.Timer(6, mock.reply, [request, 200])
        site.cleanup.callback(answer.cancel)
        answer.start()
        return True

    mock.overrides["REGISTER"] = override
    site.watch("desk1", mock.port).ready()
    assert len(mock.received("REGISTER")) == (1 if provisional else 2)
    mock.overrides.clear()


@pytest.mark.parametrize("status", [200, 403, 489])
def test_settings_are_published_without_a_token(site, mock, status):
    mock.extra_statuses["poc-settings"] = status
    desk = site.watch("desk1", mock.port).ready()
    publish = mock.extras.take(lambda r: r.method == "PUBLISH", "PUBLISH")
    assert publish.info == {"request_uri": DESK, "client_id": mock.client_id}
    assert mock.client_id in publish.parts["application/poc-settings+xml"]
    assert [line["state"] for line in desk.events("link")] == ["connecting", "ready"]


def test_large_request_is_tried_over_tcp_when_udp_brings_no_answer(site):
    port = free_port()
    mock = site.own(MockServer("127.0.0.1", port))
    listener = site.own(socket.create_server(("127.0.0.1", port)))
    listener.settimeout(DEADLINE)
    desk = site.watch("desk1", port, position="60.17, 24.94").ready()
    desk.command("raise")
    datagram = mock.expect("MESSAGE")

    connection = site.own(listener.accept()[0])
    data = connection.recv(len(datagram.data), socket.MSG_WAITALL)
    assert data == datagram.data.replace(b"SIP/2.0/UDP", b"SIP/2.0/TCP")
    request = Message(data, None)
    copied = {name: request[name] for name in ["Via", "From", "To", "Call-ID", "CSeq"]}
    copied["Via"] = copied["Via"].replace(";rport", f";rport={connection.getpeername()[1]}")
    connection.sendall(compose("SIP/2.0 200 OK", copied, None))
    mock.receipt(alert=True, alert_rcvd=True)
    desk.expect("request", command="raise", outcome="confirmed")
    assert [line["state"] for line in desk.events("link")] == ["connecting", "ready"]


def test_notify_that_requires_an_unknown_extension(desk, mock):
    def notify(require):
        return mock.send(mock.build("NOTIFY", DESK, PSI, {"Event": "presence", "Require": require}),
                         mock.client)()

    response = notify("timer, foo, bar")
    assert response.status == 420
    assert re.findall(r"\w+", " ".join(response.all("Unsupported"))) == ["foo", "bar"]
    assert notify("timer").status == 481


@pytest.mark.parametrize("withheld, dialect, is_suggested", [
    ({NORTH, SOUTH}, "standard", True), ({NORTH, SOUTH}, "bare", False),
    ({NORTH}, "standard", False)])
def test_check_suggests_the_bare_dialect(site, mock, withheld, dialect, is_suggested):
    mock.withheld = withheld
    config = site.config("desk1", mock.port, dialect=dialect)
    result = run("tocsin-cli", "--config", config, "check")
    assert result.returncode == 1 and ("dialect=bare" in result.stdout) == is_suggested
