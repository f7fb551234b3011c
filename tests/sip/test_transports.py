"""UDP, TCP and TLS over IPv4 and IPv6, with real Kamailio as the proxy."""

import signal
import socket
import ssl
import threading

import pytest

from support.bodies import NORTH, UNIT7
from support.certificates import Authority
from support.kamailio import PASSWORD, Kamailio
from support.programs import run
from support.sip import free_port
from support.waiting import Inbox


class Network:
    def __init__(self, site, host="127.0.0.1", certificate=None, client_ca=False):
        try:
            self.port, self.tls_port = free_port(host), free_port(host)
        except OSError:
            pytest.skip(f"{host} is not available")
        self.site, self.host = site, host
        self.literal = f"[{host}]" if ":" in host else host
        self.authority = Authority(site, "authority")
        self.server = site.server(listen=f"{self.literal}:0", core=f"{self.literal}:{self.port}")
        issued = (certificate or (lambda authority: authority.issue("proxy")))(self.authority)
        self.defines = {"LISTEN_TLS": f"tls:{self.literal}:{self.tls_port}",
                        "TLS_CERTIFICATE": f'"{issued}"'}
        if client_ca:
            self.defines["TLS_CLIENT_CA"] = f'"{self.authority.file}"'
        self.start_core()

    def start_core(self):
        self.core = Kamailio(self.site, self.server.port, self.port, self.defines, self.host)

    def settings(self, transport, host=None, port=None):
        port = port or (self.tls_port if transport == "tls" else self.port)
        return {"proxy": f"sip:{host or self.literal}:{port};transport={transport}",
                "password": PASSWORD, "ca_file": self.authority.file, "position": "60.17, 24.94"}

    def watch(self, name, transport, host=None, port=None, **more):
        return self.site.watch(name, None, **self.settings(transport, host, port) | more)


def alert_and_cancel(desk, radio):
    assert radio.request("raise")["outcome"] == "confirmed"
    assert "lat" in desk.expect("alert", user=UNIT7)
    assert desk.request(f"cancel {NORTH} {UNIT7}")["outcome"] == "confirmed"
    radio.expect("own-alert", state=1)


@pytest.mark.parametrize("host", ["127.0.0.1", "::1"])
@pytest.mark.parametrize("transport", ["udp", "tcp", "tls"])
def test_each_transport(site, transport, host):
    network = Network(site, host)
    desk, radio = (network.watch(name, transport).ready() for name in ["desk1", "unit7"])
    alert_and_cancel(desk, radio)
    assert f"SIP/2.0/{transport.upper()}".encode() in site.records("alert")[0]["raw"]

    assert radio.request(f"call {NORTH} --emergency")["outcome"] == "confirmed"
    desk.expect("group-state", emergency=True)
    assert radio.request(f"end-emergency {NORTH}")["outcome"] == "confirmed"


def test_tls_by_host_name(site):
    network = Network(site, certificate=lambda authority: authority.issue("p", "DNS:localhost"))
    network.watch("desk1", "tls", "localhost").ready()


@pytest.mark.parametrize("fault, words", [
    ("chain", "is not trusted"), ("expired", "has expired"), ("early", "not valid yet"),
    ("name", "another name than “127.0.0.1”")])
def test_wrong_certificate_gives_no_connection(site, fault, words):
    network = Network(site, certificate={
        "chain": lambda authority: Authority(site, "other").issue("proxy"),
        "expired": lambda authority: authority.issue("proxy", years=(2020, 2021)),
        "early": lambda authority: authority.issue("proxy", years=(2098, 2099)),
        "name": lambda authority: authority.issue("proxy", "DNS:other.example,IP:192.0.2.1"),
    }[fault])
    desk = network.watch("desk1", "tls")
    assert words in desk.expect("link", state="lost")["reason"]
    desk.command("raise")
    assert "nothing was sent" in desk.expect("own-alert", retrying=True)["reason"]


def serve_tls(cleanup, certificate, version="TLSv1_3", client_ca=None):
    """OpenSSL as the proxy. For each connection it tells the server name and the first bytes."""
    listener, received = cleanup.enter_context(socket.create_server(("127.0.0.1", 0))), Inbox()
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.minimum_version = context.maximum_version = ssl.TLSVersion[version]
    context.load_cert_chain(certificate)
    context.sni_callback = lambda connection, name, context: setattr(connection, "name", name)
    if client_ca:
        context.verify_mode = ssl.CERT_REQUIRED
        context.load_verify_locations(client_ca)

    def serve():
        try:
            connection = cleanup.enter_context(
                context.wrap_socket(listener.accept()[0], server_side=True))
            received.put((connection.name, connection.recv(4096)))
        except OSError:
            received.put((None, b""))

    threading.Thread(target=serve, daemon=True).start()
    return listener.getsockname()[1], lambda: received.take(bool, "connection")


@pytest.mark.parametrize("version", ["TLSv1_2", "TLSv1_3"])
def test_one_handshake_with_server_name_and_whole_chain(site, cleanup, authority, version):
    client = Authority(site, "intermediate", authority).issue("desk")
    port, connection = serve_tls(cleanup, authority.issue("proxy"), version, authority.file)
    site.watch("desk1", None, ca_file=authority.file, certificate_file=client,
               proxy=f"sips:localhost:{port}")
    name, data = connection()
    assert name == "localhost" and data.startswith(b"REGISTER ")
    assert b"Via: SIP/2.0/TLS 127.0.0.1:" in data and b";transport=tls>" in data


@pytest.mark.parametrize("names, years, is_good", [
    ("URI:sip:localhost", (2020, 2099), True),
    ("DNS:other.example,URI:sip:other.example,URI:SIP:LocalHost", (2020, 2099), True),
    ("URI:sip:localhost", (2020, 2021), False),
    ("URI:sip:user@localhost,URI:sip:localhost.example,URI:https://localhost,email:sip:localhost",
     (2020, 2099), False)])
def test_certificate_with_a_sip_uri(site, cleanup, authority, names, years, is_good):
    port, connection = serve_tls(cleanup, authority.issue("proxy", names, years))
    desk = site.watch("desk1", None, ca_file=authority.file, proxy=f"sips:localhost:{port}")
    assert connection()[1][:8] == (b"REGISTER" if is_good else b"")
    assert is_good or desk.expect("link", state="lost")["code"] == "no-connection"


def test_sip_uri_does_not_stand_in_for_trust(site, cleanup, authority):
    port, connection = serve_tls(cleanup, Authority(site, "other").issue("p", "URI:sip:localhost"))
    site.watch("desk1", None, ca_file=authority.file, proxy=f"sips:localhost:{port}")
    assert connection() == (None, b"")


def test_client_certificate(site):
    network = Network(site, client_ca=True)
    for name, certificate in ("desk2", None), ("unit8", Authority(site, "other").issue("desk")):
        refused = network.watch(name, "tls", certificate_file=certificate)
        assert "certificate" in refused.expect("link", state="lost")["reason"]
    network.watch("desk1", "tls", certificate_file=network.authority.issue("desk")).ready()


@pytest.mark.parametrize("settings, words", [
    ({"proxy": "sips:127.0.0.1 sip:127.0.0.1"}, "tls for all or for none"),
    ({"ca_file": "groups/north.xml"}, "PEM file of certificates"),
    ({"certificate_file": "authority/ca.crt"}, "its unencrypted key")])
def test_bad_tls_configuration(site, settings, words):
    Authority(site, "authority")
    result = run("tocsin-cli", "--config", site.config("desk1", 9, **settings), "watch")
    assert result.returncode == 2 and words in result.stderr


@pytest.mark.parametrize("transport", ["udp", "tcp", "tls"])
def test_core_restarts(site, transport):
    network = Network(site)
    desk = network.watch("desk1", transport, keep_alive=4).ready()
    network.core.close()
    network.start_core()
    desk.expect("link", state="lost")
    assert "deaf_since" in desk.expect("link", state="ready")
    alert_and_cancel(desk, network.watch("unit7", "udp").ready())


def test_frozen_core_is_found_by_default_and_the_next_takes_over(site):
    first, second = free_port(), free_port()
    server = site.server(core=f"127.0.0.1:{first} 127.0.0.1:{second}")
    cores = [Kamailio(site, server.port, port) for port in (first, second)]
    desk = site.watch("desk1", None, password=PASSWORD, proxy=" ".join(
        f"sip:127.0.0.1:{core.port};transport=tcp" for core in cores)).ready()
    cores[0].signal_all(signal.SIGSTOP)
    radio = site.watch("unit7", second, password=PASSWORD).ready()
    radio.request("raise")

    lost = desk.expect("link", state="lost")
    assert desk.expect("link", state="ready")["deaf_since"] < radio.events("request")[0]["time"]
    assert f"No answer from 127.0.0.1:{first}" in lost["reason"]
    desk.expect("alert", user=UNIT7)


class Splice:
    """Passes TCP connections on, until they are cut."""

    def __init__(self, port):
        self.listener, self.sockets = socket.create_server(("127.0.0.1", 0)), []
        self.port = self.listener.getsockname()[1]
        self.spawn(self.accept, port)

    @staticmethod
    def spawn(function, *arguments):
        def quietly():
            try:
                function(*arguments)
            except OSError:
                pass
        threading.Thread(target=quietly, daemon=True).start()

    def accept(self, port):
        while True:
            pair = [self.listener.accept()[0], socket.create_connection(("127.0.0.1", port))]
            self.sockets += pair
            self.spawn(self.copy, *pair)
            self.spawn(self.copy, *reversed(pair))

    @staticmethod
    def copy(source, sink):
        while data := source.recv(65536):
            sink.sendall(data)
        sink.shutdown(socket.SHUT_WR)

    def cut(self):
        sockets, self.sockets = self.sockets, []
        for end in sockets:
            self.spawn(end.shutdown, socket.SHUT_RDWR)

    def close(self):
        self.cut()
        self.listener.close()


@pytest.mark.parametrize("transport", ["tcp", "tls"])
def test_closed_connection_is_noticed_without_keep_alives(site, transport):
    network = Network(site)
    splice = site.own(Splice(network.tls_port if transport == "tls" else network.port))
    desk = network.watch("desk1", transport, port=splice.port, keep_alive=0).ready()
    splice.cut()
    desk.expect("link", state="lost")
    alert_and_cancel(desk.ready(), network.watch("unit7", "udp").ready())
