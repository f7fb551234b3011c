"""The [forward] section, its files, TLS, the check's test, and where secrets must not turn up."""

import pytest

from support.bodies import UNIT7
from support.programs import run
from support.receiver import KEY, SECRET, Receiver, expect_failure

URL = "https://127.0.0.1:1/SECRET"


def check(config, *options):
    return run("tocsin-cli", "--config", config, "check", *options)


@pytest.mark.parametrize("sections, words", [
    ({"forward cad": {}}, "[forward cad] url is missing"),
    ({"forward": {"url": URL}}, "needs a name"),
    ({"forward ../x": {"url": URL}}, "needs a name"),
    ({"forward " + "n" * 65: {"url": URL}}, "at most 64 bytes"),
    ({"forward a": {"url": URL}, "forward  A": {"url": URL}}, "two of [forward a]"),
    ({f"forward {i}": {"url": URL} for i in range(9)}, "limit of 8 targets"),
    ({"forward cad": {"url": "http://cad.invalid/SECRET"}}, "https, or http on loopback"),
    ({"forward cad": {"url": "https://me:SECRET@127.0.0.1/"}}, "no password"),
    ({"forward cad": {"url": URL + "x" * 2000}}, "at most 2000"),
    ({"forward cad": {"url": URL, "format": "cot"}}, "one of: json, cap, template"),
    ({"forward cad": {"url": URL, "events": "alert, overdo"}}, "“overdo” cannot be forwarded"),
    ({"forward cad": {"url": URL, "format": "template"}}, "template-file is missing"),
    ({"forward cad": {"url": URL, "template_file": "t.json"}}, "Set “format=template”"),
    ({"forward cad": {"url": URL, "format": "template", "template_file": "t"}}, "template-type"),
])
def test_a_bad_section_is_named(site, sections, words):
    result = run("tocsin-cli", "--config", site.config("desk1", 1, sections), "alerts")
    assert result.returncode == 2 and words in result.stderr and "SECRET" not in result.stderr


def test_bad_files_are_faults_until_they_are_put_right(site, mock):
    cad, chat = Receiver(site), Receiver(site)
    site.write("chat.json", '{"text":\n"{{nmae}}"}')
    desk = site.watch("desk1", mock.port, sections={
        "forward cad": cad.section(secret_file="late.secret", events="alert"),
        "forward chat": chat.section(format="template", template_file="chat.json", events="alert"),
    }).ready()
    mock.alert()
    desk.expect("alert", acknowledged=False)
    expect_failure(desk, "cad", "secret-file does not exist")
    expect_failure(desk, "chat", "chat.json:2: There is no field “nmae”")
    result = check(desk.config)
    assert result.returncode == 1 and result.stdout.count("FAILED   Forwarding") == 2

    site.write("late.secret", (SECRET + "\r\n").encode("utf-16"))
    site.write("chat.json", '{"text": "{{name}}"}')
    assert cad.expect("alert", user=UNIT7).is_signed()
    assert chat.next().json == {"text": "Unit 7"}
    for target in "cad", "chat":
        desk.expect("fault", target=target, present=False)


def test_https_is_verified(site, mock, authority, certificate):
    trusted, stranger = Receiver(site, certificate), Receiver(site, certificate)
    desk = site.watch("desk1", mock.port, sections={
        "forward trusted": trusted.section(ca_file=authority.file),
        "forward stranger": stranger.section()}).ready()
    mock.alert()
    assert trusted.expect("alert").is_signed()
    expect_failure(desk, "stranger", "certificate")
    assert stranger.posts.seen == []


def test_check_sends_a_test_only_when_asked(site, mock):
    cad, down = Receiver(site), Receiver(site, status=500)
    config = site.config("desk1", mock.port, {"forward cad": cad.section(events="link, alert")})
    result = check(config)
    assert result.returncode == 0 and "to cad at 127.0.0.1, signed: alert" in result.stdout
    assert cad.posts.seen == []

    assert "cad: it has taken the test" in check(config, "--send-test").stdout
    post, = cad.posts.seen
    assert post.is_signed() and post.json.keys() == {"event", "time"}
    assert post.json["event"] == "test"

    result = check(site.config("desk1", mock.port, {"forward down": down.section()}), "--send-test")
    assert result.returncode == 1 and "answered 500" in result.stderr
    result = check(site.config("desk1", mock.port), "--send-test")
    assert result.returncode == 1 and "no [forward NAME] section" in result.stderr
    assert run("tocsin-cli", "--config", config, "alerts", "--send-test").returncode == 2


def test_no_secret_in_output_or_data(site, mock):
    cad = Receiver(site, status=401)
    site.write("short.secret", "whsec_SECRETAA\n")
    desk = site.watch("desk1", mock.port, sections={
        "forward cad": cad.section(secret=SECRET),
        "forward pasted": cad.section(secret_file=SECRET),
        "forward short": cad.section(secret_file="short.secret")}).ready()
    mock.alert()
    for target in "cad", "pasted", "short":
        desk.expect("fault", target=target, present=True)
    result = check(desk.config, "--send-test")
    desk.close()

    written = [repr(desk.output.seen + desk.log.seen).encode(), result.stdout.encode(),
               result.stderr.encode(),
               *(path.read_bytes() for path in site.folder.glob("data/**/*") if path.is_file())]
    assert len(site.records("fault")) >= 3
    for secret in b"SECRET", SECRET[6:20].encode(), KEY:
        assert not any(secret in text for text in written)
