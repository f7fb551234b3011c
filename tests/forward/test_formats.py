"""What a receiver gets: JSON, CAP and templates, and how they are signed and marked."""

import json
import os
import shutil
import subprocess
import xml.etree.ElementTree as ET
from urllib.parse import parse_qs

import pytest

from support import bodies, schemas
from support.bodies import DESK, NORTH, UNIT7, UNIT8
from support.programs import TESTS, run
from support.receiver import ACCURACY, PATH, SECRET, Receiver, expect_failure
from support.site import NAMES

IT = f"{NORTH} {UNIT7}"
NAME = 'Åsa "7" <b>&amp; \\ ]]> {{user}} =%'
CAP = {"": "urn:oasis:names:tc:emergency:cap:1.2"}


def start(site, mock, sections=None, **targets):
    site.group("north", NAMES | {"unit7": NAME})
    forwards = {f"forward {name}": keys for name, keys in targets.items()}
    return site.watch("desk1", mock.port, sections=forwards | (sections or {})).ready()


def field(post, path):
    return ET.fromstring(post.body).findtext(path, namespaces=CAP)


def test_json_is_the_watch_line(site, mock):
    cad, pager = Receiver(site), Receiver(site, status=200)
    desk = start(site, mock, {"alarm": {"escalate_after": 1}}, cad=cad.section(format="json"),
                 pager=pager.section(events="Overdue; note", secret_file=None))
    mock.alert(bodies.location(60, 25))
    lines = [desk.expect("alert", name=NAME), desk.expect("overdue")]
    desk.command(f"ack {IT}\nnote {IT} on our way")
    lines.append(desk.expect("acknowledged"))
    note = desk.expect("note")
    mock.tell(user=UNIT7, group=NORTH, alert=False)
    lines.append(desk.expect("alert-ended"))

    posts = [cad.next() for line in lines]
    assert [post.json for post in posts] == lines
    assert len({post.id for post in posts}) == len(posts)
    for post in posts:
        assert post.is_signed() and not post.is_signed(b"another key")
        assert (post.path, post.headers["Content-Type"], post.headers["tocsin-sender"]) == (
            PATH, "application/json", DESK)

    assert [pager.next().json, pager.next().json] == [lines[1], note]
    assert "webhook-signature" not in pager.posts.seen[0].headers


def test_the_reference_library_verifies_it(site, mock):
    def node(script, *arguments):
        return subprocess.run(["node", "-e", script, *arguments], capture_output=True, text=True,
                              timeout=60)

    if not shutil.which("node") or node("require('standardwebhooks')").returncode != 0:
        pytest.skip("NODE_PATH does not lead to npm's standardwebhooks")
    cad = Receiver(site)
    start(site, mock, cad=cad.section())
    mock.alert()
    post = cad.next()
    verify = ("const [, secret, body, headers] = process.argv; console.log(new (require("
              "'standardwebhooks').Webhook)(secret).verify(body, JSON.parse(headers)).name)")
    headers = json.dumps(dict(post.headers))
    assert node(verify, SECRET, post.body, headers).stdout == NAME + "\n"
    assert "No matching signature" in node(verify, SECRET, post.body + b" ", headers).stderr


@pytest.fixture
def cap_story(site, mock):
    """An alert that is cancelled, one that is closed, an emergency call, a fault and a test."""
    cad = Receiver(site)
    desk = start(site, mock, **{"the cad": cad.section(format="cap")})
    mock.alert(bodies.location(60, 25, ACCURACY))
    desk.command(f"ack {IT}")
    desk.expect("acknowledged")
    mock.tell(user=UNIT7, group=NORTH, alert=False)
    mock.alert(user=UNIT8)
    desk.command(f"close {NORTH} {UNIT8} radio lost")
    desk.expect("closed")
    mock.tell(user=UNIT7, group=NORTH, emergency=True)
    mock.tell(user=UNIT7, group=NORTH, emergency=False)
    mock.withheld = {NORTH}
    mock.notify()
    posts = [cad.next() for i in range(8)]
    run("tocsin-cli", "--config", desk.config, "check", "--send-test")
    return desk, posts + [cad.next()]


def test_cap_tells_the_story(cap_story):
    desk, posts = cap_story
    alert, acknowledged, cancel, bare, closed, call, call_ended, fault, test = posts
    assert [(field(post, "status"), field(post, "msgType")) for post in posts] == [
        *(("Actual", kind) for kind in "Alert Update Cancel Alert Update Alert Cancel".split()),
        ("System", "Alert"), ("Test", "Alert")]
    for first, later in (alert, acknowledged), (alert, cancel), (bare, closed), (call, call_ended):
        assert field(later, "references") == f"{DESK},{first.id},{field(first, 'sent')}"
        assert field(later, "incidents") == field(first, "incidents")
    assert len({field(post, "incidents") for post in (alert, bare, call)}) == 3

    line = desk.events("alert")[0]
    assert field(alert, "sent") == line["time"][:19] + "-00:00"
    assert field(alert, "info/headline") == f"Emergency alert: {NAME}, North"
    centre, radius = field(alert, "info/area/circle").split()
    assert [*map(float, centre.split(",")), float(radius) * 1000] == pytest.approx(
        [line["lat"], line["lon"], line["accuracy_m"]], rel=0.01)
    assert field(bare, "info/area/circle") is None
    assert "No position" in field(bare, "info/area/areaDesc")
    assert "not listening on all groups" in field(fault, "info/description")
    for post in posts:
        assert post.is_signed() and field(post, "identifier") == post.id
        assert post.headers["Content-Type"] == "application/cap+xml"


@pytest.mark.skipif(not os.path.exists(f"{schemas.FOLDER}/cap12.xsd"),
                    reason="TOCSIN_XSD names no folder with cap12.xsd")
def test_cap_is_valid(site, cap_story):
    paths = [site.write(f"cap{i}.xml", post.body) for i, post in enumerate(cap_story[1])]
    result = subprocess.run(["xmllint", "--nonet", "--noout", "--schema",
                             f"{schemas.FOLDER}/cap12.xsd", *paths], capture_output=True, text=True)
    assert result.returncode == 0, result.stderr


def test_templates_keep_values_as_text(site, mock):
    templates = {
        "a.json": '{"who": "“{{name}}”", "again": {{name}}, "lat": {{lat}}, "street": {{street}}}',
        "b.XML": '<call who="{{name}}">{{name}}</call>'.encode("utf-16"),
        "c.form": "who={{name}}&event={{event}}\r\n",
        "d.tmpl": "{{name}} on {{group_name}}\n",
        "e.json": (TESTS.parent / "data/forward-chat.json").read_text()}
    receivers = {name: Receiver(site) for name in templates}
    desk = start(site, mock, **{name: receivers[name].section(
        format="template", template_file=site.write(name, text).name, events="acknowledged",
        template_type="text" if name == "d.tmpl" else None) for name, text in templates.items()})
    mock.alert(bodies.location(60, 25))
    desk.command(f"ack {IT}")

    as_json, as_xml, as_form, as_text, chat = posts = [each.next() for each in receivers.values()]
    assert as_json.json == {"who": f"“{NAME}”", "again": NAME, "street": None,
                            "lat": pytest.approx(desk.expect("alert")["lat"], abs=1e-7)}
    call = ET.fromstring(as_xml.body)
    assert (call.attrib, call.text, len(call)) == ({"who": NAME}, NAME, 0)
    assert parse_qs(as_form.body.decode()) == {"who": [NAME], "event": ["acknowledged"]}
    assert as_text.body.decode() == f"{NAME} on North"
    assert chat.json == {"text": f"Alert acknowledged: {NAME}, North, Desk 1"}
    assert [post.headers.get_content_type() for post in posts[:4]] == [
        "application/json", "application/xml", "application/x-www-form-urlencoded", "text/plain"]
    assert all(post.is_signed() for post in posts)


def test_an_exercise_is_marked_or_not_sent(site, mock):
    plain, cap, chat, unmarked = (Receiver(site) for i in range(4))
    site.write("chat.txt", "{{summary}}")
    site.write("unmarked.txt", "Help {{name}}")
    desk = start(site, mock, {"desk": {"data_dir": "data/desk1", "exercise": "true"}},
                 plain=plain.section(events="alert"), cap=cap.section(format="cap", events="alert"),
                 chat=chat.section(format="template", template_file="chat.txt", events="alert"),
                 unmarked=unmarked.section(format="template", template_file="unmarked.txt"))
    expect_failure(desk, "unmarked", "would look real")
    mock.alert()
    assert plain.next().json == desk.expect("alert") | {"exercise": True}
    post = cap.next()
    assert (field(post, "status"), field(post, "note")) == ("Exercise", "Tocsin exercise")
    assert chat.next().body.decode().startswith("EXERCISE · Emergency alert: ")
    desk.close()
    assert unmarked.posts.seen == []


def test_summaries_are_in_a_supervisors_words(site, mock):
    chat = Receiver(site)
    site.write("chat.txt", "{{summary}}")
    start(site, mock, {"alarm": {"escalate_after": 3}},
          chat=chat.section(format="template", template_file="chat.txt", events="overdue, fault"))
    mock.alert()
    mock.tell(user=UNIT7, group=NORTH, alert=False)
    assert chat.next().body.decode().startswith("The alert has ended, and nobody is checking")
    mock.withheld = {NORTH}
    mock.notify()
    assert ", not listening on all groups, " in chat.next().body.decode()
