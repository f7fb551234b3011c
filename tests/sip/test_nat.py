"""A desk behind the kernel's NAT, with the core that we ship or with the server alone."""

import pytest

from support.bodies import DESK, NORTH, UNIT7
from support.kamailio import PASSWORD, Kamailio
from support.namespaces import Nat
from support.programs import Server, Watch
from support.site import NAMES


@pytest.mark.parametrize("has_core, transport", [
    (True, "udp"), (True, "tcp"), (True, "tls"), (False, "udp"), (False, "tcp")])
def test_mapping_changes(site, authority, has_core, transport):
    nat, host = Nat(site), Nat.OUTSIDE
    site.write("passwords", "".join(f"{name}:{PASSWORD}\n" for name in NAMES))
    keys = ({"listen": f"{host}:5070", "core": f"{host}:5060"} if has_core
            else {"listen": f"{host}:5060", "passwords": "passwords"})
    site.own(Server(site.server_config(**keys), nat.outside.prefix))
    if has_core:
        Kamailio(site, 5070, 5060, {"LISTEN_TLS": f"tls:{host}:5061", "TLS_CERTIFICATE":
                                    f'"{authority.issue("proxy", f"IP:{host}")}"'},
                 host, nat.outside.prefix)

    def watch(name, place):
        return site.own(Watch(site.config(
            name, None, {"calls": {"emergency": "follow"}}, password=PASSWORD, keep_alive=4,
            proxy=f"sip:{host};transport={transport}", ca_file=authority.file), place.prefix))

    def alert_and_cancel():
        desk.expect("alert", user=UNIT7)
        assert desk.request(f"cancel {NORTH} {UNIT7}")["outcome"] == "confirmed"
        for client in desk, radio:
            client.expect("alert-ended", user=UNIT7, by=DESK)

    desk, radio = watch("desk1", nat.inside).ready(), watch("unit7", nat.outside).ready()
    assert radio.request("raise")["outcome"] == "confirmed"
    alert_and_cancel()

    desk.output.waiting.clear()
    nat.forget_mappings()
    assert radio.request("raise")["outcome"] == "confirmed"
    desk.expect("link", state="lost")
    assert "deaf_since" in desk.expect("link", state="ready")
    alert_and_cancel()

    # Requests within the call go both ways.
    assert radio.request(f"call {NORTH} --emergency")["outcome"] == "confirmed"
    desk.expect("call", state="joined")
    assert radio.request(f"end-emergency {NORTH}")["outcome"] == "confirmed"
    desk.expect("group-state", emergency=False)
    assert desk.request(f"leave {NORTH}")["outcome"] == "confirmed"
