"""The user's own alert gets through, says whether it has, and can always be ended."""

import uuid

import pytest

from support import bodies
from support.bodies import DESK, NORTH, UNIT7
from support.mock_server import MockServer
from support.sip import free_port


def attempt(mock, status, headers=None):
    request = mock.expect("MESSAGE", lambda r: r.info["alert"])
    if status:
        mock.reply(request, status, headers)
    return request


def accept_all(mock):
    """A link that comes back makes a new attempt, and gives up the one that is under way."""
    mock.overrides["MESSAGE"] = lambda request: mock.reply(request, 200) or True


def cancel(desk, mock, status):
    desk.command(f"cancel {NORTH} {DESK}")
    request = mock.expect("MESSAGE", lambda r: not r.info["alert"])
    mock.reply(request, status)
    return request


@pytest.fixture
def press(desk, mock):
    """The request of an alert that stands."""
    desk.command("raise")
    request = attempt(mock, 200)
    mock.receipt(alert=True, alert_rcvd=True)
    desk.expect("own-alert", state=3, received=True)
    desk.expect("request", command="raise", outcome="confirmed")
    return request


@pytest.mark.parametrize("status, headers", [
    (500, None), (503, {"Retry-After": 1}), (408, None), (404, {"Warning": '399 x "141 unknown"'})])
def test_tried_until_it_is_accepted(desk, mock, status, headers):
    desk.command("raise")
    first = attempt(mock, None)
    accept_all(mock)
    mock.reply(first, status, headers)
    assert desk.expect("own-alert", state=2, retrying=True)["reason"]
    second = attempt(mock, None)
    desk.expect("request", command="raise", outcome="confirmed")
    assert second["Tocsin-Alert-ID"] == first["Tocsin-Alert-ID"]
    assert int(second["Tocsin-Alert-Age"]) > int(first["Tocsin-Alert-Age"])
    assert "retrying" not in desk.expect("own-alert", state=3) and len(desk.events("request")) == 1


def test_tried_until_it_is_refused_for_good(desk, mock):
    desk.command("raise")
    attempt(mock, 500)
    attempt(mock, 403, {"Warning": '399 x "168 no alerts"'})
    desk.expect("request", outcome="refused", status=403)
    desk.expect("own-alert", state=1, emergency=True)


def test_tried_until_it_is_withdrawn(site, desk, mock):
    desk.command("raise")
    attempt(mock, 503, {"Retry-After": 10})
    desk.expect("own-alert", retrying=True)
    cancel(desk, mock, 200)
    assert "withdrawn" in desk.expect("request", command="raise", outcome="failed")["reason"]
    mock.receipt(alert=False, alert_rcvd=True)
    desk.expect("own-alert", state=1, emergency=False)

    desk.close()
    mock.flush(site.again(desk).ready())
    assert len(mock.received("MESSAGE")) == 2


@pytest.mark.parametrize("end", ["close", "kill"])
def test_tried_again_after_a_restart_of_the_desk(site, desk, mock, end):
    desk.command("raise")
    attempt(mock, 503, {"Retry-After": 10})
    desk.expect("own-alert", retrying=True)
    getattr(desk, end)()
    accept_all(mock)
    site.again(desk).expect("request", command="raise", outcome="confirmed")


def test_tried_over_the_next_proxy(site, mock):
    spare = site.own(MockServer())
    desk = site.watch("desk1", None, keep_alive=2,
                      proxy=f"sip:127.0.0.1:{mock.port} sip:127.0.0.1:{spare.port}").ready()
    accept_all(spare)
    mock.close()
    desk.command("raise")
    attempt(spare, None)
    desk.expect("request", command="raise", outcome="confirmed")


def test_alert_raised_while_the_server_restarts_arrives_once(site):
    server = site.server(listen=f"127.0.0.1:{free_port()}")
    desk, radio = (site.watch(name, server.port).ready() for name in ("desk1", "unit7"))
    server.kill()
    radio.command("raise")
    radio.expect("own-alert", retrying=True)
    site.again(server)
    radio.expect("own-alert", state=3, received=True)
    assert "repeats" not in desk.expect("alert", user=UNIT7)


def test_200_without_a_receipt_says_so(desk, mock):
    desk.command("raise")
    attempt(mock, 200)
    assert "received" not in desk.expect("own-alert", state=3)
    desk.expect("own-alert", state=3, received=False)
    mock.receipt(alert=True, alert_rcvd=True)
    desk.expect("own-alert", state=3, received=True)


def test_404_ends_it_only_after_a_cancel_was_accepted(desk, mock, press):
    assert cancel(desk, mock, 404)["Tocsin-Alert-ID"] == press["Tocsin-Alert-ID"]
    desk.expect("request", outcome="refused")
    cancel(desk, mock, 200)
    desk.expect("request", outcome="unconfirmed")
    assert desk.events("own-alert")[-1]["state"] == 3
    cancel(desk, mock, 404)
    desk.expect("own-alert", state=1, emergency=False)


def test_cancelled_from_the_users_second_device(desk, mock, press):
    mock.tell(user=DESK, group=NORTH, alert=False)
    desk.expect("own-alert", state=1, emergency=False)


def test_echo_of_an_older_cancel_leaves_a_new_alert(desk, mock, press):
    cancel(desk, mock, 200)
    mock.receipt(alert=False, alert_rcvd=True)
    desk.expect("own-alert", state=1)
    desk.command("raise")
    attempt(mock, 200)
    desk.expect("request", command="raise")
    mock.tell(user=DESK, group=NORTH, alert=False)
    mock.flush(desk)
    assert desk.events("own-alert")[-1]["state"] == 3


def test_closed_on_this_desk(site, desk, mock, press):
    desk.command(f"close {NORTH} {DESK} The server has forgotten it")
    desk.expect("closed", user=DESK, reason="The server has forgotten it")
    desk.expect("own-alert", state=1, emergency=False)
    desk.close()
    assert not site.again(desk).ready().events("own-alert") and len(mock.received("MESSAGE")) == 1


def test_only_another_devices_press_shows_on_the_board(desk, mock, press):
    for alert_id in press["Tocsin-Alert-ID"], uuid.uuid4():
        assert desk.active() == []
        mock.message(bodies.info(user=DESK, group=NORTH, alert=True),
                     headers={"Tocsin-Alert-ID": alert_id})
    assert desk.active() == [DESK]


def test_cancel_names_the_press_that_it_means(desk, mock):
    alert_id = str(uuid.uuid4())
    mock.message(bodies.info(user=UNIT7, group=NORTH, alert=True),
                 headers={"Tocsin-Alert-ID": alert_id})
    desk.command(f"cancel {NORTH} {UNIT7}")
    request = mock.expect("MESSAGE")
    mock.reply(request, 409, None, bodies.info(alert=True))
    assert "raised again" in desk.expect("request", outcome="refused")["reason"]
    assert request["Tocsin-Alert-ID"] == alert_id and desk.active() == [UNIT7]


def test_a_copy_of_the_press_that_crosses_its_cancel_leaves_no_doubt(desk, mock):
    def deliver():
        assert mock.message(bodies.info(user=UNIT7, group=NORTH, alert=True), headers=press) == 200

    press = {"Tocsin-Alert-ID": str(uuid.uuid4())}
    deliver()
    desk.command(f"cancel {NORTH} {UNIT7}")
    request = mock.expect("MESSAGE")
    deliver()
    mock.reply(request, 200)
    mock.receipt(alert=False, alert_rcvd=True)
    desk.expect("request", outcome="confirmed")
    assert not desk.active()
