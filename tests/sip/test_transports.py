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
    assert "nothing was sent" in desk.request("raise")["reason"]


@pytest.mark.parametrize("fault, version", [
    ("chain", "TLSv1_3"), ("expired", "TLSv1_3"), ("name", "TLSv1_3"), (None, "TLSv1_3"),
    (None, "TLSv1_2")])
def test_second_connection_is_checked_too(site, cleanup, fault, version):
    """The first handshake only explains. The one that carries SIP must not lean on it."""
    authority, received = Authority(site, "authority"), Inbox()
    good = authority.issue("good")
    second = {"chain": lambda: Authority(site, "other").issue("good"), None: lambda: good,
              "expired": lambda: authority.issue("old", years=(2020, 2021)),
              "name": lambda: authority.issue("other", "DNS:other.example")}[fault]()
    listener = cleanup.enter_context(socket.create_server(("127.0.0.1", 0)))

    def serve():
        for certificate in good, second:
            context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
            context.minimum_version = context.maximum_version = ssl.TLSVersion[version]
            context.load_cert_chain(certificate)
            try:
                with context.wrap_socket(listener.accept()[0], server_side=True) as connection:
                    received.put((certificate, connection.recv(7)))
            except OSError:
                received.put((certificate, b""))

    threading.Thread(target=serve, daemon=True).start()
    site.watch("desk1", None, ca_file=authority.file,
               proxy=f"sips:127.0.0.1:{listener.getsockname()[1]}")
    data = [received.take(bool, "connection")[1] for _ in range(2)]
    assert data == [b"", b"" if fault else b"OPTIONS"]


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


def test_tls_reset_leaves_no_stale_contact(site):
    network = Network(site)
    splice = site.own(Splice(network.tls_port))
    desk = network.watch("desk1", "tls", port=splice.port, keep_alive=4).ready()
    splice.cut()
    desk.expect("link", state="lost")
    alert_and_cancel(desk.ready(), network.watch("unit7", "udp").ready())
