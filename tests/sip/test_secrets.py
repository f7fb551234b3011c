"""Who is given the password, where it is kept, and where it must not turn up."""

import base64
import gzip
import subprocess

import pytest

from support import bodies
from support.bodies import NORTH, UNIT7
from support.kamailio import PASSWORD
from support.programs import BIN, ENVIRONMENT, Watch, run
from support.site import ALL_RIGHTS, LOCATE


def challenge(mock, method, *realms, status=401, extra=""):
    ask, answer = {401: ("WWW-Authenticate", "Authorization"),
                   407: ("Proxy-Authenticate", "Proxy-Authorization")}[status]

    def override(request):
        if not request.answer(answer):
            mock.reply(request, status, {ask: [f'Digest realm="{realm}", nonce="n"{extra}'
                                               for realm in realms]})
        return not request.answer(answer)
    mock.overrides[method] = override
    return answer


@pytest.mark.parametrize("status", [401, 407])
def test_foreign_realm_gets_no_answer(site, mock, status):
    answer = challenge(mock, "REGISTER", "evil.example", status=status)
    desk = site.watch("desk1", mock.port, password=PASSWORD)
    assert "“evil.example”" in desk.expect("link", state="lost")["reason"]
    assert not any(request.answer(answer) for request in mock.requests.seen)


@pytest.mark.parametrize("status", [401, 407])
@pytest.mark.parametrize("realm, settings", [("MC.example", {}), ("Fire HQ", {"realm": "Fire HQ"})])
def test_only_our_realm_of_several(site, mock, status, realm, settings):
    desk = site.watch("desk1", mock.port, password=PASSWORD, **settings).ready()
    answer = challenge(mock, "MESSAGE", "evil.example", realm, status=status)
    mock.alert()
    desk.command(f"cancel {NORTH} {UNIT7}")
    credentials, = mock.expect("MESSAGE", lambda r: r[answer]).all(answer)
    assert f'realm="{realm}"' in credentials


def test_password_in_the_keyring(site, keyring):
    site.write("passwords", f"desk1:{PASSWORD}\n")
    config = site.config("desk1", site.server(passwords="passwords").port)
    desk = site.own(Watch(config, env=keyring))
    assert "tocsin-cli password" in desk.expect("link", state="lost")["reason"]

    subprocess.run([BIN / "tocsin-cli", "--config", config, "password"], input=PASSWORD + "\n",
                   text=True, env=ENVIRONMENT | keyring, check=True, timeout=60)
    desk.ready().close()
    again = site.own(Watch(config, env=keyring)).ready()
    assert [line["state"] for line in again.events("link")] == ["connecting", "ready"]


def test_without_a_keyring(site, mock):
    challenge(mock, "REGISTER", "mc.example")
    result = run("tocsin-cli", "--config", site.config("desk1", mock.port), "check")
    assert result.returncode == 1 and "Set password-file" in result.stderr


def test_no_secret_in_output_or_journal(site, mock):
    challenge(mock, "REGISTER", "mc.example")
    site.write("token", "SECRET-TOKEN\n")
    desk = site.watch("desk1", mock.port, password="SECRET-WORD", access_token_file="token").ready()
    mock.alert(token="SECRET-TOKEN")
    mock.message(("text/plain", "x"), headers={
        "Authorization": 'Digest response="SECRET-1"', "Proxy-Authorization": "Basic SECRET-2"})
    desk.expect("bad-message")
    desk.close()

    stored = b"".join(path.read_bytes() for path in (site.folder / "data/desk1").iterdir())
    assert UNIT7.encode() in stored and b"SECRET" not in stored
    assert "SECRET" not in str(desk.output.seen + desk.log.seen)


def test_token_beside_a_location_report_is_not_journalled(site, mock):
    site.profile("desk1", rights=ALL_RIGHTS + (LOCATE,))
    desk = site.watch("desk1", mock.port).ready()
    mock.alert()
    desk.command(f"locate {UNIT7}")
    request = mock.expect("MESSAGE")
    mock.reply(request, 200)
    mock.tell(bodies.answer(request, UNIT7, 60.17, 24.94), token="SECRET-TOKEN")
    desk.expect("position")
    record, = site.records("position")
    assert b"SECRET" not in record["raw"] and b"[removed]</mcptt-access-token>" in record["raw"]
    assert b"CurrentCoordinate" in record["raw"]


def as_base64(xml):
    return ("multipart/mixed;boundary=b",
            f"--b\r\nContent-Type: {bodies.INFO}\r\nContent-Transfer-Encoding: base64\r\n\r\n"
            f"{base64.b64encode(xml.encode()).decode()}\r\n--b--\r\n"), {}


@pytest.mark.parametrize("encode", [
    as_base64,
    lambda xml: ((bodies.INFO, xml.encode("utf-16")), {}),
    lambda xml: ((bodies.INFO, gzip.compress(xml.encode())), {"Content-Encoding": "gzip"}),
    lambda xml: ((bodies.INFO, xml.replace("mcptt-access-token", "MCPTT-Access-Token")), {}),
], ids=["base64", "utf-16", "gzip", "capitals"])
def test_token_is_found_in_any_encoding(site, mock, desk, encode):
    for token in "SECRET-TOKEN", None:
        body, headers = encode(bodies.info(user=UNIT7, group=NORTH, alert=True, token=token)[1])
        assert mock.message(body, headers=headers) == 200
    masked, untouched = (record["raw"] for record in site.records("alert"))
    assert b"[removed]" in masked and b"SECRET" not in masked and UNIT7.encode() in masked
    assert untouched.endswith(body[1] if isinstance(body[1], bytes) else body[1].encode())


@pytest.mark.parametrize("program", ["tocsin", "tocsin-cli", "tocsin-server"])
def test_hardening(program):
    elf = subprocess.run(["readelf", "-Wdls", BIN / program], capture_output=True, text=True).stdout
    assert all(mark in elf for mark in ["GNU_RELRO", "BIND_NOW", " PIE", "__stack_chk_fail"])
    assert "RWE" not in elf
