"""Our clients and our server, with Kamailio's P-CSCF and S-CSCF modules between them."""

import sys
from pathlib import Path

import pytest

from support.bodies import DESK, NORTH, UNIT7
from support.kamailio import PASSWORD, KamailioProcess
from support.namespaces import Namespace
from support.programs import Process, Server, Watch
from support.web import USR

HERE = Path(__file__).parent


class Core:
    """It has a network namespace, because the P-CSCF's modules clear the kernel's IPsec state."""

    def __init__(self, site):
        self.folders = [*USR.glob("lib/*/kamailio"), *Path("/usr/lib").glob("*/kamailio")]
        for module in "ims_auth", "presence":
            if not any((folder / f"modules/{module}.so").exists() for folder in self.folders):
                pytest.skip(f"Kamailio's module {module} is neither installed nor unpacked")
        self.site, self.host = site, Namespace(site)

        self.hss = site.own(Process(*self.host.prefix, sys.executable, HERE / "hss.py", PASSWORD))
        self.hss.output.take("listening".__eq__, "start of the HSS")
        self.scscf = self.start("scscf", SERVER='"sip:127.0.0.12:5060"',
                                DIAMETER=f'"{HERE / "diameter.xml"}"')
        self.pcscf = self.start("pcscf")
        site.own(Server(site.server_config(listen="127.0.0.12:5060", core="127.0.0.11:5060"),
                        self.host.prefix))
        self.pcscf.said("The P-CSCF is listening")
        self.hss.output.take("open".__eq__, "connection from the S-CSCF")

    def start(self, name, **defines):
        folder = self.site.write(f"{name}/folder", "").parent
        return KamailioProcess(
            self.site, folder, HERE / f"{name}.cfg", defines,
            "-L", ":".join(f"{path}/modules" for path in self.folders), prefix=self.host.prefix,
            env={"LD_LIBRARY_PATH": ":".join(map(str, self.folders))})

    def watch(self, name, transport="udp", **settings):
        config = self.site.config(name, None, proxy=f"sip:127.0.0.10;transport={transport}",
                                  username=f"{name}@mc.example", password=PASSWORD, **settings)
        return self.site.own(Watch(config, self.host.prefix))


def states(desk):
    return [line["state"] for line in desk.events("link")]


@pytest.mark.parametrize("transport", ["udp", "tcp"])
def test_sign_on_alert_cancel_and_call(site, transport):
    core = Core(site)
    desk = core.watch("desk1", transport, sections={"calls": {"emergency": "follow"}}).ready()
    radio = core.watch("unit7", transport, position="60.17, 24.94").ready()

    assert radio.request("raise")["outcome"] == "confirmed"
    assert "lat" in desk.expect("alert", user=UNIT7)
    assert desk.request(f"cancel {NORTH} {UNIT7}")["outcome"] == "confirmed"
    radio.expect("alert-ended", user=UNIT7, by=DESK)

    assert radio.request(f"call {NORTH} --emergency")["outcome"] == "confirmed"
    desk.expect("group-state", emergency=True)
    desk.expect("call", state="joined")
    assert desk.request(f"end-emergency {NORTH}")["outcome"] == "confirmed"
    radio.expect("group-state", emergency=False)


def test_pcscf_that_has_forgotten_the_desk(site):
    core = Core(site)
    desk = core.watch("desk1", keep_alive=3).ready()
    for _ in range(3):
        core.scscf.said("ruri contains username")
    assert states(desk) == ["connecting", "ready"], desk.events("link")

    core.pcscf.close()
    core.start("pcscf")
    desk.expect("link", state="lost")
    desk.ready()
    core.watch("unit7").ready().request("raise")
    desk.expect("alert", user=UNIT7)


def test_scscf_that_ends_the_registration(site):
    core = Core(site)
    desk = core.watch("desk1", keep_alive=0).ready()
    # A desk is ready before it has subscribed to its registration, and only then can it be told.
    core.pcscf.said("desk1 answered the reg event with 200")
    core.hss.popen.stdin.write(f"desk1@mc.example {DESK}\n")
    core.hss.popen.stdin.flush()
    assert "ended the registration" in desk.expect("link", state="lost")["reason"]
    desk.ready()
