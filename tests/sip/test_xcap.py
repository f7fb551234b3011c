"""The documents by XCAP, from nginx."""

import json
import signal

import pytest

from support import bodies
from support.bodies import NORTH, SOUTH, UNIT7, uri
from support.certificates import Authority
from support.namespaces import Scene
from support.programs import Watch, run
from support.site import RAISE
from support.waiting import eventually
from support.web import GROUPS, PROFILE, SERVICE


def profile_copy(site):
    [path] = eventually(lambda: list(site.folder.glob("data/desk1/documents/user-profile-*.xml")),
                        "copy")
    return path


@pytest.fixture
def watch(site, mock, authority, documents):
    def watch(sections=None, **account):
        return site.watch("desk1", mock.port, sections=documents.section() | (sections or {}),
                          ca_file=authority.file, **account)
    return watch


def problem(desk, cause, state="stale"):
    return desk.output.take(lambda line: (line["event"], line.get("state")) == ("documents", state)
                            and cause in line["reason"], f"{state} with “{cause}”")["reason"]


def test_fetches_once_and_then_asks_by_etag(site, mock, documents, watch):
    documents.start()
    site.write("token", "SECRET\n")
    desk = watch(access_token_file="token").ready()
    desk.expect("documents", state="current")
    assert documents.served(200) == {
        "status": 200, "etag": "", "authorization": "Bearer SECRET", "uri":
        "/xcap/org.3gpp.mcptt.user-profile/users/sip%3Adesk1%40mc.example/mcptt-user-profile-1.xml"}
    documents.served(200, GROUPS + "sip%3Asouth%40mc.example")
    assert documents.served(304)["etag"]
    mock.alert()
    desk.expect("alert", name="Unit 7")
    assert [line["state"] for line in desk.events("link")] == ["connecting", "ready"]
    desk.close()

    documents.start()
    site.again(desk).expect("documents", state="current")
    documents.served(304, "south")
    assert {json.loads(line)["status"] for line in documents.requests.seen} == {304, 404}


def test_rights_and_groups_follow_the_profile(site, mock, documents, watch):
    documents.start()
    desk = watch().ready()
    desk.expect("documents", state="current")
    mock.alert()

    documents.put(GROUPS + uri("east"), site.group("east", {"unit9": "Unit 9"}))
    documents.put(PROFILE, site.profile("desk1", [RAISE], ["north", "east", "west"]))
    desk.expect("link", state="ready", reason="Listening on 3 of 3 groups")
    mock.expect("PUBLISH", lambda r: set(bodies.read_presence(r.parts[bodies.PIDF])) == {
        NORTH, uri("east"), uri("west")})
    assert desk.request(f"cancel {NORTH} {UNIT7}")["outcome"] == "not-authorised"
    documents.served(304, "east")
    mock.alert(user=uri("unit9"), group=uri("east"))
    desk.expect("alert", name="Unit 9")
    assert not mock.received("MESSAGE") and SOUTH not in mock.held[False]


def test_names_that_come_later_reach_the_board(site, mock, documents, watch):
    documents.start()
    desk = watch().ready()
    mock.alert(user=uri("unit9"))
    assert "name" not in desk.expect("alert")

    documents.put(GROUPS + uri("east"), site.group("east", {"unit9": "Unit 9"}))
    documents.put(PROFILE, site.profile("desk1", [RAISE], ["north", "south", "east"]))

    def name():
        mock.alert(user=uri("unit9"))
        return desk.expect("alert").get("name")

    assert eventually(name, "name") == "Unit 9" and len(desk.active()) == 1


def test_broken_document_leaves_the_last_good_one(site, mock, documents, watch):
    documents.start()
    desk = watch().ready()
    desk.expect("documents", state="current")
    good = site.profile("desk1").read_bytes()

    for name, content, cause in [
            (GROUPS + SOUTH, site.group("north"), "not of sip:south"),
            (PROFILE, good[:-200], "mcptt-user-profile-1.xml:"),
            (PROFILE, site.profile("desk2"), "profile of sip:desk2"),
            (PROFILE, good + b" " * 5_000_000, "limit of 4 MiB")]:
        documents.put(name, content)
        assert "using the copy from" in problem(desk, cause)
    assert profile_copy(site).read_bytes() == good
    mock.alert()
    desk.command(f"cancel {NORTH} {UNIT7}")
    mock.expect("MESSAGE")
    assert [line["state"] for line in desk.events("link")] == ["connecting", "ready"]


def test_server_down_with_and_without_a_copy(site, mock, documents, watch):
    desk = watch()
    assert "there is no copy" in desk.expect("link", state="lost")["reason"]
    problem(desk, f"localhost:{documents.port}", "missing")
    assert desk.alerts() == [] and not mock.received("PUBLISH")

    documents.start()
    desk.ready().expect("documents", state="current")
    mock.alert()
    desk.close()
    documents.stop()

    assert [alert["name"] for alert in desk.alerts()] == ["Unit 7"]
    assert "Unit 7" in run("tocsin-cli", "--config", desk.config, "export", "--format=csv").stdout
    assert run("tocsin-cli", "--config", desk.config, "verify").returncode == 0
    result = run("tocsin-cli", "--config", desk.config, "check")
    assert result.returncode == 1 and "ok       Affiliation" in result.stdout
    assert "Documents: User profile: using the copy from" in result.stderr

    desk = site.again(desk).ready()
    problem(desk, "User profile: using the copy from")
    desk.close()
    profile_copy(site).write_text("<torn")
    documents.start()
    site.again(desk).ready()
    documents.served(200)


@pytest.mark.parametrize("issue, cause", [
    (lambda site, ours: Authority(site, "other").issue("web"), "not trusted"),
    (lambda site, ours: ours.issue("named", "DNS:other.example"), "another name"),
    (lambda site, ours: ours.issue("old", years=(2020, 2021)), "has expired")],
    ids=["authority", "name", "date"])
def test_bad_certificate(site, authority, documents, watch, issue, cause):
    documents.start(certificate=issue(site, authority))
    assert cause in watch().expect("link", state="lost")["reason"]
    assert not documents.requests.seen


def test_copy_cannot_be_kept(site, documents, watch):
    obstacle = site.write("data/desk1/documents", "")
    documents.start()
    desk = watch().ready()
    problem(desk, "no copy can be kept")
    obstacle.unlink()
    desk.expect("documents", state="current")
    assert profile_copy(site).read_bytes() == site.profile("desk1").read_bytes()


def test_other_settings_leave_the_copies(site, documents, watch):
    documents.put("trial", site.profile("desk1", [], ["south"]))
    documents.start()
    for sections in {}, documents.section(user_profile_path="trial"):
        watch(sections).ready().close()
    documents.stop()
    watch().expect("link", state="ready", reason="Listening on 2 of 2 groups")


def test_silent_server_holds_up_nothing(site, mock, documents, watch):
    documents.start()
    desk = watch()
    desk.expect("documents", state="current")
    desk.close()
    documents.daemon.popen.send_signal(signal.SIGSTOP)
    desk = site.again(desk).ready()
    mock.alert()
    desk.expect("alert", name="Unit 7")
    assert not desk.events("documents")


def test_client_certificate(authority, documents, watch):
    documents.start(f"ssl_verify_client on; ssl_client_certificate {authority.file};")
    desk = watch()
    assert "certificate-file" in desk.expect("link", state="lost")["reason"]
    desk.close()
    watch(certificate_file=authority.issue("desk")).ready()


def test_redirect_is_not_followed(documents, watch):
    documents.start(f"location /xcap {{ return 307 https://127.0.0.1:{documents.port}/away; }}")
    assert "redirect (307)" in watch().expect("link", state="lost")["reason"]
    documents.served(307, "service-config")
    assert not any("away" in line for line in documents.requests.seen)


def test_401_brings_a_new_token(provider, documents, watch):
    provider.grant, provider.renewal = {"access_token": "withdrawn"}, {"access_token": "good"}
    documents.start('if ($http_authorization != "Bearer good") { return 401; }')
    desk = watch(provider.section())
    provider.sign_in(desk.output.take(lambda line: "url" in line, "URL")["url"])
    assert documents.served(401)["authorization"] == "Bearer withdrawn"
    desk.ready().expect("documents", state="current")
    assert len(provider.issued.seen) == 2


def test_off_network_follows_the_group_documents(site, authority, documents):
    scene = Scene(site)
    host = scene.air.add_host()
    documents.start(namespace=host)
    desk = site.own(Watch(site.config(
        "desk1", 5060, documents.section() | {"off_network": {"interface": "radio"}},
        ca_file=authority.file), host.prefix))
    assert "multicast address" in desk.expect("off-network", listening=False)["reason"]

    documents.put(GROUPS + NORTH, site.folder / "groups/north.xml")
    desk.expect("off-network", listening=True)
    scene.radio("unit7").command("raise")
    desk.expect("alert", user=UNIT7, via="off-network")

    documents.put(GROUPS + NORTH, site.group("north"))
    desk.expect("off-network", listening=False)
    assert "239.8.8.9" not in host.run("ip maddress show dev radio")


def test_check_fails_without_a_multicast_address(site, mock, authority, documents):
    config = site.config("desk1", mock.port,
                         documents.start().section() | {"off_network": {"interface": "lo"}},
                         ca_file=authority.file)
    result = run("tocsin-cli", "--config", config, "check")
    assert result.returncode == 1 and "Off-network: No group’s document names" in result.stderr


def test_resource_priority_and_other_paths(site, mock, documents, watch):
    def priority(name, level):
        return (f"<{name}-resource-priority><resource-priority-namespace>mcpttq"
                f"</resource-priority-namespace><resource-priority-priority>{level}"
                f"</resource-priority-priority></{name}-resource-priority>")

    def service(*priorities):
        return ('<service-configuration-info xmlns="urn:3gpp:ns:mcpttServiceConfig:1.0">'
                f"<service-configuration-params><on-network>{''.join(priorities)}</on-network>"
                "</service-configuration-params></service-configuration-info>")

    documents.put(SERVICE, service(priority("emergency", 12), priority("imminent-peril", 7)))
    documents.put(f"users/{uri('desk1')}/profile", site.profile("desk1", groups=["north", "south"]))
    documents.put(PROFILE, "not here")
    documents.start()
    desk = watch(documents.section(user_profile_path="/users/{user}/profile", gms_root=None,
                                   groups="groups")
                 | {"calls": {"resource_priority_imminent_peril": "own.1"}}).ready()
    desk.expect("documents", state="current")
    documents.put(SERVICE, service(priority("emergency", "1, x")))
    problem(desk, "needs a namespace and a priority")

    for option, value in ("--emergency", "mcpttq.12"), ("--imminent-peril", "own.1"):
        desk.command(f"call {NORTH} {option}")
        mock.reply(mock.expect("INVITE", lambda r: r["Resource-Priority"] == value), 403)
        desk.expect("request", outcome="refused")


@pytest.mark.parametrize("confidentiality, integrity, warns", [
    ("true", "false", True), ("false", "true", True), (None, None, True), ("false", "0", False)])
def test_check_warns_of_signalling_protection(site, mock, authority, documents, confidentiality,
                                              integrity, warns):
    protection = "" if integrity is None else (
        f"<signalling-protection><confidentiality-protection>{confidentiality}"
        f"</confidentiality-protection><integrity-protection>{integrity}</integrity-protection>"
        "</signalling-protection>")
    documents.put(SERVICE, "<service-configuration-info><service-configuration-params><on-network>"
                           f"{protection}</on-network></service-configuration-params>"
                           "</service-configuration-info>")
    config = site.config("desk1", mock.port, documents.start().section(), ca_file=authority.file)
    result = run("tocsin-cli", "--config", config, "check")
    assert result.returncode == 0 and ("signalling protection" in result.stdout) == warns
