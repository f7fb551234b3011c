"""SIPp as a partner system: its controlling function, and then its participating function."""

import pytest

from sipp.call_script import checks, indicator, send
from support import bodies
from support.bodies import DESK, ICSI, ICSI_TAG, NORTH, PSI, UNIT7
from support.partners import COAST, CREW, FAR_DESK, FAR_PSI, as_partner
from support.sip import free_port
from support.sipp import Sipp


class System:
    """One SIPp run after another, each on the port by which the server knows its partner."""

    def __init__(self, site, transport):
        self.site, self.transport, self.port = site, transport, free_port()
        self.server = site.server(
            sections=as_partner(f"sip:127.0.0.1:{self.port};transport={transport}"))

    def play(self, steps, *arguments):
        scenario = self.site.write("partner.xml", '<?xml version="1.0"?>\n<scenario name="partner">'
                                   f'{steps}<Reference variables="seen"/></scenario>')
        return Sipp(self.site, scenario, "-m", 1, *arguments, transport=self.transport,
                    port=self.port)

    def send(self, *patterns, status=200, **values):
        self.play(send(f"MESSAGE {PSI} SIP/2.0", [
            "Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]",
            f"From: <{FAR_PSI}>;tag=sipp", f"To: <{PSI}>", "Call-ID: [call_id]", "CSeq: 1 MESSAGE",
            "Max-Forwards: 70", f"Accept-Contact: *;{ICSI_TAG};require;explicit",
            f"P-Asserted-Identity: <{FAR_PSI}>"], bodies.info(**values))
            + f'<recv response="{status}"><action>{checks(*patterns)}</action></recv>',
            f"127.0.0.1:{self.server.port}").succeeds()

    def take(self, *patterns):
        """Starts a run that takes one MESSAGE."""
        return self.play(
            f'<recv request="MESSAGE"><action>{checks(f"^MESSAGE {FAR_PSI} ", ICSI, *patterns)}'
            "</action></recv>" + send("SIP/2.0 200 OK", [
                "[last_Via:]", "[last_From:]", "[last_To:];tag=sipp", "[last_Call-ID:]",
                "[last_CSeq:]", f"P-Asserted-Identity: <{FAR_PSI}>"], retransmit=False)).listening()


def names(element, uri):
    return f"{element} type=.Normal.><mcpttURI>{uri}<"


@pytest.mark.parametrize("transport", ["udp", "tcp"])
def test_sipp_controls_a_group_of_our_users(site, transport):
    system = System(site, transport)
    unit, desk = (site.radio(name, system.server).sign_on() for name in ["unit7", "desk1"])

    for sender, request, patterns, receipt in [
            (unit, {"alert": True}, [indicator("alert-ind", True), "threebytes"], "alert_rcvd"),
            (desk, {"alert": False, "originated_by": UNIT7},
             [indicator("alert-ind", False), names("originated-by", UNIT7)], "alert_rcvd"),
            (desk, {"emergency": False}, [indicator("emergency-ind", False)], "emergency_rcvd")]:
        sipp = system.take(*patterns, names("request-uri", COAST),
                           names("calling-user-id", sender.id),
                           f"P-Asserted-Identity: <{sender.id}>")
        response = sender.ask(bodies.location(60, 25), on=COAST, **request)
        assert (response.status, response["P-Asserted-Identity"]) == (200, f"<{FAR_PSI}>")
        sipp.succeeds()

        told = {"user": sender.id, "group": COAST} | request
        system.send(request_uri=DESK, **told)
        assert desk.hear() == told
        system.send(request_uri=sender.id, client_id=sender.client_id, **{receipt: True})
        assert sender.hear() == {receipt: True, "client_id": sender.client_id}

    system.send(status=404, request_uri=bodies.MEDIC, user=CREW, group=COAST, alert=True)


def test_sipp_serves_users_in_a_group_of_ours(site):
    site.profile(FAR_DESK)
    site.group("north", ["desk1", "unit7", CREW, FAR_DESK])
    site.group("south", ["unit7", CREW])
    system = System(site, "udp")
    unit, desk = (site.radio(name, system.server).sign_on(NORTH) for name in ["unit7", "desk1"])

    sipp = system.take(names("request-uri", CREW), names("calling-user-id", UNIT7),
                       names("calling-group-id", bodies.SOUTH), indicator("alert-ind", True))
    unit.ask(on=bodies.SOUTH, alert=True)
    sipp.succeeds()

    system.send(f"P-Asserted-Identity: <{PSI}>", request_uri=NORTH, user=CREW, alert=True)
    assert desk.hear() == {"user": CREW, "group": NORTH, "alert": True}
    unit.ask(alert=True, emergency=True)
    desk.hear()

    system.send(indicator("alert-ind", True), status=403, request_uri=NORTH, user=CREW, alert=False,
                originated_by=UNIT7)
    for request in {"alert": False, "originated_by": UNIT7}, {"emergency": False}:
        system.send(request_uri=NORTH, user=FAR_DESK, **request)
        assert desk.hear() == {"user": FAR_DESK, "group": NORTH} | request
