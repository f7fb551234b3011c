"""12.1.1.1, 12.1.1.2 and 12.1.1.5 on the wire. tests/unit/test-alerting.c has every branch."""

import pytest

from support import bodies, schemas
from support.bodies import DESK, ICSI, ICSI_TAG, NORTH, PSI, SOUTH, UNIT7, UNIT8
from support.site import CANCEL, END, RAISE


def sent(mock, status=200):
    """The next request, checked for what all three procedures ask of it."""
    request = mock.expect("MESSAGE")
    assert request.uri == PSI and "tag=" not in request["To"]
    assert request["P-Preferred-Service"] == ICSI
    assert request["P-Preferred-Identity"] == f"<{DESK}>"
    assert f"*;{ICSI_TAG};require;explicit" in request.all("Accept-Contact")
    assert request.info.pop("client_id") == mock.client_id
    if status:
        mock.reply(request, status)
    return request


def test_cancel_anothers_alert(desk, mock):
    mock.alert()
    desk.command(f"cancel {NORTH} {UNIT7}")
    assert sent(mock).info == {"request_uri": NORTH, "alert": False, "originated_by": UNIT7}
    assert desk.active() == [UNIT7]

    mock.receipt(alert=False, alert_rcvd=True)
    mock.tell(user=DESK, group=NORTH, alert=False, originated_by=UNIT7)
    desk.expect("request", command="cancel", outcome="confirmed", status=200)
    mock.flush(desk)
    assert [(e["user"], e["by"]) for e in desk.events("alert-ended")] == [(UNIT7, DESK)]
    assert desk.active() == [] and not desk.events("own-alert")


def test_accepted_not_confirmed(desk, mock):
    mock.alert()
    mock.alert(user=UNIT8)
    desk.command(f"cancel {NORTH} {UNIT7}")
    desk.command(f"cancel {NORTH} {UNIT8}")
    first = sent(mock)
    desk.expect("request", outcome="unconfirmed", user=UNIT7, status=200)
    second = sent(mock)
    assert second.time - first.time > 4.9

    mock.receipt(alert=False, alert_rcvd=True)  # whose, nobody can tell
    mock.flush(desk)
    assert desk.active() == [UNIT7, UNIT8]
    mock.tell(user=DESK, group=NORTH, alert=False, originated_by=UNIT8)
    desk.expect("request", outcome="confirmed", user=UNIT8)
    assert desk.active() == [UNIT7]


@pytest.mark.parametrize("status, warning, outcome, words", [
    (403, None, "refused", "does not allow"),
    (403, '399 x "120 user is not affiliated"', "refused", "You are not affiliated"),
    (486, '399 x "102 busy"', "refused", "too many groups"),
    (403, "Because I say so", "refused", "Because I say so"),
    (500, None, "refused", "overloaded"),
    (603, None, "refused", "603"),
    (408, None, "failed", "in time"),
])
def test_refusal_leaves_the_card(desk, mock, status, warning, outcome, words):
    mock.alert()
    before = desk.alerts()
    desk.command(f"cancel {NORTH} {UNIT7}")
    mock.reply(sent(mock, None), status, {"Warning": warning},
               bodies.info(user=UNIT8, group=NORTH, alert=True))
    assert words in desk.expect("request", outcome=outcome, status=status)["reason"]
    assert desk.alerts() == before


def test_no_answer(site, mock):
    desk = site.watch("desk1", mock.port, keep_alive=0).ready()
    mock.alert()
    desk.command(f"cancel {NORTH} {UNIT7}")
    assert "No answer" in desk.expect("request", outcome="failed", timeout=60)["reason"]
    assert desk.active() == [UNIT7] and len(mock.received("MESSAGE")) == 1


def test_cancel_with_the_groups_emergency(desk, mock):
    mock.alert(emergency=True)
    desk.command(f"cancel {NORTH} {UNIT7} --end-emergency")
    assert sent(mock).info == {"request_uri": NORTH, "emergency": False, "alert": False,
                               "originated_by": UNIT7}
    mock.receipt(emergency=False, alert=False, emergency_rcvd=True)  # taken as 12.1.3.3
    desk.expect("group-state", emergency=False)
    assert desk.active() == [UNIT7]

    assert sent(mock).info == {"request_uri": NORTH, "alert": False, "originated_by": UNIT7}
    mock.receipt(alert=False, alert_rcvd=True)
    desk.expect("request", outcome="confirmed")
    assert desk.active() == []


def test_end_emergency(desk, mock):
    mock.alert(emergency=True)
    desk.command(f"end-emergency {NORTH}")
    assert sent(mock).info == {"request_uri": NORTH, "emergency": False}
    mock.receipt(emergency=False, emergency_rcvd=True)
    desk.expect("group-state", group=NORTH, emergency=False, by=DESK)
    desk.expect("request", command="end-emergency", outcome="confirmed")
    assert desk.active() == [UNIT7]


@pytest.mark.parametrize("rights, command", [
    ([RAISE, END], f"cancel {NORTH} {UNIT7}"),
    ([RAISE, END], f"cancel {NORTH} {UNIT7} --end-emergency"),
    ([RAISE, CANCEL], f"end-emergency {NORTH}"), ([CANCEL, END], "raise"),
    (None, f"cancel {NORTH} {UNIT7}")])
def test_without_the_right_nothing_is_sent(site, mock, rights, command):
    site.profile("desk1", rights)
    desk = site.watch("desk1", mock.port).ready()
    mock.alert()
    result = desk.request(command)
    assert result["outcome"] == "not-authorised" and "profile" in result["reason"]
    mock.flush(desk)
    assert not mock.received("MESSAGE") and not desk.events("own-alert")


def test_group_half_needs_its_own_right(site, mock):
    site.profile("desk1", [CANCEL])
    desk = site.watch("desk1", mock.port).ready()
    mock.alert(emergency=True)
    desk.command(f"cancel {NORTH} {UNIT7} --end-emergency")
    assert "emergency" not in sent(mock).info
    mock.receipt(alert=False, alert_rcvd=True)
    assert "not the group’s emergency" in desk.expect("request", outcome="partial")["reason"]


def test_rights_left_to_the_server(site, mock):
    site.profile("desk1", None)
    desk = site.watch("desk1", mock.port, rights="server").ready()
    desk.command(f"end-emergency {NORTH}")
    sent(mock, 403)
    desk.expect("request", outcome="refused")


@pytest.mark.parametrize("command", [f"cancel {NORTH} {UNIT7}", f"cancel {NORTH}", "raise a b"])
def test_mistaken_command_sends_nothing(desk, mock, command):
    assert desk.request(command)["outcome"] == "failed"
    mock.flush(desk)
    assert not mock.received("MESSAGE")


def test_raise_and_cancel_own_alert(site, mock):
    desk = site.watch("desk1", mock.port, position="60.1699, 24.9384").ready()
    desk.command(f"raise {SOUTH} --priority 7")
    request = sent(mock)
    assert request.info == {"request_uri": SOUTH, "alert": True, "priority": "7"}
    for expected in 'ReportType="Emergency"', ">1162213<", ">5608241<":
        assert expected in request.parts[bodies.LOCATION]
    desk.expect("request", command="raise", outcome="confirmed")
    mock.receipt(user=DESK, group=SOUTH, alert=True, alert_rcvd=True)

    desk.kill()
    desk = site.again(desk).ready()
    desk.command(f"cancel {SOUTH} {DESK} --end-emergency")
    assert sent(mock).info == {"request_uri": SOUTH, "emergency": False, "alert": False}
    mock.receipt(emergency=False, alert=False, emergency_rcvd=True)
    desk.expect("request", outcome="confirmed")
    assert [(e["state"], e["emergency"]) for e in desk.events("own-alert")] == [
        (3, True), (4, True), (1, False)]
    assert desk.alerts() == []


def test_emergency_state_outlasts_a_refusal(desk, mock):
    desk.command("raise")
    sent(mock, 403)
    desk.expect("own-alert", state=2, emergency=True)
    desk.expect("own-alert", state=1, emergency=True)
    desk.command("clear-emergency")
    desk.expect("own-alert", state=1, emergency=False)


@pytest.mark.parametrize("use, command, group", [
    ("DedicatedGroup", f"raise {NORTH}", SOUTH), ("UseCurrentlySelectedGroup", "raise", SOUTH),
    ("UseCurrentlySelectedGroup", f"raise {NORTH}", NORTH)])
def test_which_group(site, mock, use, command, group):
    site.profile("desk1", alert_group="south", use=use)
    site.watch("desk1", mock.port).ready().command(command)
    assert sent(mock).info["request_uri"] == group


def test_preconfigured_group_takes_no_alert(site, mock):
    site.group("north", preconfigured=True)
    result = site.watch("desk1", mock.port).ready().request(f"raise {NORTH}")
    assert result["outcome"] == "not-authorised" and "preconfigured" in result["reason"]
    assert not mock.received("MESSAGE")


def test_identities_stay_text(desk, mock):
    user = "sip:a&b'</originated-by>@mc.example"
    mock.alert(user=user)
    desk.command(f"cancel {NORTH} {user}")
    assert sent(mock).info["originated_by"] == user


def test_bare_dialect(site, mock):
    site.watch("desk1", mock.port, dialect="bare").ready().command("raise")
    assert "<alert-ind>true</alert-ind>" in sent(mock).parts[bodies.INFO]
    assert "<affiliation xmlns=" in mock.expect("PUBLISH").parts[bodies.PIDF]
    schemas.received.clear()  # it breaks the schema on purpose


@pytest.mark.skipif(not schemas.FOLDER, reason="TOCSIN_XSD is not set, so no body is validated")
def test_bodies_are_held_to_the_schemas(site, desk, mock):
    desk.command("position 60.1 24.9 15")
    desk.command("raise")
    for kind, xml in sent(mock).parts.items():
        assert schemas.validate([site.write("good.xml", xml)]).returncode == 0
        broken = xml.replace(">true<", ">yes<").replace("<threebytes>", "<threebytes>-")
        assert schemas.validate([site.write("bad.xml", broken)]).returncode != 0, kind
