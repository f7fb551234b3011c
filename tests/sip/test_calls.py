"""Calls: the desk with the test as its server, then the server with the test as its members."""

import pytest

from support import bodies
from support.bodies import DESK, DESK2, MEDIC, NORTH, PSI, UNIT7, UNIT8
from support.call import SDP, Call
from support.kamailio import PASSWORD, Kamailio
from support.sip import free_port
from support.site import CALL, END, NAMES, PERIL, RAISE

FOLLOW = {"calls": {"emergency": "follow", "resource_priority_normal": "mcpttq.1"}}
FROM_7 = {"session_type": "prearranged", "request_uri": DESK, "user": UNIT7, "group": NORTH}


@pytest.fixture
def follower(site, mock):
    return site.watch("desk1", mock.port, sections=FOLLOW).ready()


def call_desk(mock):
    return Call(mock, mock.client, PSI, DESK)


@pytest.fixture
def call(follower, mock):
    """An emergency call with Unit 7's alert, which the desk has joined."""
    call = call_desk(mock)
    call.answer = call.invite(**FROM_7, emergency=True, alert=True)
    follower.expect("call", group=NORTH, state="joined")
    return call


def test_emergency_call_is_recorded_and_declined(desk, mock):
    response = call_desk(mock).invite(bodies.location(60, 25), **FROM_7, emergency=True, alert=True)
    assert (response.status, response.warning) == (480, 110)
    assert [(a["user"], a["via"], round(a["lat"])) for a in desk.alerts()] == [(UNIT7, "call", 60)]
    assert "id" not in desk.expect("group-state", group=NORTH, emergency=True)
    desk.expect("call", state="declined")


@pytest.mark.parametrize("indicators", [{}, {"emergency": False, "alert": False}])
def test_ordinary_call_is_declined_and_cancels_nothing(follower, mock, indicators):
    mock.alert()
    assert call_desk(mock).invite(**FROM_7, **indicators).warning == 110
    follower.command("status")
    follower.expect("status", active=1, unacknowledged=1)
    assert not follower.events("call") and not follower.events("group-state")


def test_group_emergency_without_an_alert_rings(desk, mock):
    call_desk(mock).invite(**FROM_7, emergency=True, alert=False)
    ringing = desk.expect("group-state", emergency=True, by=UNIT7)["id"]
    mock.tell(group=NORTH, emergency=False)
    desk.command("status")
    desk.expect("status", active=0, unacknowledged=1)
    desk.command(f"ack #{ringing}")
    desk.expect("acknowledged")
    desk.command("status")
    desk.expect("status", unacknowledged=0)


def test_new_emergency_rings_after_an_unheard_end(site, desk, mock):
    mock.tell(user=UNIT7, group=NORTH, emergency=True)
    for user, rings in (UNIT7, False), (UNIT8, True):
        desk.close()
        desk = site.again(desk).ready()
        mock.tell(user=user, group=NORTH, emergency=True)
        assert ("id" in desk.expect("group-state", by=user)) == rings


def test_peril_ends_with_the_call_that_a_restart_ends(stage):
    site = stage.site
    scene = Scene(stage, listen=f"127.0.0.1:{free_port()}")
    scene.calling.invite(peril=True)
    scene.told()
    scene.server.close()
    site.again(scene.server)
    scene.outside.expect("MESSAGE", lambda r: r.info.get("peril") is False)


def test_private_emergency_call_rings(desk, mock):
    call_desk(mock).invite(session_type="private", request_uri=DESK, user=UNIT7, emergency=True)
    desk.expect("alert", user=UNIT7, kind="private", via="call")


def test_answer_has_inactive_media(call):
    sdp = call.answer.parts["application/sdp"]
    assert [line for line in sdp.splitlines() if line.startswith("m=")] == [
        "m=audio 9 RTP/AVP 99", "m=video 0 RTP/AVP 31", "m=application 9 udp MCPTT"]
    assert "a=inactive" in sdp and "octet-align=1" in sdp and "mc_priority=4" in sdp
    assert "mc_queueing" not in sdp and "+g.3gpp.mcptt" in call.answer["Contact"]


def test_session_timer_and_bye(follower, mock):
    call = call_desk(mock)
    answer = call.invite(headers={"Session-Expires": "2;refresher=uac"}, **FROM_7, peril=True)
    assert (answer["Session-Expires"], answer["Require"]) == ("2;refresher=uas", None)
    for _ in range(2):
        refresh = call.accept(headers={"Session-Expires": "2;refresher=uac"})
        assert refresh["Session-Expires"] == "2;refresher=uac" and not refresh.info
    assert call.request("BYE")().status == 200
    follower.expect("call", state="left")
    assert call.request("INFO")().status == 481


def test_session_that_the_peer_stops_refreshing_ends(follower, mock):
    call = call_desk(mock)
    call.invite(headers={"Session-Expires": 2}, **FROM_7, peril=True)
    call.accept(headers={"Session-Expires": "2;refresher=uas"})
    mock.reply(call.expect("BYE"), 200)
    follower.expect("call", state="left")


def test_crossing_reinvites(follower, mock, call):
    follower.command(f"end-emergency {NORTH}")
    ours = call.expect("INVITE")
    assert call.invite(user=UNIT8, emergency=True, alert=False).status == 491
    mock.reply(ours, 491)
    call.expect("ACK")
    assert call.accept().info["emergency"] is False
    follower.expect("request", outcome="confirmed")


@pytest.mark.parametrize("stands, state, outcome", [(True, 3, "partial"), (False, 1, "confirmed")])
def test_own_alert_waits_for_the_info(follower, mock, call, stands, state, outcome):
    follower.command("raise")
    mock.reply(mock.expect("MESSAGE"), 200)
    mock.receipt(alert=True, alert_rcvd=True)
    follower.command(f"cancel {NORTH} {DESK} --end-emergency")
    request = call.accept(headers={"Warning": '399 x "149 SIP INFO request pending"'})
    assert "originated_by" not in request.info and request["Resource-Priority"] == "mcpttq.1"
    follower.expect("group-state", emergency=False)
    assert follower.events("own-alert")[-1]["state"] == 4

    assert call.request("INFO", bodies.info(alert=stands))().status == 200
    follower.expect("request", command="cancel", outcome=outcome)
    assert follower.events("own-alert")[-1]["state"] == state


def test_reinvite_ends_our_own_alert(follower, mock, call):
    follower.command("raise")
    mock.reply(mock.expect("MESSAGE"), 200)
    follower.expect("own-alert", state=3)
    call.invite(user=DESK2, emergency=False, alert=False, originated_by=DESK)
    follower.expect("own-alert", state=1, emergency=False)
    assert follower.active() == [UNIT7]


def test_start_upgrade_and_leave(site, mock):
    radio = site.watch("unit7", mock.port, position="60.0, 25.0").ready()
    radio.command(f"call {NORTH} --imminent-peril")
    invite = mock.expect("INVITE")
    call = Call(mock, mock.client, PSI, UNIT7, invite)
    call.accept(invite)
    assert invite.info == {"session_type": "prearranged", "request_uri": NORTH, "peril": True,
                           "client_id": mock.client_id}
    assert invite["Resource-Priority"] == "mcpttp.10" and "a=inactive" in invite.body.decode()
    radio.expect("group-state", imminent_peril=True, by=UNIT7)

    radio.command(f"call {NORTH} --emergency --alert")
    upgrade = call.accept()
    assert (upgrade.info["emergency"], upgrade.info["alert"]) == (True, True)
    assert upgrade["Resource-Priority"] == "mcpttp.15" and bodies.LOCATION in upgrade.parts
    radio.expect("group-state", emergency=True, imminent_peril=False)
    radio.expect("own-alert", state=3, emergency=True)

    assert radio.request(f"leave {NORTH}")["outcome"] == "confirmed"
    mock.reply(call.expect("BYE"), 200)
    assert radio.request(f"leave {NORTH}")["outcome"] == "failed"


class Stage:
    """A server and its radios, with one of the three ways to know who a caller is."""

    def __init__(self, site, mode):
        self.site, self.mode = site, mode

    def server(self, **keys):
        self.site.write("passwords", "".join(f"{name}:{PASSWORD}\n" for name in NAMES))
        ways = {"passwords": {"passwords": "passwords"}, "core": {"core": "127.0.0.1"}}
        return self.site.server(**keys, **ways.get(self.mode, {}))

    def radio(self, name, server):
        radio = self.site.radio(name, server, password=PASSWORD)
        if self.mode == "core":
            radio.extra_headers = {"P-Asserted-Identity": f"<{radio.id}>"}
        return radio


@pytest.fixture(params=["loopback", "passwords", "core"])
def stage(site, request):
    return Stage(site, request.param)


class Scene:
    """Unit 7 has called. Desk 1 has joined, and Desk 2 has declined."""

    def __init__(self, stage, **keys):
        self.server = stage.server(**keys)
        self.unit, self.joined, self.outside = (
            stage.radio(name, self.server).sign_on(NORTH) for name in ["unit7", "desk1", "desk2"])
        self.calling = self.dial(self.unit)
        assert self.calling.invite(request_uri=NORTH, session_type="prearranged").status == 200

        self.invite = self.joined.expect("INVITE")
        self.called = Call(self.joined, self.joined.server, DESK, PSI, self.invite)
        self.called.accept(self.invite)
        self.outside.reply(self.outside.expect("INVITE"), 480, {"Warning": '399 x "110 no"'})

    @staticmethod
    def dial(radio):
        return Call(radio, radio.server, radio.id, PSI)

    def told(self):
        """What the joined member and the other one hear next."""
        reinvite = self.called.accept()
        self.priority = reinvite["Resource-Priority"]
        assert reinvite.info.pop("request_uri") == DESK and reinvite.info.pop("group") == NORTH
        heard = self.outside.hear()
        assert heard.pop("group") == NORTH
        self.reinvite = reinvite
        return reinvite.info, heard


def test_upgrades_and_their_ends(stage):
    scene = Scene(stage, resource_priority_emergency="mcpttq.14")
    assert scene.invite.info == FROM_7 and "isfocus" in scene.invite["Contact"]

    scene.calling.invite(peril=True)
    assert scene.told() == ({"user": UNIT7, "peril": True},) * 2 and scene.priority == "mcpttp.10"
    scene.calling.invite(peril=False)
    assert scene.told() == ({"user": UNIT7, "peril": False, "emergency": False},
                            {"user": UNIT7, "peril": False})
    scene.calling.invite(peril=True)
    scene.told()

    scene.calling.invite(emergency=True, alert=False)
    upgrade = {"user": UNIT7, "emergency": True, "peril": False}
    assert scene.told() == (upgrade | {"alert": False}, upgrade) and scene.priority == "mcpttq.14"

    position = bodies.location(60, 25)
    scene.calling.invite(position, emergency=True, alert=True)
    assert scene.told() == ({"user": UNIT7, "emergency": True, "alert": True,
                             "org": "Süd Rescue"},) * 2
    assert scene.reinvite.parts[bodies.LOCATION] == position[1]

    scene.calling.invite(emergency=False, alert=False)
    assert scene.told() == ({"user": UNIT7, "emergency": False, "alert": False},) * 2
    assert scene.priority == "mcpttp.0"


@pytest.mark.parametrize("rights, told, by_reinvite", [
    ("cancel end", {"alert": False, "emergency": False, "originated_by": UNIT7}, True),
    ("end", {"emergency": False}, True),
    ("cancel", {"alert": False, "originated_by": UNIT7}, False)])
def test_each_branch_of_12_1_3_2_in_a_call(stage, rights, told, by_reinvite):
    stage.site.profile("medic3", [{"cancel": "allow-cancel-emergency-alert", "end": END}[right]
                                  for right in rights.split()])
    scene = Scene(stage)
    scene.calling.invite(emergency=True, alert=True)
    scene.told()
    canceller = stage.radio("medic3", scene.server).sign_on()
    assert canceller.ask(alert=False, emergency=False, originated_by=UNIT7).status == 200

    expected = {"user": MEDIC} | told
    if by_reinvite:
        assert scene.told() == (expected, expected)
    else:
        assert scene.joined.hear() == scene.outside.hear() == expected | {"group": NORTH}


def test_tng2_in_a_call(stage):
    scene = Scene(stage, tng2=1)
    scene.calling.invite(emergency=True, alert=True)
    scene.told()
    assert scene.told() == ({"emergency": False},) * 2 and scene.priority == "mcpttp.0"
    assert scene.calling.accept().info["emergency"] is False


def test_refusals_and_warning_149(stage):
    stage.site.profile("unit7", [CALL, PERIL])
    stage.site.profile("desk1", [END])
    scene = Scene(stage)
    for request, warning, body in [
            ({"emergency": True}, 150, {}),
            ({"emergency": True, "alert": False, "peril": True}, 150, {}),
            ({"emergency": False}, None, {"emergency": True}),
            ({"peril": False}, None, {"peril": True})]:
        response = scene.calling.invite(**request)
        assert (response.status, response.warning, response.info) == (403, warning, body)
    refusal = scene.called.invite(emergency=True, alert=False)
    assert refusal.info == {"emergency": False, "alert": False}

    for call, request, info in [
            (scene.calling, {"emergency": True, "alert": True},
             {"emergency": True, "alert": False}),
            (scene.calling, {"peril": True}, {"emergency": True, "peril": False}),
            (scene.called, {"emergency": False, "alert": False}, {"alert": True})]:
        assert call.invite(**request).warning == 149
        follows = call.expect("INFO")
        call.peer.reply(follows, 200)
        assert follows.info == info and follows["Info-Package"] == "g.3gpp.mcptt-info"
        if request.get("emergency"):
            assert scene.told()[0]["alert"] is False


def test_refused_reinvite_is_made_up_for(stage):
    scene = Scene(stage)
    scene.calling.invite(emergency=True, alert=True)
    scene.joined.reply(scene.called.expect("INVITE"), 488)
    assert scene.joined.hear()["alert"] is True


def test_invite_that_fails_is_made_up_for(stage):
    server = stage.server()
    unit, desk = (stage.radio(name, server).sign_on(NORTH) for name in ["unit7", "desk1"])
    Scene.dial(unit).invite(request_uri=NORTH, emergency=True, alert=True)
    desk.reply(desk.expect("INVITE"), 405)
    assert {"alert": True, "emergency": True}.items() <= desk.hear().items()


def test_invite_that_only_rings_is_made_up_for(site):
    server = site.server()
    unit, desk = (site.radio(name, server).sign_on(NORTH) for name in ["unit7", "desk1"])
    Scene.dial(unit).invite(request_uri=NORTH, emergency=True, alert=True)
    invite = desk.expect("INVITE")
    desk.reply(invite, 180)
    assert desk.hear()["alert"] is True
    for header in "Tocsin-Alert-ID", "Tocsin-Delivery-ID":
        assert desk.last_heard[header] == invite[header] is not None
    assert int(invite["Tocsin-Alert-Age"]) < int(desk.last_heard["Tocsin-Alert-Age"])


def test_invite_with_nothing_but_an_alert(stage):
    server = stage.server()
    unit, desk = (stage.radio(name, server).sign_on(NORTH) for name in ["unit7", "desk1"])
    assert Scene.dial(unit).invite(bodies.location(60, 25), request_uri=NORTH, alert=True,
                                   session_type="prearranged").status == 200
    assert desk.hear() == {"user": UNIT7, "group": NORTH, "alert": True, "org": "Süd Rescue"}
    assert bodies.LOCATION in desk.last_heard.parts
    assert desk.expect("INVITE").info == FROM_7


@pytest.mark.parametrize("sdp, indicators, status", [
    (SDP, {"emergency": True}, 403), (SDP, {"peril": True}, 403), (SDP, {"emergency": False}, 403),
    (SDP, {"session_type": "chat"}, 403), ((SDP[0], "?"), {}, 488)])
def test_alert_outlives_the_refusal_of_its_call(site, sdp, indicators, status):
    site.profile("unit7", [RAISE])
    site.profile("unit8", [])
    server = site.server()
    unit, rogue, desk = (site.radio(name, server).sign_on(NORTH)
                         for name in ["unit7", "unit8", "desk1"])
    for radio, is_raised in (rogue, False), (unit, True):
        refusal = Scene.dial(radio).invite(sdp=sdp, request_uri=NORTH, alert=True, **indicators)
        assert (refusal.status, refusal.info.get("alert", False)) == (status, is_raised)
    assert desk.hear() == {"user": UNIT7, "group": NORTH, "alert": True, "org": "Süd Rescue"}
    assert not desk.received("INVITE")


def test_join_leave_and_the_end_of_the_call(stage):
    scene = Scene(stage)
    late = Scene.dial(scene.outside)
    assert late.invite(request_uri=NORTH).status == 200
    assert scene.called.request("BYE")().status == 200
    scene.calling.invite(peril=True)
    assert late.accept().info["peril"] and scene.joined.hear()["peril"]

    # Nobody can act in another's session.
    stolen = late.dialog | {"From": late.dialog["From"].replace("desk2", "desk1")}
    assert scene.joined.request("BYE", headers=stolen).status in (481, 500)
    for call in late, scene.calling:
        assert call.request("BYE")().status == 200
    assert scene.joined.hear() == {"group": NORTH, "peril": False}


@pytest.mark.parametrize("keys, priority", [
    ({}, None), ({"resource_priority_emergency": "a.1"}, "a.1")])
def test_interworking_function(stage, keys, priority):
    scene = Scene(stage, role="iwf", **keys)
    scene.calling.invite(emergency=True, alert=False)
    assert scene.told()[0] == {"user": UNIT7, "emergency": True, "alert": False}
    assert scene.priority == priority and "m=audio" in scene.reinvite.parts[SDP[0]]
    scene.calling.invite(emergency=False, alert=False, originated_by=UNIT8)
    assert scene.told()[0] == {"user": UNIT7, "emergency": False, "alert": False,
                               "originated_by": UNIT8}
    assert scene.priority is None


@pytest.mark.parametrize("through", ["digest", "kamailio"])
def test_our_own_ends_together(site, through):
    if through == "digest":
        site.write("passwords", "".join(f"{name}:{PASSWORD}\n" for name in NAMES))
        port = site.server(passwords="passwords").port
    else:
        port = free_port()
        Kamailio(site, site.server(core=f"127.0.0.1:{port}").port, port)
    follower = site.watch("desk1", port, password=PASSWORD, sections=FOLLOW).ready()
    decliner, unit = (site.watch(name, port, password=PASSWORD).ready()
                      for name in ["desk2", "unit7"])

    for ender in follower, decliner:
        assert unit.request(f"call {NORTH} --emergency --alert")["outcome"] == "confirmed"
        for desk in follower, decliner:
            desk.expect("alert", user=UNIT7)
            desk.expect("group-state", emergency=True)
        assert ender.request(f"cancel {NORTH} {UNIT7} --end-emergency")["outcome"] == "confirmed"
        for member in follower, decliner, unit:
            member.expect("alert-ended", user=UNIT7)
            member.expect("group-state", emergency=False)
        unit.expect("own-alert", state=1, emergency=False)

    unit.request(f"call {NORTH} --imminent-peril")
    decliner.expect("group-state", imminent_peril=True)
    assert decliner.request(f"end-peril {NORTH}")["outcome"] == "confirmed"

    unit.request(f"call {NORTH} --imminent-peril")
    follower.expect("group-state", imminent_peril=True)
    decliner.expect("group-state", imminent_peril=True)
    decliner.output.waiting.clear()
    for member in unit, follower:
        assert member.request(f"leave {NORTH}")["outcome"] == "confirmed"
    decliner.expect("group-state", imminent_peril=False)
