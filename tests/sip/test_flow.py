"""The desk is listening only while its flow works and the core holds its registration."""

import re

import pytest

from support import bodies
from support.bodies import DESK, NORTH, PSI, SOUTH, UNIT7
from support.mock_server import MockServer


def states(desk):
    return [line["state"] for line in desk.events("link")]


def answer_with(mock, status, match=lambda request: True, headers=None):
    """An override. With no status it is silent."""
    def override(request):
        if status and match(request):
            mock.reply(request, status, headers)
        return match(request)
    return override


class MappingServer(MockServer):
    """It sees the desk at `mapping`, as it would behind a NAT, and ignores the instance."""

    mapping = "198.51.100.7:4000"

    def __init__(self):
        self.bindings = set()
        super().__init__()

    def reply(self, request, status, headers=None, body=None):
        host, port = self.mapping.split(":")
        request.headers = [(name, value.replace(";rport", f";rport={port};received={host}"))
                           for name, value in request.headers]
        if request.method == "REGISTER" and status == 200:
            is_removal = "expires=0" in request["Contact"]
            change = self.bindings.discard if is_removal else self.bindings.add
            change(re.search("<.*?>", request["Contact"])[0])
            headers = {"Contact": [f"{uri};expires=600" for uri in self.bindings]}
        super().reply(request, status, headers, body)


def test_contact_follows_the_mapping(site):
    mock = site.own(MappingServer())
    desk = site.watch("desk1", mock.port, keep_alive=3).ready()
    mock.expect("REGISTER", lambda r: "expires=0" in r["Contact"])
    assert mock.bindings == {"<sip:desk1@198.51.100.7:4000;transport=udp>"}
    assert "@198.51.100.7:4000" in mock.expect("SUBSCRIBE")["Contact"]
    assert states(desk) == ["connecting", "ready"]

    mock.mapping = "198.51.100.7:4001"
    assert "address" in desk.expect("link", state="lost")["reason"]
    assert "deaf_since" in desk.expect("link", state="ready")
    mock.expect("REGISTER", lambda r: "expires=0" in r["Contact"])
    assert mock.bindings == {"<sip:desk1@198.51.100.7:4001;transport=udp>"}


def test_challenge_tells_the_address_before_anything_is_bound(site):
    mock = site.own(MappingServer())

    def challenge(request):
        if not request.answer("Authorization"):
            mock.reply(request, 401, {"WWW-Authenticate": 'Digest realm="mc.example", nonce="n"'})
        return not request.answer("Authorization")

    mock.overrides["REGISTER"] = challenge
    desk = site.watch("desk1", mock.port, password="secret").ready()
    assert mock.mapping in mock.expect("REGISTER", lambda r: r.answer("Authorization"))["Contact"]
    assert states(desk) == ["connecting", "ready"]


@pytest.mark.parametrize("status", [400, 403, 404, 480, 500])
def test_keep_alive_that_begins_to_be_refused(site, mock, status):
    desk = site.watch("desk1", mock.port, keep_alive=3).ready()
    mock.overrides = {method: answer_with(mock, status) for method in ["OPTIONS", "REGISTER"]}
    mock.expect("REGISTER")
    assert str(status) in desk.expect("link", state="lost")["reason"]
    mock.expect("REGISTER")
    mock.overrides.clear()
    assert "deaf_since" in desk.expect("link", state="ready")


@pytest.mark.parametrize("status, ignores, probe", [
    (405, PSI, ("OPTIONS", PSI)), (None, PSI, ("OPTIONS", "sip:mc.example")),
    (None, "", ("REGISTER", "sip:mc.example")), (403, "", ("REGISTER", "sip:mc.example"))],
    ids=["server-refuses", "server-ignores", "all-ignore", "all-forbid"])
def test_options_that_are_never_accepted(site, mock, status, ignores, probe):
    mock.overrides["OPTIONS"] = answer_with(mock, status, lambda r: ignores in r.uri)
    desk = site.watch("desk1", mock.port, keep_alive=4).ready()
    mock.expect("REGISTER")
    for _ in range(3):
        mock.expect(probe[0], lambda r: r.uri == probe[1])
    assert states(desk) == ["connecting", "ready"]
    assert probe[0] == "REGISTER" or len(mock.received("REGISTER")) == 1

    mock.overrides = {method: answer_with(mock, None) for method in ["OPTIONS", "REGISTER"]}
    assert "No answer" in desk.expect("link", state="lost")["reason"]


def test_server_that_answers_after_all_is_watched_again(site, mock):
    mock.overrides["OPTIONS"] = ignore = answer_with(mock, None, lambda r: r.uri == PSI)
    desk = site.watch("desk1", mock.port, keep_alive=3).ready()
    mock.expect("OPTIONS", lambda r: r.uri != PSI)
    mock.overrides.clear()
    mock.expect("OPTIONS", lambda r: r.uri == PSI and mock.answers[r.key])
    mock.overrides["OPTIONS"] = ignore
    desk.expect("link", state="lost", code="no-connection")


def test_busy_server_is_not_a_lost_one(site, mock):
    desk = site.watch("desk1", mock.port, keep_alive=2).ready()
    mock.overrides["OPTIONS"] = answer_with(mock, 500, headers={"Retry-After": 1})
    for _ in range(3):
        mock.expect("OPTIONS")
    assert states(desk) == ["connecting", "ready"]


@pytest.mark.parametrize("status", [408, 503])
def test_failed_request_moves_to_the_next_proxy_at_once(site, mock, status):
    spare = site.own(MockServer())
    desk = site.watch("desk1", None, keep_alive=600,
                      proxy=f"sip:{mock.address} sip:{spare.address}").ready()
    mock.overrides = {method: answer_with(mock, status) for method in ["MESSAGE", "OPTIONS"]}
    desk.command(f"end-emergency {NORTH}")
    spare.expect("PUBLISH")
    desk.ready()


@pytest.mark.parametrize("keep_alive", [0, 600])
def test_plain_403_to_a_request_registers_again(site, mock, keep_alive):
    desk = site.watch("desk1", mock.port, keep_alive=keep_alive).ready()
    mock.overrides = {method: answer_with(mock, 403) for method in ["MESSAGE", "REGISTER"]}
    desk.command(f"end-emergency {NORTH}")
    desk.expect("link", state="lost", code="not-registered")


class RegEvent:
    def __init__(self, site, mock):
        mock.extra_statuses["reg"] = 200
        self.mock, self.desk = mock, site.watch("desk1", mock.port).ready()
        self.subscribe = mock.extras.take(lambda r: r["Event"] == "reg", "SUBSCRIBE")
        self.uri = re.search("<(.*?)>", mock.expect("REGISTER")["Contact"])[1]
        self.notify(self.contact())

    def contact(self, state="active", event="registered", uri=None, more=""):
        return (f'<contact id="1" state="{state}" event="{event}"><uri>{uri or self.uri}</uri>'
                f"{more}</contact>")

    def notify(self, contacts, document="full", registration="active", subscription="active"):
        xml = (f'<reginfo xmlns="urn:ietf:params:xml:ns:reginfo" version="1" state="{document}">'
               f'<registration aor="{DESK}" id="r" state="{registration}">{contacts}'
               "</registration></reginfo>")
        assert self.mock.send(self.mock.build("NOTIFY", DESK, DESK, {
            "From": f"<{DESK}>;tag=peer", "To": self.subscribe["From"], "Event": "reg",
            "Call-ID": self.subscribe["Call-ID"], "Subscription-State": subscription,
        }, ("application/reginfo+xml", xml)), self.mock.client)().status == 200


@pytest.mark.parametrize("how", ["contact", "instance", "registration", "absent"])
def test_reg_event_ends_the_registration(site, mock, how):
    reg = RegEvent(site, mock)
    assert (reg.subscribe.uri, reg.subscribe["Accept"]) == (DESK, "application/reginfo+xml")
    instance = f'<unknown-param name="+sip.instance">"&lt;{mock.client_id}&gt;"</unknown-param>'
    reg.notify(*{
        "contact": [reg.contact("terminated", "deactivated"), "partial"],
        "instance": [reg.contact("terminated", "rejected", "sip:x@sbc.example", instance)],
        "registration": ["", "partial", "terminated"],
        "absent": [reg.contact(uri="sip:desk1@192.0.2.9")]}[how])
    reg.desk.expect("link", state="lost", code="not-registered")
    mock.expect("REGISTER")
    assert "deaf_since" in reg.desk.expect("link", state="ready")


def test_reg_event_that_ends_nothing_of_ours(site, mock):
    reg = RegEvent(site, mock)
    other = reg.contact("terminated", "expired", "sip:desk1@127.0.0.1:9")
    reg.notify(other, "partial")
    reg.notify(other + reg.contact())
    reg.notify("<unclosed>")
    reg.notify(reg.contact(event="shortened"))
    mock.expect("REGISTER")
    mock.flush(reg.desk)
    reg.notify(reg.contact(), subscription="terminated;reason=deactivated")
    mock.expect("REGISTER")
    assert states(reg.desk) == ["connecting", "ready"]


def test_leaving_an_area_shows_as_a_drop_in_coverage(desk, mock):
    mock.tell(group=NORTH, group_area=False)
    degraded = desk.expect("link", state="degraded", code="left-area")
    assert "North" in degraded["reason"] and "South" not in degraded["reason"]
    mock.expect("PUBLISH", lambda r: list(bodies.read_presence(r.parts[bodies.PIDF])) == [SOUTH])
    mock.alert(group=SOUTH)
    desk.expect("alert", user=UNIT7)
    assert states(desk)[-1] == "degraded"

    mock.tell(group=NORTH, group_area=True)
    assert "deaf_since" in desk.expect("link", state="ready", reason="Listening on 2 of 2 groups")
