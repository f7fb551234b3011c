"""SIPp as the controlling function of a call, and as a member of one."""

import pytest

from sipp.call_script import Script, indicator
from support import bodies
from support.bodies import DESK, DESK2, NORTH, PSI, UNIT7, UNIT8
from support.call import Call
from support.sipp import Sipp
from support.waiting import eventually

PENDING = 'Warning: 399 sipp "149 SIP INFO request pending"'
NORMAL = "Resource-Priority: mcpttp.0"


@pytest.fixture
def follower(site, mock):
    return site.watch("desk1", mock.port, sections={"calls": {"emergency": "follow"}}).ready()


def start_call(**indicators):
    script = Script(PSI, DESK)
    script.invite(session_type="prearranged", request_uri=DESK, user=UNIT7, group=NORTH,
                  **indicators)
    return script


def play(site, mock, script):
    """The mock stays the desk's proxy, and passes on what the desk sends within the call."""
    sipp = Sipp(site, script.write(site, "call.xml"), "%s:%d" % mock.client, "-m", 1)
    for method in "INVITE", "ACK":
        mock.overrides[method] = lambda r: mock.socket.sendto(r.data, ("127.0.0.1", sipp.port))
    return sipp


@pytest.mark.parametrize("with_priority", [True, False], ids=["mcptt", "interworking"])
def test_each_reinvite(site, mock, follower, with_priority):
    def reinvite(level, *parts, **values):
        script.invite(*parts, priority=with_priority and f"mcpttp.{level}", **values)

    script = start_call(peril=True)
    reinvite(0, user=UNIT7, peril=False, emergency=False)  # 6.3.3.1.15
    reinvite(8, user=UNIT7, peril=True)
    reinvite(15, bodies.location(60, 25), user=UNIT7, emergency=True, alert=True, peril=False,
             org="Rescue")  # 6.3.3.1.6
    reinvite(15, user=UNIT7, emergency=True, alert=False)
    reinvite(0, emergency=False)  # 6.3.3.1.10
    reinvite(15, user=UNIT8, emergency=True, alert=True)
    reinvite(0, user=DESK2, emergency=False, alert=False, originated_by=UNIT8)
    script.request("BYE")
    play(site, mock, script).succeeds()

    follower.expect("call", state="left")
    assert [(s["emergency"], s["imminent_peril"]) for s in follower.events("group-state")] == [
        (False, True), (False, False), (False, True), (True, False), (True, False), (False, False),
        (True, False), (False, False)]
    assert [(e["user"], e["by"]) for e in follower.events("alert-ended")] == [(UNIT8, DESK2)]
    assert [(a["user"], a["org"], round(a["lat"]), a["via"]) for a in follower.alerts()] == [
        (UNIT7, "Rescue", 60, "call")]


@pytest.mark.parametrize("status, info, outcome, emergency, active", [
    (200, None, "confirmed", False, []), (200, False, "confirmed", False, []),
    (200, True, "partial", False, [UNIT7]), (403, None, "refused", True, [UNIT7])])
def test_cancelling_in_a_call(site, mock, follower, status, info, outcome, emergency, active):
    script = start_call(emergency=True, alert=True)
    script.take_invite(NORMAL, "prearranged", "m=audio", "g.3gpp.mcptt", f"mcpttURI>{NORTH}<",
                       indicator("emergency-ind", False), indicator("alert-ind", False),
                       f"originated-by type=.Normal.><mcpttURI>{UNIT7}<", mock.client_id,
                       status=status, headers=[PENDING] * (info is not None),
                       **{"body": bodies.info(emergency=True, alert=True)} if status != 200 else {})
    if info is not None:
        script.request("INFO", bodies.info(alert=info), ["Info-Package: g.3gpp.mcptt-info"])
    script.request("BYE")
    sipp = play(site, mock, script)

    follower.expect("call", state="joined")
    assert follower.request(f"cancel {NORTH} {UNIT7} --end-emergency")["outcome"] == outcome
    sipp.succeeds()
    assert follower.events("group-state")[-1]["emergency"] == emergency
    assert follower.active() == active


def test_ending_imminent_peril_in_a_call(site, mock, follower):
    script = start_call(peril=True)
    script.take_invite(NORMAL, indicator("imminentperil-ind", False))
    script.request("BYE")
    sipp = play(site, mock, script)
    follower.expect("call", state="joined")
    assert follower.request(f"end-peril {NORTH}")["outcome"] == "confirmed"
    follower.expect("group-state", imminent_peril=False, by=DESK)
    sipp.succeeds()


def test_sipp_as_a_joined_member(site):
    script = Script(DESK, PSI)
    script.take_invite("prearranged", "isfocus", indicator("imminentperil-ind", True), first=True)
    emergency = ["Resource-Priority: mcpttp.15", indicator("emergency-ind", True), "m=audio"]
    script.take_invite(*emergency, indicator("alert-ind", True),
                       indicator("imminentperil-ind", False), "mc-org>", "threebytes")
    script.take_invite(NORMAL, indicator("emergency-ind", False), indicator("alert-ind", False),
                       f"originated-by type=.Normal.><mcpttURI>{UNIT7}<")
    script.take_invite(*emergency, indicator("alert-ind", False))
    script.take_invite(NORMAL, indicator("emergency-ind", False))  # TNG2
    member = Sipp(site, script.write(site, "member.xml"), "-m", 1).listening()

    server = site.server(tng2=2)
    registrant = site.radio("desk1", server)
    for port in registrant.port, member.port:
        registrant.extra_headers = {
            "Contact": f'<sip:desk1@127.0.0.1:{port}>;+sip.instance="<urn:uuid:1>"'}
        registrant.sign_on(NORTH)
        assert port == member.port or registrant.configuration()
    unit, other = (site.radio(name, server).sign_on() for name in ["unit7", "desk2"])

    call = Call(unit, unit.server, UNIT7, PSI)
    call.invite(request_uri=NORTH, peril=True)
    eventually(lambda: member.logged.exists() and member.logged.read_text(), "ACK")
    call.invite(bodies.location(60, 25), emergency=True, alert=True)
    other.ask(alert=False, emergency=False, originated_by=UNIT7)
    call.accept()
    call.invite(emergency=True, alert=False)
    member.succeeds()
