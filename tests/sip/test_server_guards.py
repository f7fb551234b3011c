"""Who gets in, who gets served, and what cannot hold the server up."""

import fcntl
import json
import os
import re
import select
import subprocess
from datetime import datetime, timezone

import pytest

from support import bodies
from support.bodies import NORTH, PSI, UNIT7, UNIT8
from support.programs import BIN, ENVIRONMENT
from support.radio import Radio
from support.sip import digest
from support.site import NAMES
from support.waiting import DEADLINE


@pytest.fixture
def server(site):
    site.write("passwords", "".join(f"{name}:secret\n" for name in NAMES))
    return site.server(passwords="passwords")


def sign_on(site, server, *names):
    return [site.radio(name, server, password="secret").sign_on(NORTH) for name in names]


def cancel_with(radio, credentials):
    return radio.ask(alert=False, originated_by=UNIT7, headers={"Authorization": credentials})


def respellings(credentials):
    response = re.search('response="([^"]*)"', credentials)[1]
    yield from (credentials + digit for digit in "0aF")
    for spelled in (response, response.upper(), "\\" + response):
        yield credentials.replace(response, spelled)
    yield credentials.replace(f'"{response}"', response)
    yield credentials.replace("nc=00000001", "nc=00000002")
    yield credentials.replace("nc=00000001", 'nc="00000001"0')
    yield credentials.replace('", uri', '"0, uri')
    yield credentials.replace('username="desk1"', 'username="desk1@mc.example"')
    yield credentials + ', response="0", nc=00000009'
    yield [credentials.replace("nc=00000001", "nc=00000003"), credentials]


def test_overheard_credentials_end_no_alert_however_they_are_spelled(site, server):
    unit, desk = sign_on(site, server, "unit7", "desk1")
    unit.ask(alert=True)
    assert desk.ask(alert=False, originated_by=UNIT8).status == 200
    overheard = re.search("Authorization: (.*)\r", desk.last_sent.decode())[1]

    for credentials in respellings(overheard):
        assert cancel_with(site.radio("desk1", server), credentials).status == 401, credentials
    server.said("made for another request")
    assert not any(f"alert of {UNIT7}" in line for line in server.log.seen)


def test_credentials_are_good_for_one_method_uri_and_host(site, server):
    sign_on(site, server, "desk1")
    desk, elsewhere = site.radio("desk1", server), site.radio("desk1", server, host="127.0.0.3")

    def answer(method="MESSAGE", uri=PSI):
        return digest(desk.register()["WWW-Authenticate"], "desk1", "secret", method, uri)

    assert cancel_with(desk, answer(method="PUBLISH")).status == 401
    assert cancel_with(desk, answer(uri="sip:mcptt@other.example")).status == 401
    assert cancel_with(elsewhere, answer()).status == 401
    assert cancel_with(desk, answer()).status == 200


def test_a_nonce_outlasts_a_reload_and_so_does_its_use(site, server):
    desk = site.radio("desk1", server)
    credentials = digest(desk.register()["WWW-Authenticate"], "desk1", "secret", "REGISTER",
                         "sip:mc.example")
    desk.extra_headers = {"Authorization": credentials}
    for status in 200, 401:
        server.reload()
        server.said("reloaded")
        assert desk.register().status == status


def test_wrong_passwords_are_slowed_and_logged_and_lock_nobody_out(site, server):
    guesser = site.radio("unit7", server, password="guess")
    statuses = [guesser.register().status for _ in range(60)]
    assert statuses[:10] == [401] * 10 and statuses.count(403) > 40
    assert guesser.address in server.said(f"A wrong password for {UNIT7}")
    server.said("Too many wrong passwords")

    # The right guess is not looked at either, or the guessing could go on.
    guesser.password = "secret"
    refusal = next(r for r in (guesser.register() for _ in range(3)) if r.status == 403)
    assert int(refusal["Retry-After"]) >= 1
    real, = sign_on(site, server, "unit7")

    # Nor does it help to change the port.
    assert 403 in (site.radio("unit7", server, password="guess").register().status
                   for _ in range(60))
    assert real.ask(alert=True).status == 200
    site.radio("unit7", server, password="secret", host="127.0.0.3").sign_on(NORTH)


def test_an_empty_first_authorization_is_no_wrong_password(site, server):
    unit = site.radio("unit7", server, password="secret")
    unit.extra_headers = {"Authorization": 'Digest username="unit7@mc.example", realm="mc.example",'
                                           ' uri="sip:mc.example", nonce="", response=""'}
    assert {unit.register().status for _ in range(15)} == {200}
    server.close()
    assert server.log.seen == []


@pytest.mark.parametrize("written, sent", [("unit7", "unit7@mc.example"),
                                           ("unit7@mc.example", "unit7")])
def test_user_name_with_or_without_its_domain(site, written, sent):
    site.write("passwords", f"{written}:secret\n")
    unit = site.radio("unit7", server := site.server(passwords="passwords"), password="secret")
    unit.username = sent
    assert unit.register().status == 200
    unit.username = "unit7@other.example"
    assert unit.register().status == 401
    server.said("“unit7@other.example”, who has none here")


@pytest.mark.parametrize("rights", [{"rights": []}, {}], ids=["no-rights", "all-rights"])
def test_one_sender_cannot_use_up_the_capacity(site, rights):
    site.profile("unit8", **rights)
    server = site.server(capacity=5)
    rogue, unit, desk = (site.radio(name, server).sign_on() for name in ["unit8", "unit7", "desk1"])

    def flood():
        assert 500 in (rogue.ask(alert=True).status for _ in range(2000))

    for _ in range(10):
        flood()
        assert unit.ask(alert=True).status == 200
    flood()
    assert desk.ask(alert=False, originated_by=UNIT7).status == 200
    server.said(f"refuses requests of {UNIT8}")


def test_the_log_has_times(site):
    server = site.server()
    site.radio("unit7", server).sign_on().ask(alert=True)
    server.said("raised an alert")
    age = datetime.now(timezone.utc) - datetime.fromisoformat(server.log_times[-1])
    assert 0 <= age.total_seconds() < 600


def test_a_log_that_nobody_reads_holds_nothing_up(site, cleanup):
    reading, writing = os.pipe()
    fcntl.fcntl(writing, fcntl.F_SETPIPE_SZ, 4096)
    cleanup.callback(os.close, reading)
    server = cleanup.enter_context(subprocess.Popen(
        [BIN / "tocsin-server", "--config", site.server_config()], env=ENVIRONMENT,
        stdout=subprocess.PIPE, stderr=writing))
    cleanup.callback(server.kill)
    os.close(writing)
    port = int(json.loads(server.stdout.readline())["address"].rsplit(":", 1)[1])
    unit, desk = (site.own(Radio(name, port)).sign_on(NORTH) for name in ["unit7", "desk1"])

    # Each refusal is logged with its sender, and these come to more than the server keeps.
    loud = {"From": f"<{UNIT7};x={'x' * 30000}>;tag=1"}
    for _ in range(160):
        assert unit.request("MESSAGE", ("text/plain", "?"), headers=loud).status == 415
    assert unit.ask(bodies.location(60, 25), alert=True).status == 200
    assert desk.hear()["user"] == UNIT7

    text = b""
    while b"missing here" not in text:
        assert select.select([reading], [], [], DEADLINE)[0]
        text = text[-100:] + os.read(reading, 65536)
    server.terminate()
    assert server.wait(DEADLINE) == 0


@pytest.mark.parametrize("line", ["", "unit7:another\n"])
@pytest.mark.parametrize("restart", [False, True], ids=["reloaded", "restarted"])
def test_a_withdrawn_password_signs_its_devices_off(site, server, line, restart):
    stolen, desk, unit = sign_on(site, server, "unit7", "desk1", "unit8")
    site.write("passwords", f"desk1:secret\nunit8:secret\n{line}")
    if restart:
        server.close()
        site.server(passwords="passwords", listen=f"127.0.0.1:{server.port}")
    else:
        server.reload()
        server.said("reloaded")
    assert unit.ask(alert=True).status == 200
    assert desk.hear()["user"] == UNIT8 and unit.hear_until_receipt() == []
    assert stolen.request("OPTIONS").status == 401 and not stolen.received("MESSAGE")
