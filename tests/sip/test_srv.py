"""Finding the proxy by name (RFC 3263), with a name server in the test's own namespace."""

import sys

import pytest

from support.namespaces import Namespace
from support.programs import TESTS, Process, Server, Watch

RECORDS = [
    "mc.example=127.0.0.9", "plain.example=127.0.0.3", "a.mc.example=127.0.0.2",
    "b.mc.example=127.0.0.3", "_sip._udp.mc.example=30 5082 a.mc.example",
    "_sip._udp.mc.example=20 5081 b.mc.example", "_sip._udp.mc.example=10 5080 gone.mc.example",
    "_sip._tcp.mc.example=10 5083 a.mc.example", "_sip._tcp.mc.example=20 5084 b.mc.example"]


@pytest.mark.parametrize("proxy, listen", [
    ("sip:mc.example", "127.0.0.3:5081"), ("sip:mc.example;transport=tcp", "127.0.0.3:5084"),
    ("sip:mc.example:5090", "127.0.0.9:5090"), ("sip:plain.example", "127.0.0.3:5060")],
    ids=["by-priority", "next-record", "port-given", "no-records"])
def test_proxy_is_found(site, proxy, listen):
    host = Namespace(site)
    resolver = site.write("resolv.conf", "nameserver 127.0.0.1\n")
    host.run(f"mount --bind {resolver} /etc/resolv.conf")
    names = site.own(Process(*host.prefix, sys.executable, "-I", TESTS / "support/name_server.py",
                             *RECORDS))
    names.output.take("listening".__eq__, "start of the name server")
    site.own(Server(site.server_config(listen=listen), host.prefix))
    desk = site.own(Watch(site.config("desk1", None, proxy=proxy), host.prefix)).ready()
    assert [line["state"] for line in desk.events("link")] == ["connecting", "ready"]
