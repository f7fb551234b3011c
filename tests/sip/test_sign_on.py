"""Getting on the network and staying there, with the test as the server."""

import re

import pytest

from support import bodies
from support.bodies import DESK, ICSI, ICSI_TAG, NEVER, NORTH, PSI, SOUTH, uri
from support.mock_server import MockServer
from support.programs import run
from support.sip import digest, free_port


def refuse(mock, status, headers=None, times=None):
    """An override that refuses the first so many requests, or all."""
    refused = []

    def override(request):
        if times is not None and len(refused) >= times:
            return False
        refused.append(request)
        mock.reply(request, status, headers)
        return True
    return override


def test_order_and_contents(site, mock):
    site.write("token", "SECRET-TOKEN\n")
    site.watch("desk1", mock.port, access_token_file="token",
               public_identity="sip:d@ims.example").ready()
    mock.expect("PUBLISH", lambda r: r["Event"] == "presence")
    register, authorise, subscribe, publish = [
        request for request in mock.requests.seen if request.method != "OPTIONS"][:4]

    assert (register.method, register.uri) == ("REGISTER", "sip:ims.example")
    assert "sip:d@ims.example" in register["To"]
    assert "+g.3gpp.mcptt;" in register["Contact"] and ICSI_TAG in register["Contact"]
    assert (authorise.method, authorise["Event"]) == ("PUBLISH", "poc-settings")
    assert authorise.info == {"token": "SECRET-TOKEN", "client_id": mock.client_id}
    assert mock.client_id in authorise.parts["application/poc-settings+xml"]
    for request in subscribe, publish:
        assert (request.uri, request["Event"], request["Expires"]) == (PSI, "presence", NEVER)
        assert request["P-Preferred-Service"] == ICSI
        assert request.info == {"request_uri": DESK, "client_id": mock.client_id}
    assert subscribe["Accept"] == bodies.PIDF
    assert bodies.read_presence(publish.parts[bodies.PIDF]) == {NORTH: None, SOUTH: None}


@pytest.mark.parametrize("method", ["REGISTER", "SUBSCRIBE", "PUBLISH"])
@pytest.mark.parametrize("status, ask, answer", [
    (401, "WWW-Authenticate", "Authorization"), (407, "Proxy-Authenticate", "Proxy-Authorization")])
def test_digest(site, mock, method, status, ask, answer):
    challenge = 'Digest realm="mc.example", nonce="n1", qop="auth"'
    mock.overrides[method] = refuse(mock, status, {ask: challenge}, times=1)
    site.watch("desk1", mock.port, password="pa:ss wörd").ready()
    request = mock.expect(method, lambda r: r.answer(answer))
    expected = digest(request[answer], "desk1", "pa:ss wörd", method, request.uri)
    assert re.search('response="[^"]*"', expected)[0] in request[answer]


def test_password_is_never_sent_in_the_clear(site, mock):
    mock.overrides["REGISTER"] = refuse(mock, 401, {"WWW-Authenticate": 'Basic realm="mc.example"'})
    desk = site.watch("desk1", mock.port, password="secret")
    assert "password" in desk.expect("link", state="lost")["reason"]
    assert not any(request.answer("Authorization") for request in mock.requests.seen)


def test_listening_needs_a_notify_for_each_group(site, mock):
    mock.withheld = {SOUTH}
    desk = site.watch("desk1", mock.port)
    assert "South" in desk.expect("link", state="degraded")["reason"]
    mock.notify(tuples={mock.client_id: [NORTH, SOUTH]}, status="affiliating")()
    mock.notify(tuples={"urn:uuid:another-client": [NORTH, SOUTH]})()
    mock.flush(desk)
    assert "ready" not in [line["state"] for line in desk.events("link")]

    mock.notify(tuples={"urn:uuid:another-client": [], DESK: [NORTH, SOUTH]})()
    assert desk.expect("link", state="ready")["reason"] == "Listening on 2 of 2 groups"


def test_refreshes_in_time_and_no_more(site, mock):
    mock.expires = {"REGISTER": 2}
    site.watch("desk1", mock.port).ready()
    registers = [mock.expect("REGISTER") for _ in range(4)]
    assert len({request["Call-ID"] for request in registers}) == 1
    # Three seconds have gone by, and what was granted for ever has been asked for once.
    assert len(mock.received("SUBSCRIBE")) == len(mock.received("PUBLISH")) == 1
    assert all(0.9 < b.time - a.time for a, b in zip(registers, registers[1:]))


def test_refreshes_what_is_granted_for_less(site, mock):
    mock.expires = {"SUBSCRIBE": 2, "PUBLISH": 2}
    desk = site.watch("desk1", mock.port).ready()
    assert "tag=peer" in [mock.expect("SUBSCRIBE") for _ in range(2)][1]["To"]
    mock.expect("PUBLISH", lambda r: r["SIP-If-Match"])

    mock.overrides = {"PUBLISH": refuse(mock, 412, times=1),
                      "SUBSCRIBE": refuse(mock, 481, times=1)}
    first = mock.expect("PUBLISH", lambda r: not r["SIP-If-Match"])
    mock.expect("PUBLISH", lambda r: not r["SIP-If-Match"] and r is not first)
    mock.expect("SUBSCRIBE", lambda r: "tag=" not in r["To"])
    mock.flush(desk)
    assert [line["state"] for line in desk.events("link")] == ["connecting", "ready"]


def test_interval_too_brief(site, mock):
    mock.overrides["REGISTER"] = refuse(mock, 423, {"Min-Expires": 7200}, times=1)
    site.watch("desk1", mock.port).ready()
    assert mock.expect("REGISTER", lambda r: r["Expires"] == "7200")


@pytest.mark.parametrize("how", ["dropped", "terminated"])
def test_lost_affiliation_is_shown_and_mended(desk, mock, how):
    mock.notify(tuples={mock.client_id: [NORTH]}, state="active" if how == "dropped" else how)()
    assert "South" in desk.expect("link", state="degraded")["reason"]
    assert "deaf_since" in desk.expect("link", state="ready")


def test_warning_141_signs_on_again(desk, mock):
    desk.command(f"end-emergency {NORTH}")
    mock.reply(mock.expect("MESSAGE"), 404, {"Warning": '399 x "141 user unknown"'})
    desk.expect("link", state="lost")
    desk.ready()
    assert len(mock.received("MESSAGE")) == 1


def test_silent_proxy_fails_over(site, mock):
    spare = site.own(MockServer())
    desk = site.watch("desk1", None, keep_alive=3,
                      proxy=f"sip:{mock.address} sip:{spare.address}").ready()
    mock.alert()
    mock.overrides["OPTIONS"] = lambda request: True
    assert f"No answer from {mock.address}" in desk.expect("link", state="lost")["reason"]
    assert "deaf_since" in desk.expect("link", state="ready")
    assert spare.received("PUBLISH")
    assert "unconfirmed_since" in desk.alerts()[0]


def test_signs_off(desk, mock):
    desk.command("quit")
    assert desk.wait() == 0
    mock.expect("REGISTER", lambda r: r["Expires"] == "0")
    assert [r.method for r in mock.requests.seen if r["Expires"] == "0"] == [
        "PUBLISH", "SUBSCRIBE", "REGISTER"]


def test_client_id_is_kept(site, desk, mock):
    first = mock.client_id
    desk.close()
    site.again(desk).ready()
    assert mock.client_id == first and first.startswith("urn:uuid:")


def test_functional_alias(site, mock):
    desk = site.watch("desk1", mock.port, functional_alias=uri("duty")).ready()
    publish = mock.expect("PUBLISH", lambda r: "p-id-fa" in r.parts[bodies.PIDF])
    assert bodies.read_presence(publish.parts[bodies.PIDF]) == {uri("duty"): None}
    mock.alert()
    for command in "raise", f"cancel {NORTH} {bodies.UNIT7}":
        desk.command(command)
        assert mock.expect("MESSAGE").info["alias"] == uri("duty")


def test_check_passes(site, mock):
    result = run("tocsin-cli", "--config", site.config("desk1", mock.port), "check")
    assert result.returncode == 0, result
    for step in "Journal", "Registration", "Affiliation":
        assert re.search(f"^ok +{step}", result.stdout, re.M)


@pytest.mark.parametrize("method, step", [("REGISTER", "Registration"), ("PUBLISH", "Affiliation")])
def test_check_names_the_step_that_fails(site, mock, method, step):
    mock.overrides[method] = refuse(mock, 403)
    result = run("tocsin-cli", "--config", site.config("desk1", mock.port), "check")
    assert result.returncode == 1
    assert re.search(f"^FAILED +{step}: .*403.*Check", result.stdout, re.M)


def test_check_without_a_server(site):
    port = free_port()
    result = run("tocsin-cli", "--config", site.config("desk1", port), "check")
    assert result.returncode == 1 and f"127.0.0.1:{port}" in result.stderr


def test_check_leaves_a_running_desk_signed_on(desk, mock):
    result = run("tocsin-cli", "--config", desk.config, "check")
    assert result.returncode == 0 and re.search("^skipped +Signing on", result.stdout, re.M)
    assert len(mock.received("REGISTER")) == 1
