"""12.2 between real processes. All multicast stays in namespaces that the test has made."""

import signal

import pytest

from support.bodies import DESK, NORTH, PSI, UNIT7, UNIT8
from support.namespaces import Scene
from support.programs import Server, Watch, run
from support.site import RAISE
from support.waiting import eventually


def multicast(host, *datagrams):
    host.run("python3 - <<EOF\nimport socket\ns = socket.socket(type=socket.SOCK_DGRAM)\n"
             "s.setsockopt(socket.SOL_SOCKET, socket.SO_BINDTODEVICE, b'radio')\n"
             f"for d in {[d.hex() for d in datagrams]}:\n"
             "    s.sendto(bytes.fromhex(d), ('239.8.8.9', 8809))\nEOF")


def monp(kind, *values):
    return bytes([kind]) + b"".join(len(v).to_bytes(2, "big") + v.encode() for v in values)


@pytest.mark.parametrize("address", ["239.8.8.9", "ff15::8809"])
def test_three_radios_converge(site, address):
    scene = Scene(site, address)
    desk, unit7, unit8 = (scene.radio(name).ready() for name in ["desk1", "unit7", "unit8"])
    desk.host.run("nft 'add table inet t;"
                  "add chain inet t c { type filter hook input priority 0; };"
                  "add rule inet t c udp dport 8809 ip ttl != 255 drop;"
                  "add rule inet t c udp dport 8809 ip6 hoplimit != 255 drop'")

    unit7.command("position -33.4489 -70.6693 20")
    assert unit7.request("raise")["outcome"] == "confirmed"
    unit7.expect("own-alert", state=3, emergency=True)
    for other in desk, unit8:
        other.expect("alert", group=NORTH, user=UNIT7, via="off-network", unauthenticated=True,
                     org="Süd Rescue", lat=-33.4489, lon=-70.6693, accuracy_m=20)
    desk.command(f"ack {NORTH} {UNIT7}")
    unit7.command("position -33.5 -70.7")
    desk.expect("position", user=UNIT7, lat=-33.5)
    assert [(a["acknowledged"], a.get("repeats")) for a in desk.alerts()] == [(True, None)]

    refusal = desk.request(f"cancel {NORTH} {UNIT7}")
    assert refusal["outcome"] == "not-authorised" and "Only its sender" in refusal["reason"]
    assert unit7.request(f"cancel {NORTH} {UNIT7}")["outcome"] == "confirmed"
    unit7.expect("own-alert", state=1, emergency=False)
    for other in desk, unit8:
        other.expect("alert-ended", user=UNIT7, by=UNIT7)

    unit8.request("raise")
    desk.expect("alert", user=UNIT8)
    unit7.expect("alert", user=UNIT8)
    unit8.kill()
    for other in desk, unit7:
        other.expect("contact-lost", group=NORTH, user=UNIT8)
        assert [(a["user"], a["contact_lost"]) for a in other.alerts()] == [(UNIT8, True)]

    # The radio comes back, still in its emergency.
    site.own(Watch(unit8.config, unit8.host.prefix))
    desk.expect("alert", user=UNIT8, repeats=1)


def test_three_radios_converge_with_loss(site):
    scene = Scene(site)
    radios = desk, unit7, unit8 = [scene.radio(name, tfe1=4)
                                   for name in ["desk1", "unit7", "unit8"]]
    for radio in radios:
        radio.host.run("nft 'add table inet t;"
                       "add chain inet t c { type filter hook input priority 0; };"
                       "add rule inet t c udp dport 8809 numgen random mod 100 < 30 drop'")

    def settles(observer, user):
        """A CANCEL goes out once, so where it is lost the alert ends as "contact lost"."""
        eventually(lambda: all(a.get("contact_lost") for a in observer.alerts()
                               if a["user"] == user), f"end of {user}")

    unit7.command("raise")
    unit8.command("raise")
    for observer, user in (desk, UNIT7), (desk, UNIT8), (unit8, UNIT7), (unit7, UNIT8):
        observer.expect("alert", user=user)
    unit7.command(f"cancel {NORTH} {UNIT7}")
    settles(desk, UNIT7)
    settles(unit8, UNIT7)
    unit8.kill()
    for observer in desk, unit7:
        settles(observer, UNIT8)
        assert UNIT8 in observer.active()


def start_online(scene, *names):
    """Radios that share a host with their server."""
    host, online = scene.start_server()
    return [scene.radio(name, host, **online).ready() for name in names]


def test_heard_both_ways(site):
    scene = Scene(site)
    desk, unit = start_online(scene, "desk1", "unit7")

    assert unit.request("raise")["status"] == 200
    ids = {desk.expect("alert", via=via)["id"] for via in ["message", "off-network"]}
    assert len(ids) == 1 and "repeats" not in desk.alerts()[0]

    multicast(scene.air.add_host(), monp(0x13, NORTH, UNIT7, UNIT7))
    desk.expect("alert", via="off-network")  # its next refresh
    unit.kill()
    desk.expect("contact-lost", user=UNIT7)
    assert [a.get("contact_lost") for a in desk.alerts()] == [None]
    assert not desk.events("alert-ended")

    unit = site.own(Watch(unit.config, unit.host.prefix)).ready()
    assert desk.request(f"cancel {NORTH} {UNIT7}")["outcome"] == "confirmed"
    unit.expect("alert-ended", user=UNIT7, by=DESK)
    unit.expect("own-alert", state=1, emergency=False)


@pytest.mark.parametrize("acknowledged, outcome", [(False, "confirmed"), (True, "failed")])
def test_cancel_meets_the_off_network_twin(site, acknowledged, outcome):
    """While the card rings it is the same press. Afterwards it may be a new one."""
    scene = Scene(site)
    desk, unit = start_online(scene, "desk1", "unit7")
    unit.request("raise")
    desk.expect("alert", via="off-network")
    unit.kill()
    desk.expect("contact-lost", user=UNIT7)
    if acknowledged:
        desk.command(f"ack {NORTH} {UNIT7}")
        desk.expect("acknowledged", user=UNIT7)

    # The command is read after the datagram, and before its commit.
    with site.journal() as journal:
        journal.execute("BEGIN IMMEDIATE")
        desk.popen.send_signal(signal.SIGSTOP)
        multicast(desk.host, monp(0x11, NORTH, UNIT7, "Org"))
        desk.command(f"status\ncancel {NORTH} {UNIT7}")
        desk.popen.send_signal(signal.SIGCONT)
        assert desk.expect("request", command="cancel")["outcome"] == outcome


def test_alert_raised_without_a_server_reaches_it_later(site):
    scene = Scene(site)
    host = scene.air.add_host()
    desk = scene.radio("desk1", tfe1=30).ready()
    radio = scene.radio("unit7", host, psi=PSI, proxy="sip:127.0.0.1:5060")
    radio.expect("link", state="lost")
    assert radio.request("raise")["outcome"] == "confirmed"
    site.own(Server(site.server_config(listen="127.0.0.1:5060"), host.prefix)).said(
        f"{UNIT7} raised an alert")

    # Closed while it is still heard, it rings again.
    first = desk.expect("alert", user=UNIT7)
    desk.command(f"close {NORTH} {UNIT7} gone")
    assert desk.expect("alert", user=UNIT7, acknowledged=False)["id"] > first["id"]


def test_bad_datagrams_are_counted(site):
    scene = Scene(site)
    desk = scene.radio("desk1")
    alert = monp(0x11, NORTH, UNIT7, "Org")
    multicast(scene.air.add_host(), b"", alert[:-1], b"\x01" + alert[1:],
              monp(0x11, "sip:other@h", UNIT7, ""), monp(0x11, NORTH, DESK, ""),
              alert + b"\x78\x00\x09short")
    assert "unreadable" in desk.expect("alert", user=UNIT7)["no_position"]
    desk.command("status")
    status = desk.expect("status", datagrams_truncated=2, datagrams_foreign=2, active=1)
    assert status["datagrams_echoed"] >= 1


def test_rights_and_a_lost_interface(site):
    site.profile("unit7", [RAISE])
    site.profile("unit8", [])
    scene = Scene(site)
    unit7 = scene.radio("unit7").ready()
    assert scene.radio("unit8").request("raise")["outcome"] == "not-authorised"
    unit7.command("raise")
    assert unit7.request(f"cancel {NORTH} {UNIT7}")["outcome"] == "not-authorised"

    unit7.host.run("ip link set radio down")
    assert "is down" in unit7.expect("link", state="lost")["reason"]
    unit7.host.run("ip link set radio up")
    unit7.ready()


def test_off_network_needs_a_multicast_address(site):
    config = site.config("desk1", None, sections={"off_network": {"interface": "nowhere0"}})
    result = run("tocsin-cli", "--config", config, "watch")
    assert result.returncode == 2 and "off-network-IP-multicast-address" in result.stderr
