"""Signing in by OpenID Connect: with glewlwyd, and with a provider that misbehaves."""

import stat
import time
from datetime import datetime

import pytest

from support.bodies import UNIT7
from support.clock import Clock
from support.programs import BIN, ENVIRONMENT, Process, Watch, run
from support.waiting import eventually
from support.web import CLIENT, SCOPES, Glewlwyd, MockProvider, query_of

STORED = "data/desk1/sign-in-*"


def offer(desk, **fields):
    """The next login event that has a URL."""
    return desk.output.take(lambda line: line["event"] == "login" and "url" in line
                            and fields.items() <= line.items(), f"URL with {fields}")


def states(desk):
    return [line["state"] for line in desk.events("link")]


def authorisation(mock, but=None):
    """The token of the next service authorisation."""
    return mock.expect("PUBLISH", lambda r: r["Event"] == "poc-settings" and r.parts
                       and r.info["token"] != but).info["token"]


class TokenClock(Clock):
    """Ages the desk's tokens, which the providers grant for 600 seconds, and leaves its date."""

    def __init__(self, site):
        super().__init__(site)
        self.env["ASAN_OPTIONS"] += ":" + ENVIRONMENT["ASAN_OPTIONS"]
        self.skipped = 0

    def skip(self, seconds):
        self.skipped += seconds
        self.shift("wall", -self.skipped)
        self.shift("slept", self.skipped)


@pytest.fixture
def clock(site):
    return TokenClock(site)


@pytest.fixture
def config(site, mock, provider, authority):
    """With no keep-alive, which would take a skip of the clock for a suspend."""
    return lambda **keys: site.config("desk1", mock.port, provider.section(**keys),
                                      ca_file=authority.file, keep_alive=0)


@pytest.fixture
def signed_in(site, provider, config, clock):
    def signed_in(env=clock.env, **keys):
        desk = site.own(Watch(config(**keys), env=env))
        assert provider.sign_in(offer(desk)["url"])[0] == 200
        desk.expect("login", state="signed-in")
        return desk.ready()
    return signed_in


def test_with_a_real_provider(site, mock, authority, certificate, documents, clock):
    provider = Glewlwyd(site, authority, certificate)
    documents.start(f"""location /xcap {{ auth_request /check; }}
        location = /check {{ internal; proxy_pass {provider.userinfo}; }}""")
    config = site.config("desk1", mock.port, provider.section() | documents.section(refresh=60),
                         ca_file=authority.file, keep_alive=0)
    desk = site.own(Watch(config, env=clock.env))
    status, page = provider.sign_in(offer(desk, state="needed")["url"])
    assert status == 200 and "Signed In" in page
    desk.ready().expect("documents", state="current")
    first = authorisation(mock)
    assert documents.served(200)["authorization"] == f"Bearer {first}"

    # Its refresh tokens work once only, so the restart needs the latest.
    clock.skip(300)
    authorisation(mock, but=first)
    desk.close()
    desk = site.own(Watch(config, env=clock.env)).ready()
    desk.expect("login", state="signed-in")

    provider.revoke()
    clock.skip(300)
    offer(desk, state="expiring")
    clock.skip(300)
    assert "expired" in desk.expect("link", state="degraded")["reason"]
    mock.alert()
    desk.expect("alert", user=UNIT7)
    mock.requests.waiting.clear()
    provider.set_lifetime(2)
    assert provider.sign_in(offer(desk, state="needed")["url"])[0] == 200
    site.write("token", authorisation(mock))
    desk.close()

    # The provider itself calls that token expired, and nginx passes it on.
    desk = site.watch("desk1", mock.port, sections=documents.section(), ca_file=authority.file,
                      access_token_file="token")
    assert "answered 401" in desk.expect("documents", state="stale")["reason"]


def test_authorisation_request(site, mock, config):
    desk = site.own(Watch(config()))
    query = query_of(offer(desk)["url"])
    assert desk.expect("link", state="lost")["reason"] == "Nobody is signed in."
    assert {"response_type": "code", "client_id": CLIENT, "code_challenge_method": "S256",
            "acr_values": "3gpp:acr:password", "scope": " ".join(["openid", *SCOPES]),
            "prompt": "login"}.items() <= query.items()
    assert query["redirect_uri"].startswith("http://127.0.0.1:")
    assert [len(query[name]) for name in ["state", "nonce", "code_challenge"]] == [43] * 3
    assert query["state"] != query["nonce"] and not mock.requests.seen


def test_wrong_answers_sign_nobody_in(site, mock, provider, config):
    desk = site.own(Watch(config()))
    url = offer(desk)["url"]
    for state in "forged", None:
        provider.redirect = {"state": state}
        assert provider.sign_in(url)[0] == 400
    assert not provider.issued.seen

    for part, change, cause in [
            ("redirect", {"iss": "https://other.example"}, "another issuer"),
            ("redirect", {"code": None, "error": "access_denied"}, "access_denied"),
            ("redirect", {"code": None, "error": "<b>"}, "without a code"),
            ("redirect", {"code": "stale"}, "invalid_grant"),
            ("claims", {"nonce": "replayed"}, "nonce"),
            ("claims", {"nonce": None}, "nonce"),
            ("claims", {"iss": provider.issuer + "/other"}, "another issuer"),
            ("claims", {"aud": "other"}, "audience"),
            ("claims", {"aud": [CLIENT, "other"]}, "audience"),
            ("claims", {"azp": "other"}, "audience"),
            ("claims", {"exp": int(time.time()) - 600}, "ID token has expired"),
            ("claims", {"exp": None}, "ID token has expired"),
            ("claims", {"mcptt_id": "sip:<b>@mc.example"}, "was as sip:<b>@mc.example"),
            ("grant", {"id_token": None}, "no ID token"),
            ("grant", {"expires_in": 0}, "expired already"),
            ("grant", {"access_token": "a\r\nInjected: 1"}, "no bearer token")]:
        provider.redirect, provider.claims, provider.grant = {}, {}, {}
        setattr(provider, part, change)
        status, page = provider.sign_in(url)
        assert status == 403 and "Not Signed In" in page and "<b>" not in page
        spent, line = url, offer(desk, state="needed")
        url = line["url"]
        assert cause in line["reason"] and query_of(url)["nonce"] != query_of(spent)["nonce"]
    assert provider.sign_in(spent)[0] == 400 and not mock.requests.seen

    provider.claims, provider.grant = {"aud": [CLIENT, "other"], "azp": CLIENT}, {}
    assert provider.sign_in(url)[0] == 200
    desk.ready()


@pytest.mark.parametrize("change, cause", [
    ({"issuer": "https://other.example"}, "calls itself “https://other.example”"),
    ({"token_endpoint": "http://127.0.0.1:1/token"}, "over HTTPS"),
    ({"issuer": None}, "no OpenID Connect discovery document")])
def test_bad_discovery(provider, config, change, cause):
    provider.discovery = change
    result = run("tocsin-cli", "--config", config(), "check")
    assert result.returncode == 1 and "Sign-in: " in result.stderr and cause in result.stderr


def test_redirect_port_in_use(provider, config):
    result = run("tocsin-cli", "login", "--config",
                 config(redirect_uri=f"http://127.0.0.1:{provider.server_port}/"))
    assert result.returncode == 1 and "The browser cannot return to" in result.stderr


def test_untrusted_provider(site, mock, provider):
    result = run("tocsin-cli", "login", "--config", site.config("desk1", mock.port,
                                                                provider.section()))
    assert (result.returncode, result.stdout) == (1, "") and "not trusted" in result.stderr


def test_renewal_leaves_no_deaf_moment_and_no_trace(site, mock, provider, signed_in, clock):
    provider.grant = {"expires_in": "100"}
    desk = signed_in()
    clock.shift("wall", 7200)
    clock.shift("slept", 50)
    first, second = authorisation(mock), authorisation(mock)
    assert [first, second] == [grant["access_token"] for grant in provider.issued.seen]
    provider.refresh_token = "revoked"
    clock.shift("slept", 100)
    assert "invalid_grant" in offer(desk, state="expiring")["reason"]
    assert len(mock.received("REGISTER")) == len(mock.received("SUBSCRIBE")) == 1
    assert states(desk) == ["connecting", "lost", "ready"]
    desk.close()
    signing, warning = site.records("account")
    assert "Signed in" in signing["details"] and "could not be renewed" in warning["details"]

    [stored] = site.folder.glob(STORED)
    assert stat.S_IMODE(stored.stat().st_mode) == 0o600
    assert [path for path in stored.parent.iterdir() if b"SECRET" in path.read_bytes()] == [stored]
    assert "SECRET" not in str(desk.output.seen + desk.log.seen)


def test_provider_down_does_not_cost_the_link(mock, provider, signed_in, clock):
    def refuse_authorisation(request):
        if refuses := request["Event"] == "poc-settings" and not request.parts:
            mock.reply(request, 403)
        return refuses

    mock.expires = {"PUBLISH": 1}
    mock.overrides["PUBLISH"] = refuse_authorisation
    desk = signed_in()
    provider.refusal = 503, {}
    clock.skip(300)
    assert "503" in desk.expect("login", state="expiring")["reason"]
    assert states(desk)[-1] == "ready"
    clock.skip(300)
    desk.expect("link", state="degraded")
    mock.expect("PUBLISH", lambda r: r["Event"] == "poc-settings" and not r.parts)
    mock.alert()
    desk.expect("alert")

    provider.refusal = None
    clock.skip(30)
    desk.ready().expect("login", state="signed-in")
    assert states(desk) == ["connecting", "lost", "ready", "degraded", "ready"]
    assert len(mock.received("REGISTER")) == 1
    assert len({request["Call-ID"] for request in mock.received("SUBSCRIBE")}) == 2


def test_restart_while_the_provider_is_down(site, provider, signed_in):
    desk = signed_in()
    desk.close()
    provider.close()
    desk = site.again(desk).ready()
    assert "localhost" in desk.expect("login", state="expiring")["reason"]


def test_warning_without_a_refresh_token(provider, signed_in, clock):
    provider.grant = {"refresh_token": None}
    desk = signed_in()
    clock.skip(300)
    warning = offer(desk, state="expiring")
    left = datetime.fromisoformat(warning["until"]) - datetime.fromisoformat(warning["time"])
    assert 0 < left.total_seconds() <= 300
    provider.sign_in(warning["url"])
    desk.expect("login", state="signed-in")


def test_warning_only_of_a_session_that_will_end(mock, provider, signed_in, clock):
    provider.grant = {"refresh_expires_in": 1500}
    desk = signed_in()
    clock.skip(300)
    authorisation(mock, but=authorisation(mock))
    mock.flush(desk)
    assert desk.events("login")[-1]["state"] == "signed-in"

    provider.grant = {"refresh_expires_in": 1000}
    clock.skip(500)
    desk.expect("login", state="expiring", reason="The provider will not renew the sign-in.")


@pytest.mark.parametrize("left, moves", [(1200, False), (36000, True)])
def test_new_sign_in_that_leaves_the_end_where_it_was(provider, signed_in, clock, left, moves):
    provider.grant = {"refresh_expires_in": 1500}
    desk = signed_in()
    provider.grant = {"refresh_expires_in": 1200}
    clock.skip(300)
    provider.issued.take(lambda grant: grant["refresh_expires_in"] == 1200, "renewal")
    renewed = time.monotonic()
    url = offer(desk, state="expiring")["url"]

    provider.grant = {"refresh_expires_in": round(left - (time.monotonic() - renewed))}
    provider.sign_in(url)
    if moves:
        desk.expect("login", state="signed-in")
    else:
        assert "has not moved the end" in offer(desk, state="expiring")["reason"]


def test_endpoints_in_place_of_discovery(provider, signed_in):
    endpoints = provider.describe()
    provider.discovery = {"issuer": None}
    signed_in(authorization_endpoint=endpoints["authorization_endpoint"],
              token_endpoint=endpoints["token_endpoint"])


@pytest.mark.parametrize("keys, words", [
    ({"token_endpoint": "https://localhost/t"}, "authorization-endpoint"),
    ({"authorization_endpoint": "https://localhost/a", "token_endpoint": "http://localhost/t"},
     "HTTPS URL")])
def test_bad_endpoints(config, keys, words):
    result = run("tocsin-cli", "--config", config(**keys), "watch")
    assert result.returncode == 2 and words in result.stderr


def test_refused_token_is_renewed_once(site, mock, provider, config):
    def refuse(request):
        mock.reply(request, 403, {"Warning": f'399 x "{provider.issued.seen[0]["access_token"]}"'})
        return True

    mock.overrides["PUBLISH"] = refuse
    desk = site.own(Watch(config()))
    provider.sign_in(offer(desk)["url"])
    assert "does not accept" in offer(desk, state="signed-in")["reason"]
    assert len(provider.issued.seen) == 2
    mock.overrides = {}
    desk.ready()
    eventually(lambda: "url" not in desk.events("login")[-1], "end of the offer")
    assert "(403, “[removed]”)" in str(desk.events("link"))
    assert "SECRET" not in str(desk.output.seen) + str([dict(row) for row in site.records("link")])


def test_login_command(site, provider, config, authority, certificate):
    assert "Nobody is signed in" in run("tocsin-cli", "--config", config(), "check").stderr
    login = site.own(Process(BIN / "tocsin-cli", "--config", config(), "login"))
    assert provider.sign_in(login.output.take(bool, "URL"))[0] == 200
    assert login.wait() == 0
    result = run("tocsin-cli", "--config", config(), "check")
    assert result.returncode == 0 and "ok       Sign-in" in result.stdout

    desk = site.own(Watch(config())).ready()
    assert "desk is running" in run("tocsin-cli", "--config", config(), "login").stderr
    desk.command("login")
    assert provider.sign_in(offer(desk, state="signed-in")["url"])[0] == 200
    desk.close()

    # Its tokens are not for another client, or another provider.
    issued = len(provider.issued.seen)
    other = site.own(Watch(config(client_id="other")))
    offer(other, state="needed")
    assert len(provider.issued.seen) == issued
    other.close()

    # Nor does a sign-in with another provider replace them.
    second = site.own(MockProvider(authority, certificate))
    other = site.own(Watch(config(issuer=second.issuer)))
    assert second.sign_in(offer(other, state="needed")["url"])[0] == 200
    other.ready().close()
    site.own(Watch(config())).ready()


def test_sign_in_in_the_keyring(site, keyring, signed_in, clock):
    # To tell libsecret's leak from others takes whole stacks, and with those TLS times out.
    env = keyring | clock.env | {"LSAN_OPTIONS": "detect_leaks=0"}
    desk = signed_in(env=env)
    eventually(keyring.count, "item in the keyring")
    desk.kill()
    assert not list(site.folder.glob(STORED))

    desk = site.own(Watch(desk.config, env=env)).ready()
    desk.expect("login", state="signed-in")
    assert keyring.count() == 1
    keyring.lock()
    clock.skip(300)
    eventually(lambda: list(site.folder.glob(STORED)), "file")


@pytest.mark.parametrize("section, keys, cause", [
    ("login", {"issuer": "http://idms.example", "client_id": "c"}, "HTTPS URL"),
    ("login", {"issuer": "https://localhost"}, "client-id"),
    ("login", {"client_id": "c"}, "issuer"),
    ("login", {"issuer": "https://localhost", "client_id": "ｔｏｃｓｉｎ"}, "ASCII"),
    ("login", {"issuer": "https://localhost", "client_id": "c", "scope": "'openid # a'"},
     "scopes"),
    ("login", {"issuer": "https://localhost", "client_id": "c", "scope": "ptt"}, "openid"),
    ("login", {"issuer": "https://localhost", "client_id": "c",
               "redirect_uri": "http://127.0.0.1.example/"}, "loopback"),
    ("documents", {"cms_root": "https://user:pw@localhost/"}, "HTTPS URL"),
    ("documents", {"cms_root": "https://localhost", "group_path": "groups/{id}"}, "{group}"),
    ("documents", {"cms_root": "https://localhost", "refresh": 0}, "refresh")])
def test_bad_keys(site, section, keys, cause):
    result = run("tocsin-cli", "--config", site.config("desk1", 1, {section: keys}), "alerts")
    assert result.returncode == 2 and cause in result.stderr
